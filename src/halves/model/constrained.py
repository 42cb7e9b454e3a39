"""Problems as they are asked, with all their constraints and special cases.

`halves.questions` reduces them to the problems of `halves.model.problems`, and one engine lists them as they are.
Their *parts* are the edges or members. Weights and costs are integers, one for each part. Sizes may start at 0.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halves.model.census import key_shape
from halves.model.problems import Sizes
from halves.model.rows import Indices, Integers, Rows

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Parts:
    sizes: Sizes
    usable: Mask  # the other parts are in no structure, but keep their numbers
    weights: Integers | None = None
    costs: Integers | None = None
    max_cost: int = 0
    at_most: int | None = None  # no count beyond this is of interest

    def only(self, parts: Mask) -> Self:
        return replace(self, usable=self.usable & parts)

    def with_sizes(self, low: int, high: int) -> Self:
        return replace(self, sizes=Sizes(low, high, self.sizes.summed and low < high))

    @property
    def keys(self) -> int:
        """The answer has so many entries for each size, or for their sum."""
        return 1

    @property
    def most_affordable(self) -> int:
        """No structure that is wanted has more parts."""
        if self.costs is None:
            return self.sizes.high
        cheapest = np.sort(self.costs[self.usable])[: self.sizes.high].astype(object)
        return int((np.cumsum(cheapest) <= self.max_cost).sum())

    def _described(self, noun: str, parts: str, *limits: str | bool) -> str:
        low, high = self.sizes.low, self.sizes.high
        sizes = f"{low:,}" if low == high else f"{low:,} to {high:,}"
        limits = (*limits, self.costs is not None and "with a bound on cost")
        return ", ".join(
            [f"{noun} of {sizes} {parts}" if parts else noun, *(limit for limit in limits if isinstance(limit, str))]
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Routes(_Parts):
    """Paths, or cycles if `closed`, in a graph that may have loops and parallel edges.

    An undirected path counts once, but in a census per start or pair once from each end that is a source.
    """

    order: int
    tails: Indices
    heads: Indices
    directed: bool
    closed: bool = False
    sources: tuple[int, ...] | None = None  # None is any vertex
    targets: tuple[int, ...] | None = None
    through: tuple[int, ...] = ()
    through_edges: tuple[tuple[int, ...], ...] = ()  # a route holds one of the parallel edges in each
    avoid: tuple[int, ...] = ()  # their edges aren't usable either
    chordless: bool = False
    per: str | None = None
    left_out: int = 0  # more isolated vertices, which count as paths of no edges

    def mask(self, vertices: ArrayLike | None) -> Mask:
        """Whether each vertex is among these. None stands for all."""
        mask = np.full(self.order, vertices is None)
        if vertices is not None:
            mask[np.asarray(vertices, np.intp)] = True
        return mask

    def avoiding(self, *vertices: int) -> Self:
        is_avoided = self.mask(vertices)
        return replace(self, avoid=self.avoid + vertices).only(~is_avoided[self.tails] & ~is_avoided[self.heads])

    @property
    def keys(self) -> int:
        return 1 if self.per is None else int(np.prod(key_shape(self.per, self.order, len(self.tails))))

    @property
    def single_vertices(self) -> Mask:
        """Which vertices are paths of no edges, chords apart."""
        is_path = self.mask(self.sources) & self.mask(self.targets) & ~self.mask(self.avoid)
        if self.through or self.through_edges:
            is_path &= self.mask(self.through) & (len(self.through) == 1 and not self.through_edges)
        return is_path

    def is_reverse(self, first: int, lasts: ArrayLike) -> Mask:
        """Whether a path between these vertices is the reverse of one that counts in its place."""
        reverse: Mask = (
            self.mask(self.sources)[np.asarray(lasts)] & self.mask(self.targets)[first] & np.less(lasts, first)
        )
        return reverse & self.once

    @property
    def once(self) -> bool:
        """Whether a route and its reverse are one."""
        return not self.directed and self.per not in ("start", "pair")

    @property
    def is_plain(self) -> bool:
        """Whether it is one problem of `halves.model.problems`, or none."""
        has_ends = any(ends is not None and (len(ends) != 1 or self.per) for ends in (self.sources, self.targets))
        return not (has_ends or self.through or self.through_edges or self.chordless or self.costs is not None)

    def describe(self) -> str:
        required = len(self.through) + len(self.through_edges)
        return self._described(
            "chordless " * self.chordless + ("cycles" if self.closed else "paths"),
            "edges" + (f" for each {self.per}" if self.per else ""),
            (self.sources, self.targets) != (None, None) and "with given ends",
            required > 0 and f"through {required:,} of the vertices and edges",
            f"in {self.order:,} vertices and {self.usable.sum():,} {'arcs' if self.directed else 'edges'}",
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Selections(_Parts):
    """Sets of members, of which from `least[e]` to `most[e]` hold each element e. Members may repeat, or be empty.

    Members that give an element the same colour hold it as one. Such an element has the bounds 0 and 1.
    """

    members: Rows
    least: Indices
    most: Indices
    colours: Indices | None = None  # for each of the members' items, or 0
    is_cover: bool = False  # the sizes are all that can occur, summed
    of_edges: bool = False  # the user calls them matchings

    def holders(self, elements: Mask) -> NDArray[np.intp]:
        """How many of these elements each member holds."""
        return np.bincount(self.members.owners[elements[self.members.items]], minlength=len(self.members))

    @property
    def is_exclusive(self) -> bool:
        """Whether no two members share an element."""
        return self.colours is None and bool((self.most <= 1).all())

    @property
    def is_plain(self) -> bool:
        return self.is_exclusive and self.costs is None and (self.is_cover or not self.least.any())

    def describe(self) -> str:
        return self._described(
            "matchings" if self.of_edges else "covers" if self.least.any() else "packings",
            "edges" if self.of_edges else "" if self.is_cover else "members",
            self.colours is not None and "with colours",
            bool((self.most > 1).any()) and "with multiplicities",
            f"from {self.usable.sum():,} sets over {len(self.least):,} elements",
        )


Constrained = Routes | Selections
