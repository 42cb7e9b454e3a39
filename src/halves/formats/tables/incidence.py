"""The reading as an incidence matrix, with a set or an edge in each row, or in each column."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from halves.formats.draft import Asked, Draft
from halves.formats.sets.members import set_weights
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.frames import Frame
from halves.formats.tables.grid import Grid, grid_of
from halves.formats.tables.kinds import Kind, column_kind
from halves.model.inputs import SetFamily

_ROWS, _COLUMNS = "incidence", "incidence-columns"
_SET_LABEL = r"(?i)(set|subset|option|(hyper)?edge|basket|(?P<letter>[se]))[ _-]?\d+"


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    if not (grid := grid_of(frames, asked)):
        return

    def fit(format: str, rank: Rank, sure: bool, doubt: str = "") -> Fit:
        what = f"{'a set' if asked.sets else 'an edge'} in each {'row' if format == _ROWS else 'column'}"
        build = partial(_read, grid, asked._replace(format=format))
        return Fit(format, f"an incidence matrix with {what}{doubt}", rank, build, sure)

    if asked.format:
        yield fit(asked.format, Rank.EVIDENT, True)
    elif not asked.sets:
        if format := of_edges(grid):
            yield fit(format, Rank.REMOTE if grid.width < 4 and "-1" not in grid.values else Rank.POSSIBLE, False)
    elif not grid.binary:
        if 2 * sum(row.count("0") > 1 for row in grid.entries) > len(grid.entries):
            yield fit(_ROWS, Rank.POSSIBLE, False, ", though not of 0 and 1")
    # A set doesn't list an element twice, so rows that repeat 0 or 1 are not sets.
    elif grid.width > 1 and (
        column_kind(grid.names) is Kind.NAME or any(len({*x} - {""}) < len(x) for x in grid.entries)
    ):
        rank = Rank.EVIDENT if grid.width > 2 or grid.names or grid.worded else Rank.POSSIBLE
        # Labels like `set 1` show on which side the sets are, and those like `S1` may.
        above, beside = ([re.fullmatch(_SET_LABEL, x) for x in labels] for labels in (grid.names, grid.side))
        if above and all(above) and not all(beside):
            yield fit(_COLUMNS, rank, sure := not any(match and match["letter"] for match in above))
            yield from [] if sure else [fit(_ROWS, rank, False)]
        else:
            yield fit(_ROWS, rank, True)


def of_edges(grid: Grid) -> str:
    """The format in which each edge of a graph has its two entries, if there is one."""
    if not grid.values <= {"", "0", "1", "-1"} or min(grid.width, len(grid.entries)) < 3:
        return ""
    places = [[column for column, cell in enumerate(row) if cell not in ("", "0")] for row in grid.entries]
    counts = set(Counter(column for row in places for column in row).values())
    if counts == {2} or (counts == {1, 2} and grid.table.height > len(grid.table.rows)):
        return _COLUMNS
    return _ROWS if all(len(row) == 2 for row in places) else ""


def _read(grid: Grid, asked: Asked) -> Draft | SetFamily:
    read: Draft | SetFamily = grid.matrix().without_zeros().read(asked)
    if asked.weight and grid.weighing is not None and grid.table.text and asked.format == _ROWS:
        cells = grid.table.cells([grid.weighing], grid.start)
        return replace(read, weights=set_weights(grid.table.text, cells.spelled_all(), cells.lines))
    return read
