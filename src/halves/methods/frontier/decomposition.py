"""The search for a decomposition, which goes on in ever longer rounds for as long as it costs little beside the count.

Each round looks for a sweep of small pathwidth and for a tree of small treewidth, and anneals the tree that a simple
model likes best. The model knows nothing of planarity or of a limit on length, so trials have the last word.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from halves._native import frontier
from halves.methods import costs
from halves.methods.frontier.forecast import Forecast, forecast_of
from halves.methods.frontier.specification import Leaves, Specification
from halves.model.errors import MethodError
from halves.model.rows import Floats, Indices, Rows

_STEP = "frontier search step"
_FIRST_ROUND, _MOST_STEPS, _MOST_STEPS_IN_VAIN = 5e4, 1e9, 5e7
_OUT_OF_REACH = 1e16  # steps' worth of counting
_OWN_SHARE, _RIVAL_SHARE = 0.2, 0.05  # a better decomposition repays its search, but only if this engine is chosen
_STEPS_PER_PASS = 240  # for each arc, to move every element once
_WIDEST_TREE = 40
_MOST_LEAVES_EACH = 10
_SAMPLES = 192, 50_000  # the fewest and the most states of a trial's tables
_HEATS = 0.1, 0.3, 0.03


class Model(NamedTuple):
    """See cpp/frontier/search.hpp."""

    once: float
    often: float
    forgotten: float
    met: float
    closing: float


class Space(NamedTuple):
    """Where to search. With `leaves` a decomposition is a tree of them; without, an order of the elements."""

    neighbours: Rows
    model: Model
    specify: Callable[[Indices], list[Specification]]  # of a decomposition; the first is the bulk of the work
    leaves: Leaves | None
    most_width: int = 0
    ends: tuple[int, ...] = ()  # elements near which a sweep may well start
    relevance: Floats | None = None  # of each element, if a limit on length keeps the tables small
    tags: Indices = np.empty(0, np.int32)
    moves_per_cost: float = 0  # of the model's, where that can be trusted


@dataclass(eq=False)
class Candidate:
    decomposition: Indices
    score: float  # the logarithm of the model's cost
    forecast: Forecast | None = field(default=None, repr=False)


def best_decomposition(space: Space, rival_seconds: float, cores: int) -> tuple[Indices, Forecast]:
    search, allowance = _Search(space), _FIRST_ROUND
    while True:
        search.play_round(allowance)
        allowance = max(2 * allowance, 1.5 * search.spent)
        if search.spent + allowance > search.worth(costs.affordable(_STEP, rival_seconds), cores):
            break
    if not search.leaders or not (forecast := search.leaders[0].forecast):
        raise MethodError("every decomposition that was tried is too wide")
    return search.leaders[0].decomposition, forecast.scaled(search.doubt() ** 0.5)


class _Search:
    def __init__(self, space: Space) -> None:
        self.space, self.spent = space, 0.0
        self.leaders: list[Candidate] = []  # the best first
        self._size, self._arcs = len(space.neighbours), len(space.neighbours.items) + len(space.neighbours)
        self._limited = space.relevance is not None
        self._relevance = np.ones(self._size) if space.relevance is None else space.relevance
        self._chance, self._seed, self._rounds, self._sample = random.Random(0), 0, 0, _SAMPLES[0]
        self._order, self._order_score = np.empty(0, np.int32), math.inf
        self._tree = Candidate(self._order, math.inf)  # the model's favourite

    def worth(self, rival: float, cores: int) -> float:
        """The steps that the whole search may take, while the other cores wait."""
        if not self.leaders or not (forecast := self.leaders[0].forecast):
            return min(_RIVAL_SHARE * rival / cores, _MOST_STEPS_IN_VAIN) / 4
        own = costs.affordable(_STEP, forecast.seconds) * self.doubt()
        most = max(_MOST_STEPS * min(_OUT_OF_REACH / 1000 / own, 1) ** 0.5, _MOST_STEPS_IN_VAIN)
        hope = min(max(rival / own, 1e-4), 1) ** 0.25
        return min(_OWN_SHARE * own / min(cores, 16), hope * min(_RIVAL_SHARE * rival / cores, most))

    def doubt(self) -> float:
        """How many times too low the leader's trial may well be. Of many trials, the one that errs most tends to win."""
        leader = self.leaders[0]
        if not leader.forecast or leader.forecast.exact:
            return 1
        if self._limited:
            return max(leader.forecast.most_states / self._sample, 1) ** 0.4
        return max(self.space.moves_per_cost * math.exp(min(leader.score, 80)) / leader.forecast.moves, 1)

    def play_round(self, allowance: float) -> None:
        self._rounds += 1
        fresh = [*self._sweeps(allowance / 4), *self._trees(allowance / 3)]
        entries = self.leaders + [each for each in fresh if len(each.decomposition)]
        least = min((each.score for each in entries), default=0)
        entries = [each for each in entries if each.score < least + (4 if self._limited else 1)]
        if self.leaders and (known := self.leaders[0].forecast):
            steps = costs.affordable(_STEP, known.spent) * len(entries)
            self._sample = int(np.clip(self._sample * allowance / 3 / steps, self._sample, _SAMPLES[1]))
        elif len(entries) > 1:
            entries = [min(entries, key=lambda each: each.score)]
        best = _OUT_OF_REACH * 1e6
        for entry in entries:
            if not (entry.forecast and entry.forecast.exact):
                entry.forecast = forecast_of(self.space.specify(entry.decomposition)[0], self._sample, best)
                self.spent += costs.affordable(_STEP, entry.forecast.spent) if entry.forecast else self._arcs
        self.leaders = sorted((each for each in entries if each.forecast), key=self._rank)[: 1 + self._limited]

    def _rank(self, entry: Candidate) -> float:
        """A trial's errors are noise, so the model keeps a say."""
        assert entry.forecast
        return math.log(entry.forecast.seconds) + (0.3 if self._limited else 2) * entry.score

    def _sweeps(self, allowance: float) -> Iterator[Candidate]:
        """Tries fresh orders, and then ones that begin or end as the narrowest does."""
        start, before = self.spent, self._order_score
        passes = int(np.clip(allowance // (_STEPS_PER_PASS * self._arcs), 1, 10))
        while self.spent <= start + allowance:
            if self.spent > start + allowance / 2:
                order = self._order[:: self._chance.choice([1, -1])]
                prefix = order[: 1 + int(len(order) * self._chance.uniform(0.1, 1.3))].copy()
            else:
                prefix = self._root()
            order, score = self._ordered(prefix, passes, max(allowance, 30 * self._arcs))
            if score < self._order_score:
                self._order, self._order_score = order, score
        if self._order_score < before - 0.01:
            yield self._along(self._order, self._order_score)
            if self._rounds > 2:
                yield self._along(self._order[::-1], self._order_score)
        # Breadth-first orders beat narrower ones under a tight limit.
        for _ in range(2 * (self._limited and self._rounds in (3, 5))):
            yield self._along(*self._ordered(self._root(), 0, 0))

    def _root(self) -> Indices:
        """Most are on the rim: as far as can be from an end, or from any element."""
        ends, turn = self.space.ends, self._seed % 8
        root = np.array([ends[turn % len(ends)] if ends and turn < 4 else self._chance.randrange(self._size)], np.int32)
        self._seed -= turn < 6
        return self._ordered(root, 0, 0)[0][-1:].copy() if turn < 6 else root

    def _ordered(self, prefix: Indices, passes: int, steps: float) -> tuple[Indices, float]:
        space = self.space
        order, score, work = frontier.sweep_order(
            space.neighbours, self._relevance, space.tags, space.model, prefix, self._seed % 2**32, passes, int(steps)
        )
        self._seed += 1
        self.spent += work + 4000
        return order, score

    def _along(self, order: Indices, score: float) -> Candidate:
        """An order's cuts count the elements behind them. Eliminating in reverse leaves just those open."""
        return self._eliminated(order[::-1].copy()) if self.space.leaves else Candidate(order.copy(), score)

    def _eliminated(self, order: Indices) -> Candidate:
        return self._made(*frontier.eliminated(*self._leaves(), order, self.space.most_width))

    def _trees(self, allowance: float) -> Iterator[Candidate]:
        if not self.space.leaves or (self._rounds > 1 and self._tree.score == math.inf):
            return
        start, before = self.spent, self._tree
        while self.spent <= start + allowance / 8:
            order, _, work = frontier.least_fill_order(
                self.space.neighbours, self._chance.getrandbits(32), _WIDEST_TREE
            )
            self.spent += work + 2000
            if len(order):
                self._eliminated(order)
        # The model can't tell that many leaves on few elements exclude each other, and would spread them out.
        if 0 < len(self._tree.decomposition) < min(allowance / 100, 2 * _MOST_LEAVES_EACH * self._size):
            heat, seed = _HEATS[self._rounds % len(_HEATS)], self._chance.getrandbits(32)
            self._made(*frontier.annealed(*self._leaves(), self._tree.decomposition, seed, heat, int(allowance)))
        if self._tree.score < before.score - 0.05:
            yield self._tree

    def _leaves(self) -> tuple[Rows, Floats, Model]:
        assert self.space.leaves
        return self.space.leaves.scopes, np.log(np.diff(self.space.leaves.starts)), self.space.model

    def _made(self, children: Indices, score: float, work: int) -> Candidate:
        self.spent += work + 10 * len(children) + 2000
        candidate = Candidate(children, score)
        if len(children) and score < self._tree.score:
            self._tree = candidate
        return candidate
