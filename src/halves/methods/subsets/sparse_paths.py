"""Paths and cycles by the undivided recurrence, hashing only the entries that occur, so in a graph of any size.

    paths(S, v) = the sum over the arcs uv of paths(S − v, u)

It takes one first vertex at a time. A cycle is a path from its highest vertex, through lower ones, and back.

Time: the vertex sets of paths, times the degree. Memory: two levels of one first vertex's sets.
Source: Bellman, and Held and Karp, as the paper recalls them.
"""

from functools import partial

import numpy as np

from halves._native import subsets
from halves._native.control import Control
from halves._native.subsets import BACK_TO_START, NOWHERE
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.sampling import distinct, path_levels
from halves.methods.slicing import in_slots, modular_job, ranges_of, slice_count
from halves.methods.subsets.routes import Route
from halves.methods.subsets.tables import binomials, entry_costs, table_bytes
from halves.model.problems import Cycles, Paths
from halves.model.work import Job, Key, SliceGroup

_CLOSING_COST = 4  # of an arc, when the one that reaches a target is looked up too


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    route, network = Route.of(problem), problem.network
    steps, source = max(route.steps, 1), None if route.source == NOWHERE else route.source
    paths, arcs = levels = path_levels(network, steps - 1, None if source is None else (source,), False)
    lengths = np.arange(len(paths), dtype=np.float64)
    degrees, starts = arcs / np.maximum(paths, 1), network.order if source is None else 1
    if route.target == BACK_TO_START:
        paths = paths / (lengths + 1)
    entries = distinct(paths / starts, lengths * binomials(network.order - 1, len(paths) - 1))
    adds = entries[:-1] * (paths[1:] / np.maximum(paths[:-1], 1))
    work = {
        "call": 1,
        "sparse path entry": starts * (1 + adds @ entry_costs(entries[1:], lengths[1:])),
        "sparse arc": starts * (entries @ degrees) * (1 if route.target == NOWHERE else _CLOSING_COST),
    }
    out_degrees = network.outgoing.neighbours.sizes
    busiest = int(np.ceil(out_degrees.max() / max(out_degrees.mean(), 1))) if source is None else 1
    memory = busiest * table_bytes(entries, lengths) + 8 * network.order + 16 * steps + 2**12
    moduli = Moduli.covering(bound(problem), network.weights)

    def plan() -> JobPlan:
        seconds = costs.seconds(work)
        return JobPlan(first_arcs(ordered_route(problem), seconds, slice_count(seconds, len(moduli))), memory, moduli)

    return Offer(costs.total(work, times=moduli.passes), memory, plan, levels.reach(route.sizes.low - 2, steps - 1))


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    return modular_job(partial(_count, ordered_route(problem)), plan, divisor=problem.senses)


def ordered_route(problem: Paths | Cycles) -> Route:
    """With the hubs highest, few searches for cycles pass through them."""
    route, network = Route.of(problem), problem.network
    if isinstance(problem, Paths):
        return route
    return route._replace(network=network.induced(np.argsort(network.outgoing.neighbours.sizes, kind="stable")))


def first_arcs(route: Route, seconds: float, count: int) -> list[SliceGroup]:
    """Ranges of the arcs with which a path may begin."""
    heads = route.network.outgoing.neighbours
    if route.source == NOWHERE:
        # Cutting among one vertex's arcs would keep equal entries apart.
        shares, firsts = np.maximum(heads.sizes, 1).astype(np.float64), heads.starts
    else:
        shares = np.ones(max(heads.sizes[route.source], 1))
        firsts = np.minimum(heads.starts[route.source] + np.arange(len(shares) + 1), heads.starts[route.source + 1])
    ranges = ranges_of(seconds * shares / shares.sum(), count)
    return [group._replace(key=tuple(firsts[list(group.key)].tolist())) for group in ranges]


def _count(route: Route, key: Key, modulus: int, control: Control) -> list[int]:
    arcs, (first, end, *_) = route.network.outgoing, key
    weights = reduced(arcs.weights, modulus)
    counts = subsets.sparse_paths(arcs.neighbours, weights, first, end, route.target, route.steps, modulus, control)
    return in_slots(counts, route.sizes, modulus)
