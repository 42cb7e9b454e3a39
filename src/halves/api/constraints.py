"""The keywords that narrow a count in a graph, and the problem that they state."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from halves.api.request import Request
from halves.api.simplify import lean_graph
from halves.arithmetic.weights import Scale, as_number, scaled
from halves.formats import as_graph
from halves.model.constrained import Routes
from halves.model.inputs import Graph, Number
from halves.model.rows import Integers
from halves.runtime.settings import Options


class MatchingOptions(Options, total=False):
    """The options of every count, and the constraints that all counts in a graph take. See `halves.count_paths`."""

    through: Iterable[Hashable] | None
    through_edges: Iterable[tuple[Hashable, Hashable]] | None
    avoid: Iterable[Hashable] | None
    cost: str | None
    max_cost: Number | None


class CycleOptions(MatchingOptions, total=False):
    chordless: bool


class PathOptions(CycleOptions, total=False):
    sources: Iterable[Hashable] | None
    targets: Iterable[Hashable] | None


_NAMING = "sources", "targets", "through", "avoid", "through_edges"
_TAKEN = {"matchings": MatchingOptions, "cycles": CycleOptions, "paths": PathOptions}


def separated(kind: str, keywords: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """The constraints that were given, and the other keywords."""
    names = _TAKEN[kind].__annotations__.keys() - Options.__annotations__.keys()
    constraints = {name: value for name, value in keywords.items() if name in names and value is not None}
    return constraints, {name: value for name, value in keywords.items() if name not in names}


def routes_in(
    given: Any,
    weight: str | None,
    request: Request,
    constraints: Mapping[str, Any],
    *,
    closed: bool,
    lean: bool = False,
) -> tuple[Graph, Routes, Scale]:
    """The constraints may hold a `source` or a `target` too. If `lean`, isolated vertices may be left out."""
    given = list(given) if isinstance(given, Iterator) and "cost" in constraints else given  # it is read twice
    graph = as_graph(given, weight)
    chordless = constraints.get("chordless", False)
    if not isinstance(chordless, bool | np.bool_):
        raise TypeError(f"chordless must be True or False, not {chordless!r}")
    weights, scale = scaled(graph.weights)
    costs, max_cost = _costs(given, graph, constraints.get("cost"), constraints.get("max_cost"))
    if lean:
        lists = {name: _collection(constraints, name) for name in _NAMING if name in constraints}
        constraints = {**constraints, **lists}
        pairs = (pair for pair in lists.pop("through_edges", ()) if isinstance(pair, Collection))
        graph = lean_graph(graph, chain(map(constraints.get, ("source", "target")), *lists.values(), *pairs))
    sources, targets = _ends(graph, constraints, "source"), _ends(graph, constraints, "target")
    through = _vertices(graph, "required vertex", _collection(constraints, "through"))
    avoid = _vertices(graph, "avoided vertex", _collection(constraints, "avoid"))
    edges = tuple(sorted({_edges(graph, pair) for pair in _collection(constraints, "through_edges")}))
    required = {*through, *(int(ends[group[0]]) for group in edges for ends in (graph.tails, graph.heads))}
    required.update(ends[0] for ends in (sources, targets) if ends and len(ends) == 1)
    if both := required.intersection(avoid):
        raise ValueError(f"the vertex {graph.labels[min(both)]!r} is both required and avoided")
    order = len(graph.labels)
    problem = Routes(
        sizes=request.within(min(order - (not closed), len(graph.tails)), scale),
        usable=np.ones(len(graph.tails), bool),
        weights=weights,
        costs=costs,
        max_cost=max_cost,
        order=order,
        tails=graph.tails,
        heads=graph.heads,
        directed=graph.directed,
        closed=closed,
        sources=sources,
        targets=targets,
        through=through,
        through_edges=edges,
        chordless=bool(chordless),
    )
    return graph, problem.avoiding(*avoid) if avoid else problem, scale


def _ends(graph: Graph, constraints: Mapping[str, Any], role: str) -> tuple[int, ...] | None:
    one, name = constraints.get(role), f"{role}s"
    if name not in constraints:
        return None if one is None else _vertices(graph, role, [one])
    if one is not None:
        raise ValueError(f"give {role} or {name}, not both")
    return _vertices(graph, role, _collection(constraints, name))


def _collection(constraints: Mapping[str, Any], name: str) -> list[Any]:
    items = constraints.get(name, ())
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a collection, such as [{items!r}], not {items!r}")
    return list(items)


def _vertices(graph: Graph, role: str, labels: list[Hashable]) -> tuple[int, ...]:
    found: dict[Hashable, int] = {}
    if wanted := set(labels):
        found = {label: index for index, label in enumerate(graph.labels) if label in wanted}
    for label in labels:
        if label not in found:
            hint = f"; its labels are text, so try {str(label)!r}" if str(label) in graph.labels else ""
            raise ValueError(f"the {role} {label!r} is not a vertex of the graph{hint}")
    return tuple(sorted(found.values()))


def _edges(graph: Graph, pair: Any) -> tuple[int, ...]:
    """All those with these ends."""
    if isinstance(pair, str | bytes) or not isinstance(pair, Iterable) or len(pair := tuple(pair)) != 2:
        raise TypeError(f"through_edges must hold pairs of vertices, such as [(u, v)], not {pair!r}")
    (tail,), (head,) = (_vertices(graph, "end", [label]) for label in pair)
    fits = (graph.tails == tail) & (graph.heads == head)
    if not graph.directed:
        fits |= (graph.tails == head) & (graph.heads == tail)
    if not fits.any():
        raise ValueError(f"the required {'arc' if graph.directed else 'edge'} {pair!r} is not in the graph")
    return tuple(np.flatnonzero(fits).tolist())


def _costs(given: Any, graph: Graph, name: str | None, most: Any) -> tuple[Integers | None, int]:
    """The costs and their bound as whole numbers of one unit."""
    if name is None and most is None:
        return None, 0
    if name is None or most is None:
        raise ValueError("cost and max_cost go together: one names the edges' costs, and the other bounds their sum")
    if not isinstance(name, str) and name is not True:
        raise TypeError(f"cost must be the name of an edge attribute, not {name!r}")
    try:
        priced = as_graph(given, name, exact=True)
    except (TypeError, ValueError) as error:
        raise type(error)(re.sub(r"(?<![^\s-])weight(?=s?(\s|$))", "cost", str(error))) from None
    if not (np.array_equal(priced.tails, graph.tails) and np.array_equal(priced.heads, graph.heads)):
        raise ValueError("the graph has other edges when it is read with its costs")
    costs, scale = scaled(map(_as_written, priced.weights or ()))
    assert costs is not None
    for edge in np.flatnonzero(costs < 0)[:1]:
        ends = graph.labels[graph.tails[edge]], graph.labels[graph.heads[edge]]
        raise ValueError(f"costs must not be negative, but that of the edge {ends!r} is")
    if isinstance(most, bool | str) or not hasattr(most, "__float__"):
        raise TypeError(f"max_cost must be a number, not {most!r}")
    if most != most or most < 0:
        raise ValueError(f"max_cost must be 0 or more, but is {most}")
    if most == math.inf or (budget := math.floor(_as_written(most) * scale.denominator)) >= sum(costs.tolist()):
        return None, 0
    return costs, budget


def _as_written(value: object) -> int | Fraction:
    """A float stands for the shortest decimal that rounds to it, so that 0.1 and 0.2 fit within 0.3."""
    number = as_number(value)
    return Fraction(str(value)) if isinstance(number, float) else number
