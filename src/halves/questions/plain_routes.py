"""Routes with no constraint but one source and one target, as the problems that engines take.

This settles single vertices, loops, cycles of two edges and parallel edges.
"""

from dataclasses import replace

import numpy as np

from halves.model.constrained import Routes
from halves.model.network import Network
from halves.model.problems import CycleCensus, Cycles, PathCensus, Paths, Sizes
from halves.model.rows import Integers, pair_keys
from halves.planner.shrink import Split
from halves.questions.terms import by_sizes, formula, mapped
from halves.structure.networks import Simplified, plain_problem, usable_network

_LARGE_TABLE = 10_000  # counts; from here on it pays to find out which lengths the graph's structure allows


def plain_routes(problem: Routes) -> Split:
    """Paths of at least one edge, or cycles. With costs, they stay as they are."""
    if problem.costs is not None:
        return Split.into(replace(problem, through=(), through_edges=()))
    simple = usable_network(problem)
    network = simple.network

    def short(part: Routes) -> Split:
        return formula(lambda: _short_cycles(part, simple))

    def long(part: Routes) -> Split:
        if part.per is not None:
            census = (CycleCensus if part.closed else PathCensus)(network, part.sizes.high, part.per)
            return mapped(Split.into(census), lambda counts: _by_own_keys(part, counts, simple))
        plain = plain_problem(part, simple)
        return by_sizes(part) if plain is None else Split.into(plain)

    longest = longest_route(problem, network)
    return by_sizes(problem, *([(1, 2, short), (3, longest, long)] if problem.closed else [(1, longest, long)]))


def longest_route(problem: Routes, network: Network) -> int:
    """No length above this is both wanted and possible, short cycles apart."""
    longest = min(network.order - (not problem.closed), len(network.tails), problem.sizes.high)
    if problem.per is None or longest < 3 or longest * problem.keys < _LARGE_TABLE:
        return longest
    from halves.planner.graphs.lengths import possible_lengths

    return min(longest, possible_lengths((Cycles if problem.closed else Paths)(network, Sizes(3, longest)))[1])


def single_vertices(problem: Routes) -> Split:
    """The paths of no edges."""
    if problem.per is None:
        return formula(lambda: np.array([np.count_nonzero(problem.single_vertices) + problem.left_out], np.int64))
    counts = problem.single_vertices.astype(np.int64)
    if problem.per == "edge":
        return formula(lambda: np.zeros(problem.keys, np.int64))
    return formula(lambda: np.diag(counts) if problem.per == "pair" else counts)


def _by_own_keys(problem: Routes, answer: Integers, simple: Simplified) -> Integers:
    """Each edge gets its own weight times the rest of the routes through the edge that it was merged into."""
    counts: Integers = answer.reshape(problem.sizes.high + 1, -1)[problem.sizes.low :]
    if problem.per != "edge":
        return counts
    counts, weights = counts[:, simple.merged_into], problem.weights
    counts[:, simple.merged_into < 0] = 0
    if weights is None:
        return counts
    return counts * (weights if largest(counts) * largest(weights) < 2**63 else weights.astype(object))


def _short_cycles(problem: Routes, simple: Simplified) -> Integers:
    network, merged_into = simple
    own = problem.usable * (np.ones(len(merged_into), object) if problem.weights is None else problem.weights)
    own = own.astype(object)
    merged = np.ones(len(network.tails), object) if network.weights is None else network.weights.astype(object)
    proper = merged_into >= 0
    partners = np.zeros(len(own), object)
    if network.directed:
        forward, backward = pair_keys(network.tails, network.heads), pair_keys(network.heads, network.tails)
        _, arcs, opposites = np.intersect1d(forward, backward, assume_unique=True, return_indices=True)
        opposite_weights = np.zeros(len(merged), object)
        opposite_weights[arcs] = merged[opposites]
        partners[proper] = opposite_weights[merged_into[proper]]
    else:
        partners[proper] = merged[merged_into[proper]] - own[proper]
    counts: Integers = np.array([np.where(proper, 0, own), own * partners])  # of the lengths 1 and 2, for each edge
    if problem.per is None:
        counts = counts.sum(axis=1, keepdims=True) // [[1], [2]]
    elif problem.per == "vertex":
        # Each end of each edge is credited, which meets every vertex of a cycle twice.
        by_edge, counts = counts, np.zeros((2, problem.order), object)
        edges = np.flatnonzero(by_edge.any(axis=0))
        for ends in problem.tails, problem.heads:
            np.add.at(counts.T, ends[edges], by_edge.T[edges])
        counts //= 2
    counts = counts[problem.sizes.low - 1 : problem.sizes.high]
    counts = counts.sum(axis=0) if problem.sizes.summed else counts
    return counts.astype(np.int64) if largest(counts) < 2**63 else counts


def largest(values: Integers) -> int:
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))
