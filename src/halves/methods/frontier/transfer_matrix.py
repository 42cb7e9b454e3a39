"""Packings and exact covers by dynamic programming over a tree decomposition.

An element is open at a node if members both inside and outside its subtree hold it. A state is the set of open elements
in use, with a count for each size that can still grow to a wanted one. A join is a subset convolution:

    table(S) = the sum of heavy(A) · light(B) over disjoint A and B whose open elements make up S

Time: about 2^w for each step of a sweep with w elements open, and up to 3^w for a join. Memory: the largest table.
Only states that occur are stored.
Source: the transfer-matrix method, and its form on trees, Dechter's bucket elimination.
"""

import math
from functools import partial

import numpy as np

from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier import driver
from halves.methods.frontier.decomposition import Model, Space
from halves.methods.frontier.specification import Degrees, Leaves, Packing, Specification, limbs_for, windows
from halves.model.errors import MethodError
from halves.model.problems import Covers, Packings
from halves.model.rows import Indices, Rows, pair_keys
from halves.model.work import Job

_MODEL = Model(once=0.6, often=math.log(2), forgotten=0.2, met=math.log(4 / 3), closing=math.log(4 / 3))
_MOST_WIDTH = 1024
_MOST_PAIRS = 5 * 10**6  # of elements within members


def offer(problem: Packings | Covers, budget: Budget) -> Offer:
    driver.admit(len(problem.family.members), budget)
    return driver.offer(space_of(_specifications(problem)), budget)


def job(problem: Packings | Covers, plan: JobPlan) -> Job:
    summed = isinstance(problem, Packings) and problem.sizes.summed
    return driver.job(along(_specifications(problem), plan.parameters["decomposition"]), plan, summed, np.asarray)


def draw(problem: Packings | Covers, plan: JobPlan, size: int, seed: int, control: Control) -> list[list[int]]:
    """The members of so many packings or covers, each drawn in proportion to its weight; or none if there are none."""
    whole, *too_small = along(_specifications(problem), plan.parameters["decomposition"])
    if too_small and isinstance(problem, Packings):
        whole = whole._replace(degrees=Degrees(problem.sizes.low, problem.sizes.high, graded=True))
    assert isinstance(whole.rules, Packing)
    names = np.arange(len(whole.leaves.choices), dtype=np.int32) // 2
    return driver.draw(whole._replace(rules=whole.rules._replace(least_need=0)), size, seed, control, names)


def along(specifications: list[Specification], children: Indices) -> list[Specification]:
    return [each._replace(children=children) for each in specifications]


def space_of(specifications: list[Specification]) -> Space:
    leaves, packing = specifications[0].leaves, specifications[0].rules
    assert isinstance(packing, Packing)
    scopes, owners = leaves.scopes, leaves.scopes.owners
    if scopes.sizes @ scopes.sizes > _MOST_PAIRS:
        raise MethodError("its members are too large")
    beside = scopes.take(owners)
    pairs = np.unique(pair_keys(scopes.items[beside.owners], beside.items))
    pairs = pairs[pairs >> 32 != pairs.astype(np.int32)]
    neighbours = Rows.of_sizes(np.bincount(pairs >> 32, minlength=len(packing.capacities)), pairs.astype(np.int32))
    return Space(neighbours, _MODEL, partial(along, specifications), leaves, _MOST_WIDTH)


def _specifications(problem: Packings | Covers) -> list[Specification]:
    """A leaf for each member, one for each element that is in none, and one for no element, so that there are two."""
    family, members = problem.family, problem.family.members
    idle = np.flatnonzero(np.bincount(members.items, minlength=family.universe) == 0)
    scopes = Rows.of_sizes(np.concatenate([members.sizes, np.ones_like(idle), [0]]), np.append(members.items, idle))
    owners = np.append(np.repeat(np.arange(len(members)), 2), np.arange(len(members), len(scopes)))
    choices = np.append(np.tile([0, 1], len(members)), np.zeros(len(idle) + 1, int))
    weights = np.ones(len(owners), np.int64 if family.weights is None else family.weights.dtype)
    weights[choices == 1] = 1 if family.weights is None else family.weights
    leaves, least_need = Leaves.of(scopes, owners, choices, choices, weights), int(members.sizes.min(initial=2**30))
    if isinstance(problem, Covers):
        primary, wanted = np.arange(family.universe) < problem.primary, [Degrees()]
    elif problem.sizes.low == problem.sizes.high and (members.sizes * problem.sizes.low == family.universe).all():
        primary, wanted = np.ones(family.universe, bool), [Degrees()]
    else:
        primary, wanted = np.zeros(family.universe, bool), windows(problem.sizes, 0, family.most_members)
    packing = Packing(np.ones_like(scopes.items), np.ones(family.universe, np.int32), primary.astype(np.uint8))
    limbs = limbs_for(bound(problem))
    return [
        Specification(leaves, packing._replace(least_need=least_need * each.graded), each, limbs) for each in wanted
    ]
