"""How many half paths there are, roughly. Only estimates rest on this, never a count."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from halves.methods.halves.cost import ENDLESS, binomial, distinct
from halves.methods.halves.probes import Probes
from halves.model.network import Network
from halves.model.rows import Floats

_MOST_WORK = 10**7  # arcs times steps; longer walks are extrapolated
_MOST_STEPS = 100
_UNMERGED_STEPS = 3
_LEAST_PATH_SHARE, _MOST_MERGING = 0.05, 0.3  # dead ends are listed too


class Walks:
    """Counts the walks that don't step straight back, and end where `ending` is true."""

    def __init__(self, network: Network, ending: NDArray[np.bool_] | None = None) -> None:
        self._network, arcs = network, network.outgoing
        self._order, self._tails, self._heads = network.order, arcs.neighbours.owners, arcs.neighbours.items
        self._reverse = None if network.directed else network.reverse_arcs
        self._ending = np.ones(network.order) if ending is None else ending.astype(np.float64)
        self._by_first_arc = [self._ending[self._heads].astype(np.float32)]
        self._most_steps = max(min(_MOST_WORK // max(len(self._heads), 1), _MOST_STEPS), 4)

    def paths(self, steps: int, first_arcs: NDArray[np.int64] | None = None) -> Floats:
        """For each vertex, about how many paths of so many steps leave it, along an arc whose entry is not 0."""
        if not steps:
            return self._ending
        walks = self._walks(steps)
        counts = self._leaving(walks if first_arcs is None else walks * (first_arcs > 0))
        return np.maximum(counts * self._all_differ(steps), np.minimum(counts, 1))

    def clustering(self, steps: int) -> float:
        """The share of `paths` that short cycles leave: they turn walks into themselves, and make paths merge."""
        if steps <= _UNMERGED_STEPS or not len(self._heads):
            return 1.0
        share = min(max(self._probes.path_share(steps) / max(self._all_differ(steps), 1e-300), _LEAST_PATH_SHARE), 1)
        return share * max(share**1.5, _MOST_MERGING)

    def visits(self, steps: int) -> Floats:
        """For each vertex, a number that grows with how often paths of so many steps pass it."""
        degrees = np.bincount(self._tails, minlength=self._order)
        return sum((self.paths(step) for step in range(steps + 1)), np.zeros(self._order)) * degrees

    def sets(self, paths: Floats, steps: int) -> Floats:
        """About how many vertex sets those paths have."""
        return distinct(paths, max(binomial(self._order - 1, steps), 1))

    @cached_property
    def _probes(self) -> Probes:
        return Probes(self._network)

    def _all_differ(self, steps: int) -> float:
        """The chance that a walk is a path, if its vertices are random."""
        return math.exp(-((steps - 1) ** 2) / (2 * self._order))

    def _walks(self, steps: int) -> NDArray[np.float32]:
        known = self._by_first_arc
        while len(known) < min(steps, self._most_steps):
            onward = self._leaving(known[-1])[self._heads]
            if self._reverse is not None:
                onward -= known[-1][self._reverse]
            known.append(np.minimum(np.maximum(onward, 0), ENDLESS).astype(np.float32))
        if steps <= len(known):
            return known[steps - 1]
        growth = math.log((float(known[-1].sum(dtype=float)) + 1) / (float(known[-3].sum(dtype=float)) + 1)) / 2
        factor = math.exp(min(growth * (steps - len(known)), math.log(ENDLESS)))
        return np.minimum(known[-1].astype(np.float64) * factor, ENDLESS).astype(np.float32)

    def _leaving(self, walks: NDArray[np.float32]) -> Floats:
        return np.bincount(self._tails, walks, self._order).astype(np.float64, copy=False)
