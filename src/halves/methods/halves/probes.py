"""How often walks run into themselves, from a fixed sample of them. Only estimates rest on this, never a count."""

import math

import numpy as np
from numpy.typing import NDArray

from halves.model.network import Network
from halves.model.rows import Floats

_SAMPLES = 256
_MOST_STEPS = 12


class Probes:
    """Walks that don't step straight back, in a network with some arc. Like most long walks, they favour hubs."""

    def __init__(self, network: Network) -> None:
        rows = network.outgoing.neighbours
        self._starts, self._heads = rows.starts, rows.items
        self._reverse = None if network.directed else network.reverse_arcs
        self._appeal = np.maximum(rows.sizes[rows.items] - (not network.directed), 0.01)
        self._before = np.concatenate([[0], np.cumsum(self._appeal)])
        self._shares = [1.0]
        self._arcs = self._arc_at(self._before[-1] * self._chances())
        self._trails = np.array([np.searchsorted(rows.starts, self._arcs, "right") - 1, rows.items[self._arcs]])
        self._shares.append(1.0)

    def path_share(self, steps: int) -> float:
        """The share of the walks of so many steps that are paths."""
        while len(self._shares) <= min(steps, _MOST_STEPS):
            self._shares.append(self._shares[-1] * self._step())
        if steps <= _MOST_STEPS:
            return self._shares[steps]
        return float(self._shares[-1] * (self._shares[-1] / self._shares[-5]) ** (min(steps - _MOST_STEPS, 200) / 4))

    def _step(self) -> float:
        """Moves every walk on, drops those that can't or that meet themselves, and returns the share that is left."""
        ends = self._trails[-1]
        low, high = self._before[self._starts[ends]], self._before[self._starts[ends + 1]]
        back = self._arcs if self._reverse is None else self._reverse[self._arcs]
        barred = self._appeal[back] * (self._reverse is not None)
        place = low + (high - low - barred) * self._chances()[: len(ends)]
        arcs = self._arc_at(place + barred * (place >= self._before[back]))
        moves = high - low - barred > 0.001
        goes_on = moves & (self._trails != self._heads[arcs]).all(axis=0)
        # Survivors are repeated to make up the number, so that small shares can be told too.
        kept = np.resize(np.flatnonzero(goes_on), _SAMPLES if goes_on.any() else 0)
        self._arcs, self._trails = arcs[kept], np.vstack([self._trails, self._heads[arcs]])[:, kept]
        return (int(goes_on.sum()) + 1) / (int(moves.sum()) + 1)

    def _chances(self) -> Floats:
        """Evenly spread numbers below 1, which differ from step to step but not from machine to machine."""
        return (
            np.arange(1, _SAMPLES + 1, dtype=np.float64)
            * math.sqrt(4 * len(self._shares) ** 2 + len(self._shares) + 2)
            % 1
        )

    def _arc_at(self, places: Floats) -> NDArray[np.intp]:
        return np.clip(np.searchsorted(self._before, places, "right") - 1, 0, len(self._heads) - 1)
