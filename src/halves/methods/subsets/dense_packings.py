"""Packings by the undivided recurrence, with unions as bit masks, all sizes in one pass. Members may differ in size.

    packings(j, S) = the sum of packings(j − 1, S − F) over the members F within S that hold its top element

That builds each packing once, where the paper builds it j! times. Threads share each level.

Time: up to C(n, mk) unions, times the members with a higher top. Memory: two levels of unions.
Source: the paper's recurrence for packings.
"""

from functools import partial

import numpy as np

from halves._native import subsets
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.sampling import distinct
from halves.methods.slicing import in_slots, modular_job
from halves.methods.subsets.tables import value_bytes
from halves.methods.subsets.unions import ordered, unions_of
from halves.model.errors import MethodError
from halves.model.problems import Family, Packings, Sizes
from halves.model.work import Job, Key, SliceGroup

_BLOCK = 2**13  # possible unions that are scanned together
_UNION_COST = 6  # against an empty slot


def offer(problem: Packings, budget: Budget) -> Offer:
    levels = unions_of(problem.family, problem.sizes.high)
    if levels.universe > subsets.MOST_DENSE_ELEMENTS:
        raise MethodError(f"it takes at most {subsets.MOST_DENSE_ELEMENTS} elements")
    moduli = Moduli.covering(bound(problem), problem.family.weights)
    # A union must leave a top element free for each member that is still to come.
    reserved = np.maximum(problem.sizes.low - np.arange(len(levels.packings)), 0)
    unions = distinct(levels.packings, levels.possible) * (1 - levels.filled / levels.universe) ** reserved[:, None]
    tries, totals = (unions @ levels.above)[:-1], unions.sum(axis=1)
    scanned = np.minimum(2.0 ** (levels.universe - reserved[1:]), _BLOCK * (tries + 1))
    work = {"call": 1, "dense try": tries.sum(), "dense slot": scanned.sum() + totals.sum() * _UNION_COST}
    stored = float((totals[:-1] + np.append(0, totals[:-2])).max())
    memory = int(stored * (2 + value_bytes(moduli))) + 96 * 2**levels.universe // _BLOCK + 2**18
    plan = JobPlan([SliceGroup((), 1, float(costs.seconds(work)))], memory, moduli)
    return Offer(costs.total(work, times=moduli.passes), memory, lambda: plan)


def job(problem: Packings, plan: JobPlan) -> Job:
    return modular_job(partial(_count, ordered(problem.family), problem.sizes), plan, threaded=True)


def _count(family: Family, sizes: Sizes, key: Key, modulus: int, control: Control) -> list[int]:
    weights = reduced(family.weights, modulus)
    counts = subsets.dense_packings(family.members, weights, sizes.low, sizes.high, modulus, control)
    return in_slots(counts, sizes, modulus)
