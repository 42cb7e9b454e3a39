"""The reading with an edge in each row: two ends, and any other columns that say something about the edge."""

import re
from collections.abc import Iterator
from functools import partial

from halves.formats.draft import Asked
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.edge_rows import draft_of
from halves.formats.tables.ends import MOST_COLUMNS, possible_ends
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import LABELS, NUMBERS, Kind, column_kind, is_counter, is_key
from halves.formats.tables.names import Pair, is_value_name, name_two_modes, named_ends, paired
from halves.formats.tables.table import WIDEST_EDGES, Listed, Table
from halves.formats.text.cells import EMPTY
from halves.formats.text.document import shown


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    if not frames[0].table.keyed:
        yield from _edge_index(frames[0].table, asked)
        yield from (fit.within(frame) for frame in frames for fit in _fits(frame, asked))


def _fits(frame: Frame, asked: Asked) -> Iterator[Fit]:
    if not frame.body:
        raise frame.table.error(frame.table.line(frame.start), "the table holds no edges under its header")
    pairs = [frame.find(asked.ends)] if asked.ends else possible_ends(frame)
    named = frame.names and [named_ends(frame.names)] == pairs
    rank = Rank.EVIDENT if named and not frame.flag else Rank.POSSIBLE
    for pair in pairs[:1] if asked.format else pairs:
        names, (tails, heads) = [frame.name(end) for end in pair], map(frame.column, pair)
        doubt = "" if asked.format else _composite({*tails, *heads}) or ("" if named else _unexplained(frame, pair))
        columns = " and ".join(shown(frame.name(end) or end + 1) for end in pair)
        what = "a list of edges" + f" between the columns {columns}" * (frame.width > 2) + doubt
        flags = frame.ends_flag(pair) if len(pairs) > 1 or (doubt and frame.width > 2) else ""
        if not (asked.two_mode or asked.format) and name_two_modes(*names) and not set(tails).isdisjoint(heads):
            apart = partial(draft_of, frame, pair, asked._replace(two_mode=True))
            yield Fit(
                "edges", "edges between two kinds of vertex", rank, apart, False, f"{frame.ends_flag(pair)} --two-mode"
            )
        yield Fit("edges", what, rank, partial(draft_of, frame, pair, asked), not doubt, flags)


def _edge_index(table: Table, asked: Asked) -> Iterator[Fit]:
    """Two long rows of numbers, with an edge in each column."""
    rows, count = table.rows, len(table.rows[0])
    labels, long = {cell for row in rows[:2] for cell in row}, count > WIDEST_EDGES
    shaped = len(rows) == 2 and len(rows[1]) == count >= WIDEST_EDGES and column_kind(labels) is Kind.WHOLE
    if asked.format == "edge-index" or (shaped and 2 < len(labels) <= count + 1 + long * count // 2):
        cells = table.cells()
        if len(set(cells.sizes.tolist())) > 1 or EMPTY in cells.codes or len(cells) not in (2, 3):
            raise table.error(table.line(0), "an edge index must have two rows of one length, or three")
        edges = [[cells.labels[code] for code in edge] for edge in cells.codes.reshape(len(cells), -1).T.tolist()]
        build = partial(draft_of, Frame(Listed(edges, table.text, table.format), 0, 0), (0, 1), asked)
        yield Fit("edge-index", "an edge in each column", Rank.EVIDENT if long else Rank.POSSIBLE, build)


def _unexplained(frame: Frame, pair: Pair) -> str:
    """What the table has that a list of edges would not, as a clause."""
    table, names = frame.table, [name for name in frame.names or [] if name]
    tails, heads = (set(frame.column(end)) - {""} for end in pair)
    kinds, apart = {frame.kind(end) for end in pair}, tails.isdisjoint(heads)
    others = [frame.kind(column) for column in range(min(frame.width, MOST_COLUMNS)) if column not in pair]
    others = [kind for kind in others if kind is not Kind.EMPTY]
    valued = apart and not kinds <= {*LABELS, Kind.EMPTY, Kind.MISSING} and (others or len(kinds) > 1 or len(tails) > 1)
    keyed_numbers = frame.kind(0) is Kind.NAME and is_key(frame.column(0)) and not paired(names) and len(frame.body) > 3
    keyed_numbers &= (
        {*others} <= {*NUMBERS} and bool(others) if len(kinds) > 1 else others.count(Kind.WHOLE) > 2 < sum(pair)
    )
    uniform = len({*others, *kinds} - {Kind.NUMBER}) <= 1 and (is_counter(names) if names else not pair[0])
    ragged = len(set(map(len, frame.body))) > 1
    reasons = {
        "one of its ends looks like a value": valued or any(is_value_name(frame.name(end)) for end in pair),
        "it may be a header alone": len(frame.body) == 1 and not names and pair[0] > 0,
        "its rows differ in length": ragged and not (table.separator or names) and {*others} == {Kind.WHOLE},
        "it has only two vertices": others and len(tails | heads) <= 2 < len(frame.body),
        "each row may be a name and its numbers": keyed_numbers,
        "an edge must be (u, v), (u, v, weight) or (u, v, attributes)": not (table.text or names) and len(others) > 1,
        "its rows are long for that": uniform and 2 + len(others) > WIDEST_EDGES,
        "its names may hold spaces": table.spaced and not names and pair != (0, 1) and others.count(Kind.NAME) > 1,
        "the empty column may be an end": not names and pair == (0, 2) and frame.kind(1) is Kind.EMPTY and apart,
        "one column has punctuation that the other lacks": table.separator
        and (_has_own_marks(tails, heads, table.spaced) or _has_own_marks(heads, tails, table.spaced)),
    }
    return next((f", though {reason}" for reason, holds in reasons.items() if holds), "")


def _composite(labels: set[str]) -> str:
    """A clause on a label that seems to be a list of others, or an edge."""
    for label in sorted(labels):
        parts = re.split(r" *[;,|] *", label)
        if (len(parts) > 1 and labels.issuperset(parts)) or re.fullmatch(
            r"\d{1,2}( \d{1,2})+|\w+ ?(<?->|--) ?\w+", label
        ):
            return f", though {shown(label)} looks like more than one vertex"
    return ""


def _has_own_marks(ours: set[str], theirs: set[str], spaced: bool) -> bool:
    """As in `1 2;`, where a vertex would have two labels."""

    def marks(cell: str) -> set[str]:
        return {cell[0]}.intersection("[({<") | {cell[-1]}.intersection(":") | set(cell).intersection(",;" * spaced)

    return bool(ours and set.intersection(*map(marks, ours)).difference(*map(marks, theirs)))
