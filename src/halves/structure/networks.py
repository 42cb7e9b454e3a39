"""A graph with loops and parallel edges as the network that engines take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves.arithmetic.weights import added
from halves.model.constrained import Routes
from halves.model.inputs import Graph
from halves.model.network import Network
from halves.model.problems import Cycles, Paths
from halves.model.rows import Integers, pair_keys


class Simplified(NamedTuple):
    network: Network
    merged_into: NDArray[np.intp]  # for each edge of the graph, its edge in the network, or −1 for a loop


def simplified(graph: Graph, weights: Integers | None) -> Simplified:
    """Drops loops. No path, matching or long cycle holds two parallel edges, so they merge and their weights add."""
    proper = graph.tails != graph.heads
    tails, heads = graph.tails[proper], graph.heads[proper]
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    pairs, groups = np.unique(pair_keys(tails, heads), return_inverse=True)
    merged_into = np.full(len(proper), -1)
    merged_into[proper] = groups
    sums = added(groups, len(pairs), None if weights is None else weights[proper])
    tails, heads = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
    return Simplified(Network(len(graph.labels), tails, heads, graph.directed, sums), merged_into)


def usable_network(problem: Routes) -> Simplified:
    heads = np.where(problem.usable, problem.heads, problem.tails)  # as loops, the other edges are dropped
    return simplified(Graph(range(problem.order), problem.tails, heads, problem.directed), problem.weights)


def plain_problem(problem: Routes, simple: Simplified | None = None) -> Paths | Cycles | None:
    """Of routes whose one constraint is a source or a target, those that engines take, or None if there are none."""
    network = (simple or usable_network(problem)).network
    (source,), (target,) = problem.sources or [None], problem.targets or [None]
    longest = min(problem.sizes.high, network.order - (not problem.closed), len(network.tails))
    sizes = problem.with_sizes(max(problem.sizes.low, 1 + 2 * problem.closed), longest).sizes
    if sizes.low > sizes.high or (source is not None and source == target):
        return None
    if problem.closed:
        return Cycles(network, sizes)
    if source is None and target is not None:
        return Paths(network.reversed(), sizes, target)
    return Paths(network, sizes, source, target)
