"""The reading with a vertex and its neighbours in each row, or with only the neighbours of the row's number.

It shows in that no vertex has two rows, each neighbour has one, and neighbours list each other.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.objects.weights import checked_weights, weight_in
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.edge_rows import attribute_words
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import LABELS, Kind, column_kind, is_key, kind_of
from halves.formats.tables.names import named_ends
from halves.formats.tables.table import MANY_ROWS, spelling
from halves.formats.text.cells import EMPTY, Cells, first
from halves.model.rows import Indices, pair_keys

_WHAT = "lists of neighbours"


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    return (fit.within(frame) for frame in frames for fit in _fits(frame, asked))


def _fits(frame: Frame, asked: Asked) -> Iterator[Fit]:
    table, body = frame.table, frame.body
    sizes, build = set(map(len, body)), partial(_keyed, frame, asked)
    if table.keyed:
        keys = {row[0] for row in body if row}
        strangers = {cell for row in body for cell in row[1:]} - keys
        marked = any(set(cell) & set("([{:") for cell in strangers) and not any(set(key) & set("([{:") for key in keys)
        mixed = strangers and len(strangers) < len({cell for row in body for cell in row[1:]})
        parts = {word for label in keys ^ strangers for word in label.split() if word != label}
        marked |= not parts.isdisjoint(keys | strangers) and strangers.issuperset(x for row in body for x in row[1:])
        odd = marked or (
            mixed and column_kind(strangers) in (Kind.WHOLE, Kind.NUMBER) and column_kind(keys) is Kind.NAME
        )
        yield Fit(
            "adjlist", _WHAT + ", though some look like weights or lists" * bool(odd), Rank.EVIDENT, build, not odd
        )
        return
    if not asked.format and frame.names and named_ends(frame.names):
        return
    if not body or (not asked.format and sizes == {2} and (table.separator or len(body) < 4)):
        return
    if not asked.format and (column_kind({cell for row in body for cell in row}) not in LABELS or asked.weight):
        return
    counted = body[0] == [str(table.height - frame.start - 1)] if len(body[0]) == 1 else False
    if keyless := _keyless(frame, asked) or (counted and _keyless(replace(frame, start=frame.start + 1), asked)):
        yield Fit(
            "adjlist",
            "the neighbours of each row's number",
            Rank.POSSIBLE if sizes == {2} else Rank.EVIDENT,
            lambda: keyless,
        )
    elif asked.format and not table.text:
        raise ValueError("an edge must be a pair of vertices, and lists of neighbours must list each other")
    elif asked.format:
        yield Fit("adjlist", _WHAT, Rank.EVIDENT, build)
    elif sizes != {2} and is_key(frame.column(0)) and (rank := _rank(frame)) is not None:
        yield Fit("adjlist", _WHAT, rank, build, rank is Rank.EVIDENT)


def _rank(frame: Frame) -> Rank | None:
    if not is_key(frame.table.cells([0], frame.start, MANY_ROWS).spelled_all()):
        return None
    cells = frame.table.cells(skip=frame.start)
    rows, later = _places(cells, _lead(frame))
    keys, heads = cells.codes[cells.starts[:-1]], cells.codes[later]
    tails, listed = keys[rows], np.isin(heads, keys)
    spread, simple = int(np.ptp(cells.sizes)), len(np.unique(pair_keys(tails, heads))) == len(tails)
    if len(np.unique(keys)) < len(keys) or not listed.any():
        return None
    if not listed.all():
        return Rank.POSSIBLE if spread > 1 and simple else Rank.REMOTE
    if (_are_mutual(tails, heads) and len(keys) > 2) or spread > 1 or (spread and cells.sizes.min() == 1):
        return Rank.EVIDENT
    worded = frame.kind(0) is Kind.NAME
    by_chance = (
        not simple
        or (tails == heads).any()
        or (
            not worded
            and not spread
            and (frame.names or (cells.sizes.max() <= 3 and (len(keys) < 8 or not frame.table.spaced)))
        )
    )
    return Rank.REMOTE if by_chance else Rank.POSSIBLE


def _lead(frame: Frame) -> int:
    """The number of cells before the neighbours: a vertex may be followed by its degree."""
    counted = len(set(map(len, frame.body))) > 1 and all(row[1:2] == [str(len(row) - 2)] for row in frame.body)
    beyond_chance = len(frame.body) > 6 or any(len(set(row)) < len(row) for row in frame.body)
    return 1 + (counted and beyond_chance and frame.table.text is not None and not frame.table.keyed)


def _places(cells: Cells, lead: int) -> tuple[Indices, np.ndarray]:
    """The row of each neighbour, and which cells are neighbours."""
    rows, columns = cells.places()
    later = (columns >= lead) & (cells.codes != EMPTY)
    return indices(rows[later]), later


def _are_mutual(tails: Indices, heads: Indices) -> bool:
    return np.array_equal(np.sort(pair_keys(tails, heads)), np.sort(pair_keys(heads, tails)))


def _keyless(frame: Frame, asked: Asked) -> Draft | None:
    """The graph, if row i lists the neighbours of i, counting from 0 or 1, and they all list it in turn."""
    table = frame.table
    if not all(kind_of(cell) is Kind.WHOLE and len(set(row)) == len(row) for row in frame.body for cell in row):
        return None
    for most in MANY_ROWS, table.height if len(table.rows) < MANY_ROWS else 0:
        cells = table.cells(skip=frame.start, most=most or table.height)
        tails, later = _places(cells, lead=0)
        base = int(0 not in cells.wholes)
        heads = cells.wholes[cells.codes[later]] - base
        seen = (heads < len(cells)) | (len(cells) != MANY_ROWS)
        if not len(heads) or heads.min() < 0 or (tails == heads).any() or heads.max() >= 2**31:
            return None
        if not _are_mutual(tails[seen], heads[seen]):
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
    draft.format, draft.weightless = "adjlist", table.payloads is None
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
    undirected = draft.as_matrix(np.ones(len(proper)), asked.multigraph)
    if undirected.symmetric and draft.weights is not None and not draft.as_matrix(np.array(values, object)).symmetric:
        draft.merged(directed=False)  # refuses the edge whose two weights differ
    return undirected
