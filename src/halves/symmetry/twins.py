"""Twins: vertices that can be swapped while all others stay.

They have the same arcs, of the same weights, to and from every other vertex. The members of a class are either all
adjacent, with one weight, or not adjacent at all. Hashes find the candidates in linear time, and each is then compared.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from halves._native import symmetry
from halves.model.network import Network
from halves.model.rows import Indices, Integers, Rows
from halves.symmetry.colours import coloured_sides, marking


@dataclass(frozen=True, eq=False)
class Twins:
    """The classes of twins in a network, numbered in the order of their least members."""

    network: Network
    classes: Indices  # of each vertex
    leaders: Indices  # the least vertex of each class

    @property
    def exist(self) -> bool:
        return len(self.leaders) < self.network.order

    @cached_property
    def members(self) -> Rows:
        return Rows.grouping(self.classes)

    @cached_property
    def quotient(self) -> Network:
        """The network with one vertex for each class."""
        return self.network.induced(self.leaders) if self.exist else self.network

    @cached_property
    def adjacent(self) -> NDArray[np.bool_]:
        """For each class, whether its members are. Their edges may weigh 0."""
        tails = self.classes[self.network.tails]
        return np.bincount(tails[tails == self.classes[self.network.heads]], minlength=len(self.leaders)) > 0

    @cached_property
    def inner_weights(self) -> Integers:
        """For each class, the weight of an edge between two of its members, or 0."""
        network, tails = self.network, self.classes[self.network.tails]
        inner = tails == self.classes[network.heads]
        weights = np.zeros(len(self.leaders), np.int64 if network.weights is None else network.weights.dtype)
        weights[tails[inner]] = 1 if network.weights is None else network.weights[inner]
        return weights


def twins_of(network: Network, fixed: Sequence[int] = ()) -> Twins:
    """The classes of twins, with each fixed vertex in a class of its own."""
    least = symmetry.least_twins(coloured_sides(network), marking(network.order, fixed))
    is_leader = least == np.arange(network.order)
    numbers = np.cumsum(is_leader, dtype=np.int32) - 1
    return Twins(network, numbers[least], np.flatnonzero(is_leader).astype(np.int32))
