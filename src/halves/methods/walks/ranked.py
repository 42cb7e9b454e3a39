"""The graph as the compiled loops take it: undirected, in order of degree, with all else in tables."""

import math
from typing import NamedTuple, Self

import numpy as np

from halves.methods.walks.atoms import BOTH_ENDS
from halves.methods.walks.formulas import AT_FIRST, AT_LAST, WEIGHTS, Name
from halves.methods.walks.program import Pass
from halves.model.network import Network
from halves.model.rows import Floats, Indices, Integers, Longs, Rows, pair_keys
from halves.runtime.limits import poll


class Ranked(NamedTuple):
    """Edge e has the arcs 2e, which leads down, and 2e + 1. Opposite arcs of a directed network are one edge."""

    neighbours: Rows
    arcs: Indices  # to each of the neighbours
    tails: Indices  # of each arc
    middles: Longs  # where each vertex's higher neighbours start
    ranks: Indices  # of each of the network's vertices
    places: Indices  # the arc for each of the network's edges, if asked for
    given: dict[Name, Integers]

    @classmethod
    def of(cls, network: Network, at_ends: dict[Name, Integers], with_places: bool = False) -> Self:
        by_rank = _by_degree(network)
        ranks = _inverse(by_rank)
        tails, heads = ranks[network.tails], ranks[network.heads]
        poll()
        keys = pair_keys(np.maximum(tails, heads), np.minimum(tails, heads))
        places = np.empty(0, np.int32)
        if network.directed or network.weights is not None or with_places:
            keys, edges = np.unique(keys, return_inverse=True)
            places = (2 * edges + (tails < heads)).astype(np.int32)
        else:
            keys.sort()  # several times quicker
        poll()
        ends = np.column_stack([keys >> 32, keys]).astype(np.int32).ravel()
        arcs = np.sort(pair_keys(ends, np.arange(len(ends), dtype=np.int32))).astype(np.int32)
        poll()
        neighbours = Rows.of_sizes(np.bincount(ends, minlength=network.order), ends[arcs ^ 1])
        middles = neighbours.starts[:-1] + np.bincount(ends[::2], minlength=network.order)
        given = {name: at_ends[name][by_rank] for name in (AT_FIRST, AT_LAST) if name in at_ends}
        if network.directed or network.weights is not None:
            weights = np.ones(len(places), np.int64) if network.weights is None else network.weights
            given[WEIGHTS] = np.zeros(len(ends), weights.dtype)
            given[WEIGHTS][places] = given[WEIGHTS][places ^ (not network.directed)] = weights
        return cls(neighbours, arcs, ends, middles, ranks, places, given)

    @property
    def entries(self) -> tuple[int, int, int]:
        """Of a table of each kind."""
        return 1, len(self.ranks), len(self.tails)

    @property
    def typical_bits(self) -> float:
        """Of a weight, roughly."""
        sample = self.given[WEIGHTS][:: len(self.tails) // 500 | 1].tolist() if WEIGHTS in self.given else []
        bits = [math.log2(abs(weight)) for weight in sample if weight]
        return sum(bits) / max(len(bits), 1)

    def loads(self, steps: int, heaviest: int) -> list[Floats]:
        """For each length, bounds on the weight of the walks from each vertex, in units of the heaviest.

        Directions are ignored, and no edge counts as lighter than 1, so that one may be left out.
        """
        rows, found = self.neighbours, [np.ones(len(self.ranks))]
        starts, is_used, shares = rows.without_empty_rows().starts[:-1], rows.sizes > 0, np.ones(1)
        if heaviest > 1:
            shares = (np.maximum(np.abs(self.given[WEIGHTS][self.arcs]), 1) / heaviest).astype(float)
        shares = np.maximum(shares * (1 + 1e-6), 1e-20)  # past any rounding or underflow
        for _ in range(steps):
            poll()
            found.append(np.zeros(len(self.ranks)))
            found[-1][is_used] = np.add.reduceat(shares * found[-2][rows.items], starts)
        return found

    def roots(self, step: Pass) -> Indices:
        """Leaves out those that can hold no atom."""
        starts, least = self.neighbours.starts, 2 if step.around == BOTH_ENDS and not step.ordered else 1
        fit = (self.middles if step.ordered else starts[1:]) - starts[:-1] >= least
        if step.pinned:
            fit &= self.given[step.pinned] != 0
        return (2 * np.flatnonzero(fit[self.tails[1::2]]) if step.around else np.flatnonzero(fit)).astype(np.int32)


def _by_degree(network: Network) -> Indices:
    """Among about equal degrees, those that share their busiest neighbour stand together, so that a batch overlaps."""
    vertices, busiest = np.arange(network.order), np.zeros(network.order, np.int32)
    by_degree = np.sort(pair_keys(network.degrees, vertices)).astype(np.int32)
    ranks = _inverse(by_degree)
    tails, heads = ranks[network.tails], ranks[network.heads]
    poll()
    np.maximum.at(busiest, tails, heads)
    np.maximum.at(busiest, heads, tails)
    order = by_degree[np.sort(pair_keys(busiest, vertices)).astype(np.int32)]
    bits = np.frexp(network.degrees[order])[1].astype(np.uint8)
    return order[np.argsort(bits, kind="stable")]


def _inverse(order: Indices) -> Indices:
    inverse = np.empty_like(order)
    inverse[order] = np.arange(len(order))
    return inverse
