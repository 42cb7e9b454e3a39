"""The one rule. Each reading says how well it fits the table. The best is taken, if all as good agree with it.

Otherwise the table is refused, and the message shows each reading with the flags that choose it.
"""

from collections.abc import Callable, Iterable
from enum import IntEnum
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from halves.formats.draft import Asked, Draft
from halves.formats.tables.declarations import declared_frames
from halves.formats.tables.frames import Frame
from halves.formats.tables.table import Table
from halves.model.inputs import SetFamily

# The modules here that have `fits(frames, asked)`, and the formats that ask for them.
_INCIDENCE = "incidence", "incidence-columns"
_OF_GRAPHS = {
    "adjacency": ("matrix",),
    "two_mode": ("matrix",),
    "incidence": _INCIDENCE,
    "edges": ("edges", "edge-index"),
    "neighbours": ("adjlist",),
}
_OF_SETS = {"incidence": _INCIDENCE, "memberships": ("sets",), "set_rows": ("sets", "named-sets", "set-columns")}
_MOST_SHOWN = 7
_CALLS = {
    "edges": "pass halves.from_edge_table(table, source, target), or tuples",
    "edge-index": "pass halves.from_edge_index(rows)",
    "adjlist": "pass a mapping from each vertex to its neighbours",
    "matrix": "pass a NumPy array, or halves.from_biadjacency(matrix) if rows and columns are different vertices",
    "incidence": "pass halves.from_incidence(matrix)",
    "incidence-columns": "pass its transpose to halves.from_incidence",
    **dict.fromkeys(["sets", "named-sets", "set-columns", "memberships"], "pass a list of sets"),
}


class Rank(IntEnum):
    REMOTE = 0  # only worth a mention in a refusal
    POSSIBLE = 1  # nothing in the table speaks against it
    EVIDENT = 2  # the table has a structure that chance would not give it


class Fit(NamedTuple):
    format: str  # that asks for this reading
    what: str
    rank: Rank
    build: Callable[[], Draft | SetFamily]
    sure: bool = True  # if not, it is never taken unasked, though it stands in the way of those that are no better
    flags: str = ""  # that choose it among the readings of its format

    def within(self, frame: Frame) -> "Fit":
        """With what sets this frame apart, if there is another."""
        what = {"--header": " under a header", "--no-header": " from the first row on"}.get(frame.flag, "")
        return self._replace(what=self.what + what, flags=f"{self.flags} {frame.flag}".strip())


def read_table(table: Table, asked: Asked) -> Any:
    """A Draft, or a SetFamily if sets are asked for."""
    if not any(table.rows) and not (asked.sets and table.rows):
        raise table.error(None, f"the file holds no {'sets' if asked.sets else 'edges'}")
    frames, asked = declared_frames(table, asked)
    if asked.sets:
        frames = _module("set_rows").frames_of_sets(frames, asked)
    readings = _OF_SETS if asked.sets else _OF_GRAPHS
    if not any(asked.format in formats for formats in readings.values()):
        asked = asked._replace(format=("sets" if asked.sets else "edges") if asked.ends else None)
    if (
        table.separator
        and set(map(len, table.rows)) == {2}
        and not (asked.sets or asked.format or asked.two_mode or table.keyed)
    ):
        readings = {"edges": readings["edges"]}  # no other could fit, and their modules take time to import
    found = (
        _module(name).fits(frames, asked) for name, formats in readings.items() if asked.format in (None, *formats)
    )
    fits = sorted((fit for fit in chain(*found) if asked.format in (None, fit.format)), key=lambda fit: -fit.rank)
    if not fits:
        raise table.error(table.line(0), f"the table can't be read as {asked.format or 'a graph'}")
    best = [fit for fit in fits if fit.rank == fits[0].rank]
    if asked.format or (best[0].rank and all(fit.sure for fit in best)):
        if len(best) == 1:
            return best[0].build()
        if (agreed := _agreed(best)) is not None:
            return agreed
    shown = best if len(best) > 1 and all(fit.sure for fit in best) else fits
    ways = dict.fromkeys(f"{fit.what} ({_way(fit, best) if table.text else _CALLS[fit.format]})" for fit in shown)
    message = f"the table is ambiguous; it may be {', or '.join(list(ways)[:_MOST_SHOWN])}"
    if table.text and table.width > 2 and sum(fit.flags.startswith("--ends") for fit in best) > 1:
        message += "; --ends also takes any other two columns"
    raise table.error(table.line(frames[0].top) if table.text else None, message)


def _module(name: str) -> Any:
    return import_module(f"halves.formats.tables.{name}")


def _way(fit: Fit, best: list[Fit]) -> str:
    """The flags that choose this reading."""
    among_its_like = fit in best and all(other.format == fit.format and other.sure for other in best)
    implied = fit.flags.startswith("--ends") or (fit.flags and among_its_like)
    return fit.flags if implied else f"--format {fit.format} {fit.flags}".strip()


def _agreed(fits: Iterable[Fit]) -> Draft | SetFamily | None:
    """What all these readings give, if it is the same but for its labels."""
    try:
        first, *others = (fit.build() for fit in fits)
    except ValueError:
        return None
    return first if all(np.array_equal(_outline(first), _outline(other)) for other in others) else None


def _outline(read: Draft | SetFamily) -> list[Any]:
    if isinstance(read, SetFamily):
        return [len(read.labels), *read.members.starts, *read.members.items, *(read.weights or ())]
    directed = np.any(read.arcs) or bool(read.doubt)
    return [len(read.labels), directed, *read.tails, *read.heads, *(read.weights or ())]
