"""Paths, cycles and packings with float weights, in one pass where exact arithmetic takes two for each factor.

The joins are those of each_middle.py, cycles.py and ranked_packings.py, in numbers of 106 bits: see
cpp/join/weights.hpp. They also add up the absolute values of their terms. A term that has been through d roundings is
off by under d · 2^−102 of itself, so

    |error| ≤ d · 2^−102 · (the sum of the terms' absolute values).

The result is a lower and an upper bound. The plan counts exactly after all if they round to different floats.

Time and memory: two to four times those with small integer weights.
Source: Dekker's double-length numbers, Wilkinson's running error bound, and Ziv's strategy for correct rounding.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves._native.halves import Share, join_real_cycles, join_real_packings, join_real_paths
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import cycles, each_middle, native, ranked_packings, work
from halves.methods.halves.joins import Joins, Load
from halves.methods.halves.meetings import Meeting, quickest_meeting
from halves.methods.halves.native import Side
from halves.methods.halves.packings import by_rarest_element
from halves.model.errors import MethodError
from halves.model.problems import Cycles, Packings, Paths
from halves.model.rows import Integers, Rows
from halves.model.work import Job, Key, Sums

MOST_STEPS = 8

_ROUNDING_BITS = 101  # one less than a rounding's, which covers the errors of the bound itself
_GUARD_BITS = 64  # after the point, in a slice's sum
_MOST_SPREAD = 700  # bits between the heaviest and the lightest product, so that none is subnormal
_REAL_COST, _REAL_BYTES = 2 * work.WEIGHTED_COST, 2  # beside no weights
_REAL_CELL_COST = 2.5

_Joined = tuple[list[float], list[int]]  # three doubles for each join, and how many times it counts


def offer(problem: Paths | Cycles | Packings, budget: Budget) -> Offer:
    weights, length = _weights_of(problem), problem.sizes.high
    lightest = int(weights[weights > 0].min(initial=weights.max()))
    if length * (_scale_bits(weights) - lightest.bit_length()) > _MOST_SPREAD:
        raise MethodError("the weights are too far apart for it")
    if isinstance(problem, Packings):
        offer = ranked_packings.offer_in(problem, budget, lambda _: Moduli(), 8 * _REAL_BYTES)
        steps = costs.total(offer.work, times=_REAL_CELL_COST)
        return offer._replace(work=steps, plan=lambda: _slower(offer.plan(), _REAL_CELL_COST))
    if not 3 <= length <= 2 * MOST_STEPS + len(problem.ends):
        raise MethodError(f"it takes from 3 to {2 * MOST_STEPS} edges, and one more for each fixed end")
    if isinstance(problem, Cycles):
        load, parameters, known = cycles.quickest_load(problem, budget)
    else:
        meeting, load = quickest_meeting(problem, length, _load, budget)
        parameters, known = meeting.parameters, meeting.known

    def plan() -> JobPlan:
        groups = load.groups(Moduli(), budget.cores)
        return _slower(JobPlan(groups, _REAL_BYTES * load.memory, parameters=parameters), _REAL_COST)

    steps = costs.total(load.work, times=_REAL_COST)
    return work.offer_in_passes(steps, _REAL_BYTES * load.memory, Moduli(), None, budget, plan)._replace(known=known)


def job(problem: Paths | Cycles | Packings, plan: JobPlan) -> Job:
    bits, size = _scale_bits(_weights_of(problem)), problem.sizes.high
    if isinstance(problem, Packings):
        family, early = by_rarest_element(problem.family), plan.parameters["early"]
        join = partial(_join_packings, family.members, _reals(bits, family.weights, 0), early, size - early)
        roundings, divisor = _most_roundings_in_arrays(family.members, early, size - early), 1
    else:
        joins = cycles.stored(problem, plan) if isinstance(problem, Cycles) else each_middle.stored(problem, plan)
        join = partial(_join_sides, joins.converted(partial(_reals, bits)), isinstance(problem, Cycles))
        roundings, divisor = _most_roundings(joins.left) + _most_roundings(joins.right), joins.divisor
    count = partial(_count, join, bits * size + _GUARD_BITS)
    return Job(count, plan.slices, partial(_bounds, roundings, len(plan.slices), divisor << _GUARD_BITS))


def _weights_of(problem: Paths | Cycles | Packings) -> Integers:
    weights = problem.family.weights if isinstance(problem, Packings) else problem.network.weights
    if weights is None:
        raise MethodError("all weights are 1")
    return weights


def _slower(plan: JobPlan, times: float) -> JobPlan:
    return replace(plan, groups=[group._replace(seconds=times * group.seconds) for group in plan.groups])


def _load(meeting: Meeting) -> Load | None:
    return each_middle.load_of(meeting) if max(half.steps for half in meeting.halves()) <= MOST_STEPS else None


def _scale_bits(weights: Integers) -> int:
    return int(weights.max(initial=0)).bit_length()


def _reals(bits: int, weights: Integers | None, count: int) -> NDArray[np.uint64]:
    """Each of so many weights over 2^bits, as two doubles."""
    scale, pairs = 1 << bits, []
    for weight in [1] * count if weights is None else weights.tolist():
        above, below = (high := weight / scale).as_integer_ratio()
        pairs.append((high, (weight * below - above * scale) / (below * scale)))
    return np.array(pairs, np.float64).ravel().view(np.uint64)


def _most_roundings(side: Side) -> int:
    """That a half's weight goes through: at each depth of the listing and the join, it meets at most all the others."""
    rows = side.inner.neighbours
    walks = np.ones(len(rows))
    for _ in range(side.steps):
        walks = np.bincount(rows.owners, walks[rows.items], len(rows)).clip(1)
    return 4 * (side.steps + 2) * (int(walks.max()) + len(rows) + MOST_STEPS)


