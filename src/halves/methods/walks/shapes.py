"""The shapes that a pattern can fold into, each with its Möbius coefficient.

A map from a pattern into the graph is one to one on the blocks of exactly one partition of the pattern's vertices.
Inverting that, the one-to-one maps number the sum over all partitions of hom(the folded shape) times the product over
the blocks of (−1)^(size − 1) · (size − 1)!. A graph has no loops, so no block holds both ends of an edge.
"""

from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves.model.rows import Longs
from halves.runtime.limits import poll

FIRST, LAST, OPEN_TAIL, OPEN_HEAD = 1, 2, 4, 8  # marks: a path's ends, and the vertex or arc that a census leaves open

_UNUSED = 16  # the mark of a vertex that only fills up an array
_SPREAD = np.uint32(0x9E3779B1)


class Shape(NamedTuple):
    """A connected graph. Each edge stands in both senses as (tail, head, how often its weight counts in that sense)."""

    marks: tuple[int, ...]
    arcs: tuple[tuple[int, int, int], ...]


Shapes = dict[Shape, int]  # with their coefficients


class Pattern(NamedTuple):
    """A walk of so many edges, and what about it matters."""

    edges: int
    closed: bool = False
    directed: bool = False
    weighted: bool = False
    ends: int = 0  # the marks of those that have weights
    per: str = ""  # as in a census


