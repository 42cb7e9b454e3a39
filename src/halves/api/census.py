"""Counting paths and cycles for each vertex, edge or pair."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from halves.api.constraints import CycleOptions, PathOptions, routes_in, separated
from halves.api.explain import counted
from halves.api.question import Question
from halves.api.request import Request
from halves.arithmetic.weights import Scale
from halves.model.census import Census, key_shape
from halves.model.errors import MemoryLimitError
from halves.model.inputs import Graph
from halves.model.problems import Sizes
from halves.model.rows import Integers
from halves.questions.plain_routes import largest, longest_route
from halves.runtime.settings import settings_of
from halves.runtime.units import size_text
from halves.structure.networks import usable_network

_TABLES_AT_ONCE = 2  # the method's answer, and the result that is made from it


@counted
def path_census(
    graph: Any,
    max_length: int | None = None,
    *,
    per: str = "vertex",
    weight: str | None = None,
    **options: Unpack[PathOptions],
) -> Question[Census]:
    """The numbers of paths with 0, 1, ..., `max_length` edges, as `count_paths` counts them, for each part of a graph.

    `per` is "vertex" or "edge" for the paths that hold it, "start" for those with that `source`, or "pair" for those
    with that `source` and `target`. Without `max_length`, the census ends at the last length that has a count.
    It takes the constraints of `count_paths`.

    >>> census = path_census([("a", "b"), ("b", "c"), ("c", "d")], 2)
    >>> census.keys, census.counts.tolist()
    (['a', 'b', 'c', 'd'], [[1, 1, 1, 1], [1, 2, 2, 1], [1, 2, 2, 1]])
    """
    return _question(graph, weight, max_length, per, options, cycles=False)


@counted
def cycle_census(
    graph: Any,
    max_length: int | None = None,
    *,
    per: str = "vertex",
    weight: str | None = None,
    **options: Unpack[CycleOptions],
) -> Question[Census]:
    """The numbers of cycles with 0, 1, ..., `max_length` edges, as `count_cycles` counts them, through each vertex.

    With `per="edge"`, through each edge. Without `max_length`, the census ends at the last length that has a count.
    It takes the constraints of `count_cycles`.

    >>> cycle_census([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)], 4).counts[3:].tolist()
    [[2, 1, 2, 1], [1, 1, 1, 1]]
    """
    return _question(graph, weight, max_length, per, options, cycles=True)


def check_per(per: str, cycles: bool) -> None:
    known = ["vertex", "edge"] if cycles else ["vertex", "start", "edge", "pair"]
    if not isinstance(per, str) or per not in known:
        error = ValueError if isinstance(per, str) else TypeError
        choices = f"{', '.join(known[:-1])} or {known[-1]}"
        raise error(f"{'cycles' if cycles else 'paths'} are counted per {choices}, not per {per!r}")


def check_room(cells: int, memory: int, copies: int = 1) -> None:
    """Refuses a result of this many counts if it can't be made within the memory."""
    if 8 * cells * copies > memory:
        needed = f" and {size_text(8 * cells * copies)} while it is made" if copies > 1 else ""
        raise MemoryLimitError(
            f"the result has {cells:,} counts and would take {size_text(8 * cells)}{needed},"
            f" but the memory limit leaves {size_text(memory)}"
        )


def census_of(graph: Graph, per: str, counts: Integers, scale: Scale, trim: bool) -> Census:
    """The census with these counts, whose weights were scaled. `trim` drops the lengths after the last count."""
    if trim:
        counts = counts[: 1 + np.flatnonzero(counts.any(axis=tuple(range(1, counts.ndim)))).max(initial=-1)]
    if scale.kind is not int:
        counts = _unscaled(counts, scale)
    elif counts.dtype == object and largest(counts) < 2**63:
        counts = counts.astype(np.int64)
    return Census(per, _edges(graph) if per == "edge" else list(graph.labels), counts)


def _question(
    given: Any, weight: str | None, max_length: int | None, per: str, keywords: Mapping[str, Any], cycles: bool
) -> Question[Census]:
    constraints, options = separated("cycles" if cycles else "paths", keywords)
    settings, request = settings_of(options), Request.up_to("max_length", max_length)
    check_per(per, cycles)
    graph, problem, scale = routes_in(given, weight, request, constraints, closed=cycles)
    problem, high = replace(problem, per=per), request.high
    if high is None:
        high = max(longest_route(problem, usable_network(problem).network), 2 * cycles)
    try:
        check_room((high + 1) * problem.keys, settings.memory, _TABLES_AT_ONCE)
    except MemoryLimitError as error:
        if max_length is None:
            error.add_note(f"that is for every length up to {high:,}, so a maximum length may help")
        raise

    def present(counts: Integers) -> Census:
        shape = high + 1, *key_shape(per, problem.order, len(graph.tails))
        return census_of(graph, per, counts.reshape(shape), scale, trim=max_length is None)

    return Question(replace(problem, sizes=Sizes(0, high)), settings, scale, present)


def _unscaled(counts: Integers, scale: Scale) -> Any:
    values = np.full(counts.shape, scale.present(0), float if scale.kind is float else object)
    for length, row in enumerate(counts):
        places = row.nonzero()
        values[length][places] = [scale.present(scale.exact(count, length)) for count in row[places].tolist()]
    return values


def _edges(graph: Graph) -> list[Hashable]:
    label = graph.labels.__getitem__
    return list(zip(map(label, graph.tails.tolist()), map(label, graph.heads.tolist()), strict=True))
