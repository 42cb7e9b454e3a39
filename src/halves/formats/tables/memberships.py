"""The reading with a membership in each row: the name of a set, and one of its elements.

Each such row could also be a set of two, so it takes the header's names, or a weight for each set, to be sure.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import permutations

import numpy as np

from halves.formats.draft import Asked
from halves.formats.sets.members import family_of, set_weights
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.ends import label_columns
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import Kind, is_counter, is_key, shape_of
from halves.formats.tables.names import (
    ELEMENT_NAME,
    GROUP_NAME,
    SET_NAME,
    Pair,
    is_called,
    is_index_name,
    is_value_name,
    named_ends,
    paired,
)
from halves.formats.text.cells import EMPTY, first
from halves.model.inputs import SetFamily


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    for frame in frames:
        pairs, rank = ([frame.find(asked.ends)], Rank.EVIDENT) if asked.ends else possible_columns(frame)
        for pair in pairs if rank is Rank.EVIDENT or not asked.format else ():
            what = f"memberships, with the sets in column {pair[0] + 1} and their elements in column {pair[1] + 1}"
            build, sure = partial(_family, frame, pair, asked), rank is Rank.EVIDENT
            yield Fit(asked.format or "memberships", what, rank, build, sure, frame.ends_flag(pair)).within(frame)


def possible_columns(frame: Frame) -> tuple[list[Pair], Rank]:
    """Those of the set and its element."""
    columns, names = label_columns(frame), [name for name in frame.names or [] if name]
    keys = frame.column(0)
    if (
        len(columns) > 2
        and not columns[0]
        and is_key(keys)
        and (is_index_name(frame.name(0)) if names else is_counter(keys))
    ):
        columns = columns[1:]
    if len(columns) < 2 or frame.table.keyed:
        return [], Rank.REMOTE
    pair = columns[0], columns[1]
    sets = sorted(
        (c for c in columns if is_called(SET_NAME, frame.name(c))), key=lambda c: is_called("id|name", frame.name(c))
    )
    elements = [c for c in columns if is_called(ELEMENT_NAME, frame.name(c)) and not frame.name(c)[-1].isdigit()]
    if len(columns) == 2 and [name.lower()[:3] for name in map(frame.name, pair)] == ["row", "col"]:
        return [pair], Rank.EVIDENT
    if sets and len(columns) == 2:
        return [pair if sets[0] == pair[0] else pair[::-1]], Rank.EVIDENT
    if sets and elements and not is_key(frame.column(sets[0])):
        return [(sets[0], elements[0])], Rank.EVIDENT
    one, other = map(frame.column, pair)
    apart = set(one).isdisjoint(other)
    if "" in other[:-1] or (is_key(one) and is_key(other)) or (frame.kind(pair[0]) is Kind.NAME and not apart):
        return [], Rank.REMOTE
    if not names or is_counter(names):
        doubled = len(columns) == 2 == frame.width and sum(map(str.__eq__, one, other)) > 1 and not frame.table.spaced
        return [pair] * (doubled or (apart and len(columns) < 4 and _looks_numbered(frame, columns))), Rank.POSSIBLE
    if len({shape_of(frame.name(column)) for column in columns}) == 1 or named_ends(names) or paired(names):
        return [], Rank.REMOTE
    if len(columns) == 2 and not is_key(one) and _holds_set_names(frame, pair):
        return [pair], Rank.EVIDENT
    return list(permutations(columns[:3], 2)), Rank.POSSIBLE


def _looks_numbered(frame: Frame, columns: list[int]) -> bool:
    """With no header, this is also how a bipartite graph looks, unless the sets are numbered and the elements not."""
    one, other = map(frame.column, columns[:2])
    sets, elements = (len(set(map(shape_of, cells))) == 1 and cells[0][-1:].isdigit() for cells in (one, other))
    even = all(len(row) == frame.width for row in frame.body) and all(frame.kind(c) is Kind.WHOLE for c in columns[2:])
    return even and sets and not is_key(one) and (not elements or is_called(rf"({SET_NAME}|s|t)\d+", one[0]))


def _holds_set_names(frame: Frame, pair: Pair) -> bool:
    """The names say so, or a weight goes with the first column and not with the second."""
    if is_called(GROUP_NAME, frame.name(pair[0])) or is_called("member|element|ingredient", frame.name(pair[1])):
        return True
    one, other = map(frame.column, pair)
    for weights in (frame.column(c) for c in range(frame.width) if is_value_name(frame.name(c))):
        if [len(set(zip(keys, weights, strict=True))) == len(set(keys)) for keys in (one, other)] == [True, False]:
            return True
    return all(re.fullmatch(r"(?i)(s|set|subset)[ _-]?\d+", cell) for cell in one)


def _family(frame: Frame, pair: Pair, asked: Asked) -> SetFamily:
    table = frame.table
    cells = table.cells(pair, frame.start)
    if (gap := first(cells.codes[0::2] == EMPTY)) is not None:
        raise table.fault(cells, gap, frame.start, "does not name its set")
    if frame.names and (wide := first(cells.sizes > frame.width)) is not None:
        raise table.fault(cells, wide, frame.start, "has more cells than the header; give --format named-sets")
    if not asked.ends:
        frame.check_no_total(cells)
    names, owners = table.labelled(cells, cells.codes[0::2])
    held = cells.codes[1::2] != EMPTY
    labels, elements = table.labelled(cells, cells.codes[1::2][held])
    if not asked.weight and held.all() and (present := frame.nonzero_rows(pair, cells)) is not None:
        held, elements = present, elements[present]
    weights = None
    if asked.weight and table.text:
        words = table.cells([frame.weight_column(pair, asked.weight)], frame.start).spelled_all()
        each = set_weights(table.text, words, cells.lines)
        weights = [each[row] for row in np.unique(owners, return_index=True)[1].tolist()]
        if (odd := first(np.array(each, object) != np.array(weights, object)[owners])) is not None:
            raise table.fault(cells, odd, frame.start, "gives its set another weight than an earlier row does")
    return family_of(
        labels, len(names), owners[held], elements, weights, ("each row names a set and one element of it",)
    )
