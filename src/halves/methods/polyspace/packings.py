"""Packings of members of one size m, in polynomial space: the paper's Theorem 5 and its corollary.

The ordered k-packings are the sum over X of (−1)^|X| times a factor for each half. For j members, and s = mj, it is

    Σ over Y of (−1)^(s − |Y|) · C(n − u, s − u) · (the weight of the members within Y)^j,   u = |X or Y| ≤ s.

The weight within Y is kept up to date as Y changes, so the paper's third sum, over members, is spread over many Y.

Time: about 3^s · C(n, s) terms, for the larger half. Memory: linear in the family.
"""

import math
from functools import partial

from halves._native import polyspace
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.polyspace.limits import check_half
from halves.methods.sampling import binomial
from halves.methods.slicing import modular_job, slice_count
from halves.model.errors import MethodError
from halves.model.problems import Packings
from halves.model.rows import Rows
from halves.model.work import Job, Key, SliceGroup

_PUSH_COST = 4  # of putting an element into Y and taking it out, besides 1 for each member that holds it


def offer(problem: Packings, budget: Budget) -> Offer:
    members, count = problem.family.members, problem.sizes.high
    least, most = int(members.sizes.min()), int(members.sizes.max())
    if least != most:
        raise MethodError(f"it needs members of one size, and these have from {least} to {most} elements")
    check_half((count + 1) // 2 * most)
    universe = len(members.transposed().without_empty_rows())
    work, memory = _work(members, universe, count), 16 * len(members) + 1024 * universe
    moduli = Moduli.covering(bound(problem) * math.factorial(count), problem.family.weights)
    seconds = costs.seconds(work)
    parts = min(slice_count(seconds, len(moduli)), math.comb(universe, count // 2 * most // 2) or 1)
    plan = JobPlan([SliceGroup((), parts, seconds)], memory, moduli)
    return Offer(costs.total(work, times=moduli.passes), memory, lambda: plan)


def job(problem: Packings, plan: JobPlan) -> Job:
    holders = problem.family.members.transposed().without_empty_rows()
    return modular_job(partial(_count, problem, holders), plan, divisor=math.factorial(problem.sizes.high))


def _work(members: Rows, universe: int, count: int) -> Work:
    member_size = int(members.starts[1])
    smaller = count // 2 * member_size
    pushes, terms = float(universe), 0.0
    for size in {smaller, count * member_size - smaller}:
        for x in range(smaller + 1):
            pairs = binomial(universe, x) * 2**x
            pushes += pairs * (binomial(universe - x + 1, size - x - 1) if x < size else 0.5)  # all but the leaves
            terms += pairs * binomial(universe - x, size - x)
    return {"call": 1, "tuple push": pushes * (_PUSH_COST + len(members.items) / universe), "tuple term": terms}


def _count(problem: Packings, holders: Rows, key: Key, modulus: int, control: Control) -> list[int]:
    family, count, (part, parts) = problem.family, problem.sizes.high, key
    shape = len(family.members), int(family.members.starts[1])
    if count * shape[1] > len(holders):
        return [0]
    return [polyspace.packings(holders, reduced(family.weights, modulus), *shape, count, part, parts, modulus, control)]
