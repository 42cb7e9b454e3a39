"""Which middle vertices and middle arcs to count, and how many times each.

An automorphism that keeps the ends of the paths maps those through one middle to those through another, so one of each
orbit will do. The automorphisms that fix the middle thin out the halves on one side of it in the same way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from halves.methods.engine import shared
from halves.methods.halves.native import Symmetry
from halves.model.network import Network
from halves.model.rows import Indices, pair_keys
from halves.runtime.limits import poll
from halves.symmetry import AMPLE_SECONDS, automorphisms, orbits

Times = NDArray[np.int64]

_MOST_FIXED = 0.6  # of the vertices
_LARGEST_GROUP = 65  # the identity, and a bit for each of the others


@dataclass(frozen=True, eq=False)
class Orbits:
    """Each array gives the size of an orbit at its least member, and 0 at the others."""

    network: Network
    generators: Indices
    subgroup: Indices | None = None  # all but the identity of a small one, for the halves of one middle

    @classmethod
    def none(cls, network: Network) -> Self:
        return cls(network, np.empty((0, network.order), np.int32))

    @classmethod
    def found(cls, network: Network, fixing: Callable[..., Indices]) -> Self:
        """By a search for the generators that also fix the vertices which it is given."""
        generators, subgroup = fixing(), None
        if _move_many(generators).any() and (subgroup := _small_group(generators)) is None:
            # Of a large group, only a part can be listed. It had better fix a middle vertex, and a costly one.
            subgroup = _small_subgroup(fixing(int(np.argmax(network.degrees))))
        return cls(network, generators, subgroup)

    @property
    def subgroup_order(self) -> int:
        return 1 if self.subgroup is None else 1 + len(self.subgroup)

    @cached_property
    def stabilisers(self) -> Symmetry:
        images = self.generators[:0] if self.subgroup is None else self.subgroup
        bits = np.uint64(1) << np.arange(len(images), dtype=np.uint64)
        fixers = np.bitwise_or.reduce((images == np.arange(self.network.order)) * bits[:, None], axis=0)
        return Symmetry(images.ravel(), fixers, fixers)

    @cached_property
    def vertices(self) -> Times:
        return _sizes(orbits(self.generators))

    @cached_property
    def downhill_arcs(self) -> Times:
        """For an undirected network, where an arc may stand for its reverse too.

        An edge is taken towards its lower degree, where fewer paths go on. The least arc of an orbit leaves the least
        vertex of one, so few vertices have any.
        """
        rows = self.network.outgoing.neighbours
        height = rows.sizes << 32 | orbits(self.generators)
        drop = np.sign(height[rows.owners] - height[rows.items])
        senses: Times = 1 + drop
        if not len(self.generators):
            return senses
        level_reversed = np.where(drop == 0, self.network.reverse_arcs, np.arange(len(drop)))
        return _sizes(orbits(np.vstack([self._arc_generators, level_reversed]).astype(np.int32))) * senses

    @cached_property
    def _arc_generators(self) -> Indices:
        rows = self.network.outgoing.neighbours
        tails, heads = rows.owners, rows.items
        images = pair_keys(self.generators[:, tails], self.generators[:, heads])
        return np.searchsorted(pair_keys(tails, heads), images).astype(np.int32)


class KnownOrbits:
    """The best that have been found of the network `inner`, under the automorphisms of `whole` that fix its `ends`."""

    def __init__(self, whole: Network, inner: Network, *ends: int) -> None:
        self._whole, self._ends, self._seconds = whole, ends, 0.0
        self.orbits = Orbits.none(inner)

    def improve(self, seconds: float) -> bool:
        """Searches as much as a count of so many seconds can afford, unless about that has been done."""
        seconds = min(seconds, AMPLE_SECONDS)
        if seconds <= 2 * self._seconds:
            return False
        self._seconds, inner = seconds, self.orbits.network
        found = Orbits.found(inner, lambda *more: automorphisms(self._whole, [*self._ends, *more], seconds))
        if len(found.generators) <= len(self.orbits.generators):
            return False
        self.orbits = found
        return True


@shared
def known_orbits(whole: Network, inner: Network, *ends: int) -> KnownOrbits:
    return KnownOrbits(whole, inner, *ends)


def _move_many(automorphisms: Indices) -> NDArray[np.bool_]:
    """One that fixes most vertices, as a swap of twins does, fixes most half paths too, and so thins out nothing."""
    shares: NDArray[np.float64] = (automorphisms == np.arange(automorphisms.shape[1])).mean(axis=1)
    return shares <= _MOST_FIXED


def _small_group(generators: Indices) -> Indices | None:
    """All of it but the identity, if it is small enough for the compiled loop and would repay it."""
    identity = np.arange(generators.shape[1], dtype=np.int32)
    group, known = [identity], {identity.tobytes()}
    for element in group:
        poll()
        for product in generators[:, element]:
            if product.tobytes() not in known:
                known.add(product.tobytes())
                group.append(product)
        if len(group) > _LARGEST_GROUP:
            return None
    images = np.array(group)[1:]
    return images if _move_many(images).all() else None


def _small_subgroup(generators: Indices) -> Indices | None:
    """The group of as many of the generators as `_small_group` accepts."""
    taken, best = generators[:0], None
    for generator in generators:
        if (group := _small_group(np.vstack([taken, generator]))) is not None:
            taken, best = np.vstack([taken, generator]), group
    return best


def _sizes(least: Indices) -> Times:
    return np.bincount(least, minlength=len(least)).astype(np.int64)
