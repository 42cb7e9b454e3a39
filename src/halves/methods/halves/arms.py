"""The two directions in which half paths leave a middle vertex: back towards the start, and forth towards the end."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from halves.methods.engine import shared
from halves.methods.halves.half_counts import HalfCounts
from halves.methods.halves.native import Side, Steps
from halves.methods.halves.orbits import Times
from halves.methods.sampling import Levels, path_levels
from halves.model.network import Arcs, Network
from halves.model.rows import Indices, Integers, Rows
from halves.structure.reach import distances


class Arm:
    """Half paths that follow the network's arcs away from the middle.

    If they have a goal, one closing arc leads there from the vertices at `distance` 0.
    """

    def __init__(self, network: Network, distance: Indices | None = None, closing: Integers | None = None) -> None:
        self.network, self._distance, self._closing = network, distance, closing
        self.least_edges = int(distance is not None)

    def side(self, edges: int, first_arcs: Times | None = None) -> Side:
        """Those of so many edges, with each first arc so many times."""
        arcs = Steps.along(self.network.outgoing)
        first = arcs if first_arcs is None else Steps.along(self.network.outgoing, first_arcs)
        side = Side(first, arcs, arcs, edges - self.least_edges)
        return side if self._distance is None else side._replace(distance=self._distance, closing=self._closing)

    def inward_side(self, vertices: int, other: "Arm", other_steps: int) -> Side:
        """The same halves from their far ends up to the middle's neighbour, from which `other` has so many steps."""
        far = self._far_ends()
        first = Steps(Rows.of_sizes(np.array([len(far)]), far), None if self._closing is None else self._closing[far])
        steps = Steps.along(self.network.incoming)
        side = Side(first, steps, steps, vertices)
        return side if other._distance is None else side._replace(distance=np.maximum(other._distance - other_steps, 0))

    @cached_property
    def counts(self) -> HalfCounts:
        if self._distance is None:
            return HalfCounts(self.network, lambda steps: path_levels(self.network, steps, None, False))
        return HalfCounts(self.network, self._sample_from_goal, self._distance == 0)

    def _far_ends(self) -> Indices:
        ends = np.arange(self.network.order) if self._distance is None else np.flatnonzero(self._distance == 0)
        return ends.astype(np.int32)

    def _sample_from_goal(self, steps: int) -> Levels:
        return path_levels(self.network, steps, tuple(self._far_ends().tolist()), True)


class Arms(NamedTuple):
    """They are one and the same if the two ends of a path can't be told apart."""

    back: Arm
    forth: Arm
    target: int | None = None

    def cuts(self, length: int, shift: int) -> range:
        """The numbers of edges that may come before the middle, if that moves so far from the centre."""
        least = max(length // 2 - shift, self.back.least_edges)
        most = min(length // 2 + shift, length - self.forth.least_edges)
        return range(least, max(least, most) + 1)


@shared
def arms_of(whole: Network, *ends: int) -> Arms:
    """Fixed ends leave the network, and are reached by a closing arc."""
    if not ends:
        back = Arm(whole.reversed())
        return Arms(back, Arm(whole) if whole.directed else back)
    kept = ~(np.isin(whole.tails, ends) | np.isin(whole.heads, ends))
    weights = None if whole.weights is None else whole.weights[kept]
    inner = Network(whole.order, whole.tails[kept], whole.heads[kept], whole.directed, weights)

    def towards(goal: int, from_goal: Arcs, network: Network) -> Arm:
        row = slice(*from_goal.neighbours.starts[goal : goal + 2])
        beside, closing = from_goal.neighbours.items[row], None
        if from_goal.weights is not None:
            closing = np.zeros(whole.order, from_goal.weights.dtype)
            closing[beside] = from_goal.weights[row]
        return Arm(network, distances(network.incoming, beside, whole.order), closing)

    back = towards(ends[0], whole.outgoing, inner.reversed())
    return Arms(back, towards(ends[1], whole.incoming, inner), ends[1]) if len(ends) > 1 else Arms(back, Arm(inner))
