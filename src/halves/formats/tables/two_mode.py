"""The reading as the matrix of a bipartite graph. It shows in different labels on the two sides."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from halves.formats.draft import Asked, Draft
from halves.formats.tables import adjacency, incidence
from halves.formats.tables.choice import Fit, Rank
from halves.formats.tables.frames import Frame
from halves.formats.tables.grid import Grid, grid_of
from halves.formats.tables.table import WIDEST_EDGES


def fits(frames: list[Frame], asked: Asked) -> Iterator[Fit]:
    if not (grid := grid_of(frames, asked)) or (asked.format and not asked.two_mode):
        return
    build, labelled = partial(_draft, grid, asked), len(grid.margins) == 2
    wide = grid.width > WIDEST_EDGES
    strong = (grid.binary and (wide or len(grid.entries) > 3 > 5 - grid.width)) or (
        labelled and grid.worded and grid.striking and (grid.binary or grid.width > 2)
    )
    if asked.two_mode:
        rank = Rank.POSSIBLE if grid.striking or grid.order or grid.worded else Rank.REMOTE
        yield Fit("matrix", "a two-mode matrix", Rank.EVIDENT if strong or wide else rank, build)
        return
    rival, _ = adjacency.standing(grid)
    if rival is Rank.EVIDENT or grid.width < 2 or not (grid.striking or wide or grid.worded):
        return
    # Without labels, the matrix may as well be one that is cut off.
    sure = labelled and rival is None and not incidence.of_edges(grid)
    rank = Rank.EVIDENT if strong and sure else Rank.POSSIBLE if strong or (labelled and grid.striking) else Rank.REMOTE
    yield Fit("matrix", "a two-mode matrix", rank, build, sure, "--two-mode")


def _draft(grid: Grid, asked: Asked) -> Draft:
    draft = grid.matrix().without_zeros().biadjacency(bool(asked.weight))
    return replace(draft, format="matrix" if grid.table.separator else grid.table.format)
