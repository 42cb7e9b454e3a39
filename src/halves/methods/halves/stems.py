"""Paths from their stems: the halves without their last steps. See cpp/halves/stems.

Two disjoint stems make a path of k − 2 edges. Let a and b be the numbers of ways to step from its two ends to a vertex
that is not on it. Then ab counts the paths of k edges around it, and the cycles in which both steps meet:

    paths of k edges = the sum over pairs of stems of ab − k × cycles of k edges.

Time: all pairs of stems, which vector instructions make cheap; there are fewer stems than halves by the branching.
It suits up to some ten thousand stems at a middle vertex. Memory: the stems of one middle vertex.
Source: this project's own variant of the paper's Theorem 2.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from halves._native.control import Control
from halves._native.halves import join_stems
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import cycles
from halves.methods.halves.joins import Joins, Load
from halves.methods.halves.meetings import Meeting, moduli_of, quickest_meeting
from halves.methods.slicing import modular_job
from halves.model.errors import MethodError
from halves.model.problems import Paths
from halves.model.work import Job, Key

MOST_STEPS = 8

_TILE = 128  # columns
_MOST_WAYS, _HEAVIEST_ROW = 127, 2**13
_STEM_BYTES, _VERTEX_BYTES = 150, 600


def offer(problem: Paths, budget: Budget) -> Offer:
    network, length = problem.network, problem.sizes.high
    if problem.ends or network.weights is not None:
        raise MethodError("it takes no weights and no fixed ends")
    if not 4 <= length <= 2 * MOST_STEPS + 2:
        raise MethodError(f"it takes from 4 to {2 * MOST_STEPS + 2} edges")
    meeting, pairs = quickest_meeting(problem, length - 2, _load, budget)
    budget.give_way(pairs.work)
    closed, moduli = cycles.load_of(cycles.by_falling_degree(network), None, length), moduli_of(problem)
    memory = max(pairs.memory, closed.memory)

    def plan() -> JobPlan:
        terms = enumerate(load.groups(moduli, budget.cores) for load in (pairs, closed))
        groups = [group._replace(key=(term, *group.key)) for term, groups in terms for group in groups]
        return JobPlan(groups, memory, moduli, meeting.parameters)

    return Offer(costs.total(pairs.work, closed.work, {"call": 2}, times=len(moduli)), memory, plan, meeting.known)


def job(problem: Paths, plan: JobPlan) -> Job:
    length = problem.sizes.high
    pairs = Meeting.stored(problem, length - 2, plan.parameters).joins(join_stems)
    pairs = replace(pairs, left=pairs.right, right=pairs.left)  # only the rows may have weights
    closed = cycles.joins_of(cycles.by_falling_degree(problem.network), None, length)
    return modular_job(partial(_count, pairs, closed, length), plan, divisor=pairs.divisor)


def _load(meeting: Meeting) -> Load | None:
    steps = max(meeting.before, meeting.after)
    if min(meeting.before, meeting.after) < 1 or steps > MOST_STEPS:
        return None
    counts = meeting.arms.back.counts
    columns, rows = (halves.paths * counts.unmerged_share(steps) for halves in meeting.halves())
    if meeting.first_arcs is not None:
        rows = rows * (1 + meeting.first_arcs.max(initial=0) // _HEAVIEST_ROW)
    last_steps = counts.paths(meeting.before + 1)[meeting.middles] * counts.unmerged_share(steps)
    columns = np.maximum(columns, last_steps / _MOST_WAYS)
    listed = rows + (not meeting.alike) * columns
    listing = {"stem vertex": listed * (1 + steps), "middle step": np.full(len(rows), 1.0 + steps)}
    joining = {"last step": last_steps, "tile row": rows * (columns / _TILE + 0.5) / (1 + meeting.alike)}
    most, order = float(listed.max(initial=0)), meeting.orbits.network.order
    return Load(listing, joining, int(most * _STEM_BYTES + min(most, order) * _VERTEX_BYTES), order)


def _count(pairs: Joins, closed: Joins, length: int, key: Key, modulus: int, control: Control) -> list[int]:
    if key[0] == 0:
        return pairs.count(key[1:], modulus, control)
    times = length * pairs.divisor // closed.divisor
    return [-times * closed.count(key[1:], modulus, control)[0] % modulus]
