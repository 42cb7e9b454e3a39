"""Estimates of counts that are out of exact reach."""

import math
import random
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from halves.api.explain import question_of
from halves.api.question import Question
from halves.api.request import whole_number
from halves.model.constrained import Constrained, Routes
from halves.model.errors import FloatRangeError, LimitError
from halves.model.estimate import Estimate
from halves.model.inputs import Number
from halves.questions.counting import plan_of
from halves.questions.estimating import estimated

_DEFAULT_SECONDS = 10.0
_EXACT_SHARE = 0.6  # of the time; the probes get the rest even if an exact count fails to end
_LIST_SHARE = 0.3  # for all the sizes at once, and then again for the smallest
_SPARE_SHARE, _MOST_SPARE_SECONDS = 0.03, 0.2  # to be back by the deadline


def estimate(count: Callable[..., Any], /, *arguments: Any, seed: int | None = None, **keywords: Any) -> Any:
    """An `Estimate` of `count(*arguments, **keywords)`, or a list of them if that is a list.

    It works until `time_limit`, by default 10 s, and gives the exact count if that is quicker. The seed fixes the
    probes, but how many of them end in time depends on the machine.

    >>> print(estimate(count_paths, [(0, 1), (1, 2), (2, 0)], 2))
    exactly 3
    """
    began = time.monotonic()
    question = question_of("estimate", count, arguments, keywords)
    seeds = random.Random(None if seed is None else whole_number("seed", seed))
    problem, request, deadline = question.problem, question.request, question.settings.deadline
    deadline = began + _DEFAULT_SECONDS if deadline == math.inf else deadline
    deadline -= min(_SPARE_SHARE * (deadline - began), _MOST_SPARE_SECONDS)
    assert request is not None

    def by_probes(part: Constrained, end: float) -> list[Estimate]:
        settings = replace(question.settings, deadline=end)
        return [_presented(question, *each) for each in estimated(part, question.scale.denominator, settings, seeds)]

    share = _LIST_SHARE if request.listed else _EXACT_SHARE
    if (whole := _exactly(question, problem, _after(share, deadline), question.present)) is not None:
        return (
            [Estimate(count, count, count, True) for count in whole]
            if request.listed
            else Estimate(whole, whole, whole, True)
        )
    if not request.listed:
        return by_probes(replace(problem, sizes=replace(problem.sizes, summed=True)), deadline)[0]
    results, high, end = list[Estimate](), problem.sizes.high, _after(share, deadline)
    for size in problem.sizes.each:
        if (count := _exactly(question, problem.with_sizes(size, size), end, lambda rows: int(rows[0, 0]))) is None:
            break
        results.append(_presented(question, *[Fraction(question.scale.exact(count, size))] * 3))
    while (size := len(results)) <= high:
        # A route's tree holds all the shorter ones, but members are steered towards one size.
        last = high if isinstance(problem, Routes) else size
        results += by_probes(problem.with_sizes(size, last), _after((last + 1 - size) / (high + 1 - size), deadline))
    return results + [_presented(question, *[Fraction(0)] * 3)] * ((request.high or 0) - high)


def _after(share: float, deadline: float) -> float:
    """The time at which this share of what is left has passed."""
    return (1 - share) * time.monotonic() + share * deadline


def _exactly(question: Question[Any], problem: Constrained, deadline: float, present: Callable[[Any], Any]) -> Any:
    """The exact count, or None if it would take too long."""
    try:
        plan = plan_of(problem, replace(question.settings, deadline=deadline), present)
        return plan.run() if plan.seconds / question.settings.cores < deadline - time.monotonic() else None
    except LimitError:
        return None


def _presented(question: Question[Any], value: Fraction, low: Fraction | float, high: Fraction | float) -> Estimate:
    def number(bound: Fraction | float, rounded: Callable[[Fraction], int]) -> Number:
        if isinstance(bound, float):
            return bound
        try:
            return rounded(bound) if question.scale.kind is int else question.scale.present(bound / question.divisor)
        except FloatRangeError:
            return bound / question.divisor

    return Estimate(number(value, round), number(low, math.floor), number(high, math.ceil), low == high)
