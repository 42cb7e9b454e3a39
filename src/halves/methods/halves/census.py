"""A census through the Disjoint Sum, which is linear in the weight of each half path.

Run backwards, the sum gives each half the weight of all the halves disjoint from it. Pushing that back along the half
paths credits every vertex and edge. For pairs, a set's weight is a vector over end vertices, and each term of the sum
is an outer product. Time is a small multiple of one plain count's; memory holds the half paths of one middle vertex.
Source: the paper's Theorem 2, differentiated in reverse mode (Baur and Strassen).
"""

from typing import Any

import numpy as np

from halves._native import census_halves
from halves.methods import census, costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.model.problems import CycleCensus, PathCensus
from halves.model.rows import Floats
from halves.model.work import Job

PAIR_COST = 0.08  # of trying one pair of sets, beside splitting off one element of one set
TABLE_LENGTH = 3  # sets up to this long are joined by a table of their subsets

_PAIRS_PER_SUBSET = 5
_LONGEST_PACKED = 16  # longer sets live on the heap


def offer(problem: PathCensus | CycleCensus, budget: Budget) -> Offer:
    network, radius = problem.network, (problem.longest + 1) // 2
    most = _most_steps(network.order, census.branching(network), radius)
    works, held, known = [], 0.0, True
    for backwards in [False, True][: 1 + network.directed]:
        everywhere, known = census.paths_listed(problem, radius, backwards=backwards)
        halves = np.minimum(everywhere[1:], network.order * most)
        busiest = np.minimum(census.paths_listed(problem, radius, backwards=backwards, busiest=True)[0][1:], most)
        works.append(_work(problem, halves, busiest))
        held += max(busiest.sum(), halves.sum() / network.order)
    set_bytes = 16 if radius <= 8 else 64 + 4 * radius * (radius > _LONGEST_PACKED)
    memory = int(held * (130 + 4 * set_bytes)) + 32 * network.order
    return census.offer(problem, budget, costs.total(*works), memory)._replace(known=known)


def job(problem: PathCensus | CycleCensus, plan: JobPlan) -> Job:
    return census.job(problem, plan, _take, divisor=2 if problem.per in ("vertex", "edge") else 1)


def _most_steps(order: int, branching: float, radius: int) -> Floats:
    """Merging leaves a centre one state for each set and end, which bounds the steps that lead to each level."""
    before = np.arange(radius)
    log_sets = np.cumsum(np.log(np.where(before, (order - before) / np.maximum(before, 1), 1)))
    steps: Floats = np.exp(np.minimum(log_sets, 400)) * np.maximum(before, 1) * np.minimum(branching, order - before)
    return steps


def _work(problem: PathCensus | CycleCensus, halves: Floats, busiest: Floats) -> Work:
    """For one direction, given the halves of each length from all centres, and from the busiest."""
    order, lengths, cycles = problem.network.order, np.arange(1, len(halves) + 1), isinstance(problem, CycleCensus)
    partners = np.maximum(halves / order, np.sqrt(busiest * halves / order))
    if cycles:
        partners = busiest / np.minimum(np.sqrt(busiest) + 1, order)
    # In a small graph most subsets are shared, and a set has about one for each vertex.
    subsets = np.minimum(np.exp2(np.minimum(lengths - cycles, 400)), 2 * order)
    joining = np.minimum(subsets, partners / _PAIRS_PER_SUBSET)
    return {
        "credited half": halves @ np.where(lengths > _LONGEST_PACKED, lengths / 2, 1),
        "credited pair": halves @ joining * (problem.per == "pair"),
        "credited subset": halves @ joining + np.cumsum(halves)[halves > 0].sum(),
        "middle step": order * np.count_nonzero(halves),
    }


def _take(*arguments: Any) -> None:
    census_halves.take(PAIR_COST, TABLE_LENGTH, *arguments)
