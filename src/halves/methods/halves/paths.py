"""Paths in halves (the paper's Theorem 2).

A path splits at a middle vertex v into two half paths that share no other vertex, so

    paths = the sum over v of DisjointSum(halves that reach v, halves that leave v).

A fixed end leaves the network, and is reached by one closing arc. Its halves are fewer, so the middle moves away from
it. An undirected path of odd length is counted at one end of its middle edge only.

Each length takes the quickest of three ways: a sum for each middle (meetings.py), one sum for all (all_middles.py), or
all pairs of halves without their last steps (stems.py).

Time: about the number of half paths, for sets of up to five vertices or so; O*(C(n, k/2)) at worst.
Memory: the half paths of one middle vertex, or less at the price of time.
"""

from functools import cache, partial

import numpy as np

from halves.arithmetic.bounds import bound, path_bits
from halves.arithmetic.moduli import WORD
from halves.methods.halves import all_middles, cost
from halves.methods.halves.arms import arms_of
from halves.methods.halves.cycles import by_roots
from halves.methods.halves.lengths import Way, job_of
from halves.methods.halves.meetings import MOST_SHIFT, by_disjoint_sums, cuts, meetings
from halves.methods.halves.native import kernel_moduli
from halves.methods.halves.orbits import Orbits, move_many, small_group, small_subgroup
from halves.methods.halves.stems import by_stems
from halves.methods.offer import Budget, Offer
from halves.model.network import Network
from halves.model.problems import Paths
from halves.model.work import Job
from halves.symmetry import automorphisms

_MEMORY_MARGIN = 4  # for the ways that have no finer passes to fall back on


def offer(problem: Paths, budget: Budget) -> Offer:
    network, sizes = problem.network, problem.sizes
    cost.refuse_if_beaten(network.order, sizes.high, budget)
    # One bit more, because an arc may stand for its reverse too.
    longest_half = min(sizes.high // 2 + 1 + MOST_SHIFT, sizes.high)
    moduli = kernel_moduli(bound(problem), network.weights, lambda: path_bits(network, longest_half) + 1)
    inner, back, forth = arms_of(problem)

    cycles = by_roots(network)

    def cheapest(orbits: Orbits, length: int) -> Way:
        ways: list[Way] = [by_disjoint_sums(meeting) for meeting in meetings(problem, back, forth, orbits, length)]

        def consider(way: Way | None) -> None:
            if way and way.memory * _MEMORY_MARGIN <= budget.memory:
                ways.append(way)

        if moduli.each == (WORD,) and network.order <= all_middles.MOST_MIDDLES:
            for before in cuts(length, back, forth, 0 if problem.source is None else MOST_SHIFT // 2):
                if all_middles.fit_lanes(network, max(before, length - before)):
                    consider(all_middles.all_at_once(back, before, forth, length - before, 1 + (back is forth)))
        if problem.source is None and network.weights is None and length >= 4:
            for meeting in meetings(problem, back, forth, orbits, length - 2):
                consider(by_stems(meeting, back, cycles, _quickest(ways).total_seconds))
        return _quickest(ways)

    ways = cache(partial(cheapest, Orbits.none(inner)))
    seconds = cost.all_sizes_seconds(sizes, lambda length: ways(length).total_seconds)
    if orbits := _orbits(problem, inner, min(seconds, budget.rival_seconds)):
        ways = cache(partial(cheapest, orbits))
        seconds = cost.all_sizes_seconds(sizes, lambda length: ways(length).total_seconds)

    def cut() -> Job:
        return job_of({length: ways(length) for length in sizes.each}, sizes, moduli)

    return cost.kernel_offer(seconds, ways(sizes.high).memory, moduli, network.weights, budget, cut)


def _quickest(ways: list[Way]) -> Way:
    return min(ways, key=lambda way: way.total_seconds)


def _orbits(problem: Paths, inner: Network, seconds: float) -> Orbits | None:
    generators = automorphisms(problem.network, problem.ends, seconds)
    if not len(generators):
        return None
    if not move_many(generators).any():
        return Orbits(inner, generators)
    # Of a large group, only a part can be listed. It had better fix a middle vertex, and a costly one.
    hub = int(np.argmax(inner.degrees))
    group = small_group(generators) or small_subgroup(automorphisms(problem.network, [*problem.ends, hub], seconds))
    return Orbits(inner, generators, group)
