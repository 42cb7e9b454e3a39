"""Samples from the tables of `frontier`. They are drawn for the plain problem, and may then be rejected."""

import random
from bisect import bisect_right
from collections import defaultdict
from functools import partial
from itertools import accumulate

import numpy as np

from halves._native.structure import first_equal_rows
from halves.methods.engine import Budget, sharing
from halves.methods.engines import engines_called
from halves.model.constrained import Constrained, Routes, Selections
from halves.model.errors import MethodError
from halves.model.problems import Covers, Cycles, Packings, Paths, Problem
from halves.model.rows import Integers
from halves.planner.choice import Choice
from halves.questions.branching import can_branch, plain_size
from halves.questions.rejection import Structure, admitted, is_reverse
from halves.questions.routes import with_fixed_ends
from halves.questions.selections import as_covers
from halves.runtime.limits import poll
from halves.runtime.watching import watched
from halves.structure.families import merged
from halves.structure.networks import usable_network

_ENGINES = "frontier/simpath", "frontier/transfer-matrix"  # those for twins draw no samples
_MOST_PARTS = 3 * 10**6  # of one batch
_MOST_TRIES = 10_000  # for one sample; branching is quicker than more


class Tables:
    def __init__(self, problem: Constrained, denominator: int, memory: int) -> None:
        """Raises MethodError if it can't draw these."""
        sizes = problem.sizes
        if not can_branch(problem) or sizes.low < plain_size(problem) or (denominator > 1 and sizes.summed):
            raise MethodError("the tables don't hold these structures")
        self._problem, self._memory, self._memo = problem, memory, dict[object, object]()
        self._whole = with_fixed_ends(problem) if isinstance(problem, Routes) else problem
        plain, merged_into = _routes(self._whole) if isinstance(self._whole, Routes) else _selections(self._whole)
        self._copies: defaultdict[int, list[int]] = defaultdict(
            list
        )  # the parallel edges or equal members of each part
        for part, group in enumerate(merged_into.tolist()):
            self._copies[group].append(part)
        engines = [engine for name in _ENGINES for engine in engines_called(name)]
        with sharing(self._memo):
            self._choice = Choice.among(engines, plain, Budget(memory))
        self.seconds = self._choice.offer.seconds

    def draw(self, size: int, chance: random.Random) -> list[Structure]:
        """Raises MethodError if the constraints reject too many."""
        choice, found, tries = self._choice, list[Structure](), 0
        most = max(_MOST_PARTS // self._problem.sizes.high, size)
        with sharing(self._memo):
            plan = choice.offer.plan()
            while len(found) < size:
                if (allowed := _MOST_TRIES * (len(found) + 1)) <= tries:
                    raise MethodError("too few of the structures keep to the constraints")
                batch = min((size - len(found)) * (2 * tries + 1) // (len(found) + 1) + 1, most, max(allowed, size))
                draw = partial(choice.engine.draw, choice.problem, plan, batch, chance.getrandbits(64))
                (draws,) = watched([draw], self._memory)
                if not draws:
                    return []
                tries += len(draws)
                chance.shuffle(draws)
                found += self._kept([[self._copy_of(part, chance) for part in parts] for parts in draws])
        return found[:size]

    def _copy_of(self, part: int, chance: random.Random) -> int:
        copies, weights = self._copies[part], self._whole.weights
        if len(copies) == 1:
            return copies[0]
        sums = list(accumulate([1] * len(copies) if weights is None else weights[copies].tolist()))
        return copies[bisect_right(sums, chance.randrange(sums[-1]))]

    def _kept(self, draws: list[list[int]]) -> list[Structure]:
        problem, whole = self._problem, self._whole
        by_size, is_kept = defaultdict(list), np.zeros(len(draws), bool)
        for index, parts in enumerate(draws):
            by_size[len(parts)].append(index)
        for indices in by_size.values():
            poll()
            is_kept[indices] = admitted(whole, np.array([draws[index] for index in indices]))
        kept = [draws[index] for index in np.flatnonzero(is_kept)]
        if not (isinstance(problem, Routes) and isinstance(whole, Routes)):
            return kept
        ends, structures = (whole.tails.tolist(), whole.heads.tolist()), []
        for edges in kept:
            poll()
            vertices, edges = _in_order(whole, edges, *ends)
            vertices = [vertex for vertex in vertices if vertex < problem.order]
            if problem is whole or not is_reverse(problem, np.array(vertices[0]), np.array(vertices[-1])):
                structures.append([vertices[0], *(edge for edge in edges if edge < len(problem.tails))])
        return structures


def _routes(problem: Routes) -> tuple[Problem, Integers]:
    network, merged_into = usable_network(problem)
    (source,), (target,) = problem.sources or [None], problem.targets or [None]
    sizes = problem.with_sizes(problem.sizes.low, min(problem.sizes.high, problem.order - (not problem.closed))).sizes
    if sizes.low > sizes.high or not len(network.tails) or (source is not None and source == target):
        raise MethodError("there are no such routes")
    if problem.closed:
        return Cycles(network, sizes), merged_into
    if source is None and target is not None:
        return Paths(network.reversed(), sizes, target), merged_into
    return Paths(network, sizes, source, target), merged_into


def _selections(problem: Selections) -> tuple[Problem, Integers]:
    covers, usable = as_covers(problem)
    anchors = problem.holders(problem.least > 0) if problem.is_cover else problem.members.sizes
    if not len(usable) or not anchors[usable].all():
        raise MethodError("the tables don't hold these members")
    merged_into = np.full(len(problem.members), -1)
    merged_into[usable] = np.unique(first_equal_rows(covers.family.members), return_inverse=True)[1]
    family = merged(covers.family)
    sizes = problem.with_sizes(problem.sizes.low, min(problem.sizes.high, family.most_members)).sizes
    if sizes.low > sizes.high or len(np.setdiff1d(np.arange(covers.primary), family.members.items)):
        raise MethodError("there are no such selections")
    return Covers(family, covers.primary) if problem.is_cover else Packings(family, sizes), merged_into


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
