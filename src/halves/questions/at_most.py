"""Counts that stop at a limit. A search for that many goes first, for a share of the time of the whole count."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from halves.methods import costs
from halves.methods.search.probes import NO_LIMIT, Probe
from halves.methods.search.trees import tree_of
from halves.model.constrained import Constrained
from halves.model.rows import Integers
from halves.planner.plan import Plan
from halves.questions.counting import LISTING, plan_of
from halves.runtime.limits import guarded
from halves.runtime.settings import Settings

Result = TypeVar("Result", covariant=True)

_FIRST_STEPS, _GROWTH = 3 * 10**6, 4
_UNPLANNED_STEPS = 2 * 10**7  # planning the whole count can take longer than so many
_SHARE = 0.25
_STEPS_PER_FIND = 10  # at least


class CappedPlan(Plan[Result]):
    """Each count is the lesser of the true one and `limit`. The predictions are those of the whole count."""

    def __init__(
        self, problem: Constrained, settings: Settings, present: Callable[[Integers], Result], limit: int
    ) -> None:
        self._problem, self._settings, self._finish, self._limit = problem, settings, present, limit
        self._seconds_left = settings.deadline - time.monotonic()
        self._is_found = False

    @property
    def method(self) -> str:
        return "search" if self._is_found else self._whole.method

    @property
    def engine(self) -> str:
        return LISTING if self._is_found else self._whole.engine

    @property
    def seconds(self) -> float:
        return self._whole.seconds

    @property
    def memory(self) -> int:
        return self._whole.memory

    def __str__(self) -> str:
        return f"{self._whole}\nA search goes first, and ends the count if it finds {self._limit:,}."

    def run(self) -> Result:
        settings = replace(self._settings, deadline=time.monotonic() + self._seconds_left)
        problem, sizes = self._problem, self._problem.sizes
        counts = np.zeros((sizes.width, 1), object)
        windows = [(sizes.low, sizes.high)] if sizes.summed else [(size, size) for size in sizes.each]
        steps, may_search = _FIRST_STEPS, settings.method in ("auto", "search", LISTING)
        rest, low = None, sizes.low
        while True:
            with guarded("searching", settings.deadline, settings.limit):
                for window in list(windows) if may_search else []:
                    if (count := self._searched(problem.with_sizes(*window), steps // len(windows))) is not None:
                        counts[sizes.slot(window[0])] = count
                        windows.remove(window)
            if not windows:
                self._is_found = True
                return self._finish(counts)
            steps *= _GROWTH
            if may_search and _STEPS_PER_FIND * self._limit <= steps <= _UNPLANNED_STEPS:
                continue
            if rest is None:
                low = windows[0][0]
                rest = plan_of(problem.with_sizes(low, windows[-1][1]), settings, lambda rows: rows)
            affordable = costs.affordable("listing step", _SHARE * rest.seconds / settings.cores)
            if not may_search or max(2 * steps, _STEPS_PER_FIND * self._limit) > affordable:
                break
        rest._seconds_left = settings.deadline - time.monotonic()
        rows = np.minimum(rest.run().astype(object), np.array(self._limit, object))
        counts[sizes.slot(low) :][: len(rows)], self._whole = rows, rest
        return self._finish(counts)

    @cached_property
    def _whole(self) -> Plan[Integers]:
        settings = replace(self._settings, deadline=time.monotonic() + self._seconds_left)
        return plan_of(self._problem, settings, lambda rows: rows)

    def _searched(self, problem: Constrained, steps: int) -> int | None:
        """Depth first, which is quickest, and then by probes, which don't get stuck in one barren branch."""
        tree = tree_of(problem)
        probe = Probe.unweighted(tree)._replace(most_steps=steps, most_found=min(self._limit, NO_LIMIT - 1), seed=steps)
        findings, spent = probe.run(tree), 0
        while findings.found < self._limit and not findings.is_whole:
            if spent >= steps:
                return None
            probe = (probe if spent else probe.tilted(problem, tree))._replace(population=2 * probe.population + 1)
            findings = probe.run(tree)
            probe, spent = probe.after(findings), spent + findings.steps + len(probe.signs)
        return min(findings.found, self._limit)
