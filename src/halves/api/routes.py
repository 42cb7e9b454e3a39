"""Counting paths and cycles."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from halves.api.constraints import CycleOptions, PathOptions, routes_in, separated
from halves.api.explain import counted
from halves.api.question import Question
from halves.api.request import Request
from halves.model.inputs import Graph, Number
from halves.runtime.settings import settings_of


@counted
def count_paths(
    graph: Any,
    k: int | range,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[PathOptions],
) -> Question[Number]:
    """The number of paths with `k` edges, or with any number of edges in the range `k`.

    A path visits no vertex twice. In an undirected graph a path and its reverse are one. With `source` or `target`,
    only paths that start or end there count. With `weight`, a path counts as the product of that attribute over its
    edges. With `at_most`, the result is no more than that, and comes as soon as so many are known to exist.

    These keywords narrow the count, and combine. For the other options, see `halves.Options`.

    sources, targets
        Paths from any of the first to any of the second. They may pass through others.
    through, through_edges
        Those that hold all of these vertices, and an edge between each of these pairs.
    avoid
        Those that hold none of these vertices.
    cost, max_cost
        Those over whose edges the attribute `cost`, which is never negative, sums to at most `max_cost`.
    chordless
        Those whose vertices have no other edge among them.

    >>> square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    >>> count_paths(square, 3), count_paths(square, range(1, 4), source=0, target=2)
    (4, 2)
    >>> count_paths(square, 2, through=[0], avoid=[1])
    1
    """
    return _question("paths", graph, weight, Request.of_size(k), at_most, options, source=source, target=target)


@counted
def path_counts(
    graph: Any,
    max_length: int | None = None,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[PathOptions],
) -> Question[list[Number]]:
    """The numbers of paths with 0, 1, ..., `max_length` edges, as `count_paths` counts them.

    Without `max_length`, the list ends at the last count that is not zero.

    >>> path_counts([(0, 1), (1, 2), (2, 3)])
    [4, 3, 2, 1]
    """
    request = Request.up_to("max_length", max_length)
    return _question("paths", graph, weight, request, at_most, options, source=source, target=target)


@counted
def count_cycles(
    graph: Any,
    k: int | range,
    *,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[CycleOptions],
) -> Question[Number]:
    """The number of cycles with `k` edges, or with any number of edges in the range `k`.

    A cycle counts once, whatever its start and, in an undirected graph, its sense. A loop has length 1. Two opposite
    arcs, or two parallel undirected edges, have length 2. The keywords are those of `count_paths`, but for its ends.

    >>> count_cycles([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)], 3)
    2
    """
    return _question("cycles", graph, weight, Request.of_size(k), at_most, options)


@counted
def cycle_counts(
    graph: Any,
    max_length: int | None = None,
    *,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[CycleOptions],
) -> Question[list[Number]]:
    """The numbers of cycles with 0, 1, ..., `max_length` edges, as `count_cycles` counts them.

    Without `max_length`, the list ends at the last count that is not zero.

    >>> cycle_counts([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])
    [0, 0, 0, 2, 1]
    """
    return _question("cycles", graph, weight, Request.up_to("max_length", max_length), at_most, options)


def _question(
    kind: str,
    given: Any,
    weight: str | None,
    request: Request,
    at_most: int | None,
    keywords: Mapping[str, Any],
    **ends: Hashable,
) -> Question[Any]:
    constraints, options = separated(kind, keywords)
    settings = settings_of(options)
    # An isolated vertex is a path of no edges, and nothing else. Only a plain count can add those that are left out.
    singles = kind == "paths" and request.low == 0 and all(end is None for end in ends.values())
    lean = not singles or (not constraints and at_most is None and isinstance(given, Graph))
    graph, problem, scale = routes_in(given, weight, request, constraints | ends, closed=kind == "cycles", lean=lean)
    if singles and lean:
        problem = replace(problem, left_out=len(given.labels) - len(graph.labels))
    return Question.by_size(problem, settings, scale, partial(_vertices, graph, problem.closed), request, at_most)


def _vertices(graph: Graph, closed: bool, route: list[int]) -> list[Hashable]:
    """A route is its first vertex, and then its edges."""
    vertices = route[:1]
    for edge in route[1 : len(route) - closed]:
        vertices.append(int(graph.tails[edge] ^ graph.heads[edge]) ^ vertices[-1])
    return [graph.labels[vertex] for vertex in vertices]
