"""What the Disjoint Sum kernel costs. The constants are fitted to runs on real networks and random families."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halves.arithmetic.moduli import Moduli
from halves.methods.offer import Budget, Offer
from halves.model.errors import MethodError
from halves.model.problems import Sizes
from halves.model.rows import Floats, Integers
from halves.model.work import Job

ENDLESS = 1e30  # counts and times are cut off here, which keeps their products finite
MIRRORED_COST = 0.6  # of a join whose two sides are one
IDLE_SECONDS = 5e-8  # for a start that has nothing to join

_PATH_SECONDS = 4e-9
_SET_SECONDS = 7e-9  # for each element of each set that is split or joined
_PAIR_SECONDS = 4e-12  # the same for each pair that is joined
_JOINED_WHOLE = 1500  # sets; smaller families are not split
_GROWTH = 0.035  # for each element of a set, in the exponent of the recursion's cost
_LONGEST_PACKED = 16
_UNPACKED_COST = 8
_PASS_COST = 0.3  # of listing the families once more, as a share of the whole
_HEAVY_COST = 3  # of weights that fill a prime
_LEAST_MEMORY = 1 << 22
_SIZES_PRICED = 8


def join_seconds(left: ArrayLike, right: ArrayLike, length: float) -> Floats:
    """For families of these many distinct sets, of this many elements each."""
    both, fewer = np.add(left, right), np.minimum(left, right)
    split = both * _SET_SECONDS * np.maximum(fewer / _JOINED_WHOLE, 1) ** min(_GROWTH * length, 1)
    seconds: Floats = np.minimum(split, both * _SET_SECONDS + np.multiply(left, right) * _PAIR_SECONDS)
    return seconds * max(length, 1) * (_UNPACKED_COST if length > _LONGEST_PACKED else 1)


def term_seconds(uses: Floats, seconds: float) -> Floats:
    """Shares out the time of a sum among its terms: the product of the totals, and one for each element in order.

    A term takes the sets that hold its element, and splits what they have of the commoner ones.
    """
    uses = uses + 1
    work = np.concatenate([[1 + uses.sum() / 8], uses * (0.3 + np.cumsum(uses) / max(uses.sum(), 1))])
    return np.asarray(work * max(seconds, IDLE_SECONDS) / work.sum())


def listing_seconds(length: float) -> float:
    """For one half path of this many vertices."""
    return _PATH_SECONDS * (3 + length) * (_UNPACKED_COST if length > _LONGEST_PACKED else 1)


def join_bytes(sets: float, length: float) -> int:
    return int(min(sets, ENDLESS) * (32 + 6 * length))


def distinct(draws: Floats | float, kinds: Floats | float) -> Floats:
    """About how many different sets turn up among so many, when only so many kinds exist."""
    return np.asarray(draws * kinds / np.maximum(draws + kinds - 1, 1))


def binomial(total: float, chosen: float) -> float:
    if not 0 <= chosen <= total:
        return 0.0
    logarithm = math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
    return math.exp(min(logarithm, math.log(ENDLESS)))


def refuse_if_beaten(items: int, size: int, budget: Budget) -> None:
    """Long halves cost about this much even if they never branch, and pricing them properly is slow too."""
    if size > 2 * _LONGEST_PACKED and items * size * listing_seconds(size / 2) / _UNPACKED_COST > budget.rival_seconds:
        raise MethodError("another method is done before halves this long would be listed")


def all_sizes_seconds(sizes: Sizes, seconds_of: Callable[[int], float]) -> float:
    """The time for all sizes, from the largest few: the others cost less and less. Sizes pair up for parity."""
    total = pair = 0.0
    for priced, size in enumerate(reversed(sizes.each), 1):
        seconds = seconds_of(size)
        total, pair = total + seconds, seconds + (0 if priced % 2 else pair)
        if priced % 2 == 0 and pair < total / 8:
            break
        if priced == _SIZES_PRICED:
            return total + pair * (len(sizes.each) - priced) / 4
    return total


def kernel_offer(
    seconds: float, memory: int, moduli: Moduli, weights: Integers | None, budget: Budget, cut: Callable[[], Job]
) -> Offer:
    """The offer for work of this time and memory with small weights, one modulus and no limit."""
    heavy = weights is not None and (weights.dtype == object or bool((weights < 0).any()))
    seconds *= len(moduli.each) * (_HEAVY_COST if heavy else 1)
    allowed = max(budget.memory, _LEAST_MEMORY)
    if memory > allowed:
        seconds *= 1 + _PASS_COST * 2 * memory / allowed
    return Offer(min(seconds, ENDLESS), min(memory, allowed), cut)
