"""Samples from the tables of `frontier`, which know neither costs nor required vertices and edges.

Draws that break those are rejected. If many are, the weights are tilted: up at what is required, which changes no
structure's share, and down by the cost, which a last lot takes back. Another takes back the colours that were chosen
for elements which no member uses.
"""

import math
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate

import numpy as np

from halves.methods.engine import Budget, JobPlan, sharing
from halves.methods.engines import engines_called
from halves.model.constrained import Constrained, Routes, Selections
from halves.model.errors import MethodError
from halves.model.problems import Problem
from halves.model.rows import Integers, Longs
from halves.planner.choice import Choice
from halves.questions.rejection import Structure
from halves.questions.routes import with_fixed_ends
from halves.questions.selections import uncoloured
from halves.runtime.limits import poll
from halves.runtime.watching import watched
from halves.structure.networks import plain_problem, usable_network

_ENGINES = "frontier/simpath", "frontier/transfer-matrix"  # those for twins draw no samples
_MOST_PARTS = 3 * 10**6  # of one batch
_MOST_TRIES = 10_000  # for one sample; branching is quicker than more
_LEAST_BATCH, _FAIR_SHARE, _MOST_TILTINGS = 200, 0.1, 8
_TILT_UNIT, _MOST_PRICE_STEP, _ROUNDING = 2**10, 3, 1e-9


