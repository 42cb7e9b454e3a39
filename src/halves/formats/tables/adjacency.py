"""The reading as an adjacency matrix. It shows in the same labels on both sides, or in the entries of a square."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from halves.formats.draft import Asked, Draft, indices
from halves.formats.matrix import Matrix
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.frames import Frame
from halves.formats.tables.grid import Grid, grid_of
from halves.formats.tables.kinds import is_counter
from halves.formats.tables.table import WIDEST_EDGES
from halves.model.rows import uniques


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    if not asked.two_mode and (grid := grid_of(frames, asked)):
        rank, sure = standing(grid)
        if rank is not None or asked.format:
            yield Fit("matrix", "an adjacency matrix", rank or Rank.REMOTE, partial(_draft, grid, asked), sure)


def standing(grid: Grid) -> tuple[Rank | None, bool]:
    """How well the grid fits, and whether that is sure."""
    order, typical = grid.order, grid.hollow and grid.symmetric
    if grid.same_labels:  # which pandas also writes around two or three edges, if their columns have no names
        few_edges = order < WIDEST_EDGES and is_counter(grid.side, [0]) and not grid.hollow
        return Rank.POSSIBLE if few_edges and not (grid.binary and grid.symmetric) else Rank.EVIDENT, True
    if len(grid.margins) == 2 and typical and order > 3 and not _is_crossed(grid):
        return Rank.EVIDENT, True
    if grid.overlapping and grid.striking:  # a cross-tabulation, in which only some vertices have a row or a column
        sure = grid.worded and grid.side != grid.names[: len(grid.side)] and _is_crossed(grid)
        return Rank.EVIDENT if sure else Rank.POSSIBLE, sure
    if order < 3:
        return None, False
    if len(grid.margins) == 2:
        unnamed = any(map(is_counter, grid.margins)) and grid.striking
        return Rank.POSSIBLE if grid.hollow or grid.symmetric or unnamed else None, False
    # Three rows like (0, 1, 2), (1, 2, 3), (2, 3, 4) are symmetric, and in Python they have always been edges.
    shaped = grid.hollow or (grid.symmetric and (order > 3 or bool(grid.table.text)))
    if grid.binary or (typical and order + len(grid.margins) > 3) or (order > WIDEST_EDGES and (shaped or grid.sparse)):
        return Rank.EVIDENT, True
    return Rank.POSSIBLE if shaped or order > WIDEST_EDGES or (grid.sparse and order > 3) else Rank.REMOTE, True


def _is_crossed(grid: Grid) -> bool:
    """Whether a label has different places on the two sides."""
    places = {name: place for place, name in enumerate(grid.names)}
    return any(places.get(label, place) != place for place, label in enumerate(grid.side))


def _draft(grid: Grid, asked: Asked) -> Draft:
    matrix = grid.matrix()
    shape = matrix.shape
    if len(grid.margins) == 2 and (not grid.order or _is_crossed(grid) or set(grid.side) <= set(grid.names)):
        matrix = _aligned(matrix, grid)
    elif grid.worded or grid.same_labels:
        matrix.column_labels = matrix.row_labels
    draft = matrix.without_zeros().adjacency(bool(asked.weight))
    draft.format = "matrix" if grid.table.separator else grid.table.format
    if draft.symmetric:
        return draft
    filled, order = (matrix.rows - matrix.columns)[matrix.rows != matrix.columns], matrix.shape[0]
    if shape != matrix.shape:
        draft.doubt = "the rows and columns have different labels, so each edge may be listed once"
    elif len(uniques(filled > 0)) == 1 and len(filled) == order * (order - 1) // 2 > 1:
        return replace(draft, arcs=False, symmetric=True, notes=("one triangle is given, so it is symmetric",))
    elif len(uniques(filled > 0)) == 1:
        draft.doubt = "only one triangle of the matrix is filled, so it may be half of a symmetric one"
    elif len(uniques(draft.tails <= draft.heads)) == 1 and grid.table.text:
        draft.notes += ("the matrix is triangular: --undirected takes it as half of a symmetric one",)
    return draft


def _aligned(matrix: Matrix, grid: Grid) -> Matrix:
    """With the rows in the order of the columns, and after them those that have no column."""
    places = {name: place for place, name in enumerate(grid.names)}
    moved = indices([places.setdefault(word, len(places)) for word in grid.table.cells([0], grid.start).spelled_all()])
    extra = [label for label, row in zip(matrix.row_labels or (), moved, strict=True) if row >= len(grid.names)]
    labels = [*(matrix.column_labels or ()), *extra]
    return replace(matrix, shape=(len(labels), len(labels)), rows=moved[matrix.rows], column_labels=labels)