def _most_roundings_in_arrays(members: Rows, early: int, late: int) -> int:
    """A cell gets one product from each member. Totals run over a whole array, and the rest over the elements."""
    universe, longest = int(members.items.max()) + 1, int(members.sizes.max())
    lengths = early * (longest - 1), late * longest - 1
    cells = sum(math.comb(universe, size) for length in lengths for size in range(length + 1))
    return (early + late) * (len(members) + universe + 2) + cells + 4 * (max(lengths) + 2) * (universe + 2)


def _join_sides(joins: Joins, closed: bool, key: Key, control: Control) -> _Joined:
    first, end, part, parts = key
    kernel = join_real_cycles if closed else join_real_paths
    flat = kernel(joins.left, joins.right, joins.starts[first:end], Share(part, parts), native.TUNING, control)
    return flat, joins.times[first:end].tolist()


def _join_packings(
    members: Rows, weights: NDArray[np.uint64], early: int, late: int, key: Key, control: Control
) -> _Joined:
    return join_real_packings(members, weights, early, late, key[0], key[1], control), [1]


def _count(join: Callable[[Key, Control], _Joined], bits: int, key: Key, control: Control) -> Sums:
    """The sum and the size of its terms, times 2^bits, each off by under 1."""
    flat, times = join(key, control)
    return np.array([_exact_sum(flat, times, places, bits) for places in ([0, 1], [2])], object)


def _exact_sum(flat: list[float], times: list[int], places: list[int], bits: int) -> int:
    """Every double is a whole multiple of 2^−1074."""
    total = 0
    for place in places:
        for value, each in zip(flat[place::3], times, strict=True):
            above, below = value.as_integer_ratio()
            total += each * above << 1075 - below.bit_length()
    return -(-total << bits >> 1074)  # upwards, so that a size of 0 means that there was no term


def _bounds(roundings: int, slices: int, divisor: int, sums: Sums) -> Integers:
    value, size = sums.tolist()
    error = Fraction(roundings * (size + slices), 1 << _ROUNDING_BITS) + slices * bool(size)
    return np.array([max(math.ceil((value - error) / divisor), 0), math.floor((value + error) / divisor)], object)
