"""Packings and exact covers by dynamic programming along an order of the elements.

Each step takes the next element, and chooses one or none of the members that hold it and no earlier one. An element is
open while some members that hold it have been decided and others haven't. All that matters of the choices so far is
which open elements they use, so a state is that set, with a count for each size that can still grow to a wanted one.

With at most w elements open, time is f · 2^w for f members and memory 2^w; often far fewer states are ever reached.
If most are, they are kept in a plain array and changed in place; otherwise in hash tables, one step at a time.
The order decides w, so it is searched for, for a small share of the time that the best order so far would take.
A family full of twins is swept by classes instead, if that is cheaper.
"""

import math
from itertools import count
from typing import NamedTuple

from halves._native.set_sweep import narrow_order
from halves._native.structure import steps_by_degree
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier.class_sweep import class_job, class_offer
from halves.methods.frontier.set_classes import classes_of
from halves.methods.frontier.set_sweep import sweep_job, sweep_offers
from halves.model.errors import MethodError
from halves.model.problems import Covers, Packings
from halves.model.rows import Indices
from halves.model.work import Job

_ORDER_SECONDS = 5e-9  # the unit in which the order search counts work
_FIRST_EFFORT = 60  # such units for each element of each member
_MOST_EFFORT = 3 * 10**7  # in one call, which can't be interrupted
_SCREENED_FROM = 5 * 10**6
_ORDER_SHARE = 0.08
_LONG_SECONDS = 100.0  # a longer count gets no more search than this one
_LEAST_GAIN = 0.2  # bits of score
_PATIENCE = 3  # searches in a row without such a gain, and one more for each second that may be spent
_SAMPLES = (128, 2048)  # the fewest and the most states that an estimate follows
_MOST_WIDTH = 4096
_MOST_SECONDS = 1e9
_OUT_OF_REACH = 1000  # no better order would gain such a factor
_LEAST_TWIN_UNIVERSE = 10
_LEAST_TWIN_SECONDS = 0.005
_MOST_KINDS = 0.7  # as a share of the members
_SMALL_UNIVERSE = 4  # times the width


class _Order(NamedTuple):
    steps: Indices  # of each member
    score: float  # about log2 of the states in all steps
    width: int
    work: int


def offer(problem: Packings | Covers, budget: Budget) -> Offer:
    first_order = _FIRST_EFFORT * _ORDER_SECONDS * len(problem.family.members.items)
    if first_order > budget.rival_seconds / 4:
        raise MethodError("another method would be done before an order was found")
    best = _by_classes(problem, budget)
    if best is None or best.seconds > 4 * first_order:
        rival = min(budget.rival_seconds, math.inf if best is None else best.seconds)
        best = _cheapest(budget, best, _best_order(problem, budget._replace(rival_seconds=rival)))
    if best is None:
        raise MethodError("every order that was tried leaves too many elements open at once")
    return best


def job(problem: Packings | Covers, plan: JobPlan) -> Job:
    if "steps" in plan.parameters:
        return sweep_job(problem, plan)
    classes = classes_of(problem.family, problem.primary if isinstance(problem, Covers) else 0)
    assert classes is not None
    return class_job(problem, classes, plan)


def _by_classes(problem: Packings | Covers, budget: Budget) -> Offer | None:
    if problem.family.universe < _LEAST_TWIN_UNIVERSE or budget.rival_seconds < _LEAST_TWIN_SECONDS:
        return None
    classes = classes_of(problem.family, problem.primary if isinstance(problem, Covers) else 0)
    # A few twins don't make up for leaving the compiled loop.
    if classes is None or len(classes.kinds) > _MOST_KINDS * len(problem.family.members):
        return None
    return class_offer(problem, classes)


def _best_order(problem: Packings | Covers, budget: Budget) -> Offer | None:
    """Searches with doubling effort, and looks closer at the best order, while either is likely to pay."""
    family = problem.family
    effort = _FIRST_EFFORT * len(family.members.items)
    # On a large, wide family the search would miss the cache for seconds, deaf to Ctrl-C. Plain orders tell in time.
    if effort > _SCREENED_FROM and _Order(*narrow_order(family.members, family.universe, 0, 0)).width > _MOST_WIDTH:
        return None
    best = _Order(*narrow_order(family.members, family.universe, 0, min(effort, _MOST_EFFORT)))
    if best.width > _MOST_WIDTH:
        return None
    work, failures = best.work, 0
    narrow, rarest = _priced(problem, best, budget, work), None
    if _SMALL_UNIVERSE * best.width >= family.universe:
        # When most elements are open whatever the order, it pays to take those with few choices first.
        steps = steps_by_degree(family.members, family.universe, False)
        rarest = _priced(problem, best._replace(steps=steps), budget, work)
    for seed in count(1):
        chosen = _cheapest(budget, narrow, rarest)
        allowed = _ORDER_SHARE * min(chosen.seconds if chosen else 0, budget.rival_seconds, _LONG_SECONDS)
        if 3 * work * _ORDER_SECONDS > allowed or failures > _PATIENCE + allowed:
            break
        other = _Order(*narrow_order(family.members, family.universe, seed, min(work, _MOST_EFFORT)))
        work += other.work
        failures = 0 if other.score < best.score - _LEAST_GAIN else failures + 1
        best = min(best, other, key=lambda order: order.score)
        narrow = _priced(problem, best, budget, work // 2)
    return _cheapest(budget, narrow, rarest)


def _priced(problem: Packings | Covers, order: _Order, budget: Budget, work: int) -> Offer | None:
    """Estimates an order, with about as much work as went into finding it."""
    least, most = _SAMPLES
    per_state = (int(order.steps.max()) + 1) * (1e-7 + 4e-9 * order.width) + 8e-9 * len(order.steps)
    sample = int(min(most, max(work * _ORDER_SECONDS / per_state, least)))
    if 2**order.width < least or least * per_state > min(_MOST_EFFORT * _ORDER_SECONDS, budget.rival_seconds / 4):
        sample = 0
    most_seconds = min(_MOST_SECONDS, _OUT_OF_REACH * budget.rival_seconds)
    return _cheapest(budget, *sweep_offers(problem, order.steps, sample, most_seconds))


def _cheapest(budget: Budget, *offers: Offer | None) -> Offer | None:
    return min(filter(None, offers), key=lambda offer: (offer.memory > budget.memory, offer.seconds), default=None)
