"""How much work and memory the compiled Disjoint Sum takes. Only estimates rest on this, never a count."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.costs import ENDLESS, Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.model.rows import Floats, Integers

MIRRORED_SHARE = 0.6  # of the work, if the two sides of a join are one
WEIGHTED_COST = 2.6  # tiles count bits, so weights leave most of a join to the splitting

_JOINED_WHOLE = 1500  # sets; smaller families are not split
_PAIRS_PER_STEP = 1750
_GROWTH = 0.035  # for each element of a set, in the exponent of the recursion's cost
_LONGEST_PACKED, _UNPACKED_COST = 16, 8  # longer sets live on the heap
_PASS_SHARE = 0.6  # of the work, to list the families once more when they don't fit in memory
_LEAST_MEMORY = 1 << 22


def join_steps(left: ArrayLike, right: ArrayLike, *lengths: float) -> Floats:
    """For families of these many distinct sets, with one length or one each: by splitting them, or pair by pair."""
    of_left, of_right = handling(max(lengths[0], 1)), handling(max(lengths[-1], 1))
    both = np.multiply(left, of_left) + np.multiply(right, of_right)
    # The recursion is no deeper than the shorter sets.
    split = both * np.maximum(np.minimum(left, right) / _JOINED_WHOLE, 1) ** min(_GROWTH * min(lengths), 1)
    steps: Floats = np.minimum(split, both + np.multiply(left, right) / _PAIRS_PER_STEP * max(of_left, of_right))
    return steps


def handling(length: float) -> float:
    """The steps that it takes to make or move one set of this many elements."""
    return length * (_UNPACKED_COST if length > _LONGEST_PACKED else 1)


def term_shares(uses: Floats) -> Floats:
    """Each term's share of a sum's time. There is the product of the totals, and one term for each element in order.

    A term takes the sets that hold its element, and splits what they have of the commoner ones.
    """
    uses = uses + 1
    work = np.concatenate([[1 + uses.sum() / 8], uses * (0.3 + np.cumsum(uses) / max(uses.sum(), 1))])
    return np.asarray(work / work.sum())


def join_bytes(sets: float, length: float) -> int:
    return int(min(sets, ENDLESS) * (32 + 6 * length))


def give_way_if_long(items: int, size: int, budget: Budget) -> None:
    """Long halves cost about this much even if they never branch, and estimating them properly is slow too."""
    if size > 2 * _LONGEST_PACKED:
        budget.give_way({"half path vertex": items * size * size / 2})


def passes(memory: int, budget: Budget) -> float:
    """How many times longer a join takes if it has less memory than it wants."""
    allowed = max(budget.memory, _LEAST_MEMORY)
    return 1 + _PASS_SHARE * memory / allowed * (memory > allowed)


def offer_in_passes(
    work: Work, memory: int, moduli: Moduli, weights: Integers | None, budget: Budget, plan: Callable[[], JobPlan]
) -> Offer:
    """The offer for a join that takes this work and memory with no weights, one modulus and no limit."""
    heavy = weights is not None and bool(((weights < 0) | (weights > 1)).mean() > 1 / 4 or (weights < 0).any())
    times = len(moduli) * (WEIGHTED_COST if heavy else 1) * passes(memory, budget)
    return Offer(costs.total(work, {"call": 1}, times=times), min(memory, max(budget.memory, _LEAST_MEMORY)), plan)
