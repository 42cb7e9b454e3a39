"""Paths in polynomial space: the paper's Theorem 3.

Around each middle vertex v, the paths are the sum over X of (−1)^|X| times a factor for each half. For a half that
goes through j free vertices, out of n, it is

    Σ over Y of (−1)^(j − |Y|) · C(n − u, j − u) · (the j-step walks from v within Y),   u = |X or Y| ≤ j.

Two things spare a sparse graph most terms. Vertices of Y that can't be reached from v or X change no walk, so they
are summed in closed form: only sets that hang together are visited, and n becomes the size of their neighbourhood.
And X grows only by vertices that were seen in a full set with it. A fixed end is one more step after the j.

Time: n · 3^j · C(n, j) counts of walks on a dense graph, for j = ⌈k/2⌉. Memory: linear in the graph, times j.
"""

import math
from functools import partial

import numpy as np

from halves._native import polyspace
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.polyspace.limits import check_half
from halves.methods.slicing import modular_job, ranges_in_parts, slice_count
from halves.model.network import Network
from halves.model.problems import Paths
from halves.model.rows import Indices
from halves.model.work import Job, Key

_WEIGHTED_COST = 3.0  # of a step
_NEIGHBOURHOOD_POINTS = 64  # at which the estimate follows a neighbourhood's growth


def offer(problem: Paths, budget: Budget) -> Offer:
    network, (before, after) = problem.network, _halves(problem)
    check_half(after)
    work, memory = _work(problem), (128 + 64 * after) * network.order + 32 * len(network.tails)
    moduli = Moduli.covering(bound(problem), network.weights)

    def plan() -> JobPlan:
        shares = (network.outgoing.neighbours.sizes[middles_of(problem)] + 1.0) ** min(after, 3)
        seconds = costs.seconds(costs.total(work))
        by_middle = seconds * shares / shares.sum()
        # Each part of a middle vertex needs the empty X.
        groups = ranges_in_parts(by_middle, by_middle / 2**before, slice_count(seconds, len(moduli)), budget.cores)
        return JobPlan([group._replace(parts=min(group.parts, network.order)) for group in groups], memory, moduli)

    return Offer(costs.total(work, times=moduli.passes), memory, plan)


def job(problem: Paths, plan: JobPlan) -> Job:
    return modular_job(partial(_count, problem, middles_of(problem)), plan, divisor=problem.senses)


def middles_of(problem: Paths) -> Indices:
    """A single edge between fixed ends has no vertex of its own to meet at, so the target serves."""
    if problem.sizes.high < len(problem.ends):
        return np.array([problem.target], np.int32)
    return np.setdiff1d(np.arange(problem.network.order), problem.ends).astype(np.int32)


def _halves(problem: Paths) -> tuple[int, int]:
    """How many vertices, neither the middle nor a fixed end, come before the middle and after it."""
    free = max(problem.sizes.high - len(problem.ends), 0)
    return free // 2, free - free // 2


def _alike(problem: Paths) -> bool:
    return problem.senses == 2 and problem.sizes.high % 2 == 0


def _work(problem: Paths) -> Work:
    network, (before, after) = problem.network, _halves(problem)
    sets, density = connected_sets(network, after), len(network.tails) * (2 - network.directed) / network.order**2
    all_batches = steps = 0.0
    for size in [after] if _alike(problem) else [before, after]:
        batches = network.order * sets[size] * sum(math.comb(size, x) * max(2**x / 8, 1) for x in range(before + 1))
        all_batches += batches
        steps += batches * size * size * (3 + density * size) * (1 if network.weights is None else _WEIGHTED_COST)
    return {"call": 1, "walk batch": all_batches, "walk step": steps}


def connected_sets(network: Network, largest: int) -> list[float]:
    """About how many sets of up to 0, 1, 2, ... vertices hang together with a given one, in a graph like this."""
    degrees = network.degrees
    others = network.order - 1
    first = float(degrees.mean()) / (1 + network.directed)
    onward = float(degrees @ degrees) / max(float(degrees.sum()), 1) / (1 + network.directed) - (not network.directed)
    # The i-th vertex is chosen from the neighbourhood of the earlier ones, and comes later in it than they do.
    reach = others - (others - first) * (1 - min(onward / max(others - 1, 1), 1)) ** np.arange(max(largest, 1))
    width = max(float(reach[-1]) / _NEIGHBOURHOOD_POINTS, 1)
    places = np.arange(_NEIGHBOURHOOD_POINTS)
    earlier, stars, total, sets = np.ones(_NEIGHBOURHOOD_POINTS), np.ones(network.order), 1.0, [1.0]
    for size, known in enumerate(reach[:largest].tolist()):
        chosen = earlier * width * np.minimum(np.maximum(known / width - places, 0), 1)
        earlier = np.cumsum(chosen) - chosen
        total += float(chosen.sum())
        # Where degrees vary, stars outnumber the rest.
        stars *= np.maximum(degrees / (1 + network.directed) - size, 0) / max(size, 1)
        sets.append(max(total, min(2 * float(stars.sum()) / network.order, math.comb(others, size + 1))))
    return sets


def _count(problem: Paths, middles: Indices, key: Key, modulus: int, control: Control) -> list[int]:
    first, end, part, parts = key
    source, target = (-1 if vertex is None else vertex for vertex in (problem.source, problem.target))
    before, after = _halves(problem)
    incoming, outgoing = problem.network.incoming, problem.network.outgoing
    back = incoming.neighbours, reduced(incoming.weights, modulus), before, source
    forth = outgoing.neighbours, reduced(outgoing.weights, modulus), after, -1 if target in middles else target
    return [polyspace.paths(*back, *forth, _alike(problem), middles[first:end], part, parts, modulus, control)]
