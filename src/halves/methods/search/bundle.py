"""Many small graphs in one native call, with no planning: each is searched, and given up on if that takes long.

A search that ends within MOST_STEPS has met fewer paths than that, which bounds its counts. Matchings are swept
rather than searched, with a check for overflow. Time is at most MOST_STEPS for each graph, and memory is their tables.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from halves._native import census_search
from halves._native.control import Control
from halves.methods import costs
from halves.model.inputs import Graph
from halves.model.rows import Indices, Integers, Longs
from halves.model.work import Job, Key, SliceGroup, Slices, Sums

MOST_STEPS = 2**18  # about as long as it takes to plan a count


@dataclass(frozen=True, eq=False)
class Bundle:
    """Graphs side by side. The answer has each one's table of final counts, then for each whether it was finished."""

    kind: str  # "paths", "cycles" or "matchings"
    per: str  # "graph" for plain counts
    orders: Longs
    directed: Longs
    edge_starts: Longs
    tails: Indices
    heads: Indices
    weights: NDArray[np.uint64]  # empty if all are 1
    longest: Longs
    cell_starts: Longs

    @classmethod
    def of(
        cls, graphs: Sequence[Graph], weights: Sequence[Integers], kind: str, per: str, longest: Longs, cells: Longs
    ) -> Self:
        tails = [graph.tails for graph in graphs]
        return cls(
            kind,
            per,
            np.array([len(graph.labels) for graph in graphs], np.int64),
            np.array([graph.directed for graph in graphs], np.int64),
            np.cumsum([0, *map(len, tails)]),
            np.concatenate(tails),
            np.concatenate([graph.heads for graph in graphs]),
            np.concatenate([np.empty(0, np.int64), *weights]).view(np.uint64),
            longest,
            np.concatenate([[0], np.cumsum(cells)]),
        )

    def job(self) -> Job:
        whole = SliceGroup((), 1, costs.seconds({"call": len(self.orders) / 2}))
        return Job(partial(_count, self), Slices([whole], 8 * int(self.cell_starts[-1])), _signed)


def fits_a_word(weights: Integers, longest: int) -> bool:
    """Whether every count that a bundle can finish with these weights does."""
    if weights.dtype == object:
        return False
    heaviest = int(np.abs(weights).max(initial=0))
    return heaviest <= 1 or (longest < 63 and MOST_STEPS * heaviest**longest < 2**63)


def _count(bundle: Bundle, _: Key, control: Control) -> Sums:
    cells = bundle.cell_starts[-1]
    answer = np.zeros(cells + len(bundle.orders), np.uint64)
    census_search.take_bundle(bundle, MOST_STEPS, answer[:cells], answer[cells:], control)
    return answer


def _signed(sums: Sums) -> Integers:
    return sums.view(np.int64)
