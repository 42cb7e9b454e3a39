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
from halves.model.constrained import Constrained
from halves.model.errors import FloatRangeError, LimitError
from halves.model.estimate import Estimate
from halves.model.inputs import Number
from halves.questions.counting import plan_of
from halves.questions.estimating import estimated

_DEFAULT_SECONDS = 10.0
_EXACT_SHARE = 0.6  # of the time; the probes get the rest even if an exact count fails to end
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
    if not request.listed:
        return _estimate(question, problem, deadline, seeds)
    if (counts := _exactly(question, problem, deadline, question.present)) is not None:
        return [Estimate(value, value, value, exact=True) for value in counts]
    results = []
    for size in range(1 + (problem.sizes.high if request.high is None else request.high)):
        now, left = time.monotonic(), max(problem.sizes.high - size, 0) + 1
        results.append(_estimate(question, problem.with_sizes(size, size), now + (deadline - now) / left, seeds))
    return results


def _estimate(question: Question[Any], problem: Constrained, deadline: float, seeds: random.Random) -> Estimate:
    scale = question.scale

    def total(counts: Any) -> Fraction:
        sums = (scale.exact(count, size) for size, count in enumerate(counts[:, 0].tolist(), problem.sizes.low))
        return Fraction(sum(sums), question.divisor)

    def presented(value: Fraction | float, rounded: Callable[[Fraction], int]) -> Number:
        if isinstance(value, float):
            return value
        try:
            return rounded(value) if scale.kind is int else scale.present(value)
        except FloatRangeError:
            return value

    value = (
        Fraction(0) if problem.sizes.low > question.problem.sizes.high else _exactly(question, problem, deadline, total)
    )
    low: Fraction | float | None = value
    high: Fraction | float | None = value
    if value is None or low is None or high is None:
        settings = replace(question.settings, deadline=deadline)
        value, low, high = estimated(problem, scale.denominator, settings, seeds)
        value, low, high = (
            bound if isinstance(bound, float) else bound / question.divisor for bound in (value, low, high)
        )
    return Estimate(presented(value, round), presented(low, math.floor), presented(high, math.ceil), low == high)


def _exactly(question: Question[Any], problem: Constrained, deadline: float, present: Callable[[Any], Any]) -> Any:
    """The exact count, or None if it would take too long."""
    now, settings = time.monotonic(), question.settings
    end = now + _EXACT_SHARE * (deadline - now)
    try:
        plan = plan_of(problem, replace(settings, deadline=end), present)
        return plan.run() if plan.seconds / settings.cores < end - time.monotonic() else None
    except LimitError:
        return None
