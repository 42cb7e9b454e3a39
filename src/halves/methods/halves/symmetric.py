"""Paths in halves, where a group G of automorphisms fixes the middle. See cpp/halves/symmetric.

The sets X of the paper's inclusion–exclusion fall into orbits whose terms are equal, so

    DisjointSum(A, B) = the sum over one X of each orbit of ±|orbit| × (A's halves with X) × (B's halves with X).

Only the part of X in its rarest orbit of vertices is taken this way, and the rest is an ordinary Disjoint Sum.
Time and memory: about those of `each-middle` without symmetry, over |G|. That engine thins out only one side.
Source: Schram, Barkema and Bisseling, "Exact enumeration of self-avoiding walks" (2011).
"""

import math
from dataclasses import replace

import numpy as np

from halves._native.halves import join_symmetric_paths
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import each_middle, work
from halves.methods.halves.arms import arms_of
from halves.methods.halves.joins import Load
from halves.methods.halves.meetings import Meeting, moduli_of, quickest_meeting
from halves.methods.halves.orbits import known_orbits
from halves.methods.slicing import modular_job
from halves.model.errors import MethodError
from halves.model.problems import Paths
from halves.model.work import Job

_LARGEST_GROUP = 64


def offer(problem: Paths, budget: Budget) -> Offer:
    network, length = problem.network, problem.sizes.high
    work.give_way_if_long(network.order, length, budget)
    known = known_orbits(network, arms_of(network, *problem.ends).forth.network, *problem.ends)
    if known.orbits.subgroup is None and budget.rival_seconds < math.inf:  # each-middle has searched
        raise MethodError("no symmetry that it can use was found")
    meeting, load = quickest_meeting(problem, length, _load, budget)
    if meeting.orbits.subgroup_order > _LARGEST_GROUP:
        raise MethodError(f"it takes groups of up to {_LARGEST_GROUP} automorphisms")
    moduli = moduli_of(problem, meeting.orbits.subgroup_order, max(meeting.before, meeting.after))

    def plan() -> JobPlan:
        return JobPlan(load.groups(moduli, budget.cores), load.memory, moduli, _whole(meeting).parameters)

    offer = work.offer_in_passes(load.work, load.memory, moduli, network.weights, budget, plan)
    return offer._replace(known=meeting.known)


def job(problem: Paths, plan: JobPlan) -> Job:
    meeting = Meeting.stored(problem, problem.sizes.high, plan.parameters)
    joins = meeting.joins(join_symmetric_paths)
    # The kernel makes more copies of its first side.
    short, long = sorted([joins.left, joins.right], key=lambda side: side.steps)
    left = short._replace(symmetry=meeting.orbits.stabilisers)
    joins = replace(joins, left=left, right=left if meeting.alike else long._replace(symmetry=left.symmetry))
    return modular_job(joins.count, plan, divisor=joins.divisor * meeting.orbits.subgroup_order)


def _whole(meeting: Meeting) -> Meeting:
    """With sides that the whole group maps to themselves."""
    return replace(meeting, mirrored=meeting.alike, left_thinned=None)


def _load(meeting: Meeting) -> Load:
    meeting = _whole(meeting)
    orders = 1 + np.bitwise_count(meeting.orbits.stabilisers.fixers[meeting.middles])
    left, right = (side._replace(paths=side.paths / orders, sets=side.sets / orders) for side in meeting.halves())
    return each_middle.load_for(meeting, left, right, "joined orbit vertex")
