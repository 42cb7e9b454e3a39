"""The Disjoint Sum of two given families: see cpp/join/disjoint_sum.hpp.

    the sum of f(A) · g(B) over disjoint A and B = the sum over X of (−1)^|X| · f(supersets of X) · g(supersets of X)

Time: the lesser of the families' down-closures and about a hundredth of the number of pairs.
Memory: a small multiple of the families.
Source: the paper's Theorem 1.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves._native.halves import join_families
from halves.arithmetic.bounds import absolute_total, bound
from halves.arithmetic.moduli import reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.halves import native, work
from halves.methods.slicing import modular_job, ranges_of, slice_count
from halves.model.problems import DisjointPairs, Family
from halves.model.rows import Indices
from halves.model.work import Job, Key, SliceGroup

_SHORT_SET = 8  # elements
_MOST_RANGES = 16  # of terms
_LEAST_BLOCK = 4096  # sets


def offer(problem: DisjointPairs, budget: Budget) -> Offer:
    left, right = on_shared_elements(problem)
    length = max(float(family.members.sizes.sum()) / max(len(family.members), 1) for family in (left, right))
    steps = {"joined set element": float(work.join_steps(len(left.members), len(right.members), length))}
    memory = work.join_bytes(len(left.members) + len(right.members), length)
    given = [family.weights for family in (left, right) if family.weights is not None]
    weights = np.concatenate(given) if given else None
    heavier = max(absolute_total(left), absolute_total(right), 1)
    moduli = native.kernel_moduli(bound(problem), weights, lambda: math.log2(heavier))

    def plan() -> JobPlan:
        seconds = costs.seconds(steps)
        count, uses = slice_count(seconds, len(moduli)), np.bincount(left.members.items).astype(float)
        if length <= _SHORT_SET:  # these are split, and then ranges of the terms repeat least
            groups = ranges_of(seconds * work.term_shares(uses), min(1 + count // 8, _MOST_RANGES))
        else:  # these are mostly joined pair by pair, so the left is cut into blocks
            groups = [SliceGroup((0, len(uses) + 1), max(min(count, len(left.members) // _LEAST_BLOCK), 1), seconds)]
        return JobPlan(groups, memory, moduli)

    return work.offer_in_passes(steps, memory, moduli, weights, budget, plan)


def job(problem: DisjointPairs, plan: JobPlan) -> Job:
    return modular_job(partial(_count, *on_shared_elements(problem)), plan)


@shared
def on_shared_elements(problem: DisjointPairs) -> tuple[Family, Family]:
    left, right = problem.left, problem.right
    uses = math.prod(np.bincount(family.members.items, minlength=left.universe) for family in (left, right))
    names, in_both = native.commonest_first(np.asarray(uses)), np.asarray(uses) > 0
    return _restricted(left, in_both, names), _restricted(right, in_both, names)


def _restricted(family: Family, kept: NDArray[np.bool_], names: Indices) -> Family:
    rows = family.members.only(np.flatnonzero(kept[family.members.items]))
    return Family(family.universe, rows.renamed(names), family.weights)


def _count(left: Family, right: Family, key: Key, modulus: int, control: Control) -> list[int]:
    first, end, block, blocks = key
    chosen = left.take(np.arange(block, len(left.members), blocks))
    sets, weights = chosen.members, reduced(chosen.weights, modulus)
    others = right.members, reduced(right.weights, modulus)
    return [join_families(sets, weights, *others, first, end - 1, modulus, native.TUNING, control)]
