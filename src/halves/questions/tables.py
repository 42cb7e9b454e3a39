"""Samples from the tables of `frontier`. They are drawn for the plain problem, and may then be rejected."""

import random
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import accumulate

import numpy as np

from halves.methods.engine import Budget, sharing
from halves.methods.engines import engines_called
from halves.model.constrained import Constrained, Routes
from halves.model.errors import MethodError
from halves.model.problems import Problem
from halves.planner.choice import Choice
from halves.questions.branching import plain_size
from halves.questions.rejection import Structure, admitted, is_reverse
from halves.questions.routes import with_fixed_ends
from halves.runtime.limits import poll
from halves.runtime.watching import watched
from halves.structure.networks import plain_problem, usable_network

_ENGINES = "frontier/simpath", "frontier/transfer-matrix"  # those for twins draw no samples
_MOST_PARTS = 3 * 10**6  # of one batch
_MOST_TRIES = 10_000  # for one sample; branching is quicker than more


class Tables:
    def __init__(self, problem: Constrained, denominator: int, memory: int) -> None:
        """Raises MethodError if it can't draw these."""
        sizes = problem.sizes
        if (
            getattr(problem, "chordless", False)
            or sizes.low < plain_size(problem)
            or (denominator > 1 and sizes.summed)
        ):
            raise MethodError("the tables don't hold these structures")
        self._problem, self._memory, self._memo = problem, memory, dict[object, object]()
        self._whole = with_fixed_ends(problem) if isinstance(problem, Routes) else problem
        self._copies: defaultdict[int, list[int]] = defaultdict(list)  # the parallel edges of each edge
        plain: Problem | None = replace(problem, costs=None)
        if isinstance(self._whole, Routes):
            plain = plain_problem(self._whole, simple := usable_network(self._whole))
            for edge, group in enumerate(simple.merged_into.tolist()):
                self._copies[group].append(edge)
        if plain is None:
            raise MethodError("there are no such routes")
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
        if len(copies) < 2:
            return copies[0] if copies else part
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
