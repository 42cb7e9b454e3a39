"""The problems that ask for the perfect matchings of a graph."""

import numpy as np

from halves.model.errors import MethodError
from halves.model.network import Network
from halves.model.problems import Covers, Packings


def graph_of(problem: Packings | Covers) -> Network:
    """The members as edges, on the elements that are in use."""
    members = problem.family.members
    is_single = members.sizes == 1
    if (members.sizes > 2).any() or (isinstance(problem, Covers) and is_single.any()):
        raise MethodError("it takes only pairs")
    # Shrinking drops a vertex that has only one edge, so a member of one element gets it back.
    own = problem.family.universe + np.arange(len(members))
    pairs = np.c_[members.items[members.starts[:-1]], np.where(is_single, own, members.items[members.starts[1:] - 1])]
    used, ends = np.unique(pairs, return_inverse=True)
    if isinstance(problem, Packings) and 2 * problem.sizes.low != len(used):
        raise MethodError("it counts only matchings that hold every vertex")
    if isinstance(problem, Covers) and not len(used) == problem.primary == used[-1] + 1:
        raise MethodError("it counts only covers that hold every element")
    tails, heads = ends.astype(np.int32).reshape(-1, 2).T.copy()
    return Network(len(used), tails, heads, False, problem.family.weights)


def absolute_sums(graph: Network, power: int) -> list[int]:
    """For each vertex, the sum of this power of the sizes of its edges' weights. It is at least 1."""
    arcs = graph.outgoing
    sizes = np.ones(len(arcs.edges), np.int64) if arcs.weights is None else abs(arcs.weights.astype(object)) ** power
    return [max(total, 1) for total in np.add.reduceat(sizes, arcs.neighbours.starts[:-1]).tolist()]
