"""One Disjoint Sum for all middle vertices, with vectors for weights: see cpp/halves/all_middles.hpp.

It suits small dense graphs, where it has several times fewer sets to split than one sum for each middle has. Its lanes
have 32 bits and its result 64, so other counts are left to halves.methods.halves.joins.
"""

import math
import threading
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from halves._native.control import Control
from halves._native.halves import AllMiddles
from halves.methods.halves import cost, native
from halves.methods.halves.arms import Arm
from halves.methods.halves.native import Side
from halves.methods.halves.ranking import commonest_first
from halves.methods.slicing import ranges_of
from halves.model.network import Network
from halves.model.rows import Floats, Indices
from halves.model.work import Key, Slice

MOST_MIDDLES = 1024
MOST_STEPS = 8

_FULL_LANE = 2**31
_BLOCK = 16  # lanes
_HALF_SECONDS = 32e-9, 3e-9  # for each vertex of each half in the table: to place it, and for each block
_SET_SECONDS = 65e-9, 11e-9  # the same for each set that is split
_SPLIT_GROWTH = 1.5  # for each element of a set
_TERM_SECONDS = 3e-6
_SKEW = 12  # the largest term against the mean


class _Once:
    """Holds what the slices in one process share. A copy sent to another process starts empty."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.tables: AllMiddles | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Once, ()


@dataclass(frozen=True, eq=False)
class AllAtOnce:
    left: Side
    right: Side  # `left` itself if the halves are alike
    names: Indices  # of the vertices, as elements
    divisor: int
    uses: Floats = field(compare=False)  # of each vertex
    total_seconds: float = field(compare=False)
    memory: int = field(compare=False)
    _once: _Once = field(default_factory=_Once, compare=False)

    def slices(self, target_seconds: float) -> list[Slice]:
        terms = cost.term_seconds(-np.sort(-self.uses), self.total_seconds)
        ranges = ranges_of(terms, math.ceil(self.total_seconds / target_seconds))
        return [piece._replace(memory=self.memory) for piece in ranges]

    def count(self, key: Key, modulus: int, control: Control) -> int:
        with self._once.lock:
            if self._once.tables is None:
                left = self.left.renamed(self.names).reduced(modulus)
                right = left if self.right is self.left else self.right.renamed(self.names).reduced(modulus)
                self._once.tables = AllMiddles.tabulate(left, right, native.TUNING, control)
        return self._once.tables.terms(key[0], key[1], native.TUNING, control)


def fit_lanes(network: Network, edges: int) -> bool:
    """Whether the walks of up to so many edges that start or end at any one vertex weigh under 2^31."""
    for arcs in [network.outgoing, network.incoming][: 1 + network.directed]:
        weights = 1.0 if arcs.weights is None else np.minimum(np.abs(arcs.weights), _FULL_LANE).astype(float)
        tails, walks = arcs.neighbours.owners, np.ones(network.order)
        for _ in range(edges):
            # Floats hold these integers exactly. The floor of 1 covers shorter walks, and factors of 0.
            walks = np.bincount(tails, np.maximum(weights, 1) * walks[arcs.neighbours.items], network.order).clip(1)
            if walks.max() >= _FULL_LANE:
                return False
    return True


def all_at_once(back: Arm, before: int, forth: Arm, after: int, divisor: int) -> AllAtOnce | None:
    """The way with halves of `before` and `after` edges, if their sets have from 1 to `MOST_STEPS` vertices."""
    steps = before - back.least_edges, after - forth.least_edges
    if min(steps) < 1 or max(steps) > MOST_STEPS:
        return None
    left = back.inward_side(steps[0], forth, steps[1] + 1)
    right = left if back is forth and before == after else forth.inward_side(steps[1], back, steps[0] + 1)
    order = len(left.inner.neighbours)
    blocks, seconds, memory, uses = math.ceil(order / _BLOCK), order * _TERM_SECONDS, 0.0, np.zeros(order)
    for arm, side in [(back, left), (forth, right)][: 1 if right is left else 2]:
        paths = arm.walks.paths(side.steps - 1) * (side.distance == 0 if len(side.distance) else 1)
        paths = paths * arm.walks.clustering(side.steps)
        kinds = cost.binomial(order, side.steps)
        halves = float(cost.distinct(paths.sum(), kinds * side.steps))
        sets = float(cost.distinct(halves / (2 if back is forth else 1), kinds))
        seconds += halves * (side.steps + 1) * (_HALF_SECONDS[0] + _HALF_SECONDS[1] * blocks)
        seconds += sets * _SPLIT_GROWTH ** (min(steps) - 1) * (_SET_SECONDS[0] + _SET_SECONDS[1] * blocks)
        memory += 24 * halves + min(_SKEW / order, 1) * sets * (4 * _BLOCK * blocks + 64)
        uses += arm.walks.visits(side.steps - 1)
    return AllAtOnce(left, right, commonest_first(uses), divisor, uses, seconds, int(memory))
