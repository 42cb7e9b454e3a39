"""Packings, which were one job for all sizes, and the Disjoint Sum of two families."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from halves.arithmetic.moduli import Moduli
from halves.legacy.digests import bound_to
from halves.legacy.guesses import Guess, job_by, ranges_of, size_by_size, slice_count
from halves.legacy.halves import costs
from halves.legacy.halves.costs import ENDLESS, PRIME_BITS
from halves.methods.halves.disjoint_sum import on_shared_elements
from halves.methods.halves.packings import by_rarest_element
from halves.model.problems import DisjointPairs, Packings, Sizes
from halves.model.rows import Floats, Integers, Rows
from halves.model.work import Job, Key
from halves.runtime.limits import poll

_PACKING_SECONDS, _STEP_SECONDS = 45e-9, 35e-9


def of_pairs(problem: DisjointPairs) -> Guess:
    def keys(slices: int) -> Iterator[list[Key]]:
        """There were blocks of the left family, or up to 16 ranges of terms."""
        yield [(block, slices, 0, len(shares)) for block in range(slices)]
        for count in range(2, 17):
            yield [(0, 1, first, end) for first, end, _ in ranges_of(shares, count)]

    left, right = on_shared_elements(problem)
    shares = costs.term_shares(np.bincount(left.members.items).astype(float))
    job = partial(job_by, "halves/disjoint-sum", problem)
    return Guess(bound_to("halves.pairs._count", left, right), keys, job, lambda key: key[2:] + key[:2], PRIME_BITS)


def of_packings(problem: Packings, memory: int) -> Guess:
    def job(moduli: Moduli) -> Job:
        jobs = {
            size: job_by("halves/packings", replace(problem, sizes=Sizes(size, size)), moduli, early=cut.early)
            for size, cut in cuts.items()
        }
        return size_by_size(jobs, sizes, moduli)

    family, sizes = by_rarest_element(problem.family), problem.sizes
    model = _Model(family.members, memory)
    largest = model.cheapest(sizes.high, sizes.high)
    longest_half = max(largest.early, sizes.high - sizes.high // 2)
    cuts = {size: model.cheapest(size, longest_half) for size in sizes.each[:-1]} | {sizes.high: largest}
    whole = costs.all_sizes_seconds(sizes, lambda size: cuts[size].seconds)
    keys = [(size, *key) for size, cut in cuts.items() for key in cut.keys(model.edges, whole / slice_count(whole))]
    count = bound_to("halves.packings._count", family, sizes)
    return Guess(count, lambda _: [keys], job, lambda key: key[:1] + key[2:], PRIME_BITS)


class _Cut(NamedTuple):
    """A number of early members, and for each cell the time of its terms and of the sweep that reaches it."""

    early: int
    terms: Floats
    sweeps: Floats
    memory: int

    @property
    def seconds(self) -> float:
        return float(self.terms.sum() + self.sweeps[0] + self.sweeps.mean())

    def keys(self, edges: list[int], target: float) -> Iterator[Key]:
        target = max(target, min(float(self.sweeps.mean()) / 0.5, self.seconds / 2))
        for first, end, seconds in ranges_of(self.terms, round(float(self.terms.sum()) / target)):
            shares = max(int(seconds / max(target, 30.0)), 1)
            yield from ((self.early, edges[first], edges[end], index, shares) for index in range(shares))


class _Model:
    """Members as random sets. The elements from `edges[i]` to `edges[i + 1]` are cell i."""

    def __init__(self, members: Rows, memory: int) -> None:
        tops, uses = members.items[members.starts[1:] - 1], np.bincount(members.items)
        self.edges: list[int] = sorted({*tops[np.arange(64) * len(tops) // 64].tolist(), len(uses)})
        starts, highest = np.searchsorted(tops, self.edges), np.zeros(len(uses), np.int32)
        highest[members.items] = tops[members.owners]
        self._memory, self._size, self._elements = memory, len(members.items) / len(tops), np.array(self.edges[1:])
        self._tops = np.diff(np.searchsorted(np.flatnonzero(np.bincount(tops)), self.edges))
        self._own, self._below = np.diff(starts), (starts[1:] + starts[:-1]) / 2
        self._above, self._clash = len(tops) - self._below, float((uses.astype(float) ** 2).sum()) / len(tops) ** 2
        self._open = self._elements - np.searchsorted(np.sort(highest), self._elements)
        self._early, self._late = cache(self._early_halves), cache(self._late_halves)

    def cheapest(self, size: int, longest_half: int) -> _Cut:
        poll()
        earlies = range(size // 2, min(size, longest_half + 1), max(size // 10, 1))
        cuts = (self._cut(early, size - early) for early in earlies)
        return min(cuts, key=lambda cut: cut.seconds * max(cut.memory / max(self._memory, 1), 1) ** 2)

    def _cut(self, early: int, late: int) -> _Cut:
        early_sets, late_sets = self._early(early), self._late(late)
        fewer = self._early(early - 1) if early else 0 * early_sets
        sweeps = fewer * self._own * self._fit(early) * _PACKING_SECONDS + fewer * self._tops * early * _STEP_SECONDS
        listed = self._own / self._tops
        if late > 1:
            listed = self._late(late - 1) * self._below / (late - 1) * self._fit(late)
            listed = listed + self._late(late - 1) * self._elements * (_STEP_SECONDS / _PACKING_SECONDS) / 4
        length = max(early * (self._size - 1) * 0.8, late * self._size - 1)
        joining = costs.join_seconds(early_sets, late_sets, length) + early_sets * _STEP_SECONDS
        live = np.clip(np.cumsum(self._tops[::-1])[::-1] - early, 0, self._tops)
        terms = live * (listed * _PACKING_SECONDS + joining) + self._tops * 1e-6
        kept = max(float(self._early(count).max()) for count in range(max(early - 2, 0), early + 1))
        memory = costs.join_bytes(kept + float(((2 * early_sets + 2 * late_sets) * (live > 0)).max()), length)
        return _Cut(early, np.minimum(terms, ENDLESS), np.minimum(np.cumsum(sweeps[::-1])[::-1], ENDLESS), memory)

    def _early_halves(self, count: int) -> Floats:
        kinds = _subsets(self._open, np.minimum(self._open / 2, count * (self._size - 1))) * 2
        return costs.distinct(self._packings(self._above, count), kinds)

    def _late_halves(self, count: int) -> Floats:
        draws = self._own / self._tops * self._packings(self._below, count - 1) * self._fit(count)
        return costs.distinct(draws, _subsets(self._elements, count * self._size - 1))

    def _packings(self, members: Floats, count: int) -> Floats:
        logarithm = count * np.log(np.maximum(members, 1)) - math.lgamma(count + 1) + self._log_fit(count)
        return np.asarray(np.exp(np.minimum(logarithm, math.log(ENDLESS))))

    def _fit(self, count: int) -> float:
        return math.exp(self._log_fit(count) - self._log_fit(count - 1)) if count else 0

    def _log_fit(self, count: int) -> float:
        full = min(count * self._size / (self._size**2 / self._clash), 1)
        return -self._clash * count * (count - 1) / 2 * (1 + full)


def _subsets(elements: Integers, size: Floats | float) -> Floats:
    share = np.clip(size / np.maximum(elements, 1), 1e-9, 1 - 1e-9)
    logarithm = elements * -(share * np.log(share) + (1 - share) * np.log(1 - share))
    logarithm -= np.log(1 + 2 * np.pi * elements * share * (1 - share)) / 2
    return np.asarray(np.exp(np.clip(logarithm, 0, math.log(ENDLESS))))
