"""Splits a graph at its components and cut vertices.

A hard piece becomes a part of its own, which gets the method that suits it. The easy ones stay together in one part,
since planning each would cost more than counting it.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from halves.model.network import Network
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.rows import Indices, Integers, Longs, uniques
from halves.planner.graphs.parts import Walks, narrowed, pays, restricted, subnetwork
from halves.planner.series import Series, product
from halves.planner.shrink import Split, joined
from halves.structure.blocks import Blocks, blocks_of
from halves.structure.reach import distances, least_connected

_HARD_BITS = 22  # log2 of the steps of backtracking that make a piece hard
_MOST_PARTS = 256
_GIANT, _GIANT_SHARE = 1000, 0.9  # a component with this many vertices, and share of all, gains nothing from a split


def components(problem: Paths) -> Split | None:
    """Paths with free ends add up over the components."""
    network = problem.network
    if problem.source is not None or not pays(problem):
        return None
    least = least_connected(network.order, network.tails, network.heads)
    if not least.any():
        return None
    spans = np.bincount(least) - 1
    if spans.max() >= max(_GIANT, problem.sizes.high) and spans.max() > _GIANT_SHARE * spans[spans > 0].sum():
        return None
    of_edges = least[network.tails]
    ranks = np.bincount(of_edges, minlength=len(spans)) - spans
    return _added(problem, _grouped(of_edges, spans >= problem.sizes.low, spans, ranks, problem.sizes.high))


def blocks(problem: Cycles) -> Split | None:
    """Cycles add up over the blocks. Bridges have none, so nothing outside the 2-core is left."""
    if not pays(problem):
        return None
    found = blocks_of(problem.network)
    if found.spans.max(initial=0) == problem.network.order - 1:
        return None
    groups = _grouped(
        found.of_edges, found.spans + 1 >= problem.sizes.low, found.spans, found.ranks, problem.sizes.high
    )
    return _added(replace(problem, network=found.apart), groups)


def cut_vertices(problem: Paths) -> Split | None:
    """A path from the source to the target crosses the blocks between them one by one, so their counts multiply."""
    if problem.source is None or problem.target is None or not pays(problem):
        return None
    found = blocks_of(problem.network, problem.source)
    if found.roots[problem.target] != problem.source:
        return narrowed(problem, 1, 0)
    if len(found) == 1:
        return None
    route = np.array(found.down_to(problem.target))
    on_route = np.zeros(len(found), bool)
    on_route[route] = True
    groups = _grouped(found.of_edges, on_route, found.spans, found.ranks, problem.sizes.high)
    if len(groups) == 1:
        return restricted(problem, groups[0])
    exits = np.full(len(found), -1, np.int32)
    exits[route] = np.append(found.tops[route[1:]], problem.target)
    return _multiplied(problem, [_in_a_row(found, edges, exits) for edges in groups])


def _grouped(
    of_edges: Indices, wanted: NDArray[np.bool_], spans: Longs, ranks: Longs, high: int
) -> list[NDArray[np.intp]]:
    """The edges of each hard piece, and those of all easy ones. A piece has `spans` + 1 vertices."""
    edges = np.maximum(spans + ranks, 1)
    branching = np.maximum(2 * edges / np.maximum(spans + 1, 1) - 1, 1)
    bits = np.log2(edges) + np.minimum(ranks, (np.minimum(spans, high) - 1) * np.log2(branching))
    hard = np.flatnonzero(wanted & (bits >= _HARD_BITS))
    hard = hard[np.argsort(-bits[hard], kind="stable")[: _MOST_PARTS - 1]]
    group_of = np.where(wanted, len(hard), len(hard) + 1).astype(np.int16)
    group_of[hard] = np.arange(len(hard))
    groups = group_of[of_edges]
    ends = np.cumsum(np.bincount(groups, minlength=len(hard) + 1)[: len(hard) + 1])
    return [group for group in np.split(np.argsort(groups, kind="stable"), ends)[:-1] if len(group)]


def _added(problem: Walks, groups: list[NDArray[np.intp]]) -> Split:
    def total(answers: list[Integers]) -> Integers:
        return sum((answer.astype(object) for answer in answers), np.zeros(problem.sizes.width, object))

    return joined([restricted(problem, edges) for edges in groups], total)


def _in_a_row(found: Blocks, edges: NDArray[np.intp], exits: Indices) -> tuple[Network, int, int]:
    """The blocks of these edges, each entered where the one before it is left, and the two ends of the row."""
    apart, row = found.apart, uniques(found.of_edges[edges])[::-1]
    entries = found.network.order + row
    names = np.arange(apart.order, dtype=np.int32)
    names[entries[1:]] = exits[row[:-1]]
    network, vertices = subnetwork(replace(apart, tails=names[apart.tails], heads=names[apart.heads]), edges)
    source, target = np.searchsorted(vertices, [entries[0], exits[row[-1]]]).tolist()
    return network, source, target


def _multiplied(problem: Paths, legs: list[tuple[Network, int, int]]) -> Split:
    """The paths that are one path of each leg, put end to end."""
    sizes = problem.sizes
    longest = [network.order - 1 for network, _, _ in legs]
    shortest = [int(distances(network.outgoing, source, sizes.high)[target]) for network, source, target in legs]
    slack, excess = sizes.high - sum(shortest), sum(longest) - sizes.low
    windows = [
        (max(least, most - excess), min(most, least + slack)) for least, most in zip(shortest, longest, strict=True)
    ]
    if any(low > high for low, high in windows):
        return narrowed(problem, 1, 0)
    # Each leg can be summed on its own if every choice of their lengths has a wanted total.
    lows, highs = zip(*windows, strict=True)
    summed = sizes.summed and sizes.low <= sum(lows) and sum(highs) <= sizes.high
    parts = [
        Paths(network, Sizes(1 if summed and least == low < high else low, high, summed and low < high), source, target)
        for (network, source, target), (low, high), least in zip(legs, windows, shortest, strict=True)
    ]
    if summed:
        return Split(parts, lambda answers: np.array([math.prod(int(answer[0]) for answer in answers)], object))

    def combine(answers: list[Integers]) -> Integers:
        return product([Series(low, answer.astype(object)) for low, answer in zip(lows, answers, strict=True)], sizes)

    return Split(parts, combine)
