"""Exact samples without a count: draw walks, or tuples of members, and reject those that meet themselves.

Chances are whole numbers that are rounded up, and a last exact lot for each survivor takes the rounding back.
"""

import math
import random
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves.methods import costs
from halves.methods.search.trees import edges_at
from halves.model.constrained import Constrained, Mask, Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Longs, pair_keys
from halves.runtime.limits import poll

Structure = list[int]  # a route's first vertex and then its edges, or a selection's members
Matrix = NDArray[Any]
Proposals = tuple[Matrix, Matrix, Callable[[int], Fraction]]  # first vertices if any, parts, and a row's last chance

_MOST_PARTS = 400
_MOST_CELLS, _BATCH_CELLS = 3 * 10**7, 2 * 10**6
_FIRST_BATCH = 2000
_DOUBT = 4  # times the work so far, before a first sample that may never come
_MEAN_STEPS, _CALL_STEPS = 8, 1000  # of a try, and for each part of a batch
_QUANTA = 2**36
_SLACK = 1 + 2.0**-40  # covers the rounding of floats


class Rejection:
    def __init__(self, problem: Constrained, denominator: int, chance: random.Random, memory: int) -> None:
        """Raises MethodError if it can't draw these."""
        if problem.sizes.high > _MOST_PARTS or not problem.usable.any():
            raise MethodError("the structures are too large to come by chance")
        self._problem, self._chance, self._generator = problem, chance, np.random.default_rng(chance.getrandbits(128))
        weights = np.where(problem.usable, 1 if problem.weights is None else problem.weights, 0).astype(object)
        self._source = _Walks(problem, weights, memory) if isinstance(problem, Routes) else _Tuples(problem, weights)
        unit = Fraction(weights.max(), denominator)
        masses = [self._source.mass(size) * unit**size for size in problem.sizes.each]
        largest = max(masses) or 1
        self._shares = [mass * _QUANTA / largest for mass in masses]
        self._batch, self._steps = _FIRST_BATCH, 0
        self.found: list[Structure] = []

    def draw(self, size: int, seconds: float) -> bool:
        """Goes on until so many are found, or the rest looks like taking more than these seconds."""
        quanta = np.cumsum([math.ceil(share) for share in self._shares])
        while len(self.found) < size:
            spent = costs.seconds({"rejection step": self._steps})
            times = (size - len(self.found)) / len(self.found) if self.found else size / 2 + _DOUBT
            if not quanta[-1] or spent * times > seconds:
                return False
            lots = np.searchsorted(quanta, self._generator.integers(quanta[-1], size=self._batch), "right")
            # The work is not measured, or whether to give up would depend on which structures were drawn.
            self._steps += (self._batch * self._source.width * _MEAN_STEPS) + _CALL_STEPS * self._problem.sizes.high
            survivors = []
            for slot, tries in enumerate(np.bincount(lots).tolist()):
                if tries:
                    starts, parts, last_chance = self._proposals(self._problem.sizes.low + slot, tries)
                    rows = np.flatnonzero(admitted(self._problem, parts)).tolist()
                    survivors += [(starts, parts, last_chance, self._shares[slot], row) for row in rows]
            self._chance.shuffle(survivors)
            for starts, parts, last_chance, share, row in survivors:
                odds = last_chance(row) * share / math.ceil(share)
                if self._chance.randrange(odds.denominator) < odds.numerator:
                    self.found.append(starts[row].tolist() + parts[row].tolist())
                if len(self.found) == size:
                    break
                poll()
            self._batch = min(
                2 * self._batch, max(_BATCH_CELLS // self._source.width // (self._problem.sizes.high + 1), 1)
            )
        return True

    def _proposals(self, size: int, tries: int) -> Proposals:
        """Adds one part at a time, and drops the tries that hold a vertex or an element twice."""
        parts, held = np.empty((tries, 0), np.int64), np.empty((tries, 0), np.int64)
        for left in range(size, 0, -1) if size else [0]:
            poll()
            parts, held, new = self._source.extended(parts, held, left, self._generator)
            apart = ~(held[:, :, None] == new[:, None, :]).any(axis=(1, 2))
            parts, held = parts[apart], np.c_[held[apart], new[apart]]
            if not len(parts):
                return parts, np.empty((0, size), np.int64), Fraction
        return self._source.finished(parts, held)


def admitted(problem: Constrained, parts: Matrix) -> Mask:
    """Which rows of parts keep within the cost, and hold all that is required. A path of no edges isn't checked."""
    kept = np.ones(len(parts), bool)
    if problem.costs is not None:
        kept &= problem.costs[parts].sum(axis=1) <= problem.max_cost
    if isinstance(problem, Selections):
        elements = np.flatnonzero(problem.least * (not problem.is_cover))
        required = [problem.members.owners[problem.members.items == element] for element in elements]
    else:
        at_vertices = [np.flatnonzero((problem.tails == each) | (problem.heads == each)) for each in problem.through]
        required = [*at_vertices, *map(np.array, problem.through_edges)] if parts.shape[1] else []
    for group in required:
        kept[kept] = np.isin(parts[kept], group).any(axis=1)
    return kept


class _Walks:
    """Walks that never go straight back along an edge, drawn by tables of their weight from each arc on."""

    width = 1

    def __init__(self, problem: Routes, weights: Longs, memory: int) -> None:
        rows = edges_at(problem, problem.tails, problem.heads)
        if problem.chordless or len(rows.items) * problem.sizes.high > min(_MOST_CELLS, memory / 16):
            raise MethodError("walks can't stand for these routes")
        self._problem, self._edges, self._tails = problem, rows.items, rows.owners
        self._heads = (problem.tails ^ problem.heads)[rows.items] ^ self._tails
        self._firsts, self._ends = rows.starts[self._heads], rows.starts[self._heads + 1]
        self._reverse = np.searchsorted(pair_keys(self._tails, rows.items), pair_keys(self._heads, rows.items))
        self._is_source, self._is_target = problem.mask(problem.sources), problem.mask(problem.targets)
        self._weights, self._heaviest = weights[rows.items], weights.max()
        self._sums: list[Longs] = [np.empty(0, np.int64)]  # for each length, of the arcs before each
        self._scales = [Fraction(1)]
        shares, arcs = np.maximum((self._weights / self._heaviest).astype(float), 1e-100), np.arange(len(rows.items))
        for length in range(problem.sizes.high):
            poll()
            masses = shares * self._onward(length, arcs)
            shift = 60 - len(arcs).bit_length() - math.frexp(masses.max())[1]
            self._sums.append(np.r_[0, np.cumsum(np.ceil(np.ldexp(masses * _SLACK, shift)).astype(np.int64))])
            self._scales.append(self._scales[-1] * Fraction(2) ** shift)

    def mass(self, length: int) -> Fraction:
        if self._problem.closed and not length:
            return Fraction(0)
        copies = length * (1 + (self._problem.once and length > 1)) if self._problem.closed else 1
        return int(self._beginnings(length).sum()) / self._scales[length] / copies

    def extended(
        self, arcs: Matrix, held: Matrix, left: int, generator: np.random.Generator
    ) -> tuple[Matrix, Matrix, Matrix]:
        if arcs.shape[1]:
            last, sums = arcs[:, -1], self._sums[left]
            lots = sums[self._firsts[last]] + generator.integers(self._onward(left, last))
            if not self._problem.directed:
                back = self._reverse[last]
                lots += (lots >= sums[back]) * (sums[back + 1] - sums[back])
            steps = np.searchsorted(sums, lots, "right") - 1
        else:
            sums = np.cumsum(self._beginnings(left))
            steps = np.searchsorted(sums, generator.integers(sums[-1], size=len(arcs)), "right")
            if not left:
                return arcs, held, steps[:, None]
            held = self._tails[steps, None]
        new = self._heads[steps, None]
        if self._problem.closed and left == 1:  # the one step that must meet the walk, at its start
            new = np.where(new == held[:, :1], -1, held[:, :1])
        return np.c_[arcs, steps], held, new

    def finished(self, arcs: Matrix, held: Matrix) -> Proposals:
        if not self._problem.closed:
            kept = ~is_reverse(self._problem, held[:, 0], held[:, -1])
            arcs, held = arcs[kept], held[kept]
        length, above, below = arcs.shape[1], np.empty_like(arcs), np.empty_like(arcs)
        for left, column in zip(range(length, 0, -1), arcs.T, strict=True):
            above[:, -left] = self._onward(left - 1, column)
            below[:, -left] = self._sums[left][column + 1] - self._sums[left][column]

        def last_chance(row: int) -> Fraction:
            weight = math.prod(self._weights[arcs[row]].tolist()) * math.prod(above[row].tolist())
            return Fraction(weight, self._heaviest**length * math.prod(below[row].tolist())) * self._scales[length]

        return held[:, :1], self._edges[arcs], last_chance

    def _beginnings(self, length: int) -> Longs:
        """The weight of the walks from each first arc, or for no edges at each vertex."""
        if length:
            return np.diff(self._sums[length]) * self._is_source[self._tails]
        return self._problem.single_vertices.astype(np.int64)

    def _onward(self, length: int, arcs: Longs) -> Longs:
        """The weight of the ways to go on from each of these arcs."""
        if not length:
            return np.asarray(self._is_target[self._heads[arcs]], np.int64)
        sums, back = self._sums[length], self._reverse[arcs]
        whole: Longs = sums[self._ends[arcs]] - sums[self._firsts[arcs]]
        return whole if self._problem.directed else whole - (sums[back + 1] - sums[back])


def is_reverse(problem: Routes, firsts: Longs, lasts: Longs) -> Mask:
    """Whether a path between these vertices stands for the one that runs the other way, which counts in its place."""
    reverse: Mask = problem.mask(problem.sources)[lasts] & problem.mask(problem.targets)[firsts] & (lasts < firsts)
    return reverse & problem.once


class _Tuples:
    """Independent members."""

    def __init__(self, problem: Selections, weights: Longs) -> None:
        members = problem.members
        self.width = max(int(members.sizes.max()), 1)
        if problem.is_cover or not problem.is_exclusive or self.width * len(members) > _MOST_CELLS:
            raise MethodError("covers don't come by chance")
        # A member is filled up with a number of its own.
        self._elements = np.repeat(~np.arange(len(members))[:, None], self.width, axis=1)
        self._elements[np.arange(self.width) < members.sizes[:, None]] = members.items
        self._weights, self._heaviest, self._unit = weights, weights.max(), 2**60 >> len(members).bit_length()
        self._quanta = -(-weights * self._unit // self._heaviest)
        self._sums = np.cumsum(self._quanta.astype(np.int64))

    def mass(self, size: int) -> Fraction:
        return Fraction(int(self._sums[-1]), self._unit) ** size / math.factorial(size)

    def extended(
        self, parts: Matrix, held: Matrix, left: int, generator: np.random.Generator
    ) -> tuple[Matrix, Matrix, Matrix]:
        if not left:
            return parts, held, held
        members = np.searchsorted(self._sums, generator.integers(self._sums[-1], size=len(parts)), "right")
        return np.c_[parts, members], held, self._elements[members]

    def finished(self, parts: Matrix, _held: Matrix) -> Proposals:
        def last_chance(row: int) -> Fraction:
            members = parts[row]
            return Fraction(
                math.prod(self._weights[members] * self._unit), math.prod(self._quanta[members] * self._heaviest)
            )

        return parts[:, :0], parts, last_chance
