"""Where to cut packings, and the work of that. Members are taken as random sets. Only estimates rest on this."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from halves.methods import costs
from halves.methods.costs import ENDLESS, Work
from halves.methods.halves import work
from halves.methods.sampling import distinct
from halves.model.rows import Floats, Rows

_MOST_CELLS = 64
_MOST_CUTS = 5
_ALIKE, _LOOSE = 0.85, 0.75


class Cut(NamedTuple):
    """A number of early members, and for each cell the work of its terms and of the sweep that reaches it."""

    early: int
    terms: Work
    sweep: Work
    memory: int

    @property
    def work(self) -> Work:
        # Two slices, at the least, each make the sweep.
        return costs.total(self.terms, {unit: amounts[0] + amounts.mean() for unit, amounts in self.sweep.items()})


class PackingModel:
    """For members in the order of their highest elements. The elements from `edges[i]` to `edges[i + 1]` are cell i."""

    def __init__(self, members: Rows) -> None:
        tops = members.items[members.starts[1:] - 1]
        uses = np.bincount(members.items)
        marks = tops[np.arange(_MOST_CELLS) * len(tops) // _MOST_CELLS]
        self.edges: list[int] = sorted({*marks.tolist(), len(uses)})
        starts = np.searchsorted(tops, self.edges)
        self._tops = np.diff(np.searchsorted(np.flatnonzero(np.bincount(tops)), self.edges))
        self._own, self._below = np.diff(starts), (starts[1:] + starts[:-1]) / 2
        self._above = len(tops) - self._below
        self._elements = np.array(self.edges[1:])
        self._size = len(members.items) / len(tops)
        self._smallest = int(members.sizes.min())
        # The chance that two members are disjoint, as a negative logarithm.
        self._clash = float((uses.astype(float) ** 2).sum()) / len(tops) ** 2
        self._universe = self._size**2 / self._clash

        # An element matters to the early halves from the highest member that holds it down to its own place.
        highest = np.zeros(len(uses), np.int32)
        highest[members.items] = tops[members.owners]
        self._open = self._elements - np.searchsorted(np.sort(highest), self._elements)
        self._early, self._late = cache(self._early_halves), cache(self._late_halves)

    def describes(self, size: int) -> bool:
        """Where members differ in size, a tight packing is made of the small ones, and not of random ones."""
        return self._smallest >= _ALIKE * self._size or size * self._size <= _LOOSE * self._universe

    def cuts(self, size: int) -> list[Cut]:
        """Those that are worth comparing."""
        return [self._cut(early, size - early) for early in range(size // 2, size, max(size // (2 * _MOST_CUTS), 1))]

    def _cut(self, early: int, late: int) -> Cut:
        early_sets, late_sets = self._early(early), self._late(late)
        made = self._early(early - 1) * self._own * self._fit(early - 1, early) if early else 0 * early_sets
        carried = self._early(early - 1) * self._tops * early if early else 0 * early_sets
        sweep = {"half packing": np.cumsum(made[::-1])[::-1], "carried half": np.cumsum(carried[::-1])[::-1]}
        listed, passed = self._own / self._tops, early_sets
        if late > 1:
            listed = self._late(late - 1) * self._below / (late - 1) * self._fit(late - 1, late)
            passed = passed + self._late(late - 1) * self._elements / 4
        length = max(early * (self._size - 1) * 0.8, late * self._size - 1)
        # Each early member needs a highest element of its own above the cut.
        live = np.clip(np.cumsum(self._tops[::-1])[::-1] - early, 0, self._tops)
        terms = {
            "half packing": live * listed,
            "carried half": live * passed,
            "joined packing element": live * work.join_steps(early_sets, late_sets, length),
            "middle step": 2.5 * self._tops,
        }
        kept = max((float(self._early(count).max()) for count in range(max(early - 2, 0), early + 1)), default=0)
        memory = work.join_bytes(kept + float(((2 * early_sets + 2 * late_sets) * (live > 0)).max()), length)
        return Cut(early, terms, sweep, memory)

    def _early_halves(self, count: int) -> Floats:
        """For each cell, the distinct sets that so many members above it leave on the elements below."""
        kinds = _subsets(self._open, np.minimum(self._open / 2, count * (self._size - 1))) * 2
        return distinct(self._packings(self._above, count), kinds)

    def _late_halves(self, count: int) -> Floats:
        """For each cell, the distinct sets of so many members, of which the first has one given highest element."""
        draws = self._own / self._tops * self._packings(self._below, count - 1) * self._fit(count - 1, count)
        return distinct(draws, _subsets(self._elements, count * self._size - 1))

    def _packings(self, members: Floats, count: int) -> Floats:
        logarithm = count * np.log(np.maximum(members, 1)) - math.lgamma(count + 1)
        packings: Floats = np.exp(np.minimum(logarithm + self._log_fit(count), math.log(ENDLESS)))
        return packings

    def _fit(self, fewer: int, count: int) -> float:
        """The chance that a packing of `fewer` members is still one with random others added, `count` in all."""
        return math.exp(self._log_fit(count) - self._log_fit(fewer))

    def _log_fit(self, count: int) -> float:
        full = min(count * self._size / self._universe, 1)
        return -self._clash * count * (count - 1) / 2 * (1 + full)


def _subsets(elements: np.ndarray, size: Floats | float) -> Floats:
    """About C(elements, size), by Stirling's formula, and at least 1."""
    share = np.clip(size / np.maximum(elements, 1), 1e-9, 1 - 1e-9)
    entropy = -(share * np.log(share) + (1 - share) * np.log(1 - share))
    logarithm = elements * entropy - np.log(1 + 2 * np.pi * elements * share * (1 - share)) / 2
    subsets: Floats = np.exp(np.clip(logarithm, 0, math.log(ENDLESS)))
    return subsets
