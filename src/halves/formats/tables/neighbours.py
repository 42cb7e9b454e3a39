"""The reading with a vertex and its neighbours in each row, or with only the neighbours of the row's number.

It shows in that no vertex has two rows, each neighbour has one, and neighbours list each other.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.objects.weights import checked_weights, weight_in
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.edge_rows import attribute_words
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import LABELS, NUMBERS, Kind, column_kind, is_key
from halves.formats.tables.names import named_ends
from halves.formats.tables.table import MANY_ROWS, SAMPLE_ROWS, spelling
from halves.formats.text.cells import EMPTY, Cells, first
from halves.formats.text.document import is_whole
from halves.model.rows import Indices, pair_keys, uniques

_WHAT = "lists of neighbours"


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    return (fit.within(frame) for frame in frames if frame.body for fit in _fits(frame, asked))


def _fits(frame: Frame, asked: Asked) -> Iterator[Fit]:
    table, body, build = frame.table, frame.body, partial(_keyed, frame, asked)
    if table.keyed:
        odd = _are_more_than_labels({row[0] for row in body}, {cell for row in body for cell in row[1:]})
        yield Fit("adjlist", _WHAT + ", though some look like weights or lists" * odd, Rank.EVIDENT, build, not odd)
        return
    pairs = set(map(len, body)) == {2}
    edgelike = (pairs and (table.separator or len(body) < 4)) or (asked.weight and len(body) < 4)
    if not asked.format and (edgelike or named_ends(frame.names or []) or column_kind(chain(*body)) not in LABELS):
        return
    counted = len(body[0]) == 1 and body[0][0] == str(table.height - frame.start - 1)
    if keyless := _keyless(frame, asked) or (counted and _keyless(replace(frame, start=frame.start + 1), asked)):
        rank = Rank.POSSIBLE if pairs else Rank.EVIDENT
        yield Fit("adjlist", "the neighbours of each row's number", rank, lambda: keyless)
    elif asked.format and not table.text:
        raise ValueError("an edge must be a pair of vertices, and lists of neighbours must list each other")
    elif (found := Rank.EVIDENT if asked.format else None if pairs else _rank(frame)) is not None:
        yield Fit("adjlist", _WHAT, found, build, found is Rank.EVIDENT)


def _are_more_than_labels(keys: set[str], items: set[str]) -> bool:
    """Whether the items that have no row of their own seem to carry weights, or to be keys in another spelling."""
    strangers = items - keys
    marked = [bool(re.search(r"[(\[{:]", "".join(labels))) for labels in (strangers, keys)] == [True, False]
    if strangers != items:
        return marked or (column_kind(strangers) in NUMBERS and column_kind(keys) is Kind.NAME)
    return marked or not (keys | items).isdisjoint(word for x in keys | items if " " in x for word in x.split())


def _rank(frame: Frame) -> Rank | None:
    if not is_key(frame.column(0)) or not is_key(frame.table.cells([0], frame.start, MANY_ROWS).spelled_all()):
        return None
    cells = frame.table.cells(skip=frame.start)
    rows, later = _places(cells, _lead(frame))
    keys, heads = cells.codes[cells.starts[:-1]], cells.codes[later]
    tails, listed = keys[rows], np.isin(heads, keys)
    spread, simple = int(np.ptp(cells.sizes)), len(uniques(pair_keys(tails, heads))) == len(tails)
    if len(uniques(keys)) < len(keys) or not listed.any():
        return None
    if not listed.all():
        return Rank.POSSIBLE if spread > 1 and simple else Rank.REMOTE
    if (_are_mutual(tails, heads) and len(keys) > 2) or spread > 1 or (spread and cells.sizes.min() == 1):
        return Rank.EVIDENT
    # Even rows of numbers are more likely an index or weights that happen to be in the range of the vertices.
    short = frame.width <= 3 and (len(keys) < 8 or not frame.table.spaced)
    by_chance = frame.kind(0) is Kind.WHOLE and not spread and (frame.names or short)
    return Rank.REMOTE if by_chance or not simple or (tails == heads).any() else Rank.POSSIBLE


def _lead(frame: Frame) -> int:
    """The number of cells before the neighbours: a vertex may be followed by its degree."""
    counted = len(set(map(len, frame.body))) > 1 and all(row[1:2] == [str(len(row) - 2)] for row in frame.body)
    beyond_chance = len(frame.body) > 6 or any(len(set(row)) < len(row) for row in frame.body)
    return 1 + (counted and beyond_chance and frame.table.text is not None and not frame.table.keyed)


def _places(cells: Cells, lead: int) -> tuple[Indices, NDArray[np.bool_]]:
    """The row of each neighbour, and which cells are neighbours."""
    rows, columns = cells.places()
    later = (columns >= lead) & (cells.codes != EMPTY)
    return indices(rows[later]), later


def _are_mutual(tails: Indices, heads: Indices) -> bool:
    return np.array_equal(np.sort(pair_keys(tails, heads)), np.sort(pair_keys(heads, tails)))


def _keyless(frame: Frame, asked: Asked) -> Draft | None:
    """The graph, if row i lists the neighbours of i, counting from 0 or 1, and they all list it in turn."""
    table = frame.table
    if not all(is_key(row) and all(map(is_whole, row)) for row in frame.body):
        return None
    for most in SAMPLE_ROWS, MANY_ROWS, sys.maxsize:
        cells = table.cells(skip=frame.start, most=most)
        tails, later = _places(cells, lead=0)
        base = int(0 not in cells.wholes)
        heads = cells.wholes[cells.codes[later]] - base
        seen = (heads < len(cells)) | (len(cells) < most)
        if not len(heads) or heads.min() < 0 or (tails == heads).any() or heads.max() >= 2**31:
            return None
        if not _are_mutual(tails[seen], indices(heads[seen])):
            return None
    labels = numerals(len(cells), base) if table.text else range(base, base + len(cells))
    return with_direction(Draft(labels, tails, indices(heads), text=table.text, format="adjlist"), asked)


def _keyed(frame: Frame, asked: Asked) -> Draft:
    table = frame.table
    cells = table.cells(skip=frame.start)
    if (gap := first(cells.column(0, np.arange(len(cells))) == EMPTY)) is not None:
        raise table.fault(cells, gap, frame.start, "does not start with a vertex")
    rows, later = _places(cells, _lead(frame))
    labels, ends = table.labelled(cells, np.concatenate([cells.codes[cells.starts[:-1]], cells.codes[later]]))
    keys, heads = ends[: len(cells)], ends[len(cells) :].copy()
    draft = Draft(labels, keys[rows], heads, text=table.text, lines=cells.lines[rows])
    draft.format, draft.weightless, draft.multigraph = "adjlist", table.payloads is None, table.multigraph
    if asked.weight and table.payloads is not None and table.text:
        draft.weigh(attribute_words(list(map(spelling, table.payloads)), draft, asked.weight))
    elif asked.weight:
        values = (weight_in(payload, asked.weight) for payload in table.payloads or [None] * len(heads))
        draft.weights = None if table.text else checked_weights(values, labels, draft.tails, heads, asked.weight)
    if asked.two_mode:
        return draft.in_two_modes()
    place = np.full(len(labels), len(cells))
    place[keys] = np.arange(len(cells))
    # NetworkX writes each edge of an undirected graph once, in the row that comes first.
    onward = bool((place[heads] >= rows).all()) and table.separator not in ("", "->")
    return with_direction(draft, asked, once=onward or not np.isin(heads, keys).any())


def with_direction(draft: Draft, asked: Asked, once: bool = False) -> Draft:
    """Mutual lists are an undirected graph, and partly mutual ones are arcs. Of others, only `once` can tell."""
    if once:
        draft.notes += ("each edge is listed at one end; --directed takes it as an arc",) * bool(draft.text)
        return draft
    proper = draft.tails != draft.heads
    if not np.isin(pair_keys(draft.tails, draft.heads)[proper], pair_keys(draft.heads, draft.tails)).any():
        draft.doubt = "no two vertices list each other, so these may be arcs, or edges that are listed once"
        return draft
    values = [1] * len(proper) if draft.weights is None else draft.weights
    undirected = draft.as_matrix(np.ones(len(proper)), asked.multigraph or draft.multigraph)
    if undirected.symmetric and draft.weights is not None and not draft.as_matrix(np.array(values, object)).symmetric:
        draft.merged(directed=False)  # refuses the edge whose two weights differ
    return undirected
