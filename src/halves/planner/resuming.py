"""Plans as a checkpoint stores them. A part that has saved work goes on with its stored plan, whatever is quickest now.

Each job is stored under the digest of its part, with its size if the part is counted size by size, and its engine.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from halves.arithmetic.moduli import Moduli
from halves.methods.engine import Engine, JobPlan, Offer
from halves.methods.engines import engines_called
from halves.model.problems import Problem
from halves.model.work import SliceGroup
from halves.planner.choice import Choice
from halves.runtime.checkpoint_file import Entry
from halves.runtime.digest import digest
from halves.runtime.runner import Label
from halves.runtime.settings import Settings


class StoredPlans:
    """Those among a checkpoint's entries that are for these parts, by the engines that the settings allow."""

    def __init__(
        self, entries: Mapping[str, Entry], question: Sequence[Any], parts: Sequence[Problem], settings: Settings
    ) -> None:
        engines = engines_called(settings.method)
        self._entries, self._digests = entries, [digest(part) for part in parts]
        self._latest: dict[tuple[str, int | None], tuple[str, Engine, JobPlan]] = {}
        self._format_1: dict[int, tuple[str, Choice]] = {}  # by the number of the part
        self._unused = False
        known, by_name = set(self._digests), {(engine.name, engine.revision): engine for engine in engines}
        for name, entry in entries.items():
            plan, has_work = entry.plan, entry.has_work
            if plan.get("format") == 1:
                if has_work and not self._take_up(name, question, engines):
                    self._unused = True
            elif plan.get("part") not in known or (engine := by_name.get((plan["engine"], plan["revision"]))) is None:
                self._unused |= has_work
            elif (has_work or not entry.slices) and (settings.rounds or not engine.rounds):
                self._latest[plan["part"], plan["size"]] = name, engine, _job_plan(plan)

    def warn_of_unused(self, path: Path) -> None:
        if self._unused:
            warnings.warn(
                f"{path} holds work that another method or release sliced; it is kept, but can't be used now",
                stacklevel=2,
            )

    def choice(self, number: int, size: int | None, problem: Problem) -> Choice | None:
        """For the part of this number, or for one size of it, which is `problem`."""
        if size is None and number in self._format_1 and self._is_ahead(self._format_1[number][0], number):
            return self._format_1[number][1]
        if (found := self._latest.get((self._digests[number], size))) is None:
            return None
        name, engine, plan = found
        stored = self._entries[name].plan
        offer = Offer({"nanosecond": 1e9 * stored["seconds"]}, plan.memory, lambda: plan, stored["known"])
        return Choice(problem, engine, offer, {engine.name: offer})

    def labelled(self, number: int, size: int | None, choice: Choice) -> tuple[JobPlan, Label]:
        """The plan to follow, and how to store it. If the engine has begun this before, it keeps to its old plan."""
        engine, offer, part = choice.engine, choice.offer, self._digests[number]
        if (old := self._format_1.get(number)) and old[1].engine == engine:
            return offer.plan(), Label(offer.seconds, old[0], self._entries[old[0]].plan)
        name = f"{part}, size {size or 'any'}, by {engine.name} {engine.revision}"
        if (entry := self._entries.get(name)) and entry.has_work:
            return _job_plan(entry.plan), Label(offer.seconds, name, entry.plan)
        plan = offer.plan()
        stored: dict[str, Any] = {"part": part, "size": size, "engine": engine.name, "revision": engine.revision}
        stored |= {"seconds": offer.seconds, "known": offer.known, "memory": plan.memory}
        stored |= {"moduli": asdict(plan.moduli), "groups": plan.groups, "parameters": plan.parameters}
        return plan, Label(offer.seconds, name, stored)

    def _take_up(self, name: str, question: Sequence[Any], engines: Sequence[Engine]) -> bool:
        from halves.legacy.jobs import resumed

        if (found := resumed(self._entries[name], question, self._digests, engines)) is None:
            return False
        number, choice = found
        if number not in self._format_1 or not self._entries[self._format_1[number][0]].is_finished:
            self._format_1[number] = name, choice
        return True

    def _is_ahead(self, name: str, number: int) -> bool:
        """Whether this entry is finished, or later than any plan of today's for its part."""
        other, names = self._latest.get((self._digests[number], None)), self._entries
        return not other or names[name].is_finished or [*names].index(name) > [*names].index(other[0])


def _job_plan(stored: dict[str, Any]) -> JobPlan:
    groups = [SliceGroup(tuple(key), parts, seconds) for key, parts, seconds in stored["groups"]]
    return JobPlan(groups, stored["memory"], Moduli(**stored["moduli"]), stored["parameters"])
