"""Paths, cycles and matchings within a bound on cost, over a tree decomposition, whatever the digits of the costs.

Each state keeps a sorted list of its partial solutions' costs. Costs that no completion can afford are dropped, and
those that every completion can afford are merged. The same is done for the completions, from the root down, and the two
meet in the middle.

Time and memory: the states, times the lesser of the number of sums up to the bound and the root of the count.
Source: the meeting in the middle of Horowitz and Sahni, on the states of Simpath or of the transfer matrix.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from halves._native import frontier
from halves._native.control import Control
from halves.arithmetic.bounds import constrained_bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier import driver, transfer_matrix
from halves.methods.frontier.decomposition import Space, best_decomposition
from halves.methods.frontier.simpath import Simpath
from halves.methods.search import listing
from halves.methods.search.trees import cost_words
from halves.methods.slicing import modular_job
from halves.model.constrained import Constrained, Routes
from halves.model.errors import MethodError
from halves.model.rows import Rows
from halves.model.work import Job, Key, SliceGroup
from halves.structure.networks import plain_problem, usable_network

_UNFOLDING = 20  # times the count without costs, to make the circuit
_MOST_UNFOLDING_SECONDS = 20
_BRIEF_SECONDS = 1
_SEARCH_GAIN = 10  # a narrower decomposition is worth so much more than without costs


def offer(problem: Constrained, budget: Budget) -> Offer:
    if problem.costs is None or (
        isinstance(problem, Routes) and (problem.per or not replace(problem, costs=None).is_plain)
    ):
        raise MethodError("it takes a bound on cost, and for routes no other constraint and no census")
    if isinstance(problem, Routes) and problem.sizes.low < 1 + 2 * problem.closed <= problem.sizes.high:
        raise MethodError("the shortest routes must be counted apart")
    if _is_short(problem):
        return listing.offer(problem, budget)
    driver.admit(int(problem.usable.sum()), budget)
    offers: list[Offer] = []
    for sweeps in True, False:
        with suppress(MethodError):
            offers.append(_offer(problem, budget, sweeps=sweeps))
            budget = budget._replace(rival_seconds=min(budget.rival_seconds, offers[-1].seconds))
        if budget.rival_seconds < _BRIEF_SECONDS:
            break
    if not offers:
        raise MethodError("its states are too many to keep")
    return min(offers, key=lambda each: (each.memory > budget.memory, each.seconds))


def _offer(problem: Constrained, budget: Budget, *, sweeps: bool) -> Offer:
    sizes = problem.sizes
    space, parts = _space(replace(problem, sizes=replace(sizes, summed=sizes.low < sizes.high)))
    allowed = min(budget.rival_seconds, _MOST_UNFOLDING_SECONDS) / _UNFOLDING
    children, forecast = best_decomposition(space._replace(sweeps=sweeps), allowed, 1 / _SEARCH_GAIN)
    if forecast.seconds > allowed:
        raise MethodError("too slow")
    whole = space.specify(children)[0]._replace(limbs=1)
    terms, memory = frontier.forecast_within_cost(whole, parts, _cost_words(problem))
    moduli = Moduli.covering(constrained_bound(problem), problem.weights, wide=False)
    work = {"frontier priced term": terms * (1 + (sizes.width - 1) / 2), "frontier join": len(children) * sizes.width}
    groups = [SliceGroup((), sizes.width, costs.seconds(work))]
    plan = JobPlan(groups, int(min(memory, costs.ENDLESS)), moduli, {"decomposition": children})
    return Offer(costs.total(work, times=len(moduli)), plan.memory, lambda: plan, most_cores=sizes.width * len(moduli))


def job(problem: Constrained, plan: JobPlan) -> Job:
    return listing.job(problem, plan) if _is_short(problem) else modular_job(partial(_count, problem, plan), plan)


def _is_short(problem: Constrained) -> bool:
    """Whether it is about loops and pairs of edges, or nothing, which the tables don't hold."""
    return not problem.usable.any() or (isinstance(problem, Routes) and plain_problem(problem) is None)


def _space(problem: Constrained) -> tuple[Space, Rows]:
    """And the parts that each option stands for. One more part, which costs nothing, stands for taking none."""
    free = replace(problem, weights=None, costs=None)
    if isinstance(free, Routes):
        plain = plain_problem(free, simple := usable_network(free))
        assert plain is not None
        simpath = Simpath.of(plain)
        space, names, groups = simpath.space(), simpath.edges, simple.merged_into
    else:
        space, names = transfer_matrix.space_of(transfer_matrix.specifications(free)), transfer_matrix.names_of(free)
        groups = np.where(free.usable, np.arange(len(free.usable)), -1)
    parts = np.append(np.flatnonzero(groups >= 0), len(groups))
    groups = np.append(groups[parts[:-1]], -1) + 1
    return space, Rows.of_sizes(np.bincount(groups), parts[np.argsort(groups, kind="stable")]).take(names + 1)


def _cost_words(problem: Constrained) -> NDArray[np.uint64]:
    assert problem.costs is not None
    costs = np.append(problem.costs, 0)
    unit = max(int(np.gcd.reduce(costs)), 1)
    return cost_words(replace(problem, costs=costs // unit, max_cost=problem.max_cost // unit))


def _count(problem: Constrained, plan: JobPlan, key: Key, modulus: int, control: Control) -> list[int]:
    slot, slots = key
    own = problem.with_sizes(*[problem.sizes.low + slot] * 2) if slots > 1 else problem
    if _is_short(own):
        return [0] * slots
    space, parts = _space(own)
    weights = reduced(None if problem.weights is None else np.append(problem.weights, 1), modulus)
    whole, *too_small = (
        frontier.count_within_cost(each._replace(limbs=1), parts, _cost_words(problem), weights, modulus, control)
        for each in space.specify(plan.parameters["decomposition"])
    )
    return [(whole - sum(too_small)) % modulus * (each == slot) for each in range(slots)]
