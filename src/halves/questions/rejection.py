"""Exact samples without a count: draw from a relaxation that can be counted, and reject what breaks a rule.

The first relaxation has all walks, or all tuples of members. Where too few of those are structures, the next one also
tracks the vertices or elements at which most tries were lost, as the tables of half paths track all, or a rough sum
of the costs. Each is a few times larger than the last, so the work ends up shared between the table and the tries.

Source: the decremental state-space relaxation of Righini and Salani, here for counting. See cpp/search/listing.
"""

import math
import random
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves._native import listing
from halves.methods import costs
from halves.methods.search.trees import RouteTree, SelectionTree, choices_in, items_in, structure_of, tree_of
from halves.model.constrained import Constrained, Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Indices
from halves.runtime.limits import poll

Structure = list[int]  # a route's first vertex and then its edges, or a selection's members
Tracking = tuple[list[int], int]  # what is tracked, and the resolution of the costs

_MOST_PARTS, _MOST_ROOM = 400, 2**16 - 65
_MOVE_BYTES, _MOST_MOVES = 64, 2**26
_LEAST_STEPS, _STEPS_PER_MOVE = 10**6, 4  # of tries, before a finer relaxation is made
_GROWTH = 4  # of a table, from one relaxation to the next
_MOST_TRACKED, _MOST_RESOLUTION = 64, 2**15
_PRECISION = 61


class Relaxation(NamedTuple):
    """See cpp/search/listing/relaxation.hpp."""

    mantissas: NDArray[np.uint64]
    exponents: Indices
    element_bits: NDArray[np.uint64]
    part_bits: NDArray[np.uint64]
    required_bits: int
    rough_costs: Indices
    precision: int


