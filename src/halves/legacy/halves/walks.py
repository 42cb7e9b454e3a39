"""How many half paths there were thought to be."""

import math

import numpy as np
from numpy.typing import NDArray

from halves.legacy.halves.costs import ENDLESS, binomial, distinct
from halves.model.network import Network
from halves.model.rows import Floats, Integers

_SAMPLES, _MOST_SAMPLED_STEPS = 256, 12


class Walks:
    """Counts the walks that don't step straight back, and end where `ending` is true."""

    def __init__(self, network: Network, ending: NDArray[np.bool_] | None = None) -> None:
        rows = network.outgoing.neighbours
        self._network, self._order, self._tails, self._heads = network, network.order, rows.owners, rows.items
        self._ending = np.ones(network.order) if ending is None else ending.astype(np.float64)
        self._by_first_arc = [self._ending[self._heads].astype(np.float32)]
        self._most_steps = max(min(10**7 // max(len(self._heads), 1), 100), 4)
        self._path_shares = _path_shares(network) if len(self._heads) else []

    def paths(self, steps: int, first_arcs: Integers | None = None) -> Floats:
        if not steps:
            return self._ending
        counts = self._leaving(self._walks(steps) if first_arcs is None else self._walks(steps) * (first_arcs > 0))
        return np.maximum(counts * self._all_differ(steps), np.minimum(counts, 1))

    def sets(self, paths: Floats, steps: int) -> Floats:
        return distinct(paths, max(binomial(self._order - 1, steps), 1))

    def visits(self, steps: int) -> Floats:
        degrees = np.bincount(self._tails, minlength=self._order)
        return sum((self.paths(step) for step in range(steps + 1)), np.zeros(self._order)) * degrees

    def clustering(self, steps: int) -> float:
        if steps <= 3 or not (shares := self._path_shares):
            return 1.0
        share = shares[min(steps, _MOST_SAMPLED_STEPS)]
        if steps > _MOST_SAMPLED_STEPS:
            share *= (share / shares[-5]) ** (min(steps - _MOST_SAMPLED_STEPS, 200) / 4)
        share = min(max(share / max(self._all_differ(steps), 1e-300), 0.05), 1)
        return float(share * max(share**1.5, 0.3))

    def _all_differ(self, steps: int) -> float:
        return math.exp(-((steps - 1) ** 2) / (2 * self._order))

    def _walks(self, steps: int) -> NDArray[np.float32]:
        known = self._by_first_arc
        while len(known) < min(steps, self._most_steps):
            onward = self._leaving(known[-1])[self._heads]
            if not self._network.directed:
                onward -= known[-1][self._network.reverse_arcs]
            known.append(np.minimum(np.maximum(onward, 0), ENDLESS).astype(np.float32))
        if steps <= len(known):
            return known[steps - 1]
        growth = math.log((float(known[-1].sum(dtype=float)) + 1) / (float(known[-3].sum(dtype=float)) + 1)) / 2
        factor = math.exp(min(growth * (steps - len(known)), math.log(ENDLESS)))
        return np.minimum(known[-1].astype(np.float64) * factor, ENDLESS).astype(np.float32)

    def _leaving(self, walks: NDArray[np.float32]) -> Floats:
        return np.bincount(self._tails, walks, self._order).astype(np.float64, copy=False)


def _path_shares(network: Network) -> list[float]:
    """For each number of steps, the share of a fixed sample of walks that are paths."""

    def chances(step: int) -> Floats:
        return np.arange(1, _SAMPLES + 1, dtype=np.float64) * math.sqrt(4 * step**2 + step + 2) % 1

    def arc_at(places: Floats) -> Integers:
        return np.clip(np.searchsorted(before, places, "right") - 1, 0, len(rows.items) - 1)

    rows, undirected = network.outgoing.neighbours, not network.directed
    appeal = np.maximum(rows.sizes[rows.items] - undirected, 0.01)
    before = np.concatenate([[0], np.cumsum(appeal)])
    arcs, shares = arc_at(before[-1] * chances(1)), [1.0, 1.0]
    trails = np.array([np.searchsorted(rows.starts, arcs, "right") - 1, rows.items[arcs]])
    for step in range(2, _MOST_SAMPLED_STEPS + 1):
        low, high = before[rows.starts[trails[-1]]], before[rows.starts[trails[-1] + 1]]
        back = network.reverse_arcs[arcs] if undirected else arcs
        barred = appeal[back] * undirected
        place = low + (high - low - barred) * chances(step)[: len(arcs)]
        arcs, moves = arc_at(place + barred * (place >= before[back])), high - low - barred > 0.001
        goes_on = moves & (trails != rows.items[arcs]).all(axis=0)
        kept = np.resize(np.flatnonzero(goes_on), _SAMPLES if goes_on.any() else 0)
        arcs, trails = arcs[kept], np.vstack([trails, rows.items[arcs]])[:, kept]
        shares.append(shares[-1] * ((int(goes_on.sum()) + 1) / (int(moves.sum()) + 1)))
    return shares
