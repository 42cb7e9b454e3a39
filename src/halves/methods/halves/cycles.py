"""Cycles in halves.

Order the vertices by falling degree. A cycle's first vertex is its root, and two half paths through later vertices
lead from there to the opposite vertex w:

    cycles = the sum over roots and w of DisjointSum(halves from the root to w, halves from w to the root).

An undirected cycle of odd length is counted at one end of its opposite edge only. With few orbits it is cheaper to
count all cycles through one vertex of each, and to divide by the length.

Time: about the number of half paths. Memory: those of one root, or less at the price of time.
Source: the paper's Theorem 2, with both ends at the root; the order of the roots is Chiba and Nishizeki's.
"""

from typing import Any

import numpy as np

from halves._native.halves import join_cycles
from halves.arithmetic.bounds import bound, path_bits
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.halves import work
from halves.methods.halves.arms import arms_of
from halves.methods.halves.joins import Joins, Load
from halves.methods.halves.native import Side, Steps, kernel_moduli
from halves.methods.halves.orbits import Orbits, known_orbits
from halves.methods.sampling import distinct
from halves.methods.slicing import modular_job
from halves.model.network import Network
from halves.model.problems import Cycles
from halves.model.rows import Floats
from halves.model.work import Job

_UPHILL_SHARE = 0.3  # of the last steps


def offer(problem: Cycles, budget: Budget) -> Offer:
    network, length = by_falling_degree(problem.network), problem.sizes.high
    load, parameters, known = quickest_load(problem, budget)
    # Counting by orbits finds a cycle once for each of its vertices.
    moduli = kernel_moduli(bound(problem) * length, network.weights, lambda: path_bits(network, length // 2 + 1))

    def plan() -> JobPlan:
        return JobPlan(load.groups(moduli, budget.cores), load.memory, moduli, parameters)

    return work.offer_in_passes(load.work, load.memory, moduli, network.weights, budget, plan)._replace(known=known)


def job(problem: Cycles, plan: JobPlan) -> Job:
    joins = stored(problem, plan)
    return modular_job(joins.count, plan, divisor=joins.divisor)


def quickest_load(problem: Cycles, budget: Budget) -> tuple[Load, dict[str, Any], bool]:
    """By roots in order, or by orbits. Also gives a plan's parameters, and whether the estimate is known."""
    length = problem.sizes.high
    work.give_way_if_long(problem.network.order, length, budget)
    network = by_falling_degree(problem.network)
    load, generators = load_of(network, None, length), None
    symmetry = known_orbits(network, network)
    symmetry.improve(min(load.seconds, budget.rival_seconds))
    if len(symmetry.orbits.generators) and (fewer := load_of(network, symmetry.orbits, length)).seconds < load.seconds:
        load, generators = fewer, symmetry.orbits.generators
    return load, {"generators": generators}, arms_of(network).forth.counts.are_known(length - length // 2)


def stored(problem: Cycles, plan: JobPlan) -> Joins:
    network, generators = by_falling_degree(problem.network), plan.parameters["generators"]
    return joins_of(network, None if generators is None else Orbits(network, generators), problem.sizes.high)


@shared
def by_falling_degree(network: Network) -> Network:
    return network.induced(np.argsort(-network.degrees, kind="stable"))


def joins_of(network: Network, orbits: Orbits | None, length: int) -> Joins:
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
    return Joins(join_cycles, left, right, roots, times[roots], divisor * (1 if only_above else length))


def load_of(network: Network, orbits: Orbits | None, length: int) -> Load:
    short, long, (back, forth, _) = length // 2, length - length // 2, arms_of(network)
    roots = np.arange(network.order) if orbits is None else np.flatnonzero(orbits.vertices)
    allowed = _later_share(network.outgoing.neighbours.sizes) if orbits is None else np.ones(len(roots))
    alike, uphill = (not network.directed and short == long), (not network.directed and short < long)
    left_paths = forth.counts.paths(short)[roots] * allowed**short
    right_paths = back.counts.paths(long)[roots] * allowed**long * (_UPHILL_SHARE if uphill else 1)
    ends = np.maximum(distinct(np.sqrt(left_paths) * short, network.order * allowed), 1)
    left, right = forth.counts.sets(left_paths / ends, short - 1), back.counts.sets(right_paths / ends, long - 1)
    scale = ends * (work.MIRRORED_SHARE if alike else 1)
    listing = {"half cycle": scale * (left + right), "middle step": np.full(len(roots), float(long))}
    joining = {"joined cycle vertex": scale * work.join_steps(left, right, long - 1), "opposite vertex": scale}
    return Load(listing, joining, work.join_bytes(float((ends * right).max()), long), network.order)


def _later_share(degrees: np.ndarray) -> Floats:
    """For each vertex, the chance that a step of a long walk goes to a later one."""
    visits = degrees**1.5
    share: Floats = 1 - np.cumsum(visits) / max(float(visits.sum()), 1)
    return np.maximum(share, 0)
