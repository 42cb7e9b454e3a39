"""The shapes that a pattern can fold into, each with its Möbius coefficient.

A map from a pattern into the graph is one to one on the blocks of exactly one partition of the pattern's vertices.
Inverting that, the one-to-one maps number the sum over all partitions of hom(the folded shape) times the product over
the blocks of (−1)^(size − 1) · (size − 1)!. A graph has no loops, so no block holds both ends of an edge.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from halves.runtime.limits import poll

FIRST, LAST, OPEN_TAIL, OPEN_HEAD = 1, 2, 4, 8  # marks: a path's ends, and the vertex or arc that a census leaves open

Steps = Mapping[tuple[int, int], int]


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


def of_walk(pattern: Pattern) -> Shapes:
    """The sum counts each path or cycle once for each sense and start, with a census's place at any of its own."""
    plain: Counter[Shape] = Counter()
    opened: Counter[tuple[Shape, tuple[int, ...]]] = Counter()
    for walk, coefficient in _folded(pattern.edges + (not pattern.closed), [0], 1):
        if pattern.closed and walk[-1] == 0:
            continue
        poll()
        steps = list(pairwise(walk + [0] * pattern.closed))
        marks = [0] * (max(walk) + 1)
        marks[0] |= pattern.ends & FIRST
        marks[walk[-1]] |= pattern.ends & LAST
        shape, names = _canonical(marks, _weighed(Counter(steps), pattern.directed, pattern.weighted))
        plain[shape] += coefficient
        places: Sequence[tuple[int, ...]] = steps if pattern.per == "edge" else [(vertex,) for vertex in walk]
        for place in places[: 0 if not pattern.per else 1 if pattern.closed or pattern.per == "start" else None]:
            opened[shape, tuple(names[vertex] for vertex in place)] += coefficient
    if pattern.per:
        plain.clear()
        for (shape, place), coefficient in opened.items():
            poll()
            plain[_opened(shape, place, pattern)] += coefficient
    return {shape: coefficient for shape, coefficient in plain.items() if coefficient}


def of_matchings(most: int, weighted: bool) -> list[Shapes]:
    """For each k from 1, the connected shapes of k disjoint edges, in all their orders and senses.

    Since hom multiplies over components, their sum is k! · 2^k times the coefficient of x^k in the logarithm of the
    matching polynomial. Its sign alternates, and is taken off.
    """
    found: list[Shapes] = []
    level = Counter({(Shape((), ()), 0): 1})  # with the number of components
    for left in reversed(range(most)):
        grown: Counter[tuple[Shape, int]] = Counter()
        for (shape, components), coefficient in level.items():
            poll()
            order, steps = len(shape.marks), Counter({(tail, head): times for tail, head, times in shape.arcs})
            # One more end on a vertex that has d multiplies the coefficient by −d.
            factors, labels = [0] * order + [1, 1], list(range(order + 2))
            for tail, head, times in shape.arcs:
                factors[tail] -= times
                labels = [labels[tail] if label == labels[head] else label for label in labels]
            for tail, head in [*combinations(range(order + 1), 2), (order, order + 1)]:
                pieces = components + (tail == order) - (head < order and labels[tail] != labels[head])
                if pieces <= left + 1:
                    larger, _ = _canonical([0] * max(order, head + 1), steps + Counter([(tail, head), (head, tail)]))
                    grown[larger, pieces] += coefficient * factors[tail] * factors[head] * (1 if tail == order else 2)
        level, connected = grown, Counter[Shape]()
        for (shape, components), coefficient in level.items():
            if components == 1:
                steps = Counter({(tail, head): times * weighted for tail, head, times in shape.arcs})
                connected[_canonical(shape.marks, steps)[0]] += coefficient * (-1) ** len(found)
        found.append(dict(connected))
    return found


def _folded(places: int, walk: list[int], coefficient: int) -> Iterator[tuple[list[int], int]]:
    """Each partition of a walk's places that goes on from this one, as the block of each place."""
    if len(walk) == places:
        yield walk, coefficient
        return
    for block in range(max(walk) + 2):
        if block != walk[-1]:
            yield from _folded(places, [*walk, block], coefficient * (-walk.count(block) or 1))


def _weighed(steps: Counter[tuple[int, int]], directed: bool, weighted: bool) -> Steps:
    """Without weights, an arc's number only says that it must exist, and an edge's says nothing."""
    arcs = {}
    for tail, head in steps:
        for arc in (tail, head), (head, tail):
            times = steps[arc] if directed else steps[tail, head] + steps[head, tail]
            arcs[arc] = times if weighted else min(times, directed)
    return arcs


def _opened(shape: Shape, place: tuple[int, ...], pattern: Pattern) -> Shape:
    """An open arc's own weight is left out once."""
    marks = list(shape.marks)
    for vertex, mark in zip(place, (OPEN_TAIL, OPEN_HEAD), strict=False):
        marks[vertex] |= mark
    spared = [place] if pattern.directed else [place, place[::-1]]
    steps = {(tail, head): max(times - ((tail, head) in spared), 0) for tail, head, times in shape.arcs}
    return _canonical(marks, steps)[0]


def _canonical(marks: Sequence[int], steps: Steps) -> tuple[Shape, list[int]]:
    """The shape with its vertices renamed, and their new names. Equal shapes nearly always come out the same.

    Colours are refined, and one vertex is singled out when that stalls. A miss only leaves two terms unmerged.
    """
    around: list[list[tuple[int, int]]] = [[] for _ in marks]
    for (tail, head), times in steps.items():
        around[tail].append((head, (16 * times + steps[head, tail]) * 256))
    colours, kinds = list(marks), 0
    while kinds < len(marks):
        seen = [
            (colour, *sorted([label + colours[head] for head, label in arcs]))
            for colour, arcs in zip(colours, around, strict=True)
        ]
        ranked = sorted(seen)
        colours = [ranked.index(signature) for signature in seen]
        if kinds == (kinds := len(set(colours))):
            tied = min(colour for colour in colours if colours.count(colour) > 1)
            single = colours.index(tied)
            colours = [colour + (colour == tied and vertex != single) for vertex, colour in enumerate(colours)]
            kinds += 1
    arcs = sorted((colours[tail], colours[head], times) for (tail, head), times in steps.items())
    return Shape(tuple(mark for _, mark in sorted(zip(colours, marks, strict=True))), tuple(arcs)), colours
