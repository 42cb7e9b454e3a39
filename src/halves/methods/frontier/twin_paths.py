"""Paths and cycles by a sweep over the vertices in which twins are one class.

Ends of fragments that can go on to the same unswept vertices, with the same weights, are alike. So a state is a
multiset of pairs of classes, and a clique costs polynomially many. An edge that leaves a clique is a wire: it is
settled by whichever end is swept first, so that this end stays a twin of the rest.

Time: the states of all steps, times the square of the classes that a vertex is joined to. Memory: the largest table.
Source: Knuth's Simpath, with states merged by symmetry.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves.arithmetic.bounds import bound
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.frontier import driver
from halves.methods.frontier.decomposition import Space
from halves.methods.frontier.simpath import MODEL, is_limited, limit_of, neighbours_of
from halves.methods.frontier.specification import Degrees, Leaves, Reaches, Route, Specification, limbs_for, windows
from halves.model.errors import MethodError
from halves.model.network import Arcs
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.rows import Indices, Integers, Rows, pair_keys
from halves.model.work import Job, Sums
from halves.runtime.limits import poll

_LEAST_DEGREE, _MOST_CLIQUE_DEGREE = 5, 64  # the latter bounds the cost of counting triangles
_MOST_OPTIONS = 10**6


class _Sweep(NamedTuple):
    """The fixed ends are taken out. Each arc is listed from either end, with the kind of its weight at the other."""

    problem: Paths | Cycles
    neighbours: Rows
    tags: Indices
    rows: Indices  # v for an arc that leaves v, n + v for one that enters it; 2n and 2n + 1 for the path's ends
    others: Integers
    kinds: Indices
    wires: NDArray[np.uint8]
    weights: list[Integers]  # of each vertex's options
    limbs: int

    @classmethod
    @shared
    def of(cls, problem: Paths | Cycles) -> Self:
        whole = problem.network
        inner = np.delete(np.arange(whole.order), problem.ends)
        network, names, order = whole.induced(inner), np.full(whole.order, -1), len(inner)
        names[inner] = range(order)
        lists: list[tuple[Integers, ...]] = []
        for first, side in [(0, network.outgoing), (order, network.incoming)][: 1 + network.directed]:
            lists.append((first + side.neighbours.owners, side.neighbours.items, _weights(side)))
        if isinstance(problem, Paths):
            for row, side, end in (
                (2 * order, whole.outgoing, problem.source),
                (2 * order + 1, whole.incoming, problem.target),
            ):
                arcs = np.flatnonzero((side.neighbours.owners == end) & (names[side.neighbours.items] >= 0))
                others = np.arange(order) if end is None else names[side.neighbours.items[arcs]]
                weights = np.ones(order, np.int64) if end is None else _weights(side)[arcs]
                lists.append((np.full(len(others), row), others, weights))
        rows, others, weights = map(np.concatenate, zip(*lists, strict=True))
        codes = {1: 0}
        coded = np.array([codes.setdefault(weight, len(codes)) for weight in weights.tolist()], np.int64)
        keys, places = np.unique(
            pair_keys(np.append(others, np.arange(order)), np.append(coded, np.zeros(order, int))), return_inverse=True
        )
        counts = np.bincount(keys >> 32)
        if counts @ counts > _MOST_OPTIONS:
            raise MethodError("its vertices have too many different weights to be twins")
        own = np.split(np.array(list(codes), object)[keys.astype(np.int32)], np.cumsum(counts)[:-1])
        kinds = places[: len(others)] - (np.cumsum(counts) - counts)[others]
        neighbours = neighbours_of(network)
        pairs, loose = pair_keys(neighbours.owners, neighbours.items), _wires(neighbours)
        arcs, inside = np.searchsorted(pairs, pair_keys(rows % order, others)), rows < 2 * order
        tags, wires = np.ones(len(pairs), np.int32), np.zeros(len(rows), np.uint8)
        np.add.at(tags, arcs[inside], ((1 + coded) * network.directed * (1 + 999 * (rows >= order)) + coded)[inside])
        wires[inside] = loose[arcs[inside]]
        options = [np.append(1, np.multiply.outer(each, each)) for each in own]
        return cls(
            problem, neighbours, tags * ~loose, rows, others, kinds, wires, options, limbs_for(4 * bound(problem))
        )

    def along(self, order: Indices) -> list[Specification]:
        problem, count, places = self.problem, len(order), np.argsort(order)
        rows = np.concatenate([places, count + places, [2 * count, 2 * count + 1]])[self.rows]
        later = np.flatnonzero((rows >= 2 * count) | (places[self.others] > rows % count))
        later = later[np.lexsort((places[self.others[later]], rows[later]))]
        arcs = Rows.of_sizes(np.bincount(rows[later], minlength=2 * count + 2), places[self.others[later]])
        reaches = Reaches(arcs, self.kinds[later].astype(np.int32), self.wires[later])
        options = [np.ones(1, object), *(self.weights[vertex] for vertex in order.tolist())]
        owners = np.repeat(np.arange(count + 1), list(map(len, options)))
        choices = np.arange(len(owners)) - np.searchsorted(owners, owners)
        scopes = Rows.of_sizes(np.zeros(count + 1, int), order[:0])
        leaves = Leaves.of(scopes, owners, choices, choices > 0, np.concatenate(options))
        children = np.column_stack([np.append(0, count + np.arange(1, count)), np.arange(1, count + 1)])
        cycles = isinstance(problem, Cycles)
        extra = 0 if cycles else len(problem.ends) - 1  # a path's edges less its inner vertices
        sizes = Sizes(problem.sizes.low - extra, problem.sizes.high - extra, problem.sizes.summed)
        spanning = sizes.low == count
        return [
            Specification(
                leaves,
                Route(count, problem.network.directed, cycles, spanning, is_limited(degrees, count)),
                degrees,
                self.limbs,
                children.astype(np.int32).ravel(),
                reaches,
            )
            for degrees in ([Degrees()] if spanning else windows(sizes, 1, count))
        ]


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    network = problem.network
    if np.count_nonzero(network.degrees >= _LEAST_DEGREE) <= max(network.order / 4, 2):
        raise MethodError("too few vertices have neighbours enough to gain from twins")
    driver.admit(network.order + len(network.tails), budget)
    sweep, limit = _Sweep.of(problem), limit_of(problem)
    limit = limit and limit._replace(relevance=np.delete(limit.relevance, problem.ends))
    beside = (sweep.others[sweep.rows == 2 * len(sweep.neighbours) + side] for side in range(len(problem.ends)))
    ends = tuple(int(each[0]) for each in beside if len(each))
    moves = 1.2 if isinstance(problem, Cycles) else 4
    space = Space(sweep.neighbours, MODEL, sweep.along, None, 0, ends, limit, sweep.tags, moves, trust=0.85)
    return driver.offer(space, budget)


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    specifications = _Sweep.of(problem).along(plan.parameters["decomposition"])
    return driver.job(specifications, plan, problem.sizes.summed, partial(_finish, problem))


def _finish(problem: Paths | Cycles, sums: Sums) -> Integers:
    """The sweep finds an undirected cycle twice, and misses the edge from the source to the target."""
    network = problem.network
    counts = driver.divided(1 if network.directed else 2 * problem.senses if isinstance(problem, Paths) else 2, sums)
    if len(problem.ends) == 2 and problem.sizes.low == 1:
        arcs, (source, target) = network.outgoing, problem.ends
        direct = (arcs.neighbours.owners == source) & (arcs.neighbours.items == target)
        counts[0] += sum(_weights(arcs)[direct].tolist())
    return counts


def _weights(arcs: Arcs) -> Integers:
    return np.ones(len(arcs.edges), np.int64) if arcs.weights is None else arcs.weights


def _wires(neighbours: Rows) -> NDArray[np.bool_]:
    """A vertex is in a clique if its median edge lies in a triangle with most of its neighbours. Its edges in far
    fewer triangles than that are wires."""
    pairs, wires = pair_keys(neighbours.owners, neighbours.items), np.zeros(len(neighbours.items), bool)
    for start, end in pairwise(neighbours.starts.tolist()):
        if _LEAST_DEGREE <= end - start <= _MOST_CLIQUE_DEGREE:
            poll()
            row = neighbours.items[start:end]
            among = pair_keys(row[:, None], row)
            triangles = (pairs.take(pairs.searchsorted(among), mode="clip") == among).sum(axis=1).tolist()
            if 2 * (median := sorted(triangles)[len(row) // 2]) >= len(row):
                wires[start:end] = [2 * each < median for each in triangles]
    return wires | wires[np.argsort(pair_keys(neighbours.items, neighbours.owners))]
