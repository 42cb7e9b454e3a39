"""Cycles in halves.

Order the vertices by falling degree. A cycle's first vertex is its root, and two half paths through later vertices
lead from there to the opposite vertex w:

    cycles = the sum over roots and w of DisjointSum(halves from the root to w, halves from w to the root).

An undirected cycle of odd length is counted at one end of its opposite edge only. With few orbits it is cheaper to
count all cycles through one vertex of each, and to divide by the length.

Time: about the number of half paths. Memory: those of one root, or less at the price of time.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from halves._native.halves import join_cycles
from halves.arithmetic.bounds import bound, path_bits
from halves.methods.halves import cost
from halves.methods.halves.joins import Joins
from halves.methods.halves.lengths import job_of
from halves.methods.halves.native import Side, Steps, kernel_moduli
from halves.methods.halves.orbits import Orbits
from halves.methods.halves.walks import Walks
from halves.methods.offer import Budget, Offer
from halves.model.network import Network
from halves.model.problems import Cycles
from halves.model.rows import Floats
from halves.model.work import Job
from halves.symmetry import automorphisms

_PATH_SECONDS = 40e-9  # to list a half path
_ROOT_SECONDS = 0.4e-6  # for each step, to rank the vertices around a root
_END_SECONDS = 0.4e-6  # to begin a join


def offer(problem: Cycles, budget: Budget) -> Offer:
    cost.refuse_if_beaten(problem.network.order, problem.sizes.high, budget)
    network, sizes = _by_falling_degree(problem.network), problem.sizes
    walks = Walks(network)
    joins = cache(partial(_joins, network, walks, None))
    seconds = cost.all_sizes_seconds(sizes, lambda length: joins(length).total_seconds)
    if len(generators := automorphisms(network, [], min(seconds, budget.rival_seconds))):
        by_orbits = cache(partial(_joins, network, walks, Orbits(network, generators)))
        if (fewer := cost.all_sizes_seconds(sizes, lambda length: by_orbits(length).total_seconds)) < seconds:
            joins, seconds = by_orbits, fewer

    # Counting by orbits finds a cycle once for each of its vertices.
    most = bound(problem) * sizes.high
    moduli = kernel_moduli(most, network.weights, lambda: path_bits(network, sizes.high // 2 + 1))

    def cut() -> Job:
        return job_of({length: joins(length) for length in sizes.each}, sizes, moduli)

    return cost.kernel_offer(seconds, joins(sizes.high).memory, moduli, network.weights, budget, cut)


def by_roots(network: Network) -> Callable[[int], Joins]:
    """The way to count the cycles of each length without symmetry. It costs nothing until it is called."""
    ordered = cache(lambda: _by_falling_degree(network))
    walks = cache(lambda: Walks(ordered()))
    return cache(lambda length: _joins(ordered(), walks(), None, length))


def _by_falling_degree(network: Network) -> Network:
    return network.induced(np.argsort(-network.degrees, kind="stable"))


def _joins(network: Network, walks: Walks, orbits: Orbits | None, length: int) -> Joins:
    short, long, only_above = length // 2, length - length // 2, orbits is None
    forth, back, rows = Steps.along(network.outgoing), Steps.along(network.incoming), network.outgoing.neighbours
    left = Side(forth, forth, forth, short, only_above)
    if network.directed:
        right, divisor = Side(back, back, back, long, only_above), 1
    elif short == long:
        right, divisor = left, 2
    else:
        # The last step goes up in degree, as fewer half paths end at the lower of the two vertices.
        uphill = Steps.along(network.outgoing, (rows.items < rows.owners).astype(np.int64))
        right, divisor = Side(forth, forth, uphill, long, only_above), 1
    times = np.ones(network.order, np.int64) if orbits is None else orbits.vertices
    roots = np.flatnonzero(times).astype(np.int32)

    allowed = _later_share(rows.sizes) if only_above else np.ones(len(roots))
    left_paths = walks.paths(short)[roots] * allowed**short
    right_paths = walks.paths(long)[roots] * allowed**long * (1 if right.last is right.inner else 0.3)
    ends = np.maximum(cost.distinct(np.sqrt(left_paths) * short, network.order * allowed), 1)
    left_sets, right_sets = walks.sets(left_paths / ends, short - 1), walks.sets(right_paths / ends, long - 1)
    scale, clustering = ends * (cost.MIRRORED_COST if right is left else 1), walks.clustering(long)
    listing = scale * clustering * (left_sets + right_sets) * _PATH_SECONDS
    joining = scale * (clustering * cost.join_seconds(left_sets, right_sets, long - 1) + _END_SECONDS)
    seconds = listing + joining + _ROOT_SECONDS * long
    memory = cost.join_bytes(float((ends * right_sets).max()), long)
    divisor *= 1 if only_above else length
    return Joins(join_cycles, left, right, roots, times[roots], divisor, seconds, listing, memory)


def _later_share(degrees: np.ndarray) -> Floats:
    """For each vertex, the chance that a step of a long walk goes to a later one."""
    visits = degrees**1.5
    share: Floats = 1 - np.cumsum(visits) / max(float(visits.sum()), 1)
    return np.maximum(share, 0)
