"""Packings and exact covers by dynamic programming over a tree decomposition.

An element is open at a node if members both inside and outside its subtree hold it. A state is the set of open elements
in use, or how many members hold each that has a multiplicity,
with a count for each size that can still grow to a wanted one. A join is a subset convolution:

    table(S) = the sum of heavy(A) · light(B) over disjoint A and B whose open elements make up S

Time: about 2^w for each step of a sweep with w elements open, and up to 3^w for a join. Memory: the largest table.
Only states that occur are stored.
Source: the transfer-matrix method, and its form on trees, Dechter's bucket elimination.
"""

import math
from functools import partial

import numpy as np

from halves._native.control import Control
from halves.arithmetic.bounds import bound, constrained_bound
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier import driver
from halves.methods.frontier.decomposition import Model, Space
from halves.methods.frontier.specification import Degrees, Leaves, Packing, Specification, limbs_for, windows
from halves.model.constrained import Selections
from halves.model.errors import MethodError
from halves.model.problems import Covers, Family, Packings
from halves.model.rows import Indices, Rows, pair_keys, uniques
from halves.model.work import Job

Sets = Packings | Covers | Selections

_MODEL = Model(once=0.6, often=math.log(2), forgotten=0.2, met=math.log(4 / 3), closing=math.log(4 / 3))
_MOVES_PER_COST = 0.04  # the model allows every set of open elements
_MOST_WIDTH = 1024
_MOST_PAIRS = 5 * 10**6  # of elements within members


def offer(problem: Sets, budget: Budget) -> Offer:
    if isinstance(problem, Selections) and not (
        problem.costs is None and problem.colours is None and problem.members.sizes[problem.usable].all()
    ):
        raise MethodError("it takes no costs, colours or empty members")
    driver.admit(len(problem.members if isinstance(problem, Selections) else problem.family.members), budget)
    return driver.offer(space_of(specifications(problem)), budget)


def job(problem: Sets, plan: JobPlan) -> Job:
    summed = not isinstance(problem, Covers) and problem.sizes.summed
    return driver.job(along(specifications(problem), plan.parameters["decomposition"]), plan, summed, np.asarray)


def draw(problem: Sets, plan: JobPlan, size: int, seed: int, control: Control) -> list[list[int]]:
    """The members of so many selections, each drawn in proportion to its weight; or none if there are none."""
    whole, *too_small = along(specifications(problem), plan.parameters["decomposition"])
    if too_small and not isinstance(problem, Covers):
        whole = whole._replace(degrees=Degrees(problem.sizes.low, problem.sizes.high, graded=True))
    assert isinstance(whole.rules, Packing)
    return driver.draw(
        whole._replace(rules=whole.rules._replace(least_need=0)), plan, size, seed, control, names_of(problem)
    )


def names_of(problem: Sets) -> Indices:
    """The member that each option takes, or −1."""
    usable = np.flatnonzero(problem.usable) if isinstance(problem, Selections) else range(len(problem.family.members))
    names = np.full(len(specifications(problem)[0].leaves.choices), -1, np.int32)
    names[1 : 2 * len(usable) : 2] = usable
    return names


def along(specifications: list[Specification], children: Indices) -> list[Specification]:
    return [each._replace(children=children) for each in specifications]


def space_of(specifications: list[Specification]) -> Space:
    leaves, packing = specifications[0].leaves, specifications[0].rules
    assert isinstance(packing, Packing)
    scopes, owners = leaves.scopes, leaves.scopes.owners
    if scopes.sizes @ scopes.sizes > _MOST_PAIRS:
        raise MethodError("its members are too large")
    beside = scopes.take(owners)
    pairs = uniques(pair_keys(scopes.items[beside.owners], beside.items))
    pairs = pairs[pairs >> 32 != pairs.astype(np.int32)]
    neighbours = Rows.of_sizes(np.bincount(pairs >> 32, minlength=len(packing.capacities)), pairs.astype(np.int32))
    space = Space(neighbours, _MODEL, partial(along, specifications), leaves, _MOST_WIDTH)
    return space._replace(moves_per_cost=_MOVES_PER_COST, most_cost=_most_moves(specifications[0]))


def _most_moves(specification: Specification) -> float:
    """Those of a sweep in which no two packings had the same state, if members overlapped at random."""
    scopes, degrees = specification.leaves.scopes, specification.degrees
    count, holders = len(scopes), np.bincount(scopes.items).astype(float)
    disjoint = max(1 - holders @ (holders - 1) / count**2 / 2, 0.1) ** 2
    sizes = np.arange(min(degrees.high if degrees.graded else count, count) or 1)
    logs = np.cumsum(np.log((count - sizes) / (sizes + 1)) + np.maximum(sizes - 1, 0) * math.log(disjoint))
    return float(np.exp(np.minimum(logs, 80)).sum())


def specifications(problem: Sets) -> list[Specification]:
    """A leaf for each member, and one for no element, so that there are two.

    An element has a leaf if it is in no member, or to make up what its members may fall short of its capacity by.
    """
    if isinstance(problem, Selections):
        family = Family(len(problem.least), problem.members, problem.weights).take(np.flatnonzero(problem.usable))
        least, most, sizes = problem.least, problem.most, None if problem.is_cover else problem.sizes
    else:
        family, sizes = problem.family, getattr(problem, "sizes", None)
        least = (np.arange(family.universe) < getattr(problem, "primary", 0)).astype(np.int32)
        most = np.ones_like(least)
    members, largest = family.members, constrained_bound(problem) if isinstance(problem, Selections) else bound(problem)
    holders = np.bincount(members.items, minlength=family.universe)
    capacities = np.maximum(np.maximum(np.minimum(most, holders), least), 1).astype(np.int32)
    primary, slack = least > 0, (capacities - least) * (least > 0)
    lone = np.flatnonzero((holders == 0) | (slack > 0))
    scopes = Rows.of_sizes(np.concatenate([members.sizes, np.ones_like(lone), [0]]), np.append(members.items, lone))
    owners = np.repeat(np.arange(len(scopes)), np.concatenate([np.full(len(members), 2), slack[lone] + 1, [1]]))
    choices = np.arange(len(owners)) - np.searchsorted(owners, owners)
    is_taken = (choices == 1) & (owners < len(members))
    weights = np.ones(len(owners), np.int64 if family.weights is None else family.weights.dtype)
    weights[is_taken] = 1 if family.weights is None else family.weights
    leaves, is_exclusive = Leaves.of(scopes, owners, choices, is_taken, weights), (capacities == 1).all()
    least_need = int(members.sizes.min(initial=2**30)) * bool(is_exclusive and not primary.any())
    if sizes is None:
        wanted = [Degrees()]
    elif sizes.low == sizes.high and is_exclusive and uniques(members.sizes * sizes.low).tolist() == [family.universe]:
        primary, wanted = np.ones(family.universe, bool), [Degrees()]
    else:
        wanted = windows(sizes, 0, family.most_members if is_exclusive else len(members))
    packing = Packing(np.ones_like(scopes.items), capacities, primary.astype(np.uint8))
    return [
        Specification(leaves, packing._replace(least_need=least_need * each.graded), each, limbs_for(largest))
        for each in wanted
    ]
