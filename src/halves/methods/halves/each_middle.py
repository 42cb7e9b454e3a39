"""Paths in halves. A path splits at a middle vertex v into two half paths that share no other vertex, so

    paths = the sum over v of DisjointSum(halves that reach v, halves that leave v).

Time: about the number of half paths, for sets of up to five vertices or so; O*(C(n, k/2)) at worst.
Memory: the half paths of one middle vertex, or less at the price of time.
Source: the paper's Theorem 2.
"""

import numpy as np

from halves._native.halves import join_paths
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import work
from halves.methods.halves.joins import Joins, Load
from halves.methods.halves.meetings import Halves, Meeting, moduli_of, quickest_meeting
from halves.methods.slicing import modular_job
from halves.model.problems import Paths
from halves.model.rows import Floats
from halves.model.work import Job

_GOAL_COST = 4  # near a goal, paths hardly branch, so the last few levels are all about as large


def offer(problem: Paths, budget: Budget) -> Offer:
    network, length = problem.network, problem.sizes.high
    work.give_way_if_long(network.order, length, budget)
    meeting, load = quickest_meeting(problem, length, load_of, budget)
    moduli = moduli_of(problem)

    def plan() -> JobPlan:
        return JobPlan(load.groups(moduli, budget.cores), load.memory, moduli, meeting.parameters)

    offer = work.offer_in_passes(load.work, load.memory, moduli, network.weights, budget, plan)
    return offer._replace(known=meeting.known)


def job(problem: Paths, plan: JobPlan) -> Job:
    joins = stored(problem, plan)
    return modular_job(joins.count, plan, divisor=joins.divisor)


def stored(problem: Paths, plan: JobPlan) -> Joins:
    return Meeting.stored(problem, problem.sizes.high, plan.parameters).joins(join_paths)


def load_of(meeting: Meeting) -> Load:
    return load_for(meeting, *meeting.halves())


def load_for(meeting: Meeting, left: Halves, right: Halves, unit: str = "joined path vertex") -> Load:
    steps, busy = max(left.steps, right.steps), left.sets * right.sets > 0
    scale = busy * (work.MIRRORED_SHARE if meeting.alike else 1)
    listing = {
        "half path vertex": scale * (_listing(left) + _listing(right)),
        "middle step": busy * (steps + 1.0) + 0.1,
    }
    joining = {unit: scale * work.join_steps(left.sets, right.sets, left.steps, right.steps)}
    sets = float((left.sets + (not meeting.alike) * right.sets).max(initial=0))
    return Load(listing, joining, work.join_bytes(sets, steps), meeting.orbits.network.order)


def _listing(halves: Halves) -> Floats:
    """Paths with the same set and end are merged on the way."""
    listed = np.minimum(halves.paths, halves.sets * (1 + halves.steps))
    return listed * halves.listing_factor * (3 + work.handling(halves.steps)) * (_GOAL_COST if halves.to_goal else 1)
