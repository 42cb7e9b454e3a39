"""A plan: which engine solves which part of a count."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Generic, TypeVar

from halves.methods.engine import Budget, sharing
from halves.methods.engines import engines_called
from halves.model.problems import Problem
from halves.model.rows import Integers
from halves.planner.choice import Choice, feared_seconds
from halves.planner.shrink import combined, shrunk
from halves.planner.solver import RoundingError, Solver, stored_plans
from halves.runtime.limits import guarded
from halves.runtime.runner import Runner
from halves.runtime.settings import Settings

Result = TypeVar("Result", covariant=True)


class Plan(Generic[Result]):
    """How a count would be done. `str(plan)` shows each engine's predicted time and memory, for each part."""

    def __init__(
        self,
        problems: Sequence[Problem],
        settings: Settings,
        present: Callable[[list[Integers]], Result],
        asked: Problem | None = None,  # the one that they answer together, which a checkpoint and the user know
        *,
        matchings: bool = False,  # whether that is what the user calls the packings
        rival_seconds: float = math.inf,  # of another plan for the same question, to which engines may give way
    ) -> None:
        self._settings, self._present, self._matchings = settings, present, matchings
        self._question = [*problems] if asked is None else [asked]
        self._problems, self._asked = problems, asked
        self._memo: dict[object, Any] = {}
        engines, budget = engines_called(settings.method), Budget.of(settings, rival_seconds)
        with self._phase("shrinking the input"):
            self._splits = [shrunk(problem) for problem in problems]
        with self._phase("planning"):
            parts = [part for split in self._splits for part in split.parts]
            stored = stored_plans(settings, self._question, parts)
            resumed = [stored.choice(number, None, part) if stored else None for number, part in enumerate(parts)]
            self._choices = [
                old or Choice.among(engines, part, budget) for old, part in zip(resumed, parts, strict=True)
            ]
        self._resumes = any(resumed)
        self._feared_seconds = sum(feared_seconds(choice.offer, budget) for choice in self._choices)
        self._engines = {choice.engine for choice in self._choices}
        self._seconds_left = settings.deadline - time.monotonic()

    @property
    def method(self) -> str:
        """The name of the method, or of several joined by '+', or 'formula' if none is needed."""
        return "+".join(sorted({engine.method for engine in self._engines})) or "formula"

    @property
    def engine(self) -> str:
        """The same for engines, such as 'halves/stems'. After `run`, both name those that gave the answer."""
        return "+".join(sorted(engine.name for engine in self._engines)) or "formula"

    @property
    def seconds(self) -> float:
        """The predicted time on one core, which is infinite if it is unknown."""
        return self._least_seconds if all(choice.offer.known for choice in self._choices) else math.inf

    @property
    def memory(self) -> int:
        """The predicted bytes that the count needs on one core, besides its input."""
        return max((choice.offer.memory for choice in self._choices), default=0)

    def run(self) -> Result:
        """Counts. The time limit covers the planning and this run, but not the wait between them."""
        self._settings = replace(self._settings, deadline=time.monotonic() + self._seconds_left)
        try:
            return self._run()
        except RoundingError:
            method = self._settings.method
            kin = method.partition("/")[0] if all(engine.rounds for engine in engines_called(method)) else method
            settings = replace(self._settings, rounds=False, method=kin)
        exact = Plan(self._problems, settings, self._present, self._asked)
        result, self._engines = exact.run(), exact._engines
        return result

    def __str__(self) -> str:
        from halves.planner.wording import explanation

        with sharing(self._memo):
            return explanation(self._question, self._choices, self._settings, self._matchings)

    def __repr__(self) -> str:
        return f"<Plan: {self.engine}, {self.seconds:.2g} s, {self.memory:,} bytes>"

    def _run(self) -> Result:
        with Runner(self._settings, self._question, self._least_seconds) as runner, self._phase("planning"):
            solver = Solver(self._question, self._choices, self._settings, runner)
            answers = [solver.solve(number) for number in range(len(self._choices))]
        self._engines = solver.engines_used
        self._memo.clear()
        with self._phase("putting the result together"):
            result = self._present(combined(self._splits, answers))
            if solver.slack:
                uppers = [answer.astype(object) * (1 + solver.slack) // 1 for answer in answers]
                if self._present(combined(self._splits, uppers)) != result:
                    raise RoundingError
            return result

    @property
    def _least_seconds(self) -> float:
        return sum((choice.offer.seconds for choice in self._choices), 0.0)

    @contextmanager
    def _phase(self, name: str) -> Iterator[None]:
        with guarded(name, self._settings.deadline, self._settings.limit), sharing(self._memo):
            yield
