"""About how many half paths each vertex has. Only estimates rest on this, never a count.

Walks that don't step straight back tell how the paths are spread over the vertices, and the sampler their number.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from halves.methods.sampling import Levels, binomial, distinct
from halves.model.network import Network
from halves.model.rows import Floats
from halves.runtime.limits import poll

_MOST_WORK, _MOST_STEPS = 10**7, 100  # arcs times steps, and steps; longer walks are taken to be spread as these are
_MOST_WALKS = 1e30  # which a float32 holds
_SURELY_PATHS = 3  # steps; most walks this short are paths, and have different sets
_MOST_MERGING = 0.3


class HalfCounts:
    """Of the paths that end where `ending` is true. `sample(steps)` estimates their total, for 0 to `steps` steps."""

    def __init__(
        self, network: Network, sample: Callable[[int], Levels], ending: NDArray[np.bool_] | None = None
    ) -> None:
        rows = network.outgoing.neighbours
        self._order, self._tails, self._heads, self._sample = network.order, rows.owners, rows.items, sample
        self._reverse = None if network.directed else network.reverse_arcs
        self._ending = np.ones(network.order) if ending is None else ending.astype(np.float64)
        self._by_first_arc = [self._ending[self._heads].astype(np.float32)]
        self._most_steps = max(min(_MOST_WORK // max(len(self._heads), 1), _MOST_STEPS), 4)

    def paths(self, steps: int, first_arcs: NDArray[np.int64] | None = None) -> Floats:
        """For each vertex, those of so many steps that leave it, along an arc whose entry is not 0."""
        if not steps:
            return self._ending
        walks = self._walks(steps)
        counts = self._leaving(walks if first_arcs is None else walks * (first_arcs > 0))
        return np.maximum(counts * self._paths_per_walk(steps), np.minimum(counts, 1))

    def unmerged_share(self, steps: int) -> float:
        """Of the paths. Short cycles turn walks into themselves, and give paths the same set and end."""
        if steps <= _SURELY_PATHS:
            return 1.0
        by_chance = math.exp(-min((steps - 1) ** 2 / (2 * self._order), 200))
        # Two paths have one set only if it holds a chord, which needs a choice of ways.
        power = min((self._growth(steps) - 1) / 2, 1.5)
        return float(max(min(self._paths_per_walk(steps) / by_chance, 1) ** power, _MOST_MERGING))

    def listing_factor(self, steps: int) -> float:
        """The paths of up to so many steps, as a multiple of the last level."""
        return 1.0 if steps <= _SURELY_PATHS else min(1 / max(1 - 1 / self._growth(steps), 1e-9), steps)

    def sets(self, paths: Floats, steps: int) -> Floats:
        """About how many vertex sets those paths have."""
        return distinct(paths * self.unmerged_share(steps), binomial(self._order - 1, steps))

    def are_known(self, steps: int) -> bool:
        """Whether the probes got so far, or else saw all that there is."""
        return steps <= _SURELY_PATHS or self._levels(steps).reach(steps, steps)

    def visits(self, steps: int) -> Floats:
        """For each vertex, a number that grows with how often paths of so many steps pass it."""
        degrees = np.bincount(self._tails, minlength=self._order)
        return sum((self.paths(step) for step in range(steps + 1)), np.zeros(self._order)) * degrees

    def _levels(self, steps: int) -> Levels:
        return self._sample(1 << max(steps.bit_length(), 3))  # so that neighbouring lengths share one sample

    def _growth(self, steps: int) -> float:
        nodes = self._levels(steps).nodes[1 : steps + 1]
        return max(float(nodes.max() / nodes[0]) ** (1 / len(nodes)), 1) if len(nodes) else 1

    def _paths_per_walk(self, steps: int) -> float:
        if steps <= _SURELY_PATHS:
            return 1.0
        # Dead ends are listed too, so what counts is the widest level on the way.
        widest = float(self._levels(steps).nodes[: steps + 1].max(initial=0))
        ratio = widest / max(float(self._walks(steps).sum(dtype=float)), 1)
        return min(ratio, 1) if steps <= self._most_steps else ratio

    def _walks(self, steps: int) -> NDArray[np.float32]:
        """For each first arc."""
        if steps > self._most_steps:
            steps = self._most_steps - (steps - self._most_steps) % 2  # in a bipartite graph, parity matters
        known = self._by_first_arc
        while len(known) < steps:
            poll()
            onward = self._leaving(known[-1])[self._heads]
            if self._reverse is not None:
                onward -= known[-1][self._reverse]
            known.append(np.clip(onward, 0, _MOST_WALKS).astype(np.float32))
        return known[steps - 1]

    def _leaving(self, walks: NDArray[np.float32]) -> Floats:
        return np.bincount(self._tails, walks, self._order).astype(np.float64, copy=False)