class Rejection:
    def __init__(self, problem: Constrained, denominator: int, chance: random.Random, memory: int) -> None:
        """Raises MethodError if it can't draw these."""
        is_apt = isinstance(problem, Routes) or problem.is_exclusive
        longest = 1 if isinstance(problem, Routes) else int(problem.members.sizes.max(initial=0))
        if not (is_apt and (high := problem.most_affordable) <= _MOST_PARTS and high * longest <= _MOST_ROOM):
            raise MethodError("these structures don't come by chance")
        problem = problem if problem.costs is None else problem.only(problem.costs <= problem.max_cost)
        problem = problem.with_sizes(problem.sizes.low, high)
        self._problem, self._denominator, self._chance = problem, denominator, chance
        self._most_moves = min(memory // _MOVE_BYTES, _MOST_MOVES)
        self._tree = _route_tree(problem) if isinstance(problem, Routes) else _selection_tree(problem)
        self._stops = [self._weight_of_stop(size) for size in range(problem.sizes.high + 1)]
        self._rounded = _rounded_up(self._tree, problem, denominator, self._stops)
        self._relaxation: Tracking | None = None
        self._finer: Tracking | None = [], 0
        self._moves = items_in(self._tree) * problem.sizes.high // _GROWTH  # the next table has a few times as many
        self.found: list[Structure] = []
        self.is_empty = False  # known to be
        self.seconds_each = math.inf  # at the best rate so far

    def draw(self, size: int, seconds: float) -> bool:
        """Goes on until so many are found or none can be, unless that looks like taking more than these seconds."""
        steps = min(costs.affordable("rejection step", seconds), 2**63)
        if self._relaxation is None:  # no other way could be planned in the time that the first table takes
            steps = max(steps, _GROWTH * _STEPS_PER_MOVE * self._moves)
        while len(self.found) < size and not self.is_empty:
            finer = self._finer if _GROWTH * _STEPS_PER_MOVE * self._moves <= steps else None
            if not (tracking := finer or self._relaxation):
                return False
            patience = (int(min(_LEAST_STEPS, steps)), _STEPS_PER_MOVE) if finer else (int(steps), 0)
            effort = size - len(self.found), self._most_moves, *patience, self._chance.getrandbits(64)
            draws = listing.draw(self._tree, self._relaxed(*tracking), effort)
            self.found += [structure_of(self._tree, each[:-1]) for each in draws.found if self._is_kept(each)]
            if draws.found:
                seconds_each = costs.seconds({"rejection step": draws.steps / len(draws.found)})
                self.seconds_each = min(self.seconds_each, seconds_each)
            if len(draws.found) == effort[0] or draws.is_empty:
                self.is_empty = draws.is_empty
            elif not finer:
                return False
            elif draws.fits:
                self._relaxation, self._moves, self._finer = finer, draws.moves, self._refined(*finer, draws)
            else:
                self._finer = None
        return True

    def _refined(self, tracked: list[int], resolution: int, draws: listing.Draws) -> Tracking | None:
        """The next relaxation, if there is one. Required edges are tracked under the complements of their marks."""
        tree, collisions = self._tree, np.array(draws.collisions, float)
        is_dear = draws.too_dear > collisions.sum() or (self._problem.costs is not None and not resolution)
        if is_dear and resolution < min(_MOST_RESOLUTION, self._problem.max_cost):
            return tracked, min(max(_GROWTH * resolution, 4 * tree.high), _MOST_RESOLUTION, self._problem.max_cost)
        if isinstance(tree, RouteTree):
            worst = np.argsort(-collisions, kind="stable")[: min(np.count_nonzero(collisions), _MOST_TRACKED)]
            wanted = [*range(-1, -2 - tree.edge_marks.max(initial=-1), -1), *tree.required.tolist(), *worst.tolist()]
        else:
            wanted = list(range(min(len(tree.least), _MOST_TRACKED)))
        more = list(dict.fromkeys(tracked + wanted))[: min(len(tracked) + 2, _MOST_TRACKED)]
        return (more, resolution) if more != tracked else None

    def _relaxed(self, tracked: list[int], resolution: int) -> Relaxation:
        tree, problem = self._tree, self._problem
        parts = len(problem.usable)
        element_bits, part_bits, required = np.zeros(choices_in(tree) - parts, np.uint64), np.zeros(parts, np.uint64), 0
        for place, name in enumerate(tracked):
            if isinstance(tree, RouteTree):
                part_bits[tree.edge_marks == (~name if name < 0 else -2)] = 1 << place
                required |= (name < 0 or name in tree.required) << place
            if name >= 0:
                element_bits[name] = 1 << place
        if isinstance(tree, SelectionTree):
            np.bitwise_or.at(part_bits, tree.members.owners, element_bits[tree.members.items])
        rough = np.zeros(parts + 1, np.int32)
        if resolution and problem.costs is not None:
            exact = np.append(problem.costs.astype(object), problem.max_cost)
            rough[:] = np.minimum(exact * resolution // problem.max_cost, resolution + 1)
        return Relaxation(*self._rounded, element_bits, part_bits, required, rough, _PRECISION)

    def _weight_of_stop(self, size: int) -> Fraction:
        """One over the number of tries that give the same structure."""
        problem = self._problem
        if isinstance(problem, Selections):
            return Fraction(1, math.factorial(size))
        if not problem.closed or not size:
            return Fraction(not problem.closed)
        return Fraction(
            1, (1 if problem.through or problem.through_edges else size) * (1 + (problem.once and size > 1))
        )

    def _is_kept(self, choices: list[int]) -> bool:
        """A last lot takes back the rounding of the weights."""
        poll()
        weights, (mantissas, exponents) = self._problem.weights, self._rounded
        parts = [] if weights is None else [choice for choice in choices if choice < len(weights)]
        odds: Fraction = self._stops[choices[-1] - choices_in(self._tree)] / self._denominator ** len(parts)
        odds *= 1 if weights is None else math.prod(weights[parts].tolist())
        rounded = [*parts, choices[-1]]
        odds /= math.prod(mantissas[rounded].tolist()) * Fraction(2) ** int(exponents[rounded].sum())
        return self._chance.randrange(odds.denominator) < odds.numerator


def _route_tree(problem: Routes) -> RouteTree:
    """A cycle starts anywhere, unless it must hold some vertex."""
    tree = tree_of(problem)
    assert isinstance(tree, RouteTree)
    is_free = problem.closed and not len(tree.required)
    return tree._replace(starts=np.flatnonzero(tree.outgoing.sizes).astype(np.int32)) if is_free else tree


def _selection_tree(problem: Selections) -> SelectionTree:
    """With the elements in the order in which they are to be tracked: the required, and then the commonest."""
    order = np.lexsort((-np.bincount(problem.members.items, minlength=len(problem.least)), -problem.least))
    members = problem.members.renamed(np.argsort(order))
    fewest = -(-int(problem.least.sum()) // int(members.sizes.max(initial=1) or 1))
    renamed = replace(problem, members=members, least=problem.least[order], most=problem.most[order])
    tree = tree_of(renamed.with_sizes(max(problem.sizes.low, fewest), problem.sizes.high))
    assert isinstance(tree, SelectionTree)
    return tree


def _rounded_up(
    tree: RouteTree | SelectionTree, problem: Constrained, denominator: int, stops: list[Fraction]
) -> tuple[NDArray[np.uint64], Indices]:
    """The weight of each choice, as a mantissa and an exponent."""

    def rounded(above: int, below: int) -> tuple[int, int]:
        exponent = above.bit_length() - below.bit_length() - _PRECISION + 1
        return -(-(above << max(-exponent, 0)) // (below << max(exponent, 0))), exponent

    table = np.tile([1, 0], (choices_in(tree) + len(stops), 1))
    table[choices_in(tree) :] = [rounded(*stop.as_integer_ratio()) for stop in stops]
    if problem.weights is not None:
        table[: len(problem.weights)] = [rounded(weight, denominator) for weight in problem.weights.tolist()]
    return table[:, 0].astype(np.uint64), table[:, 1].astype(np.int32)
