"""Where the data of a table start: under its titles, sizes and header. If that is in doubt, each possibility."""

import re
from dataclasses import replace
from itertools import takewhile

from halves.formats.draft import Asked
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import NUMBERS, Kind, column_kind, is_counter, kind_of, shape_of, style_of
from halves.formats.tables.names import is_value_name, named_ends, paired
from halves.formats.tables.table import SAMPLE_ROWS, Row, Table
from halves.formats.text.document import is_whole
from halves.formats.text.weights import is_number

MOST_TITLES = 30
_WORDS = Kind.EMPTY, Kind.MISSING, Kind.NAME
_SIZE_SLACK = 100  # lines of a long file that may be comments or empty, when its rows are estimated
_FEWEST_FOR_STYLE = 5  # labels that must share a style, for a row in another to be a header


def frames_of(table: Table, asked: Asked, sized: bool = False) -> list[Frame]:
    """If `sized`, a comment has given the size, so no row does."""
    if table.headed is not None:
        return [Frame(table, 0, 1, table.rows[0]) if table.headed else Frame(table, 0, 0)]
    if asked.header is not False and (named := _named_frames(table, asked)):
        return named
    top = _count_titles(table)
    top += 0 if asked.header is not None else _count_sizes(table, top)
    row, bare = table.rows[top], Frame(table, top, top)
    edges = None if sized or asked.sets else _edges_announced(table, top)
    header, headed = asked.header, Frame(table, top, top + 1)
    if edges is not None:
        headed = replace(headed, claim=(table.line(top), edges))
    elif len(row) > 1 and (not all(map(is_whole, row)) or is_counter(row, [0])):
        headed = replace(headed, names=aligned(table, top))
    if header is None:
        numbers = all(map(is_whole, row)) and not sized and not asked.sets
        header = _is_size_line(table, top, edges is not None) if numbers else False
        header = _is_header(table, top) if header is False else header
    return in_doubt(headed, bare) if header is None else [headed if header else bare]


def in_doubt(headed: Frame, bare: Frame) -> list[Frame]:
    return [replace(headed, flag="--header"), replace(bare, flag="--no-header")]


def is_heading(row: Row, spaced: bool) -> bool:
    """Whether the row is a header that names the ends, and not a title that happens to say "from ... to ..."."""
    ends = None if any(map(is_whole, row)) else named_ends(row)
    return ends is not None and (not spaced or abs(ends[0] - ends[1]) <= 2 >= min(ends))


def _named_frames(table: Table, asked: Asked) -> list[Frame]:
    """The frame under a row that names the ends, unless those names are vertices."""
    wanted = {end.casefold() for end in asked.ends or () if isinstance(end, str) and not is_whole(end)}
    for index, row in enumerate(table.rows[:MOST_TITLES]):
        if wanted and wanted <= {cell.casefold() for cell in row}:
            return [Frame(table, index, index + 1, aligned(table, index))]
        if wanted or not is_heading(row, table.spaced):
            continue
        names = aligned(table, index)
        if (ends := named_ends(names)) is None or (table.spaced and len(names) > table.width):
            continue
        frame, given = Frame(table, index, index + 1, names), [names[end] for end in ends]
        usual = index == 0 and [name.lower() for name in given] in (["source", "target"], ["from", "to"])
        labels = {cell for other in table.rows if other != row for cell in other}
        shapes = set(map(shape_of, labels)) if given[0].endswith("1") else set()
        in_use = any(name in labels or shape_of(name) in shapes for name in given) and (table.spaced or not usual)
        if asked.header or not (in_use or _has_edges_above(table, index)):
            return [frame]
        if usual or not in_use:
            return in_doubt(frame, Frame(table, 0, 0))
    return []


def _has_edges_above(table: Table, index: int) -> bool:
    """A number in a title may well be a vertex too, so it counts only beside another number."""
    pairs = (row[:2] for row in table.rows[:index] if len(row) == table.width)
    words = (pair if all(map(is_number, pair)) else [cell for cell in pair if not is_number(cell)] for pair in pairs)
    return any(_recurs(cells, table.rows[index + 1 :]) for cells in words)


def aligned(table: Table, index: int) -> Row:
    """The names in this row. R writes none over the column that numbers the rows."""
    names, body = table.rows[index], table.rows[index + 1 :]
    return ["", *names] if len(names) + 1 == max(map(len, body), default=0) and counts_rows(body) else names


def counts_rows(rows: list[Row]) -> bool:
    """Whether the first column holds whole numbers that all differ, as an index does even after a filter or a sort."""
    return len({row[0] for row in rows if row and is_whole(row[0])}) == len(rows) > 0


