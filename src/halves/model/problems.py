"""The problems that methods solve.

The public functions settle every special case (length 0, loops, parallel edges, empty and equal members, weights
that aren't integers), so a method sees only the forms below. The answer to a problem is a flat array of integers.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from halves.model.network import Network
from halves.model.rows import Integers, Rows


@dataclass(frozen=True)
class Sizes:
    """The sizes from `low` to `high`, both included. The answer has a count for each, or if `summed` their sum."""

    low: int
    high: int
    summed: bool = False

    @property
    def each(self) -> range:
        return range(self.low, self.high + 1)

    @property
    def width(self) -> int:
        """The number of entries in the answer."""
        return 1 if self.summed else len(self.each)

    def slot(self, size: int) -> int:
        """The entry of the answer that this size adds to."""
        return 0 if self.summed else size - self.low


@dataclass(frozen=True, eq=False)
class Family:
    """Distinct, non-empty sets of the elements 0 to `universe` − 1. Weights are integers; None means all 1."""

    universe: int
    members: Rows
    weights: Integers | None = None

    @cached_property
    def most_members(self) -> int:
        """No packing has more members than the smallest ones that fit into the elements in use."""
        in_use = np.count_nonzero(np.bincount(self.members.items))
        return int(np.searchsorted(np.cumsum(np.sort(self.members.sizes)), in_use, side="right"))

    def take(self, members: NDArray[np.integer]) -> Self:
        """The given members, in the given order."""
        return type(self)(
            self.universe, self.members.take(members), None if self.weights is None else self.weights[members]
        )


@dataclass(frozen=True, eq=False)
class Paths:
    """Paths of 1 ≤ low ≤ high < order edges. A target comes only with a source, and differs from it.

    With no source, an undirected path and its reverse are one.
    """

    network: Network
    sizes: Sizes
    source: int | None = None
    target: int | None = None

    @property
    def ends(self) -> list[int]:
        """Those that are fixed."""
        return [end for end in (self.source, self.target) if end is not None]

    @property
    def senses(self) -> int:
        """How often a walk along the arcs finds each path."""
        return 1 if self.network.directed or self.source is not None else 2


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycles of 3 ≤ low ≤ high ≤ order edges, each counted once."""

    network: Network
    sizes: Sizes

    @property
    def ends(self) -> list[int]:
        return []

    @property
    def senses(self) -> int:
        """How often a walk along the arcs finds each cycle, from any one of its vertices."""
        return 1 if self.network.directed else 2


@dataclass(frozen=True, eq=False)
class Packings:
    """Unordered choices of 1 ≤ low ≤ high disjoint members. A matching is a packing of edges."""

    family: Family
    sizes: Sizes


@dataclass(frozen=True, eq=False)
class Covers:
    """Packings that hold every element below `primary`. Every member holds one of those. The answer has one entry."""

    family: Family
    primary: int


@dataclass(frozen=True, eq=False)
class DisjointPairs:
    """The Disjoint Sum of two families on one universe, whose sets may repeat or be empty. One entry."""

    left: Family
    right: Family


@dataclass(frozen=True, eq=False)
class PathCensus:
    """Paths of 1 ≤ length ≤ `longest` < order edges, counted `per` vertex, start, edge or pair.

    The answer has a row for each length from 0, whose first is zero, with an entry for each key. A pair's key is
    start · order + end. An edge's entry leaves out that edge's own weight. An undirected path starts at both its ends.
    """

    network: Network
    longest: int
    per: str


@dataclass(frozen=True, eq=False)
class CycleCensus:
    """Cycles of 3 ≤ length ≤ `longest` ≤ order edges, counted `per` vertex or edge, with rows as in PathCensus."""

    network: Network
    longest: int
    per: str


class Described(Protocol):
    """A problem of another kind, which `halves.model.constrained` has."""

    def describe(self) -> str: ...


Problem = Paths | Cycles | Packings | Covers | DisjointPairs | PathCensus | CycleCensus | Described