class _Graphs(NamedTuple):
    """Many small graphs with coefficients, as arrays whose first axis is the graph."""

    marks: NDArray[np.int8]
    times: NDArray[np.int8]  # by tail and head, as in a Shape, and −1 where there is no edge
    coefficients: Longs

    def take(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> Self:
        return type(self)(self.marks[chosen], self.times[chosen], self.coefficients[chosen])

    def merged(self) -> tuple[Self, Longs, Longs]:
        """With the isomorphic ones added up. Also says where each graph went, and what its vertices are called now."""
        order, each = _canonical_order(self.marks, self.times), np.arange(len(self.marks))[:, None]
        marks, times = self.marks[each, order], self.times[each[:, None], order[:, :, None], order[:, None, :]]
        rows = np.hstack([marks, times.reshape(len(marks), -1)])
        _, firsts, homes = np.unique(rows.view(f"V{rows.shape[1]}").ravel(), return_index=True, return_inverse=True)
        return type(self)(marks[firsts], times[firsts], _sums(homes, self.coefficients)), homes, np.argsort(order)

    def shapes(self) -> Shapes:
        graphs, found = self.merged()[0], {}
        for marks, times, coefficient in zip(*(part.tolist() for part in graphs), strict=True):
            arcs = ((tail, head, each) for tail, row in enumerate(times) for head, each in enumerate(row) if each >= 0)
            if coefficient:
                found[Shape(tuple(mark for mark in marks if mark != _UNUSED), tuple(arcs))] = coefficient
        return found


def of_walk(pattern: Pattern) -> Shapes:
    """The sum counts each path or cycle once for each sense and start, with a census's place at any of its own."""
    walks, coefficients = _foldings(pattern.edges, pattern.closed)
    graphs = _walked(walks, coefficients, pattern)
    return (_opened(graphs, walks, pattern) if pattern.per else graphs).shapes()


def of_matchings(most: int, weighted: bool) -> list[Shapes]:
    """For each k from 1, the connected shapes of k disjoint edges, in all their orders and senses.

    Since hom multiplies over components, their sum is k! · 2^k times the coefficient of x^k in the logarithm of the
    matching polynomial. Its sign alternates, and is taken off.
    """
    size, found = most + 1, list[Shapes]()
    level = _Graphs(np.full((1, size), _UNUSED, np.int8), np.full((1, size, size), -1, np.int8), np.ones(1, np.int64))
    for left in reversed(range(most)):
        level = _with_one_more_edge(level)
        level = level.take(_components(level) <= left + 1).merged()[0]
        marks, times, coefficients = level.take(_components(level) == 1)
        sign = (-1) ** len(found)
        found.append(_Graphs(marks, times if weighted else np.minimum(times, 0), sign * coefficients).shapes())
    return found


def _foldings(edges: int, closed: bool) -> tuple[Longs, Longs]:
    """Each partition of a walk's places, as the block of each place, and its coefficient."""
    walks, coefficients = np.zeros((1, 1), np.int64), np.ones(1, np.int64)
    for place in range(1, edges + 1 - closed):
        blocks = np.arange(place + 1)
        earlier, block = np.nonzero((blocks <= walks.max(axis=1, keepdims=True) + 1) & (blocks != walks[:, -1:]))
        sizes = (walks[earlier] == block[:, None]).sum(axis=1)
        walks, coefficients = np.c_[walks[earlier], block], coefficients[earlier] * np.where(sizes, -sizes, 1)
    returns = walks[:, -1] != 0
    return (np.c_[walks, walks[:, 0]][returns], coefficients[returns]) if closed else (walks, coefficients)


def _walked(walks: Longs, coefficients: Longs, pattern: Pattern) -> _Graphs:
    """Without weights, an arc's number only says that it must exist, and an edge's says nothing."""
    each, size = np.arange(len(walks)), walks.max() + 1
    marks = (np.arange(size) > walks.max(axis=1, keepdims=True)) * np.int8(_UNUSED)
    marks[:, 0] |= pattern.ends & FIRST
    marks[each, walks[:, -1]] |= pattern.ends & LAST
    steps = np.zeros((len(walks), size, size), np.int8)
    for place in range(pattern.edges):
        steps[each, walks[:, place], walks[:, place + 1]] += 1
    both = steps + steps.transpose(0, 2, 1)
    times = steps if pattern.directed else both
    times = times if pattern.weighted else np.minimum(times, int(pattern.directed))
    return _Graphs(marks, times - (both == 0), coefficients)


def _opened(graphs: _Graphs, walks: Longs, pattern: Pattern) -> _Graphs:
    """With each place of the census marked in turn. An open arc's own weight is left out once."""
    merged, homes, names = graphs.merged()
    renamed, size = np.take_along_axis(names, walks, axis=1), names.shape[1]
    places = renamed[:, :-1] * size + renamed[:, 1:] if pattern.per == "edge" else renamed * (size + 1)
    places = places[:, :1] if pattern.closed or pattern.per == "start" else places
    keys, groups = np.unique((homes[:, None] * size**2 + places).ravel(), return_inverse=True)
    (marks, times, _), each = merged.take(keys // size**2), np.arange(len(keys))
    tails, heads = np.divmod(keys % size**2, size)
    marks[each, tails] |= OPEN_TAIL
    if pattern.per == "edge":
        marks[each, heads] |= OPEN_HEAD
        for arc in [(each, tails, heads), (each, heads, tails)][: 2 - pattern.directed]:
            times[arc] = np.maximum(times[arc] - 1, 0)
    return _Graphs(marks, times, _sums(groups, np.repeat(graphs.coefficients, places.shape[1])))


def _with_one_more_edge(graphs: _Graphs) -> _Graphs:
    """In every way. One more end on a vertex that has d multiplies the coefficient by −d."""
    orders, ends = (graphs.marks != _UNUSED).sum(axis=1), graphs.times.clip(0).sum(axis=2)
    factors, grown = np.where(ends, -ends, 1), []
    for tail, head in combinations(range(graphs.marks.shape[1]), 2):
        apart = (orders == tail) & (head == tail + 1)
        coefficients = graphs.coefficients * factors[:, tail] * factors[:, head] * np.where(apart, 1, 2)
        larger = graphs._replace(coefficients=coefficients).take(apart | (head <= orders))
        larger.marks[:, [tail, head]] = 0
        larger.times[:, tail, head] = larger.times[:, head, tail] = larger.times[:, tail, head].clip(0) + 1
        grown.append(larger)
    return _Graphs(*map(np.concatenate, zip(*grown, strict=True)))


def _components(graphs: _Graphs) -> Longs:
    vertices = np.arange(graphs.marks.shape[1], dtype=np.int8)
    least = np.broadcast_to(vertices, graphs.marks.shape)
    for _ in vertices:
        poll()
        least = np.where(graphs.times >= 0, least[:, None, :], least[:, :, None]).min(axis=2)
    counts: Longs = ((least == vertices) & (graphs.marks != _UNUSED)).sum(axis=1)
    return counts


def _canonical_order(marks: NDArray[np.int8], times: NDArray[np.int8]) -> Longs:
    """Each graph's vertices, in an order in which isomorphic graphs nearly always come out the same.

    Colours are refined by hashing, and one vertex is singled out when that stalls. A miss leaves two terms unmerged.
    """
    size, linked = marks.shape[1], times >= 0
    labels = _hashed(times.astype(np.uint32) * 16 + times.transpose(0, 2, 1).astype(np.uint32) + 1) * linked
    colours = (marks + (marks == _UNUSED) * np.arange(size)).astype(np.uint32)
    tied = np.arange(len(marks))
    for turn in range(size):
        poll()
        own, around = colours[tied], labels[tied]
        for _ in range(2 if turn else size // 2):
            own = _hashed(own + np.einsum("gij,gj->gi", around, _hashed(own + 1)))
        colours[tied], ranked = own, np.sort(own)
        repeated = ranked[:, 1:] == ranked[:, :-1]
        if not (more := np.flatnonzero(repeated.any(axis=1))).size:
            break
        tied, colour = tied[more], ranked[more, repeated[more].argmax(axis=1)]
        colours[tied, (own[more] == colour[:, None]).argmax(axis=1)] += 1
    order: Longs = np.lexsort((colours, linked.sum(axis=2), marks))
    return order


def _hashed(words: NDArray[np.uint32]) -> NDArray[np.uint32]:
    words = words * _SPREAD
    return (words ^ words >> 15) * _SPREAD


def _sums(groups: Longs, values: Longs) -> Longs:
    sums = np.zeros(groups.max() + 1, np.int64)
    np.add.at(sums, groups, values)
    return sums
