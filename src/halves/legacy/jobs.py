"""From a saved job of format 1 to one that goes on with it."""

import re
from collections.abc import Sequence

import numpy as np

from halves.legacy import census, frontier, halves, polyspace, search, subsets
from halves.legacy.digests import OldJob
from halves.legacy.guesses import first_match
from halves.methods.engine import Engine, JobPlan, Offer, shared
from halves.methods.engines import ENGINES
from halves.model.errors import MethodError
from halves.model.problems import CycleCensus, PathCensus, Problem
from halves.model.work import Job
from halves.planner.choice import Choice
from halves.planner.shrink import through
from halves.runtime.checkpoint_file import Entry
from halves.runtime.digest import digest

_ON_CHAINS = "graphs.lengths.lengths graphs.chains.chains"
SHRINKERS = {
    "Paths": f"graphs.reach.paths_in_reach graphs.pieces.components graphs.pieces.cut_vertices {_ON_CHAINS}",
    "Cycles": f"graphs.reach.cycles_in_reach graphs.pieces.blocks {_ON_CHAINS}",
    "Packings": "sets.few_members.few_members sets.elements.needless_elements sets.components.packing_components",
    "Covers": "sets.elements.forced_members sets.elements.needless_elements sets.components.cover_components",
    "PathCensus": "graphs.census.census_by_twins",
    "CycleCensus": "graphs.census.census_by_twins",
}

_GUESSES = {"search": search, "halves": halves, "subsets": subsets, "polyspace": polyspace}


class _Resumer(Engine):
    """Its plan is the job itself."""

    def job(self, problem: Problem, plan: JobPlan) -> Job:
        job: Job = plan.parameters["job"]
        return job


def resumed(
    entry: Entry, question: Sequence[Problem], digests: Sequence[str], engines: Sequence[Engine]
) -> tuple[int, Choice] | None:
    """The entry's place among the digests of today's parts, and how to finish it; or None if that is in any doubt."""
    plan, sums, parts = entry.plan, entry.finished.sums, _parts_of(*question)
    found = re.fullmatch(r"part (\d+) by (\w+)", str(plan["name"]))
    if not found or sums is None or not 1 <= int(found[1]) <= len(parts):
        return None
    number, method = int(found[1]) - 1, found[2]
    part, mark = parts[number]
    if mark not in digests or not all(engine in engines for engine in ENGINES if engine.method == method):
        return None
    bits = None if sums.dtype == np.uint64 else max((value.bit_length() for value in sums), default=0)
    old = OldJob(plan["name"], plan["slicing"], entry.slices, plan["memory"], len(sums), bits)
    if (job := _job_of(part, old, method)) is None:
        return None
    work = {"nanosecond": 0 if entry.is_finished else 1e9 * job.slices.seconds}
    offer = Offer(work, 0, lambda: JobPlan([], 0, parameters={"job": job}), known=entry.is_finished)
    engine = _Resumer(f"{method}/format-1", 1, (), "the slices of a checkpoint of format 1")
    place = number if mark in digests[number : number + 1] else digests.index(mark)
    return place, Choice(part, engine, offer, {engine.name: offer}, final=True)


@shared
def _parts_of(*question: Problem) -> list[tuple[Problem, str]]:
    """As format 1 numbered them, each with its digest."""
    splits = [through(SHRINKERS.get(type(problem).__name__, "").split(), problem) for problem in question]
    return [(part, digest(part)) for split in splits for part in split.parts]


@shared
def _job_of(problem: Problem, old: OldJob, method: str) -> Job | None:
    try:
        if isinstance(problem, PathCensus | CycleCensus):
            return census.job_of(problem, old, method)
        if method == "frontier":
            return frontier.job_of(problem, old)
        return first_match(old, _GUESSES[method].guesses(problem, old)) if method in _GUESSES else None
    except MethodError:
        return None
