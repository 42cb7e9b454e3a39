"""Packings by the undivided recurrence, hashing the unions that occur, so over a universe of any size.

    packings(j, S) = the sum of packings(j − 1, S − F) over the members F within S that hold its top element

It takes the packings whose first member has one top element at a time.

Time: the unions of packings, times the members with a higher top. Memory: two levels of one top element's unions.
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
from halves.methods.slicing import in_slots, modular_job, ranges_of, slice_count
from halves.methods.subsets.tables import entry_costs, table_bytes
from halves.methods.subsets.unions import ordered, unions_of
from halves.model.problems import Family, Packings, Sizes
from halves.model.work import Job, Key


def offer(problem: Packings, budget: Budget) -> Offer:
    family, levels = problem.family, unions_of(problem.family, problem.sizes.high)
    # Unions merge only within a group, and the first members that matter have only so many top elements.
    groups = max(levels.universe / 4, 1)
    unions = distinct(levels.packings / groups, levels.possible / 2)[1:-1]
    entries, packings = unions.sum(axis=1), levels.packings.sum(axis=1)
    adds = groups * entries[:-1] * packings[2:-1] / np.maximum(packings[1:-2], 1)
    lengths = unions @ levels.filled / np.maximum(entries, 1)
    work = {
        "call": 1,
        "sparse try": groups * (unions @ levels.above).sum() * family.members.sizes.mean(),
        "sparse union": adds @ entry_costs(entries, lengths)[1:] + len(family.members),
    }
    memory = table_bytes(entries, lengths) + 24 * levels.universe + 2**12
    moduli = Moduli.covering(bound(problem), family.weights)

    def plan() -> JobPlan:
        members, seconds = ordered(family).members, costs.seconds(costs.total(work))
        tops = members.items[members.starts[1:] - 1]
        firsts = np.append(np.unique(tops, return_index=True)[1], len(tops))
        shares = np.diff(firsts) * (1 - firsts[:-1] / len(tops)) ** (problem.sizes.high - 1)
        ranges = ranges_of(seconds * shares / shares.sum(), slice_count(seconds, len(moduli)))
        return JobPlan([each._replace(key=tuple(firsts[list(each.key)].tolist())) for each in ranges], memory, moduli)

    return Offer(costs.total(work, times=moduli.passes), memory, plan)


def job(problem: Packings, plan: JobPlan) -> Job:
    return modular_job(partial(_count, ordered(problem.family), problem.sizes), plan)


def _count(family: Family, sizes: Sizes, key: Key, modulus: int, control: Control) -> list[int]:
    weights, (first, end, *_) = reduced(family.weights, modulus), key
    counts = subsets.sparse_packings(family.members, weights, first, end, sizes.high, modulus, control)
    return in_slots(counts, sizes, modulus)
