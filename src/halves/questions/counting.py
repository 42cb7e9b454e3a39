"""The plan for a constrained problem: the quickest for the problem itself and for its reductions."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from halves.methods import costs
from halves.model.constrained import Constrained, Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Integers
from halves.planner.plan import Plan
from halves.planner.shrink import Split
from halves.runtime.limits import guarded
from halves.runtime.settings import Settings

Result = TypeVar("Result")

LISTING = "search/listing"

_BRIEF_SECONDS = 0.1  # about what it takes to plan a reduction


def plan_of(problem: Constrained, settings: Settings, present: Callable[[Integers], Result]) -> Plan[Result]:
    """`present` gets a row of counts for each size."""

    def planned(reduction: Callable[[Constrained], Split], asked: Constrained | None) -> Plan[Result]:
        with guarded("stating the problem", settings.deadline, settings.limit):
            split = reduction(problem)
        rival = min((plan._feared_seconds for plan in plans), default=math.inf)
        if (arithmetic := sum(map(_arithmetic_seconds, split.parts))) > rival:
            raise MethodError("its weights are too long")
        finish, matchings = partial(_presented, problem, split, present), getattr(problem, "of_edges", False)
        plan = Plan(split.parts, settings, finish, asked, matchings=matchings, rival_seconds=rival)
        plan._feared_seconds += arithmetic
        return plan

    plans: list[Plan[Result]] = []
    if settings.method == LISTING:
        return planned(Split.into, problem)
    if problem.is_plain:
        return planned(_reduced, None if problem.at_most is None else problem)
    refusals = []
    reductions: list[Callable[[Constrained], Split]] = [Split.into, _reduced]
    if _reduces_lightly(problem):
        reductions.insert(1, partial(_reduced, lightly=True))
    for reduction in reductions:
        try:
            plans.append(plan := planned(reduction, problem))
        except MethodError as refusal:
            refusals.append(str(refusal))
            continue
        if plan._resumes or plan.seconds < _BRIEF_SECONDS:
            return plan
    if not plans:
        raise MethodError(refusals[-1])
    return min(reversed(plans), key=lambda plan: (plan.memory > settings.memory, plan._feared_seconds))


def _reduces_lightly(problem: Constrained) -> bool:
    """Whether an engine takes its costs or its multiplicities as they are, but only once the rest is taken out."""
    if isinstance(problem, Selections):
        return problem.colours is not None and bool((problem.most > 1).any())
    is_simple = replace(problem, costs=None).is_plain and problem.sizes.low > 2 * problem.closed
    return not (problem.costs is None or problem.per or is_simple)


def _reduced(problem: Constrained, *, lightly: bool = False) -> Split:
    try:
        if isinstance(problem, Routes):
            from halves.questions.routes import reduced_routes

            return reduced_routes(problem, lightly=lightly)
        from halves.questions.selections import reduced_selections

        return reduced_selections(problem, lightly=lightly)
    except MethodError as refusal:
        raise MethodError(f"the method can't do this count, since {refusal}; {LISTING!r} can do any") from None


def _arithmetic_seconds(part: Any) -> float:
    """Engines don't reckon with weights of many words. Each is reduced by as many moduli as the answer has words."""
    weights = getattr(getattr(part, "network", None) or getattr(part, "family", part), "weights", None)
    if weights is None or weights.dtype != object:
        return 0
    bits = sorted((weight.bit_length() for weight in weights.tolist()), reverse=True)
    size = part.sizes.high if hasattr(part, "sizes") else getattr(part, "longest", len(bits) // 4)
    return float(costs.seconds({"weight bit": sum(bits[:size]) / 64 * sum(bits)}))


def _presented(
    problem: Constrained, split: Split, present: Callable[[Integers], Result], answers: list[Integers]
) -> Result:
    return present(split.combine(answers).reshape(problem.sizes.width, problem.keys))
