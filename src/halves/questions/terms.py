"""What the reductions share. Each gives a Split whose answer has a row for each size, and a column for each key."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

import numpy as np

from halves.model.constrained import Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Integers
from halves.planner.shrink import Split, joined

Asked = TypeVar("Asked", Routes, Selections)
Item = TypeVar("Item")
Reduction = Callable[[Asked], Split]

FEW_REQUIRED = 4  # up to here 2^t counts with the given weights are quicker than one with weights of t + 1 digits

_MOST_BITS = 2**21  # of a graded answer
_MOST_WEIGHT_BITS = 2**30  # of all graded weights together
_SHORT = 24  # a lower limit on size speeds a total up; a higher one only makes it tell the sizes apart


def formula(answer: Callable[[], Integers]) -> Split:
    return Split([], lambda _: answer())


def mapped(split: Split, change: Callable[[Integers], Integers]) -> Split:
    return Split(split.parts, lambda answers: change(split.combine(answers)))


def linear(terms: Sequence[tuple[int, Split]], divisor: int = 1) -> Split:
    """The sum of these multiples, over a divisor that divides it."""
    if len(terms) == 1 and terms[0][0] == divisor:
        return terms[0][1]

    def total(answers: list[Integers]) -> Any:
        return sum(term[0] * answer.astype(object) for term, answer in zip(terms, answers, strict=True)) // divisor

    return joined([split for _, split in terms], total)


def by_sizes(problem: Asked, *pieces: tuple[int, int, Reduction[Asked]]) -> Split:
    """Gives each reduction the sizes from its least to its most. Other sizes count 0."""
    sizes = problem.sizes
    wanted = [(max(least, sizes.low), min(most, sizes.high), reduction) for least, most, reduction in pieces]
    wanted = [piece for piece in wanted if piece[0] <= piece[1]]

    def stacked(answers: list[Integers]) -> Integers:
        if [piece[:2] for piece in wanted] == [(sizes.low, sizes.high)]:
            return answers[0].reshape(sizes.width, problem.keys)
        is_small = not sizes.summed and all(answer.dtype != object for answer in answers)
        table = np.zeros((sizes.width, problem.keys), np.int64 if is_small else object)
        for (low, _, _), answer in zip(wanted, answers, strict=True):
            rows = answer.reshape(-1, max(problem.keys, 1))
            table[sizes.slot(low) :][: len(rows)] += rows if is_small else rows.astype(object)
        return table

    return joined([reduction(problem.with_sizes(low, high)) for low, high, reduction in wanted], stacked)


def signed_subsets(items: Sequence[Item]) -> Iterator[tuple[int, tuple[Item, ...]]]:
    """The terms of inclusion–exclusion."""
    return (((-1) ** size, subset) for size in range(len(items) + 1) for subset in combinations(items, size))


def graded(
    problem: Asked, degrees: Integers, window: tuple[int, int], reduction: Reduction[Asked], stride: int = 1
) -> Split:
    """The structures whose parts' degrees sum to `stride` times a number in the window. All sums are such multiples.

    This is Kronecker's substitution. A part's weight is multiplied by x^degree, for an x so large that the digits of
    the count in base x^stride are those for each sum.
    """
    from halves.arithmetic.bounds import constrained_bound

    bits = -(-(constrained_bound(problem).bit_length() + 1) // stride)
    degrees = np.where(problem.usable, degrees, 0).astype(object)
    if bits * _greatest_sum(problem, degrees) > _MOST_BITS or bits * degrees.sum() > _MOST_WEIGHT_BITS:
        raise MethodError("its sums take too many values to tell apart")
    weights = (1 if problem.weights is None else problem.weights.astype(object)) << bits * degrees

    def lowest(counts: Integers, digits: int) -> Integers:
        base = 1 << bits * stride
        return _balanced(_balanced(counts.astype(object), base**digits), base - 1)

    split = reduction(replace(problem, weights=weights))
    return mapped(split, lambda counts: lowest(counts, window[1] + 1) - lowest(counts, window[0]))


def within_cost(problem: Asked, reduction: Reduction[Asked]) -> Split:
    """Takes the bound on cost out of the problem. The range of sums decides the time, so it is cut first."""
    if problem.costs is None:
        return reduction(problem)
    costs, budget, sizes = problem.costs.astype(object), problem.max_cost, problem.sizes
    if sizes.low == sizes.high and problem.usable.any():
        cheapest = costs[problem.usable].min()
        costs, budget = costs - cheapest, budget - sizes.low * cheapest
    free = replace(problem, costs=None).only(costs <= budget)
    most = int((np.cumsum(np.sort(costs[free.usable])) <= budget).sum()) if budget >= 0 else -1
    if sizes.summed and most > _SHORT:
        most = sizes.high

    def priced(part: Asked) -> Split:
        if _greatest_sum(part, costs) <= budget:
            return reduction(part)
        unit = np.gcd.reduce(costs[part.usable])
        return graded(part, costs // unit, (0, budget // unit), reduction)

    return by_sizes(free, (0, most, priced))


def _greatest_sum(problem: Asked, values: Integers) -> int:
    return int(np.sort(values[problem.usable])[::-1][: problem.sizes.high].sum())


def _balanced(values: Integers, modulus: int) -> Integers:
    residues: Integers = (values + modulus // 2) % modulus - modulus // 2
    return residues