class Tables:
    def __init__(self, problem: Constrained, denominator: int, budget: Budget) -> None:
        """Raises MethodError if it can't draw these."""
        if isinstance(problem, Routes) and (problem.chordless or problem.sizes.low < 1 + 2 * problem.closed):
            raise MethodError("the tables don't hold these structures")
        self._problem, self._denominator, self._memory = problem, denominator, budget.memory
        self._memo: dict[object, object] = {}
        self._whole = whole = problem
        if isinstance(problem, Routes) and not problem.closed:
            # With both ends fixed, every route has as many edges at a required vertex.
            self._whole = whole = with_fixed_ends(problem, always=bool(problem.through))
        self._colours: Counter[int] = Counter()  # how many each element can get
        if isinstance(problem, Selections) and problem.colours is not None:
            self._whole = whole = _with_chosen_colours(problem, denominator)
            choosers = np.flatnonzero(whole.usable)[problem.usable.sum() :]
            self._colours.update(min(row) for row in whole.members.take(choosers))
        self._required: list[list[int]] = []  # a structure holds a part of each
        if isinstance(whole, Routes):
            at_vertices = (np.flatnonzero((whole.tails == each) | (whole.heads == each)) for each in whole.through)
            self._required = [*(edges.tolist() for edges in at_vertices), *map(list, whole.through_edges)]
        self._shares = np.zeros(len(whole.usable))  # of the budget
        if whole.costs is not None:
            self._shares[:] = [min(cost, whole.max_cost + 1) / (whole.max_cost + 1) for cost in whole.costs.tolist()]
        engines = [engine for name in _ENGINES for engine in engines_called(name)]
        with sharing(self._memo):
            self._choice = Choice.among(engines, _plain(whole)[0], budget)
        self.seconds = self._choice.offer.seconds

    def draw(self, found: list[Structure], size: int, chance: random.Random) -> None:
        """Adds to `found` until it has so many, if there are any. Raises MethodError if too many are rejected."""
        whole, tries, kept = self._whole, 0, 0
        most, bonus, price, tiltings = max(_MOST_PARTS // (whole.sizes.high + 1), size), 0, 0.0, 0
        with sharing(self._memo):
            plan = self._choice.offer.plan()
        while (wanted := size - len(found)) > 0:
            if (allowed := _MOST_TRIES * (kept + 1)) <= tries:
                raise MethodError("too few of the structures keep to the constraints")
            batch = min(wanted * (5 * tries + 4) // (4 * kept + 4), most, max(allowed, size))
            batch = max(batch, _LEAST_BATCH) if self._required or whole.costs is not None else batch
            if not (draws := self._drawn(plan, *self._tilts(bonus, price), batch, chance)):
                return
            holding = draws
            for group in map(set, self._required):
                poll()
                holding = [parts for parts in holding if not group.isdisjoint(parts)]
            fitting = [parts for parts in holding if self._is_affordable(parts) and self._is_kept(parts, price, chance)]
            found += (new := self._structures(fitting, chance))[:wanted]
            tries, kept = tries + batch, kept + len(new)
            seldom_holds = len(holding) < _FAIR_SHARE * batch
            is_dear = sum(map(self._is_affordable, draws)) < _FAIR_SHARE * batch
            if tiltings < _MOST_TILTINGS and (seldom_holds or is_dear):
                tries, kept, tiltings, bonus = 0, 0, tiltings + 1, bonus + seldom_holds
                price += self._price_step(draws) if is_dear else 0

    def _price_step(self, draws: list[list[int]]) -> float:
        """Newton's, towards a price at which the mean cost is the budget."""
        sums = np.array([self._shares[parts].sum() for parts in draws])
        step = max(sums.mean() - 1, 0) / max(sums.var(), _ROUNDING)
        return float(min(step, _MOST_PRICE_STEP / self._shares.max()))

    def _discounts(self, price: float) -> Longs:
        """For each part, at least e^(−price · its share of the budget), in units of the tilt."""
        discounts: Longs = np.floor(_TILT_UNIT * np.exp(-price * self._shares)).astype(np.int64) + 1
        return discounts

    def _tilts(self, bonus: int, price: float) -> tuple[Integers | None, int]:
        """The tilted weights, and their denominator."""
        if not (bonus or price):
            return self._whole.weights, self._denominator
        weights = np.ones(len(self._whole.usable), object) * (1 if self._whole.weights is None else self._whole.weights)
        for group in self._required:
            weights[group] *= 2**bonus
        if not price:
            return weights, self._denominator
        return weights * self._discounts(price), self._denominator * _TILT_UNIT

    def _drawn(
        self, plan: JobPlan, weights: Integers | None, unit: int, batch: int, chance: random.Random
    ) -> list[list[int]]:
        plain, copies = _plain(replace(self._whole, weights=weights))
        plan = replace(plan, parameters={**plan.parameters, "unused": unit if self._whole.sizes.summed else 1})
        (draws,) = watched(
            [partial(self._choice.engine.draw, plain, plan, batch, chance.getrandbits(64))], self._memory
        )
        chance.shuffle(draws)

        def one_of(edges: list[int]) -> int:
            if len(edges) == 1:
                return edges[0]
            sums = list(accumulate([1] * len(edges) if weights is None else weights[edges].tolist()))
            return edges[bisect_right(sums, chance.randrange(sums[-1]))]

        return [[one_of(copies[part]) for part in parts] for parts in draws] if copies else draws

    def _is_affordable(self, parts: list[int]) -> bool:
        poll()
        return self._whole.costs is None or sum(self._whole.costs[parts].tolist()) <= self._whole.max_cost

    def _is_kept(self, parts: list[int], price: float, chance: random.Random) -> bool:
        """No structure within the budget has a discount as deep as e^(−price)."""
        if not price:
            return True
        halvings, rest = divmod(price / math.log(2), 1)
        odds: Fraction = Fraction(2**-rest * (1 - _ROUNDING * (1 + price))) / 2 ** int(halvings)
        odds *= Fraction(_TILT_UNIT ** len(parts), math.prod(self._discounts(price)[parts].tolist()))
        return chance.randrange(odds.denominator) < odds.numerator

    def _structures(self, draws: list[list[int]], chance: random.Random) -> list[Structure]:
        problem, whole = self._problem, self._whole
        if isinstance(problem, Selections):
            covers = ([part for part in parts if part < len(problem.members)] for parts in draws)
            return [parts for parts in covers if not self._colours or not chance.randrange(self._ways(problem, parts))]
        assert isinstance(whole, Routes)
        ends, structures = (whole.tails.tolist(), whole.heads.tolist()), []
        for edges in draws:
            poll()
            vertices, edges = _in_order(whole, edges, *ends)
            vertices = [vertex for vertex in vertices if vertex < problem.order]
            if problem is whole or not problem.is_reverse(vertices[0], vertices[-1]):
                structures.append([vertices[0], *(edge for edge in edges if edge < len(problem.tails))])
        return structures

    def _ways(self, problem: Selections, parts: list[int]) -> int:
        """The choices of colours that go with these members."""
        poll()
        held = set(problem.members.take(np.array(parts, np.int64)).items.tolist())
        return math.prod(colours for element, colours in self._colours.items() if element not in held)


def _with_chosen_colours(problem: Selections, denominator: int) -> Selections:
    """New members choose the colours. Those of negative weight, which make a count right, can't be drawn."""
    whole = uncoloured(problem)
    assert whole.weights is not None
    weights = whole.weights.astype(object)
    weights[len(problem.members) :] *= denominator
    return replace(whole, weights=np.maximum(weights, 0)).only(weights > 0)


def _plain(problem: Constrained) -> tuple[Problem, dict[int, list[int]]]:
    """What the engine takes, and the parallel edges that each of its edges stands for."""
    if not isinstance(problem, Routes):
        return replace(problem, costs=None), {}
    if (plain := plain_problem(problem, simple := usable_network(problem))) is None:
        raise MethodError("there are no such routes")
    copies = defaultdict(list)
    for edge, group in enumerate(simple.merged_into.tolist()):
        copies[group].append(edge)
    return plain, copies


def _in_order(problem: Routes, edges: list[int], tails: list[int], heads: list[int]) -> tuple[list[int], list[int]]:
    """The vertices and the edges of a route from its start, given its edges in any order."""
    at: defaultdict[int, list[int]] = defaultdict(list)
    for edge in edges:
        at[tails[edge]].append(edge)
        at[heads[edge]].append(edge)
    ends = [vertex for vertex, own in at.items() if len(own) == 1] or [tails[edges[0]]]
    if problem.directed:
        ends = [vertex for vertex in ends if tails[at[vertex][0]] == vertex]
    start = problem.sources[0] if problem.sources else min(set(ends) - set(problem.targets or ()))
    vertices, route = [start], [at[start][0]]
    while True:
        vertices.append(tails[route[-1]] ^ heads[route[-1]] ^ vertices[-1])
        if len(route) == len(edges):
            return vertices, route
        route.append(sum(at[vertices[-1]]) - route[-1])
