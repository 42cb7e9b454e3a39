"""Paths in halves, by one Disjoint Sum for all middle vertices: see cpp/halves/all_middles.hpp.

A set's weight is a vector with an entry for each middle, and the product of two weights is their dot product.

Time: in a small dense graph, there are several times fewer sets to split than in one sum for each middle.
Memory: all half paths at once. A vector's entries have 32 bits, and the result has 64.
Source: the paper's Theorem 2, with the sum over the middle taken innermost.
"""

import math
import threading
from typing import Any

import numpy as np

from halves._native.control import Control
from halves._native.halves import AllMiddles
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import native, work
from halves.methods.halves.arms import Arms, arms_of
from halves.methods.halves.meetings import MOST_SHIFT, moduli_of
from halves.methods.halves.native import Side
from halves.methods.sampling import binomial, distinct
from halves.methods.slicing import modular_job, ranges_of, slice_count
from halves.model.errors import MethodError
from halves.model.network import Network
from halves.model.problems import Paths
from halves.model.work import Job, Key

MOST_MIDDLES = 1024
MOST_STEPS = 8

_FULL_ENTRY = 2**31
_BLOCK = 16  # middles
_SPLIT_GROWTH = 1.5  # for each element of a set
_SKEW = 12  # the largest term against the mean


class _Terms:
    """The slices in one process share their tables. A copy that is sent to another process starts without."""

    def __init__(self, left: Side, right: Side) -> None:
        self._sides, self._lock = (left, right), threading.Lock()
        self._tables: AllMiddles | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Terms, self._sides

    def __call__(self, key: Key, _modulus: int, control: Control) -> list[int]:
        with self._lock:
            if self._tables is None:
                self._tables = AllMiddles.tabulate(*self._sides, native.TUNING, control)
        return [self._tables.terms(key[0], key[1], native.TUNING, control)]


def offer(problem: Paths, budget: Budget) -> Offer:
    network, length = problem.network, problem.sizes.high
    if network.order > MOST_MIDDLES:
        raise MethodError(f"it takes at most {MOST_MIDDLES:,} vertices")
    arms = arms_of(network, *problem.ends)
    cuts = [(before, length - before) for before in arms.cuts(length, MOST_SHIFT // 2 if problem.ends else 0)]
    cuts = [cut for cut in cuts if all(1 <= steps <= MOST_STEPS for steps in _steps(arms, *cut))]
    if not cuts:
        raise MethodError(f"it takes halves of 1 to {MOST_STEPS} free vertices")
    cuts = [cut for cut in cuts if fit_entries(network, max(cut))]
    if not cuts or not (moduli := moduli_of(problem)).one_word:
        raise MethodError("the numbers may be too large for it")
    return min((_offer(arms, moduli, *cut) for cut in cuts), key=lambda offer: offer.seconds)


def job(problem: Paths, plan: JobPlan) -> Job:
    back, forth, _ = arms = arms_of(problem.network, *problem.ends)
    before, names, word = plan.parameters["before"], plan.parameters["names"], native.modulo(plan.moduli.each[0])
    first, second = _steps(arms, before, problem.sizes.high - before)
    left = right = back.inward_side(first, forth, second + 1).renamed(names).converted(word)
    if back is not forth or first != second:
        right = forth.inward_side(second, back, first + 1).renamed(names).converted(word)
    return modular_job(_Terms(left, right), plan, divisor=problem.senses)


def _steps(arms: Arms, before: int, after: int) -> tuple[int, int]:
    return before - arms.back.least_edges, after - arms.forth.least_edges


def fit_entries(network: Network, edges: int) -> bool:
    """Whether the walks of up to so many edges that start or end at any one vertex weigh under 2^31."""
    for arcs in [network.outgoing, network.incoming][: 1 + network.directed]:
        weights = 1.0 if arcs.weights is None else np.minimum(np.abs(arcs.weights), _FULL_ENTRY).astype(float)
        tails, walks = arcs.neighbours.owners, np.ones(network.order)
        for _ in range(edges):
            # Floats hold these integers exactly. The floor of 1 covers shorter walks, and factors of 0.
            walks = np.bincount(tails, np.maximum(weights, 1) * walks[arcs.neighbours.items], network.order).clip(1)
            if walks.max() >= _FULL_ENTRY:
                return False
    return True


def _offer(arms: Arms, moduli: Moduli, before: int, after: int) -> Offer:
    (back, forth, _), both, order = arms, _steps(arms, before, after), arms.back.network.order
    blocks, works, memory, uses = math.ceil(order / _BLOCK), [{"call": 1 + order / 16}], 0.0, np.zeros(order)
    for arm, steps in dict.fromkeys([(back, both[0]), (forth, both[1])]):
        kinds = binomial(order, steps)
        paths = arm.counts.sets(arm.counts.paths(steps - 1), steps - 1)
        halves = float(distinct(paths.sum(), kinds * steps))
        sets = float(distinct(halves / (2 if back is forth else 1), kinds))
        placed, split = halves * (steps + 1), sets * _SPLIT_GROWTH ** (min(both) - 1)
        works.append({"tabled vertex": placed, "tabled block": placed * blocks})
        works.append({"split set": split, "split block": split * blocks})
        memory += 24 * halves + min(_SKEW / order, 1) * sets * (4 * _BLOCK * blocks + 64)
        uses += arm.counts.visits(steps - 1)
    whole, shares = costs.total(*works), work.term_shares(-np.sort(-uses))

    def plan() -> JobPlan:
        groups = ranges_of(shares * costs.seconds(whole), slice_count(costs.seconds(whole)))
        return JobPlan(groups, int(memory), moduli, {"before": before, "names": native.commonest_first(uses)})

    return Offer(whole, int(memory), plan, most_cores=max(order / _SKEW, 2))