def _count_titles(table: Table) -> int:
    """The number of rows at the top that are neither data nor the names of the columns."""
    rows = table.rows
    numbered = all(is_number(cell) for row in rows[len(rows) // 2 :] for cell in row[:2] if cell)
    most = min(MOST_TITLES, len(rows) - 1)
    return next((index for index in range(most) if not _is_title(table, index, numbered)), most)


def _is_title(table: Table, index: int, numbered: bool) -> bool:
    """Above `numbered` data any text is one, if it can't be their header. Above names, it must stand out."""
    row, below = table.rows[index], table.rows[index + 1 :]
    cells = [cell for cell in row if cell]
    if not cells or not all(below):
        return False
    if cells[0].endswith(":") and not is_number(cells[0][:-1]) and not below[-1][0].endswith(":"):
        return True
    if all(map(is_number, cells[:2])) or _recurs(cells[:2], below):
        return False
    if numbered:
        widest = max(map(len, below))
        fits = len(row) == table.width or (len(cells) > 1 and (len(row) + 1 == widest or not table.spaced))
        return not (fits or len(row) == widest) or not any(map(is_number, below[0]))
    alone = len(cells) == 1 and (not table.spaced or "://" in cells[0])
    set_off = table.line(index + 1) > table.line(index) + 1 and not is_number(cells[-1])
    return len(row) != table.width and (alone or set_off)


def _is_size_line(table: Table, top: int, announces: bool) -> bool | None:
    """Whether a row of whole numbers holds those of the vertices or edges. None is doubt."""
    row, below = table.rows[top], table.rows[top + 1 :]
    odd_one = len(set(map(len, below))) == 1 and len(row) != table.width
    if len(below) < 2:
        return False
    if announces:
        return True if odd_one else None
    return None if odd_one and (len(below) > 3 or len(row) == 1) else False


def _count_sizes(table: Table, top: int) -> int:
    """The number of rows that only give sizes that are right: of the vertices, of the rows, or of a matrix."""
    lone = len(list(takewhile(lambda row: len(row) == 1, table.rows[top : top + 2])))
    heading, below = table.rows[top : top + (lone or 1)], table.rows[top + (lone or 1) :]
    sizes = [cell for row in heading for cell in row]
    even = len(below) > 1 and len(set(map(len, below))) == 1
    if not even or len(below[0]) <= len(heading[0]) or not all(map(is_whole, sizes)):
        return 0
    height = table.height - top - len(heading)
    if not lone:
        return int(sorted(map(int, sizes)) == sorted([height, len(below[0])]))
    ends = {cell for row in below for cell in row[:2]}
    return lone if int(sizes[-1]) == height or (lone == 1 and int(sizes[0]) == len(ends)) else 0


def _edges_announced(table: Table, top: int) -> int | None:
    """The m of a row `n m` or `n n m` that agrees with the rows below it."""
    row, below = table.rows[top], table.rows[top + 1 :]
    ends = {cell for other in below for cell in other[:2]}
    if len(row) not in (2, 3) or len(set(row[:-1])) > 1 or not all(map(is_whole, [*row, *ends])):
        return None
    order, edges = int(row[0]), int(row[-1])
    if len(ends) > order or max(map(int, ends), default=0) > order:
        return None
    if len(table.rows) < SAMPLE_ROWS or not table.text or not table.separator:
        return edges if edges == table.height - top - 1 else None
    return edges if 0 <= table.text.last_line - table.line(top) - edges <= _SIZE_SLACK else None


def _is_header(table: Table, top: int) -> bool | None:
    """Whether the row differs from those below it as a header would. None is doubt."""
    row, below = aligned(table, top), Frame(table, top, top + 1)
    if not below.body or len(row) < 2:
        return False
    if not table.rows[top][0] and (counts_rows(below.body) or is_counter(row[1:], [0])):
        return True
    columns = [set(below.column(index)) - {""} for index in range(min(len(row), SAMPLE_ROWS))]
    labels, names = set().union(*columns), [cell for cell in row if cell]
    numbers = [i for i in range(len(columns)) if kind_of(row[i]) in (*NUMBERS, Kind.DATE)]
    over_values = [i for i, x in enumerate(columns) if kind_of(row[i]) is Kind.NAME and column_kind(x) not in _WORDS]
    odd = [x for name, x in zip(row, columns, strict=False) if name and style_of(name) not in map(style_of, x)]
    stands_out = len(set().union(*odd)) >= _FEWEST_FOR_STYLE
    if len(numbers) > 1 and is_counter([row[i] for i in numbers], [0]):  # as pandas heads columns that have no names
        over_words = any(columns[i] and not any(map(is_number, columns[i])) for i in numbers[:2])
        if over_values or over_words or (stands_out and len(numbers) < len(names) and not table.spaced):
            return True
        over_kinds = (
            row[i] not in x and 3 * len(x) <= len(below.body) for i, x in enumerate(columns) if i not in numbers
        )
        return None if not table.spaced and any(over_kinds) else False
    if any(row[i] in names[:2] for i in numbers):
        return False
    if _recurs(names[:2], [other for other in below.body if other != row]):
        return any(i > 1 and (is_value_name(row[i]) or all(below.column(i))) for i in over_values)
    if over_values or names[:2] == ["level_0", "level_1"]:  # as pandas heads a stacked matrix
        return True
    leading = set().union(*[cells for cells in columns if cells][:2])
    if _are_of_a_series(names[:2], leading) or not labels.isdisjoint(names) or {*map(kind_of, names)} != {Kind.NAME}:
        return False
    if not set(names[:2]).isdisjoint(table.cells((0, 1), top + 1).words):
        return False
    named = any(re.fullmatch(r"(?i).{2,}[ _]id", x) for x in names) or any(len(row[i]) > 2 for i, _ in paired(row))
    return True if named or (len(odd) > 1 and stands_out) else None


def _are_of_a_series(cells: Row, labels: set[str]) -> bool:
    """As `a, b` are beside c, d and e. But `n1, n2` are not beside v1, v2 and v3."""
    stems = {re.sub(r"\d+", "0", label) for label in labels}
    if len(stems) == 1 and len(labels) >= _FEWEST_FOR_STYLE:
        return any(re.sub(r"\d+", "0", cell) in stems for cell in cells)
    return set(map(shape_of, cells)) <= set(map(shape_of, labels)) and cells not in (["u", "v"], ["i", "j"])


def _recurs(cells: Row, below: list[Row]) -> bool:
    return any(cell in row for cell in cells if cell for row in below)
