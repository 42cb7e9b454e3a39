"""Carries out a plan, and changes it where it fails: an engine may run out of memory, or far over its prediction."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from halves.methods.engine import Budget, Engine, JobPlan
from halves.methods.engines import engines_called
from halves.model.errors import LimitError, MemoryLimitError, MethodError
from halves.model.problems import Problem
from halves.model.rows import Integers
from halves.planner.choice import Choice, at_size, feared_seconds
from halves.runtime.runner import Label, Runner
from halves.runtime.settings import Settings

if TYPE_CHECKING:
    from halves.planner.resuming import StoredPlans

LONG_SECONDS = 3600  # on all cores; a longer count begins with a warning
WORTH_REVISING = 6.0  # seconds left on one core
_WORTH_TELLING = 30.0  # seconds left on all cores
_WORTH_CHANGING = 3  # times quicker, since the other prediction may be wrong too
_HOPELESS_SECONDS = 1e8  # on one core; an engine that is slower doesn't stand in for one that ran out of memory


class RoundingError(Exception):
    """The bounds on an answer are too far apart to say which float is nearest."""


class _OvertakenError(Exception):
    """Another engine would finish sooner, though it must begin from nothing."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice


def stored_plans(settings: Settings, question: Sequence[object], parts: Sequence[Problem]) -> "StoredPlans | None":
    """Those in the checkpoint as it is now, without locking it."""
    if settings.checkpoint is None or not settings.checkpoint.exists():
        return None
    from halves.planner.resuming import StoredPlans
    from halves.runtime.checkpoint import saved_for

    entries = saved_for(settings.checkpoint, question).entries
    return StoredPlans(entries, question, parts, settings)


class Solver:
    def __init__(
        self, problems: Sequence[Problem], choices: Sequence[Choice], settings: Settings, runner: Runner
    ) -> None:
        self._problems, self._choices, self._settings, self._runner = problems, choices, settings, runner
        self._engines, self._budget = engines_called(settings.method), Budget.of(settings)
        self._told = sum(choice.offer.seconds for choice in choices)  # the longest time that the user has heard of
        self._stored: StoredPlans | None = None
        self.engines_used: set[Engine] = set()
        self.slack = Fraction(0)  # the share by which an answer may be too low
        if runner.entries is not None and settings.checkpoint:
            from halves.planner import resuming

            parts = [choice.problem for choice in choices]
            self._stored = resuming.StoredPlans(runner.entries, problems, parts, settings)
            self._stored.warn_of_unused(settings.checkpoint)
        self._warn_if_long(self._told, all(choice.offer.known for choice in choices), self._engines)

    def solve(self, number: int) -> Integers:
        """The answer to one part."""
        choice = self._choices[number]
        return self._solve(number, None, self._resumed(number, None, choice.problem) or choice, self._engines)

    def _resumed(self, number: int, size: int | None, problem: Problem) -> Choice | None:
        return self._stored.choice(number, size, problem) if self._stored else None

    def _solve(self, number: int, size: int | None, choice: Choice, engines: list[Engine]) -> Integers:
        failed: list[Choice] = []
        while True:
            engines = [engine for engine in engines if engine != choice.engine]
            try:
                return self._attempt(number, size, choice, engines)
            except _OvertakenError as overtaken:
                choice = overtaken.choice
                continue
            except (MemoryLimitError, MemoryError):
                failed.append(choice)
            choice = self._stand_in(failed, engines)

    def _attempt(self, number: int, size: int | None, choice: Choice, others: list[Engine]) -> Integers:
        plan, label = self._labelled(number, size, choice)
        if choice.by_size:
            self._runner.record(label)
            return self._size_by_size(number, choice.problem, choice.engine.method)
        answer = self._runner.run(choice.engine.job(choice.problem, plan), label, partial(self._revise, choice, others))
        self.engines_used.add(choice.engine)
        if choice.engine.rounds:
            lower, upper = answer.tolist()
            if upper and not lower:
                raise RoundingError
            self.slack, answer = max(self.slack, Fraction(upper - lower, lower or 1)), answer[:1]
        return answer

    def _labelled(self, number: int, size: int | None, choice: Choice) -> tuple[JobPlan, Label]:
        if self._stored:
            return self._stored.labelled(number, size, choice)
        return choice.offer.plan(), Label(choice.offer.seconds)

    def _size_by_size(self, number: int, problem: Any, method: str) -> Integers:
        """Each size goes to the best of the method's engines, and to any other only if that fails."""
        kin, counts = [engine for engine in self._engines if engine.method == method and engine.one_size], []
        for size in problem.sizes.each:
            part = at_size(problem, size)
            choice = self._resumed(number, size, part) or Choice.among(kin, part, self._budget)
            counts.append(int(self._solve(number, size, choice, self._engines)[0]))
        return np.array([sum(counts)] if problem.sizes.summed else counts, object)

    def _revise(self, choice: Choice, others: list[Engine], seconds_left: float) -> None:
        if seconds_left < WORTH_REVISING or choice.final:
            return
        from halves.planner.advice import warn_of_overrun

        budget, better = self._budget._replace(rival_seconds=seconds_left / _WORTH_CHANGING), None
        try:
            other = Choice.among(others, choice.problem, budget)
            if other.offer.memory <= budget.memory and feared_seconds(other.offer, budget) < budget.rival_seconds:
                better = other
        except MethodError:
            pass
        if better or seconds_left > max(_WORTH_TELLING * self._settings.cores, 4 * self._told):
            warn_of_overrun(choice, seconds_left, better, self._settings)
            self._told = max(self._told, better.offer.seconds if better else seconds_left)
        if better:
            raise _OvertakenError(better)

    def _stand_in(self, failed: list[Choice], engines: list[Engine]) -> Choice:
        from halves.planner.wording import shortage

        try:
            choice = Choice.among(engines, failed[0].problem, self._budget)
        except MethodError:
            raise LimitError(shortage(failed, None, self._settings)) from None
        if choice.offer.seconds > _HOPELESS_SECONDS:
            raise LimitError(shortage(failed, choice, self._settings))
        if self._told <= LONG_SECONDS * self._settings.cores:
            self._warn_if_long(choice.offer.seconds, choice.offer.known, engines)
            self._told = max(self._told, choice.offer.seconds)
        return choice

    def _warn_if_long(self, seconds: float, known: bool, engines: list[Engine]) -> None:
        if seconds > LONG_SECONDS * self._settings.cores:
            from halves.planner.advice import warn_of_long_count

            warn_of_long_count(self._problems, seconds, known, engines, self._settings)
