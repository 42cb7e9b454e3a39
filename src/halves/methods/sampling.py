"""What the planner asks of the sampler of search trees, cpp/search/sampler.hpp: how large a tree is."""

import math
from typing import NamedTuple, Self

import numpy as np

from halves._native import backtracking
from halves.methods.costs import ENDLESS
from halves.methods.engine import shared
from halves.model.network import Arcs, Network
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.rows import Floats, Indices
from halves.symmetry import Twins

Forecast = tuple[Floats, Floats, bool]  # the nodes and the steps of each depth, and whether a probe got to its end

_SAMPLES = 24  # of each depth
_SAMPLES_OF_ALL_DEPTHS = 2400, 100_000  # at most, in a small graph and in a large one
_SAMPLES_PER_VERTEX = 16
_PROBE_SHARE, _MOST_PROBED_ARCS, _ARCS_PER_SQUARED_DEPTH = 1e-5, 100_000, 100
_SHALLOW, _DEEP = 8, 256  # levels
_MOST_ARCS_IN_REACH = 1e14  # days of work, from which a rough figure will do
_HOPELESS_ARCS = 1e23  # at which the compiled probes stop
_THINNED = 0.02  # of the widest level


class Levels(NamedTuple):
    """Estimates for each depth of a search tree that the probes got to."""

    nodes: Floats
    arcs: Floats  # that those nodes scan

    def reach(self, least: int, most: int) -> bool:
        """Whether they cover a tree that must get to the depth `least`, and may get to `most`.

        Probes that stop short may have missed the bulk of it, unless it is so small that they saw every node.
        """
        depth = len(self.nodes) - 1
        if depth >= most or self.nodes.max(initial=0) <= _SAMPLES:
            return True
        return depth >= least and bool(self.nodes[-1] <= _THINNED * self.nodes.max())


class SearchTree(NamedTuple):
    """A path or cycle problem as the backtracking loop and its sampler take it: see cpp/search."""

    outgoing: Arcs
    incoming: Arcs
    plain: bool
    room: Indices
    starts: Indices
    target: int
    steps: int
    lead: int = -1
    copies: Indices = np.empty(0, np.int32)

    @classmethod
    def of(cls, problem: Paths | Cycles, twins: Twins | None = None) -> Self:
        """With `twins`, each of their classes is one vertex."""
        network = _with_loops(twins) if twins else problem.network
        classes = twins.classes if twins else np.arange(network.order, dtype=np.int32)
        room = np.bincount(classes).astype(np.int32)
        if isinstance(problem, Cycles):
            # With the hubs out of the way first, the rest of the graph soon falls apart.
            starts = classes[np.argsort(-problem.network.outgoing.neighbours.sizes, kind="stable")]
            target = backtracking.BACK_TO_START
        else:
            starts = np.arange(network.order, dtype=np.int32) if problem.source is None else classes[[problem.source]]
            target = backtracking.NO_TARGET if problem.target is None else int(classes[problem.target])
        if target >= 0:
            room[target] = 0
        plain = not network.directed and network.weights is None
        steps = problem.sizes.high - (target != backtracking.NO_TARGET)
        return cls(network.outgoing, network.incoming, plain, room, starts, target, steps)

    def probe(self, samples: int = _SAMPLES) -> Levels:
        """The levels from 0 to `steps` − 2: the loop takes the last two steps in bulk."""
        if self.steps > _DEEP:  # probes go deep first, which is wasted if the top of the tree is out of reach
            top = self._replace(steps=max(self.steps // 16, _DEEP)).probe(samples)
            if top.arcs.max(initial=0) > _HOPELESS_ARCS:
                return top
        degrees = self.outgoing.neighbours.sizes.astype(float)
        # A large thin graph has a few corners that hold most paths, and its samples are cheap.
        wanted = max(samples, len(degrees) * (degrees.sum() / max(degrees @ degrees, 1)) ** 2 / 2)
        least, most = _SAMPLES_OF_ALL_DEPTHS
        in_all = min(max(_SAMPLES_PER_VERTEX * len(degrees), least), most)
        rough = self._probed(taken := min(wanted, in_all / (self.steps + 1)))
        # A large tree repays a closer look, and a deep one needs it, since errors multiply from level to level.
        scanned = float((rough.arcs / np.maximum(rough.nodes, 1)).sum())
        most_arcs = min(_ARCS_PER_SQUARED_DEPTH * len(rough.nodes) ** 2, _MOST_PROBED_ARCS)
        affordable = min(_PROBE_SHARE * float(rough.arcs.sum()), most_arcs) / max(scanned, 1)
        return (
            self._probed(affordable)
            if len(rough.nodes) > _SHALLOW and affordable > 2 * taken and rough.arcs.sum() < _MOST_ARCS_IN_REACH
            else rough
        )

    def _probed(self, population: float) -> Levels:
        nodes, arcs, _ = backtracking.probe(self, max(population, 2))
        return Levels(nodes[1:], arcs[1:])  # the root only chooses a start


@shared
def path_levels(network: Network, edges: int, starts: tuple[int, ...] | None, backwards: bool) -> Levels:
    """About how many paths of 0 to so many edges there are, from anywhere or from these vertices, in both senses."""
    tree = SearchTree.of(Paths(network, Sizes(1, edges + 2)))
    if backwards:
        tree = tree._replace(outgoing=tree.incoming, incoming=tree.outgoing)
    return (tree if starts is None else tree._replace(starts=np.array(starts, np.int32))).probe(4 * _SAMPLES)


@shared
def cycle_levels(network: Network, length: int) -> Levels:
    """The same for paths that leave a vertex through lower degrees, and could be back within the length."""
    return SearchTree.of(Cycles(network, Sizes(3, length))).probe()


def distinct(draws: Floats | float, kinds: Floats | float) -> Floats:
    """About how many different sets turn up among so many, when only so many kinds exist."""
    return np.asarray(draws / (1 + np.maximum(draws - 1, 0) / np.maximum(kinds, 1)))


def binomial(total: float, chosen: float) -> float:
    """Roughly, and never beyond ENDLESS."""
    if not 0 <= chosen <= total:
        return 0.0
    logarithm = math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
    return math.exp(min(logarithm, math.log(ENDLESS)))


def _with_loops(twins: Twins) -> Network:
    """The classes as a directed network, with a loop at each whose members are adjacent."""
    arcs = twins.quotient.outgoing
    loops = np.flatnonzero(twins.inner_weights).astype(np.int32)
    tails, heads = np.append(arcs.neighbours.owners, loops), np.append(arcs.neighbours.items, loops)
    weights = None if arcs.weights is None else np.append(arcs.weights, twins.inner_weights[loops])
    return Network(len(twins.leaders), tails, heads, True, weights)
