"""The Disjoint Sum of two given families (the paper's Theorem 1): see cpp/join/disjoint_sum.hpp.

Time: the lesser of the families' down-closures and about a hundredth of the number of pairs.
Memory: a small multiple of the families.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves._native.halves import join_families
from halves.arithmetic.bounds import absolute_total, bound
from halves.arithmetic.moduli import reduced
from halves.methods.halves import cost, native
from halves.methods.halves.ranking import commonest_first
from halves.methods.offer import Budget, Offer
from halves.methods.slicing import modular_job, ranges_of, slice_count
from halves.model.problems import DisjointPairs, Family
from halves.model.rows import Indices
from halves.model.work import Job, Key, Slice

_SHORT_SET = 8  # elements
_SHARED_FROM = 0.05  # seconds
_MOST_SHARES = 16
_LEAST_BLOCK = 4096  # sets


def offer(problem: DisjointPairs, budget: Budget) -> Offer:
    left, right = _on_shared_elements(problem.left, problem.right)
    length = max(float(family.members.sizes.sum()) / max(len(family.members), 1) for family in (left, right))
    seconds = float(cost.join_seconds(len(left.members), len(right.members), length))
    memory = cost.join_bytes(len(left.members) + len(right.members), length)
    given = [family.weights for family in (left, right) if family.weights is not None]
    weights = np.concatenate(given) if given else None
    heavier = max(absolute_total(left), absolute_total(right), 1)
    moduli = native.kernel_moduli(bound(problem), weights, lambda: math.log2(heavier))

    def cut() -> Job:
        # Short sets are split, and then shares of the terms repeat least. Long ones are mostly joined pair by pair.
        shares = max(int(min(math.sqrt(seconds / _SHARED_FROM), _MOST_SHARES)), 1) if length <= _SHORT_SET else 1
        blocks = 1 if length <= _SHORT_SET else max(min(slice_count(seconds), len(left.members) // _LEAST_BLOCK), 1)
        uses = np.bincount(left.members.items).astype(float)
        ranges = ranges_of(cost.term_seconds(uses, seconds / blocks), shares)
        slices = [Slice((block, blocks, *key), each, memory) for block in range(blocks) for key, each, _ in ranges]
        return modular_job(partial(_count, left, right), slices, moduli)

    return cost.kernel_offer(seconds, memory, moduli, weights, budget, cut)


def _on_shared_elements(left: Family, right: Family) -> tuple[Family, Family]:
    uses = math.prod(np.bincount(family.members.items, minlength=left.universe) for family in (left, right))
    names, shared = commonest_first(np.asarray(uses)), np.asarray(uses) > 0
    return _restricted(left, shared, names), _restricted(right, shared, names)


def _restricted(family: Family, shared: NDArray[np.bool_], names: Indices) -> Family:
    rows = family.members.only(np.flatnonzero(shared[family.members.items]))
    return Family(family.universe, rows.renamed(names), family.weights)


def _count(left: Family, right: Family, key: Key, modulus: int, control: Control) -> list[int]:
    block, blocks, first, end = key
    chosen = left.take(np.arange(block, len(left.members), blocks))
    sets, weights = chosen.members, reduced(chosen.weights, modulus)
    others = right.members, reduced(right.weights, modulus)
    return [join_families(sets, weights, *others, first, end - 1, modulus, native.TUNING, control)]
