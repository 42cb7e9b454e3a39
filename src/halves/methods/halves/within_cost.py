"""Paths within a bound on cost, in halves, whatever the number of digits in the costs.

At each middle vertex, one side's halves are divided at their mean cost. The cheap ones are joined with all the other
side's that can afford the mean, by one Disjoint Sum, and two smaller problems of the same kind are left.

Time: that of the halves, times the logarithm of the number of their costs. Memory: the halves of one middle vertex.
Source: the paper's Theorem 2, with Bentley's divide and conquer for dominance.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from halves._native import listing
from halves._native.control import Control
from halves.arithmetic.bounds import path_bits
from halves.arithmetic.moduli import reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import native, work
from halves.methods.search.listing import measured
from halves.methods.search.trees import RouteTree, by_choice, items_in, route_tree
from halves.methods.slicing import modular_job, slice_count
from halves.model.constrained import Routes
from halves.model.errors import MethodError
from halves.model.rows import Integers
from halves.model.work import Job, Key, SliceGroup
from halves.structure.networks import usable_network

_LONGEST = 32
_SKEW = 8  # the largest middle against the mean


def offer(problem: Routes, _budget: Budget) -> Offer:
    length = problem.sizes.high
    if problem.costs is None or not replace(problem, costs=None).is_plain or problem.closed or problem.per:
        raise MethodError("it takes only paths whose one constraint is a bound on cost")
    if length > _LONGEST or problem.max_cost >= 2**63:
        raise MethodError(f"it takes up to {_LONGEST} edges, and costs of up to 18 digits")
    sides = [measured(tree) for tree in _trees(problem)]
    sizes = length // 2, length - length // 2
    left, right = (sum(nodes[size + 1 :]) / problem.order for (_, nodes, _), size in zip(sides, sizes, strict=True))
    unit = max(int(np.gcd.reduce(problem.costs)), 1)
    levels = 1 + math.log2(1 + min(left, right, problem.max_cost // unit)) / 2
    amounts = {
        "listing step": sum(steps for steps, _, _ in sides),
        "priced half": problem.order * (left + right) * levels,
        "joined path vertex": problem.order * float(work.join_steps(left, right, sizes[1])) * levels / 2,
    }
    weights = None if problem.weights is None else np.abs(problem.weights)
    bits = path_bits(usable_network(replace(problem, weights=weights)).network, length)
    moduli = native.kernel_moduli(2 << math.ceil(bits), problem.weights, lambda: math.inf)
    set_up = {"call": 1, "input item": 8 * items_in(_trees(problem)[0])}
    seconds, memory = costs.seconds(amounts), 3 * work.join_bytes(_SKEW * (left + right), sizes[1])
    parts = min(slice_count(seconds, len(moduli), costs.seconds(set_up)), problem.order)
    plan = partial(JobPlan, [SliceGroup((), parts, seconds)], memory, moduli)
    known = all(known for _, _, known in sides)
    return Offer(costs.total(amounts, set_up, times=len(moduli)), memory, plan, known, problem.order)


def job(problem: Routes, plan: JobPlan) -> Job:
    back, forth = _trees(problem)
    weights = None if problem.weights is None else by_choice(back, problem.weights, 1)
    senses = 1 + (problem.once and problem.sizes.high > 0 and problem.sources is None and problem.targets is None)
    return modular_job(partial(_count, back, forth, weights), plan, divisor=senses)


def _trees(problem: Routes) -> tuple[RouteTree, RouteTree]:
    """The halves from each middle back to a source, and on to a target."""
    before, after = problem.sizes.high // 2, (problem.sizes.high + 1) // 2
    back = replace(problem, tails=problem.heads, heads=problem.tails, sources=None, targets=problem.sources)
    first, second = back.with_sizes(before, before), replace(problem, sources=None).with_sizes(after, after)
    return route_tree(first)._replace(once=False), route_tree(second)._replace(once=False)


def _count(
    back: RouteTree, forth: RouteTree, weights: Integers | None, key: Key, modulus: int, control: Control
) -> list[int]:
    part, parts = key
    middles = forth.starts[part::parts].copy()
    return [listing.join_within_cost(back, forth, middles, reduced(weights, modulus), modulus, control)]
