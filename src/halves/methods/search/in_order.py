"""Packings by backtracking over bit sets of the members that may still be chosen.

Members are chosen in rising order, and the last is counted in bulk. They are sorted into runs that share an element,
so a packing takes at most one from each run, and a branch ends when too few runs or elements are left.

Time: f/64 for each packing of k − 1 out of f members. Memory: k bit sets.
Source: the bit-parallel search for cliques, here in the graph of disjoint members.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from halves._native.control import Control
from halves._native.set_search import count_in_order, probe_in_order
from halves.arithmetic.moduli import reduced
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.search.set_trees import probe_effort, sorted_by_pivot, tree_offer
from halves.methods.slicing import in_slots, modular_job
from halves.model.problems import Family, Packings, Sizes
from halves.model.rows import Indices, Integers, Rows
from halves.model.work import Job, Key


class InOrder(NamedTuple):
    """Packings of `low` to `high` members. None that starts at member i has more than `reach[i]`."""

    members: Rows
    universe: int
    reach: Indices
    low: int
    high: int


def offer(problem: Packings, budget: Budget) -> Offer:
    task, weights = task_of(problem)
    weighted = 0.0 if weights is None else float(np.mean(weights != 1))
    estimate = probe_in_order(task, weighted, probe_effort("in-order step", budget))
    return tree_offer(problem, "in-order step", estimate, problem.sizes.high)


def job(problem: Packings, plan: JobPlan) -> Job:
    return modular_job(partial(_count, *task_of(problem), problem.sizes), plan)


def task_of(problem: Packings) -> tuple[InOrder, Integers | None]:
    """The task, and its members' weights."""
    (family, runs), sizes = sorted_by_pivot(problem.family, True), problem.sizes
    return InOrder(family.members, family.universe, _reach(family, runs), sizes.low, sizes.high), family.weights


def _reach(family: Family, runs: Indices) -> Indices:
    """For each member, a bound on the size of a packing of it and later ones."""
    members = family.members
    if not len(members):
        return runs
    last_holder = np.full(family.universe, -1, np.int32)
    np.maximum.at(last_holder, members.items, members.owners)
    elements_left = np.cumsum(np.bincount(last_holder[last_holder >= 0], minlength=len(members))[::-1])[::-1]
    reach: Indices = np.minimum(runs[-1] + 1 - runs, elements_left // members.sizes.min()).astype(np.int32)
    return reach


def _count(
    task: InOrder, weights: Integers | None, sizes: Sizes, key: Key, modulus: int, control: Control
) -> list[int]:
    counts = count_in_order(task, reduced(weights, modulus), modulus, key, control)
    return in_slots(counts, sizes, modulus)
