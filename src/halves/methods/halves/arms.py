"""The two directions in which half paths leave a middle vertex: back towards the start, and forth towards the end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves.methods.halves import cost
from halves.methods.halves.native import Side, Steps, Symmetry
from halves.methods.halves.orbits import Times
from halves.methods.halves.walks import Walks
from halves.model.network import Arcs, Network
from halves.model.problems import Paths
from halves.model.rows import Floats, Indices, Integers, Rows
from halves.structure.reach import distances

_GOAL_COST = 5  # near a goal, paths hardly branch, so the last few levels are all about as large


class Halves(NamedTuple):
    """A side, and for each middle vertex about how many paths and sets it has, and how long listing them takes."""

    side: Side
    paths: Floats
    sets: Floats
    seconds: Floats
    clustering: float  # see Walks

    def thinned(self, group: Symmetry, middles: NDArray[np.bool_]) -> "Halves":
        """With one half for each orbit of the stabiliser, at these middles."""
        start_fixers = group.fixers * middles
        gain = 1 + np.bitwise_count(start_fixers)
        side = self.side._replace(symmetry=group._replace(start_fixers=start_fixers))
        return Halves(side, self.paths / gain, self.sets / gain, self.seconds / gain, self.clustering)


class Arm:
    """Half paths that follow the network's arcs away from the middle.

    If they have a goal, one closing arc leads there from the vertices at `distance` 0.
    """

    def __init__(self, network: Network, distance: Indices | None = None, closing: Integers | None = None) -> None:
        self._network, self._distance, self._closing = network, distance, closing
        self.least_edges = int(distance is not None)
        self.walks = Walks(network, None if distance is None else distance == 0)

    def halves(self, edges: int, first_arcs: Times | None = None) -> Halves:
        """Those of so many edges, with each first arc so many times."""
        arcs, steps = Steps.along(self._network.outgoing), edges - self.least_edges
        side = Side(arcs if first_arcs is None else Steps.along(self._network.outgoing, first_arcs), arcs, arcs, steps)
        paths = self.walks.paths(steps, first_arcs)
        sets = self.walks.sets(paths, steps)
        seconds = np.minimum(paths, sets * (1 + steps)) * cost.listing_seconds(steps)
        if self._distance is not None:
            side, seconds = side._replace(distance=self._distance, closing=self._closing), seconds * _GOAL_COST
        return Halves(side, paths, sets, seconds, self.walks.clustering(steps))

    def inward_side(self, vertices: int, other: "Arm", other_steps: int) -> Side:
        """The same halves from their far ends up to the middle's neighbour, from which `other` has so many steps."""
        far = np.arange(self._network.order) if self._distance is None else np.flatnonzero(self._distance == 0)
        first = Steps(Rows.of_sizes(np.array([len(far)]), far), None if self._closing is None else self._closing[far])
        steps = Steps.along(self._network.incoming)
        side = Side(first, steps, steps, vertices)
        return side if other._distance is None else side._replace(distance=np.maximum(other._distance - other_steps, 0))


def arms_of(problem: Paths) -> tuple[Network, Arm, Arm]:
    """The network without the edges at the fixed ends, and its two arms, which are one if there is no telling apart."""
    whole, source, target = problem.network, problem.source, problem.target
    if source is None:
        back = Arm(whole.reversed())
        return whole, back, Arm(whole) if whole.directed else back
    is_end = np.zeros(whole.order, bool)
    is_end[[source, source if target is None else target]] = True
    kept = ~(is_end[whole.tails] | is_end[whole.heads])
    weights = None if whole.weights is None else whole.weights[kept]
    inner = Network(whole.order, whole.tails[kept], whole.heads[kept], whole.directed, weights)

    def towards(goal: int, from_goal: Arcs, network: Network) -> Arm:
        row = slice(*from_goal.neighbours.starts[goal : goal + 2])
        beside, closing = from_goal.neighbours.items[row], None
        if from_goal.weights is not None:
            closing = np.zeros(whole.order, from_goal.weights.dtype)
            closing[beside] = from_goal.weights[row]
        return Arm(network, distances(network.incoming, beside, problem.sizes.high), closing)

    back = towards(source, whole.outgoing, inner.reversed())
    if target is None:
        return inner, back, Arm(inner)
    return inner, back, towards(target, whole.incoming, inner)
