"""Packings in halves.

The paper cuts a packing in all C(k, k/2) ways. Here it is cut in one: order its members by their rarest elements,
rarest first, and cut before the member whose rarest element is t. Then

    packings = the sum over t of DisjointSum(early halves, late halves that begin at t).

Only elements commoner than t can be shared, so each early member loses at least one element, and early halves merge
far more than late ones. The cut therefore often comes after the middle. The terms t are the slices.

Time: O*(C(n, mk/2)) for members of m elements. Memory: the halves of one t, or less at the price of time.
Source: the paper's Theorem 4.
"""

import math
from functools import partial

import numpy as np

from halves._native.control import Control
from halves._native.halves import Share, join_packings
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.halves import native, work
from halves.methods.halves.packing_work import Cut, PackingModel
from halves.methods.slicing import modular_job, ranges_of, slice_count
from halves.model.problems import Family, Packings, Sizes
from halves.model.work import Job, Key, SliceGroup

_SLICES_PER_CORE = 2
_SHARED_FROM = 30.0  # seconds; sharing out the late halves of one t loses some merging


def offer(problem: Packings, budget: Budget) -> Offer:
    def handicapped(cut: Cut) -> float:
        """Halves that outgrow the memory lose their merging, which costs far more than a pass or two."""
        return float(costs.seconds(cut.work)) * max(cut.memory / max(budget.memory, 1), 1) ** 2

    family, size = problem.family, problem.sizes.high
    work.give_way_if_long(len(family.members), size, budget)
    model = _model_of(family)
    cut = min(model.cuts(size), key=handicapped)
    moduli = moduli_of(problem, cut.early)

    def plan() -> JobPlan:
        return JobPlan(_groups(cut, model.edges, len(moduli), budget.cores), cut.memory, moduli, {"early": cut.early})

    offer = work.offer_in_passes(cut.work, cut.memory, moduli, family.weights, budget, plan)
    return offer._replace(known=model.describes(size))


def job(problem: Packings, plan: JobPlan) -> Job:
    early = plan.parameters["early"]
    return modular_job(partial(_count, by_rarest_element(problem.family), early, problem.sizes.high - early), plan)


def moduli_of(problem: Packings, early: int) -> Moduli:
    halves = Packings(problem.family, Sizes(1, max(early, problem.sizes.high - early)))
    return native.kernel_moduli(bound(problem), problem.family.weights, lambda: math.log2(bound(halves)))


@shared
def by_rarest_element(family: Family) -> Family:
    """The same family with the commonest element called 0, and the members in the order of their highest elements."""
    members = family.members.renamed(native.commonest_first(np.bincount(family.members.items)))
    order = np.argsort(members.items[members.starts[1:] - 1], kind="stable")
    return Family(family.universe, members, family.weights).take(order)


@shared
def _model_of(family: Family) -> PackingModel:
    return PackingModel(by_rarest_element(family).members)


def _groups(cut: Cut, edges: list[int], moduli: int, cores: int) -> list[SliceGroup]:
    terms, sweeps, whole = costs.seconds(cut.terms), costs.seconds(cut.sweep), costs.seconds(cut.work)
    # Every slice makes the early halves anew, so there are few, unless cores would idle.
    count = max(slice_count(whole, moduli, float(sweeps.mean())), min(_SLICES_PER_CORE * cores, slice_count(whole)))
    length = whole / count
    shortest_part = max(length, min(_SHARED_FROM, whole / (4 * cores)) if cores > 2 else _SHARED_FROM)
    groups = []
    for (first, end), _, seconds in ranges_of(terms, count):
        parts = max(int(seconds / shortest_part), 1)
        groups.append(SliceGroup((edges[first], edges[end]), parts, seconds + parts * float(sweeps[first])))
    return groups


def _count(family: Family, early: int, late: int, key: Key, modulus: int, control: Control) -> list[int]:
    low, high, part, parts = key
    weights, share = reduced(family.weights, modulus), Share(part, parts)
    return [join_packings(family.members, weights, early, late, low, high, share, modulus, native.TUNING, control)]
