"""A call of a public count, stated but not yet answered. It can be counted, estimated or sampled."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

from halves.api.request import Request, whole_number
from halves.arithmetic.weights import Scale
from halves.model.constrained import Constrained
from halves.model.rows import Integers
from halves.planner.plan import Plan
from halves.questions.counting import plan_of
from halves.runtime.settings import Settings

Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True)
class Question(Generic[Result]):
    """A structure truly weighs the product of its parts' weights, each over `scale.denominator`, over `divisor`."""

    problem: Constrained
    settings: Settings
    scale: Scale
    present: Callable[[Integers], Result]  # from a row of counts for each size
    labelled: Callable[[list[int]], list[Any]] | None = None  # a structure in the user's terms, unless it is a census
    request: Request | None = None
    divisor: int = 1

    @classmethod
    def by_size(
        cls,
        problem: Constrained,
        settings: Settings,
        scale: Scale,
        labelled: Callable[[list[int]], list[Any]],
        request: Request,
        at_most: int | None,
    ) -> Self:
        def present(counts: Integers) -> Any:
            # A sum is filed under its least size.
            return request.present(dict(enumerate(counts[:, 0].tolist(), problem.sizes.low)), scale)

        if at_most is not None:
            if problem.weights is not None:
                raise ValueError("at_most is about a number of structures, so it doesn't go with weights")
            problem = replace(problem, at_most=whole_number("at_most", at_most))
        return cls(problem, settings, scale, present, labelled, request)

    def plan(self) -> Plan[Result]:
        if self.problem.at_most is None:
            weights = self.problem.weights
            rounds = (
                self.scale.kind is float and self.problem.is_plain and (weights is None or bool((weights >= 0).all()))
            )
            return plan_of(self.problem, replace(self.settings, rounds=rounds), self.present)
        from halves.questions.at_most import CappedPlan

        return CappedPlan(self.problem, self.settings, self.present, self.problem.at_most)
