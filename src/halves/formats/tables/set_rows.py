"""The reading with a set in each row, which may start with the set's name and end with its weight."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves.formats.draft import Asked
from halves.formats.sets.members import family_of, set_weights
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.ends import label_columns
from halves.formats.tables.frames import Frame
from halves.formats.tables.headers import aligned, counts_rows, in_doubt
from halves.formats.tables.kinds import NUMBERS, Kind, column_kind, is_counter, is_key, kind_of, shape_of
from halves.formats.tables.memberships import possible_columns
from halves.formats.tables.names import (
    ELEMENT_NAME,
    SET_NAME,
    is_called,
    is_index_name,
    is_value_name,
    named_ends,
    names_sets,
)
from halves.formats.tables.table import SAMPLE_ROWS
from halves.formats.text.cells import EMPTY
from halves.formats.text.document import is_whole, shown
from halves.formats.text.weights import is_number
from halves.model.inputs import SetFamily

_NOTHING = ("{}", "[]", "∅")  # alone in a row, the empty set
_PADDING = ("NA", "nan", "NaN", "None", "<NA>", "NULL")
_MOST_TITLES = 10


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    for frame in frames:
        if not frame.body:
            raise frame.table.error(None, "the table holds no sets")
        if asked.format == "set-columns" or (
            not asked.format and not names_sets(frame.names or []) and _may_be_columns(frame)
        ):
            yield Fit("set-columns", "a set in each column", Rank.POSSIBLE, partial(_by_columns, frame), False).within(
                frame
            )
        named = _starts_with_name(frame, asked)
        for lead in (True, False) if named is None else (named,):
            format, what = ("named-sets", "a name and a set in each row") if lead else ("sets", "a set in each row")
            sure = not (frame.table.keyed and not is_key(frame.column(0)))
            yield Fit(
                "sets" if asked.format == "sets" else format,
                what,
                Rank.POSSIBLE,
                partial(_family, frame, lead, asked),
                sure,
            ).within(frame)


def frames_of_sets(frames: list[Frame], asked: Asked) -> list[Frame]:
    """Any row could be a set, so it takes more to be a title or a header than it does above edges."""
    frame, table, rows = frames[0], frames[0].table, frames[0].table.rows
    bare, headed = Frame(table, frame.top, 0), Frame(table, frame.top, 1, aligned(table, 0))
    if table.headed is not None or asked.ends:
        return frames
    if asked.header is False:
        return [bare]
    for index, row in enumerate(rows[: min(len(rows) - 1, _MOST_TITLES)]):
        below = {cell for other in rows[index + 1 :] for cell in other}
        if row and not row[0] and counts_rows(rows[index + 1 :]):
            return [Frame(table, index, index + 1, row)]
        if not row or not below.isdisjoint(filter(None, row)):
            break
        if names_sets(row) and not any(is_called(ELEMENT_NAME, cell) for cell in below):
            return [Frame(table, index, index + 1, aligned(table, index))]
    names = frame.names if not frame.flag and all(len(row) <= frame.width for row in frame.body) else None
    if names and (not table.spaced or named_ends(names) or not names[0]):
        return [frame]
    if asked.header or asked.weight in rows[0]:
        return [headed]
    numbers = [all(is_number(cell) or cell in _NOTHING for cell in row) for row in rows]
    over_numbers = len(rows) > 2 and all(numbers[1:]) and not any(is_number(x) or x in _NOTHING for x in rows[0] or "0")
    set_off = len(rows) > 3 and table.line(1) - table.line(0) > 1 == table.line(2) - table.line(1)
    title = set_off and len(rows[0]) == 1 and " " in rows[0][0] and not any(rows[0][0] in row for row in rows[1:])
    over_memberships = (
        frame.names and len(rows) > 3 + 5 * table.spaced and (possible_columns(headed)[0] or _may_be_columns(headed))
    )
    return in_doubt(headed, bare) if over_numbers or title or over_memberships else [bare]


def _may_be_columns(frame: Frame) -> bool:
    """Whether each column is filled from the top, while some row is not filled from the left."""
    filled = [list(map(bool, frame.column(column))) for column in range(min(len(frame.table.rows[0]), SAMPLE_ROWS))]
    return any("" in row for row in frame.body) and all(
        cells and cells[0] and cells == sorted(cells)[::-1] for cells in filled
    )


def _by_columns(frame: Frame) -> SetFamily:
    cells = frame.table.cells(skip=frame.start)
    columns, kept = cells.places()[1], cells.codes != EMPTY
    labels, elements = frame.table.labelled(cells, cells.codes[kept])
    return family_of(labels, max(len(frame.names or []), int(cells.sizes.max())), columns[kept], elements)


def _starts_with_name(frame: Frame, asked: Asked) -> bool | None:
    """A name comes once, and is unlike the elements, which recur. None is doubt."""
    table, keys, names = frame.table, frame.column(0), frame.names or []
    if table.keyed or asked.format == "named-sets":
        return True
    if names and is_value_name(names[0]):
        return False
    if names and (is_index_name(names[0]) or is_called(SET_NAME, names[0])):
        return is_key(keys) or None
    sizes = [str(len(row) - 1) for row in frame.body]
    rising = frame.kind(1) is Kind.WHOLE and all(
        int(row[0]) < int(row[1]) for row in frame.body if len(row) > 1 and is_whole(row[0]) and is_whole(row[1])
    )
    if not asked.format and keys == sizes and len(set(sizes)) > 1 and len(keys) > 3 and not rising:  # its size
        return True
    cells = [cell for row in frame.body for cell in row[1:] if cell]
    if asked.format or len(keys) < 3 or not is_key(keys) or len(set(cells)) == len(cells):
        return False
    shapes, apart = set(map(shape_of, keys)), set(cells).isdisjoint(keys)
    unlike = shapes.isdisjoint(map(shape_of, cells)) and (len(shapes) == 1 or column_kind(cells) is Kind.WHOLE)
    worded = frame.kind(0) is Kind.NAME and (unlike or (len(keys) > 4 and len(set(map(len, frame.body))) > 1))
    if apart and (worded or (unlike and is_counter(keys))) and (unlike or min(map(len, frame.body)) > 1):
        return True
    if apart and len(names) > 2 and len(set(map(shape_of, names[1:]))) == 1 < len(set(map(shape_of, names))):
        return True
    indexed = len(keys) > 3 and is_counter(keys, [0]) and table.separator.strip(" ") and max(map(len, frame.body)) > 2
    return None if indexed else False


def _family(frame: Frame, lead: bool, asked: Asked) -> SetFamily:
    table, names = frame.table, frame.names or []
    cells = table.cells(skip=frame.start)
    owners, columns = cells.places()
    # Beside `item1, item2, ...`, other columns are about the set, and so are decimals and dates beside labels.
    series, labelled = [is_called(ELEMENT_NAME, name) for name in names], len(label_columns(frame)) > 1
    others = [0] * lead + [
        column
        for column, name in enumerate(names)
        if is_called("weight|cost", name)
        or (sum(series) > 1 and name and not series[column])
        or (labelled and frame.kind(column) in (Kind.NUMBER, Kind.DATE))
    ]
    kept = (cells.codes != EMPTY) & ~np.isin(columns, others)
    weights = None
    if (place := _weight_place(frame, lead, asked)) is not None:
        weighing: Any = cells.sizes - 1 if place < 0 else np.full(len(cells), place)
        kept &= columns != weighing[owners]
        if asked.weight and table.text:
            weights = set_weights(table.text, cells.spelled(cells.column(weighing, np.arange(len(cells)))), cells.lines)
    notes = [f"the sets start on line {cells.lines[0]}"] * bool(frame.start and table.separator)
    notes += ["the first cell of each row is no element"] * (lead and not table.keyed and not names)
    for code, word in enumerate(cells.words):
        if word in _NOTHING and table.text:
            kept &= (cells.codes != code) | (cells.sizes[owners] > 1 + lead)
        elif (
            word == "-1"
            and not asked.format
            and np.array_equal(cells.codes == code, columns == cells.sizes[owners] - 1)
        ):
            kept &= cells.codes != code  # it only ends each row
        elif word in _PADDING and not asked.format and _pads(cells.codes == code, owners, cells.sizes, table.spaced):
            kept &= cells.codes != code
            notes.append(f"{shown(word)} only fills up short rows")
    labels, elements = table.labelled(cells, cells.codes[kept])
    if not asked.format and len(cells) > 1 and cells.sizes[1:].max() < cells.sizes[0] == len(labels):
        notes.append("the first set has every element: if it only lists the items, give --format dlx")
    return family_of(labels, len(cells), owners[kept], elements, weights, tuple(notes))


def _weight_place(frame: Frame, lead: bool, asked: Asked) -> int | None:
    """The column of the weights, or −1 for the last of each row. Without a header, no element may be such a number."""
    if asked.weight and (len(frame.names or []) > 1 or is_whole(str(asked.weight))):
        return frame.weight_column([0] * lead, asked.weight)
    if frame.names or asked.format == "sets" or any(len(row) < 2 + lead for row in frame.body):
        return None
    for place in -1, 0:
        rows = [row[lead:] for row in frame.body]
        kind, others = column_kind({row.pop(place) for row in rows}), {kind_of(cell) for row in rows for cell in row}
        if (kind is Kind.NUMBER and kind not in others) or (
            asked.weight and kind in NUMBERS and others.isdisjoint(NUMBERS)
        ):
            return place or int(lead)
    return None


def _pads(found: NDArray[np.bool_], owners: NDArray[Any], sizes: NDArray[Any], spaced: bool) -> bool:
    """Whether these cells only end rows, which they make equally long. Between blanks, one must have two of them."""
    followed = found[:-1] & (owners[:-1] == owners[1:])
    return bool(not np.ptp(sizes) and found[1:][followed].all() and (followed.any() or not spaced) and not found.all())
