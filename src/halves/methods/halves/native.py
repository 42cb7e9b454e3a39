"""What the compiled joins take: see cpp/halves/halves.hpp."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves._native.halves import Tuning
from halves.arithmetic.moduli import WORD, Moduli, reduced
from halves.model.network import Arcs
from halves.model.rows import Indices, Integers, Rows

Conversion = Callable[[Integers | None, int], NDArray[np.uint64]]  # of so many weights, where None means all 1

TUNING = Tuning()

_PRIME_BITS = 31
_NO_DISTANCE = np.empty(0, np.int32)


def kernel_moduli(bound: int, weights: Integers | None, half_bits: Callable[[], float]) -> Moduli:
    """The kernel keeps weights in one word, so its results fill two only if the halves weigh under 2^64 in all."""
    return Moduli.covering(bound, weights, wide=bound >= WORD and half_bits() < 63.9, prime_bits=_PRIME_BITS)


def commonest_first(uses: NDArray[np.number]) -> Indices:
    """A new name for each element, as the kernel likes them: 0 for the one with most uses, and so on."""
    names = np.empty(len(uses), np.int32)
    names[np.argsort(-uses, kind="stable")] = np.arange(len(uses))
    return names


class Steps(NamedTuple):
    """The arcs that a half path may take at some point."""

    neighbours: Rows
    weights: Integers | None

    @classmethod
    def along(cls, arcs: Arcs, times: Integers | None = None) -> Self:
        """All the arcs, or each of them `times` over, where 0 leaves it out."""
        if times is None:
            return cls(arcs.neighbours, arcs.weights)
        kept = np.flatnonzero(times)
        weights = times[kept].astype(np.int64) if arcs.weights is None else times[kept] * arcs.weights[kept]
        return cls(arcs.neighbours.only(kept), None if (weights == 1).all() else weights)

    def renamed(self, names: Indices, rows: Indices) -> Self:
        """The same arcs with each head v called `names[v]`, and each row r moved to `rows[r]`."""
        tails, heads = rows[self.neighbours.owners], names[self.neighbours.items]
        order = np.lexsort((heads, tails))
        neighbours = Rows.of_sizes(np.bincount(tails, minlength=len(rows)), heads[order])
        return type(self)(neighbours, None if self.weights is None else self.weights[order])

    def converted(self, convert: Conversion) -> Self:
        return self._replace(weights=convert(self.weights, len(self.neighbours.items)))


class Symmetry(NamedTuple):
    """A small group of automorphisms: see cpp/halves/side.hpp."""

    images: Indices = np.empty(0, np.int32)
    fixers: NDArray[np.uint64] = np.empty(0, np.uint64)
    start_fixers: NDArray[np.uint64] = np.empty(0, np.uint64)


class Side(NamedTuple):
    """The half paths on one side of a middle vertex or a root: see cpp/halves/side.hpp."""

    first: Steps
    inner: Steps
    last: Steps
    steps: int
    only_above: bool = False
    distance: Indices = _NO_DISTANCE
    closing: Integers | None = None
    symmetry: Symmetry = Symmetry()

    def renamed(self, names: Indices) -> Self:
        """For a side that grows inward, whose first steps are one row."""
        inner, first = self.inner.renamed(names, names), self.first.renamed(names, np.zeros(1, np.int32))
        distance = self.distance[np.argsort(names)] if len(self.distance) else self.distance
        return self._replace(first=first, inner=inner, last=inner, distance=distance)

    def converted(self, convert: Conversion) -> Self:
        inner = self.inner.converted(convert)
        first, last = (inner if steps is self.inner else steps.converted(convert) for steps in (self.first, self.last))
        return self._replace(first=first, inner=inner, last=last, closing=convert(self.closing, 0))


def modulo(modulus: int) -> Conversion:
    return lambda weights, _: reduced(weights, modulus)
