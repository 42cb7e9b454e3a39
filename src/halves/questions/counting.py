"""The plan for a constrained problem: the quickest of a listing and its reductions."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from halves.model.constrained import Constrained, Routes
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

    plans: list[Plan[Result]] = []

    def planned(reduction: Callable[[Constrained], Split], asked: Constrained | None) -> Plan[Result]:
        with guarded("stating the problem", settings.deadline, settings.limit):
            split = reduction(problem)
        finish = partial(_presented, problem, split, present)
        rival = min((plan._feared_seconds for plan in plans), default=math.inf)
        return Plan(
            split.parts, settings, finish, asked, matchings=getattr(problem, "of_edges", False), rival_seconds=rival
        )

    if settings.method == LISTING:
        return planned(Split.into, problem)
    if problem.is_plain:
        return planned(_reduced, None if problem.at_most is None else problem)
    refusals = []
    reductions: list[Callable[[Constrained], Split]] = [Split.into] if settings.method in ("auto", "search") else []
    if isinstance(problem, Routes) and problem.costs is not None and not (problem.per or problem.chordless):
        reductions.append(partial(_reduced, keep_costs=True))
    for reduction in [*reductions, _reduced]:
        try:
            plans.append(plan := planned(reduction, problem))
        except MethodError as refusal:
            refusals.append(str(refusal))
            continue
        if plan._resumes or plan.seconds < _BRIEF_SECONDS:
            return plan
    if not plans:
        raise MethodError(refusals[-1])
    return min(reversed(plans), key=lambda plan: plan._feared_seconds)


def _reduced(problem: Constrained, keep_costs: bool = False) -> Split:
    try:
        if isinstance(problem, Routes):
            from halves.questions.routes import reduced_routes

            return reduced_routes(problem, keep_costs=keep_costs)
        from halves.questions.selections import reduced_selections

        return reduced_selections(problem)
    except MethodError as refusal:
        raise MethodError(f"only the engine {LISTING!r} can do this count, since {refusal}") from None


def _presented(
    problem: Constrained, split: Split, present: Callable[[Integers], Result], answers: list[Integers]
) -> Result:
    return present(split.combine(answers).reshape(problem.sizes.width, problem.keys))
