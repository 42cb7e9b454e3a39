"""Paths and cycles by the undivided recurrence, with an entry for every vertex set and end, all lengths in one pass.

    paths(S, v) = the sum over the arcs uv of paths(S − v, u)

A cycle is a path from its highest vertex, through lower ones, and back. Threads share each level.

Time: about k · C(n, k) entries times the degree, or 2^n · n / 2 for all lengths. Memory: two levels of entries.
Source: Bellman, and Held and Karp, as the paper recalls them.
"""

from functools import partial

import numpy as np

from halves._native import subsets
from halves._native.control import Control
from halves._native.subsets import BACK_TO_START, MOST_DENSE_VERTICES
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.slicing import in_slots, modular_job, ranges_of, slice_count
from halves.methods.subsets.routes import Route
from halves.methods.subsets.tables import binomials, value_bytes
from halves.model.errors import MethodError
from halves.model.problems import Cycles, Paths
from halves.model.work import Job, Key, SliceGroup

_WEIGHTED_COST = 9  # of an arc
_SCRATCH_BYTES = 2**17  # for each vertex; enough for a few threads to sum the last level
_WIDENED_FROM = 21  # vertices in a set; without weights, smaller ones are kept in single words


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    route, network = Route.of(problem), problem.network
    if route.free > MOST_DENSE_VERTICES:
        raise MethodError(f"it takes at most {MOST_DENSE_VERTICES} vertices")
    moduli, high = Moduli.covering(bound(problem), network.weights), route.sizes.high
    sizes = np.arange(high + 1)
    entries = sizes * binomials(route.free, high)
    # The roots of cycles leave 1, 2, ..., n − 1 vertices, whose sets of j add up to C(n, j + 1).
    visited = (sizes * binomials(network.order, high + 1)[1:] if route.target == BACK_TO_START else entries).sum()
    degree, plain = len(network.tails) * (2 - network.directed) / network.order, network.weights is None
    arcs = min(degree, network.order - 1 - degree) if plain else degree * _WEIGHTED_COST
    work = {"call": 1, "dense entry": visited, "dense arc": visited * arcs}
    stored = (entries * np.where(plain & (sizes < _WIDENED_FROM), 8, value_bytes(moduli)))[:-1]
    memory = int(stored[::2].max(initial=0) + stored[1::2].max(initial=0)) + _SCRATCH_BYTES * route.free

    def plan() -> JobPlan:
        seconds = costs.seconds(work)
        if route.target != BACK_TO_START:
            return JobPlan([SliceGroup((0, 0), 1, seconds)], memory, moduli)
        by_root = np.array([binomials(root, high).sum() for root in range(network.order)])
        return JobPlan(ranges_of(seconds * by_root / by_root.sum(), slice_count(seconds)), memory, moduli)

    return Offer(costs.total(work, times=moduli.passes), memory, plan)


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    return modular_job(partial(_count, Route.of(problem)), plan, divisor=problem.senses, threaded=True)


def _count(route: Route, key: Key, modulus: int, control: Control) -> list[int]:
    arcs, sizes = route.network.outgoing, route.sizes
    vertices = np.arange(route.network.order, dtype=np.int32)
    if route.target == BACK_TO_START:
        passes = [(vertices[:root], root, root) for root in range(max(key[0], sizes.low), key[1])]
    else:
        passes = [(vertices[(vertices != route.source) & (vertices != route.target)], route.source, route.target)]
    weights, totals = reduced(arcs.weights, modulus), [0] * (sizes.high + 1)
    for inner, source, target in passes:
        counts = subsets.dense_paths(
            arcs.neighbours, weights, inner, source, target, sizes.low, sizes.high, modulus, control
        )
        totals = [(total + count) % modulus for total, count in zip(totals, counts, strict=True)]
    return in_slots(totals, sizes, modulus)
