"""The search for a decomposition, which goes on in ever longer rounds for as long as it costs little beside the count.

Each round looks for a sweep of small pathwidth and for a tree of small treewidth, and anneals the tree that a simple
model likes best. The model knows little of a limit on length, so then counts under a lower limit choose instead.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from halves._native import frontier
from halves.methods import costs
from halves.methods.frontier.forecast import Forecast, forecast_of
from halves.methods.frontier.specification import Degrees, Leaves, Route, Specification
from halves.model.errors import MethodError
from halves.model.rows import Floats, Indices, Rows

_STEP = "frontier search step"
_FIRST_ROUND, _MOST_STEPS, _MOST_STEPS_IN_VAIN = 5e4, 6e8, 5e7
_OUT_OF_REACH, _MOST_MOVES = 1e12, 1e24  # the former in steps' worth of counting
_MORE_LENGTHS = 2  # that a state really has, than in a trial with elements kept unused
_STEPS_PER_MOVE = 6
_CLOSE_BEHIND, _FAR_BEHIND = 1.5, 6  # in score
_FADING, _CEILING = 12, 4  # of the extrapolation from a lower limit
_OWN_SHARE, _RIVAL_SHARE = 0.12, 0.05  # a better decomposition repays its search, but only if this engine is chosen
_LIMITED_SHARE = 0.08  # under a limit the model is a poor guide, so a long search gains little
_TRIAL_STEPS = 60  # of the least trial, for each leaf and each unit of the score, which follows the width
_PROMISING = 20  # times a rival: an upper bound from the model that is worth a trial
_OPEN_ROUNDS = 3  # in which every candidate is tried under a lower limit
_LOOSE = 8  # a limit is, if it saves less than this factor
_STEPS_PER_PASS, _STEPS_PER_SIDE = 120, 20  # for each arc: to move every element once, and to find a board's side
_WIDEST_TREE = 40
_CROWDED = 10  # leaves for each element
_SHORTFALL, _SHORTFALL_STATES = 4, 80_000  # a trial is at most so many times too low, plus so many over its sample
_SAMPLES = 192, 50_000  # the fewest and the most states of a trial's tables
_HEATS = 0.1, 0.3, 0.03


class Model(NamedTuple):
    """See cpp/frontier/search.hpp."""

    once: float
    often: float
    forgotten: float
    met: float
    closing: float
    state: float = 0.6


class Limit(NamedTuple):
    """A limit on length that keeps the tables small."""

    slack: int  # its excess over the shortest solution
    relevance: Floats  # of each element, from 0 to 1


class Space(NamedTuple):
    """Where to search. With `leaves` a decomposition is a tree of them; without, an order of the elements."""

    neighbours: Rows
    model: Model
    specify: Callable[[Indices], list[Specification]]  # of a decomposition; the first is the bulk of the work
    leaves: Leaves | None
    most_width: int = 0
    ends: tuple[int, ...] = ()  # elements near which a sweep may well start
    limit: Limit | None = None
    tags: Indices = np.empty(0, np.int32)
    moves_per_cost: float = 1  # of the model's
    most_cost: float = math.inf  # of any decomposition
    trust: float = 0.5  # the model's weight against a trial that says less
    sweeps: bool = False  # only those, since a join of two large tables would be far slower


@dataclass(eq=False)
class Candidate:
    decomposition: Indices
    score: float  # the logarithm of the model's cost
    tightened: Forecast | None = None  # of a count under a lower limit


def best_decomposition(space: Space, rival_seconds: float, cores: float) -> tuple[Indices, Forecast]:
    search, allowance = _Search(space, costs.affordable(_STEP, rival_seconds), cores), _FIRST_ROUND
    while True:
        search.play_round(allowance)
        allowance = max(2 * allowance, search.spent)
        if search.spent + allowance > search.worth():
            break
    if search.leader is None:
        raise MethodError(search.refusal)
    return search.leader.decomposition, search.forecast


class _Search:
    forecast: Forecast  # of the leader
    doubt: float  # how many times too low that may well be

    def __init__(self, space: Space, rival: float, cores: float) -> None:
        self.space, self.spent, self._rival, self._cores = space, 0.0, rival, cores
        self.refusal = "every decomposition that was tried is too wide"
        self._tight: Candidate | None = None  # the best under a lower limit
        self._beaten = math.inf  # the least score of those that did far worse
        self.leader: Candidate | None = None
        self._size, self._arcs = len(space.neighbours), len(space.neighbours.items) + len(space.neighbours)
        self._crowded = space.leaves is not None and len(space.leaves.scopes) > _CROWDED * self._size
        self._relevance = space.limit.relevance if space.limit else np.ones(self._size)
        self._chance, self._seed, self._rounds, self._sample = random.Random(0), 0, 0, _SAMPLES[0]
        self._order, self._order_score, self._sides = np.empty(0, np.int32), math.inf, 0
        self._tree = Candidate(self._order, math.inf)  # the model's favourite
        self._short = max(space.limit.slack // 2, 1) if space.limit else 0  # steps of 2 that the limit is lowered by
        self._ratio = 1.0  # by which the last such step raised the moves

    def worth(self) -> float:
        """The steps that the whole search may take, while the other cores wait."""
        spare = _RIVAL_SHARE * self._rival / self._cores
        if self.leader is None:
            return min(spare, _MOST_STEPS_IN_VAIN) / 4
        own = costs.affordable(_STEP, self.forecast.seconds) * self.doubt
        most = max(_MOST_STEPS * min(_OUT_OF_REACH / own, 1) ** 0.5, _MOST_STEPS_IN_VAIN)
        hope = min(max(self._rival / own, 1e-4), 1) ** 0.25
        share = _LIMITED_SHARE / self.doubt**0.5 if self.space.limit and self.forecast.known else _OWN_SHARE
        return min(share * own / min(self._cores, 16), hope * min(spare, most))

    def play_round(self, allowance: float) -> None:
        self._rounds += 1
        fresh = [
            each for each in (*self._sweeps(allowance / 3), *self._trees(allowance / 3)) if len(each.decomposition)
        ]
        if self.leader and not (fresh or self.space.leaves or self.space.limit):
            # The model can't tell an order from its reverse, and the smaller trials of earlier rounds may have erred.
            fresh.append(self._along(self.leader.decomposition[::-1], self.leader.score))
        entries = sorted([self.leader, *fresh] if self.leader else fresh, key=lambda each: each.score)
        if not entries:
            return
        if not self.leader and not self._deserves_trial(entries[0]):
            self.refusal = "another engine would be done before this one had tried a decomposition"
            return
        if self.space.limit:
            best = self._best_under_limit(entries, allowance / 3)
            if not self._short and best.tightened:
                self.leader, self.forecast, self.doubt = best, best.tightened, 1
                return
            # As the limit rises, the narrowest decomposition levels off first.
            catches_up = (
                self._modelled(entries[0]) / _CEILING < self._extrapolated(best, self._modelled(best)) < math.inf
            )
            entries = [best, entries[0]][: 1 + (catches_up and entries[0] is not best)]
        else:
            entries = [each for each in entries if each.score < entries[0].score + _CLOSE_BEHIND]
        if self.leader:
            steps = costs.affordable(_STEP, self.forecast.spent) * len(entries)
            self._sample = int(np.clip(self._sample * allowance / 4 / steps, self._sample, _SAMPLES[1]))
        least = math.inf
        for entry in entries:
            known = entry is self.leader and self.forecast.exact
            if forecast := self.forecast if known else self._trial(entry, self._sample, _MOST_MOVES):
                forecast, doubt = self._corrected(entry, forecast)
                # Trials err, so the model has a say. But it knows nothing of a limit, under which they err low.
                rank = math.log(forecast.seconds) + (math.log(doubt) / 4 if self.space.limit else entry.score / 2)
                if rank < least and (forecast.known or not self.space.limit or entry is entries[0]):
                    least, self.leader, self.forecast, self.doubt = rank, entry, forecast, doubt

    def _deserves_trial(self, entry: Candidate) -> bool:
        """Either a trial costs little beside the rival, or the model says that this engine may well be quicker."""
        leaves = len(self.space.leaves.scopes) if self.space.leaves else self._arcs / 2
        # The model knows nothing of a limit, which takes more trials, but between two fixed ends often saves most.
        trials = 3 if self.space.limit and len(self.space.ends) < 2 else 1
        cheap = trials * leaves * entry.score * _TRIAL_STEPS < _RIVAL_SHARE * self._rival * (1 + len(self.space.ends))
        return cheap or self._modelled(entry) < _PROMISING * self._rival

    def _trial(self, entry: Candidate, sample: float, most_moves: float, lowered: int = 0) -> Forecast | None:
        specification = self.space.specify(entry.decomposition)[0]
        low, high, graded, stride = specification.degrees
        degrees = Degrees(max(low - lowered, 0), max(high - lowered, 0), graded, stride)
        forecast, seconds = forecast_of(specification._replace(degrees=degrees), int(sample), most_moves)
        if forecast and not forecast.known and degrees.low:  # with elements kept unused, no state gets to that degree
            forecast, more = forecast_of(
                specification._replace(degrees=degrees._replace(low=0)), int(sample), most_moves
            )
            seconds += more
        self.spent += costs.affordable(_STEP, seconds)
        return forecast

    def _best_under_limit(self, entries: list[Candidate], allowance: float) -> Candidate:
        """Runs whole counts under a lower limit, which is raised as the allowance grows."""
        most = max(allowance / _STEPS_PER_MOVE, 20 * len(entries[0].decomposition))
        best = self._tight or entries[0]
        for entry in entries:
            resembles_loser = self._rounds > _OPEN_ROUNDS and self._beaten - 0.5 < entry.score < best.score - 1
            if entry.tightened is None and entry.score < entries[0].score + _FAR_BEHIND and not resembles_loser:
                limit = 2 * (best.tightened.moves if best.tightened else 2 * most)
                entry.tightened = self._trial(entry, limit, limit, 2 * self._short)
                if best.tightened and not entry.tightened:
                    self._beaten = min(self._beaten, entry.score)
            best = min(best, entry, key=self._rank)
        while best.tightened and self._short and best.tightened.moves * self._ratio < most:
            limit = 2 * max(most, 4 * best.tightened.moves)
            if not (looser := self._trial(best, limit, limit, 2 * self._short - 2)):
                self._ratio = limit / best.tightened.moves
                break
            self._ratio, best.tightened = max(looser.moves / best.tightened.moves, 1), looser
            self._short -= 1
        for entry in (*entries, self._tree):
            entry.tightened = entry.tightened if entry is best else None
        self._tight = best
        return best

    def _modelled(self, entry: Candidate) -> float:
        """The moves without any limit."""
        return self.space.moves_per_cost * min(math.exp(min(entry.score, 80)), self.space.most_cost)

    def _extrapolated(self, entry: Candidate, ceiling: float) -> float:
        """The moves under the true limit. Each step up to it adds less than the last, and they level off."""
        if not (entry.tightened and self.space.limit):
            return math.inf
        reached = self.space.limit.slack / 2 - self._short + _FADING
        gain = math.log(self._ratio) * float((reached / (reached + np.arange(1, self._short + 1))).sum())
        ceiling *= _CEILING / entry.tightened.moves
        return float(entry.tightened.moves * (1 + (math.expm1(min(gain, 60) + 1e-9) ** -0.5 + ceiling**-0.5) ** -2))

    def _rank(self, entry: Candidate) -> float:
        cost = entry.tightened.seconds / entry.tightened.moves if entry.tightened else 1
        return cost * self._extrapolated(entry, self._modelled(entry))

    def _corrected(self, leader: Candidate, forecast: Forecast) -> tuple[Forecast, float]:
        """Holds a trial with cut tables against the model, and against the trend of the counts under lower limits."""
        if forecast.exact:
            return forecast, 1
        excess = self._modelled(leader) / forecast.moves
        if not self.space.limit or (excess < _LOOSE and not (leader.tightened and self._ratio > 1)):
            trust = self.space.trust - (0.5 if excess < 1 else 0.25 if self.space.limit else 0)
            doubt = min(excess, _SHORTFALL + _SHORTFALL_STATES / self._sample) ** trust
            specification = self.space.specify(leader.decomposition)[0]
            short = specification.degrees.graded and isinstance(specification.rules, Route) and not self.space.limit
            # The least trials can be low by any factor, so one that is far below the model calls for a larger.
            least = excess**0.2 if self._sample < 2 * _SAMPLES[0] else 0
            corrected = forecast.scaled(doubt, _MORE_LENGTHS if short else 1)
            return corrected, max(doubt, least, 2 + 2 * _SAMPLES[0] / self._sample)
        doubt = 1.3 ** min(self._short, 15)
        if not leader.tightened or self._ratio == 1:
            return replace(forecast, known=False), doubt
        # In a wide graph the trend has hardly begun under the lower limits, and the trial knows better.
        moves = self._extrapolated(leader, max(self._modelled(leader), forecast.moves))
        moves = max(moves, (moves * forecast.moves) ** 0.5, forecast.moves / 2)
        shape = forecast if moves < _LOOSE * forecast.moves and forecast.known else leader.tightened
        return shape.scaled(moves / shape.moves), doubt

    def _sweeps(self, allowance: float) -> Iterator[Candidate]:
        """Tries fresh orders, and then ones that begin or end as the narrowest does."""
        start, before = self.spent, self._order_score
        passes = int(np.clip(allowance // (_STEPS_PER_PASS * self._arcs), 1, 10))
        if self._rounds == 1 and not self.space.limit:  # boards often come row by row
            self._keep(*self._ordered(np.arange(self._size, dtype=np.int32)[::-1].copy(), 0, 0))
            start = self.spent
        if self._rounds > 1 and allowance > _STEPS_PER_SIDE * self._arcs and self._sides < 2:
            self._sides += 1
            self._keep(*self._ordered(self._side(), 0, 0))
        while self.spent <= start + allowance:
            if self.spent > start + allowance / 2:
                order = self._order[:: self._chance.choice([1, -1])]
                prefix = order[: 1 + int(len(order) * self._chance.uniform(0.1, 1.3))].copy()
            else:
                prefix = self._root()
            self._keep(*self._ordered(prefix, passes, max(allowance, 15 * self._arcs)))
        if self._order_score < before - 0.01:
            yield self._along(self._order, self._order_score)
            if self._rounds > 2:
                yield self._along(self._order[::-1], self._order_score)
        # Breadth-first orders beat narrower ones under a tight limit.
        for _ in range(2 * (self.space.limit is not None and self._rounds in (2, 4))):
            yield self._along(*self._ordered(self._root(), 0, 0))

    def _keep(self, order: Indices, score: float) -> None:
        if score < self._order_score:
            self._order, self._order_score = order, score

    def _root(self) -> Indices:
        """Most are on the rim: as far as can be from an end, or from any element."""
        ends, turn = self.space.ends, self._seed % 8
        root = np.array([ends[turn % len(ends)] if ends and turn < 4 else self._chance.randrange(self._size)], np.int32)
        self._seed -= turn < 6
        return self._ordered(root, 0, 0)[0][-1:].copy() if turn < 6 else root

    def _side(self) -> Indices:
        """A shortest path between neighbouring corners. On a board, the layers around it are the rows, whereas a greedy
        order takes the diagonals."""
        corner = self._farthest(self._chance.randrange(self._size))
        order = self._ordered(np.array([corner], np.int32), 0, 0)[0]
        places, path = np.argsort(order), [self._farthest(self._farthest(*{corner, order[-1]}))]
        rows, earliest = self.space.neighbours, places.copy()
        np.minimum.at(earliest, rows.owners, places[rows.items])
        while (step := int(order[earliest[path[-1]]])) != path[-1]:
            path.append(step)
        return np.array(path, np.int32)

    def _farthest(self, *elements: int) -> int:
        return int(self._ordered(np.array(elements, np.int32), 0, 0)[0][-1])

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
        if not self.space.leaves or self.space.sweeps or (self._rounds > 1 and self._tree.score == math.inf):
            return
        start, before = self.spent, self._tree
        while self.spent <= start + allowance / 8:
            order, _, work = frontier.least_fill_order(
                self.space.neighbours, self._chance.getrandbits(32), _WIDEST_TREE
            )
            self.spent += work + 2000
            if len(order):
                self._eliminated(order)
        # Under a limit the leader may have a shape that the model dislikes, so it is only polished.
        polished = self._tight if self._rounds % 3 else None
        children = (polished or self._tree).decomposition
        # The model can't tell that many leaves on few elements exclude each other, and would spread them out.
        if 0 < len(children) < allowance / 100 and not self._crowded:
            heat, seed = min(_HEATS) if polished else _HEATS[self._rounds % len(_HEATS)], self._chance.getrandbits(32)
            steps = min(allowance, 1000 * len(children)) if polished else allowance
            made = self._made(*frontier.annealed(*self._leaves(), children, seed, heat, int(steps)))
            if polished and made is not self._tree:
                yield made
        if self._tree.score < before.score - 0.05 or (self.space.limit and self._tree is not self._tight):
            yield self._tree

    def _leaves(self) -> tuple[Rows, Floats, Model]:
        assert self.space.leaves
        return self.space.leaves.scopes, np.log(np.diff(self.space.leaves.starts)), self.space.model

    def _made(self, children: Indices, score: float, work: int) -> Candidate:
        self.spent += work + 25 * len(children) + 2000
        candidate = Candidate(children, score)
        if len(children) and score < self._tree.score:
            self._tree = candidate
        return candidate
