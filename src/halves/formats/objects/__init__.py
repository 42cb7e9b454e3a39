"""Python objects as a Graph or a SetFamily. A library's objects are known by their class, so none is imported."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from halves.formats.labels import in_stable_order, is_seeded, stable_text
from halves.model.inputs import Graph, SetFamily
from halves.model.rows import Rows

# The package and name of a class, and the module here whose `convert(graph, weight)` takes its objects.
_CONVERTERS = {
    ("networkx", "Graph"): "networkx",
    ("igraph", "GraphBase"): "igraph",
    ("rustworkx", "PyGraph"): "rustworkx",
    ("rustworkx", "PyDiGraph"): "rustworkx",
    ("rdkit", "Mol"): "rdkit",
    ("numpy", "ndarray"): "matrices",
    ("scipy", "sparray"): "matrices",
    ("scipy", "spmatrix"): "matrices",
}
_PLAIN = int | float | str | np.number | np.bool_


def as_graph(graph: Any, weight: str | bool | None = None, exact: bool = False) -> Graph:
    """Any supported object as a Graph, whose `weights` are those of the attribute `weight`, or None.

    With `exact`, the decimals of a file are fractions. The edges and their order don't depend on `weight`.
    """
    if weight is None or weight is False:
        return graph if isinstance(graph, Graph) else _converter(graph.__class__)(graph, False)
    if not isinstance(weight, str | bool):
        raise TypeError(f"weight must be the name of an edge attribute, not {weight!r}")
    if not isinstance(graph, Graph):
        return _converter(graph.__class__)(graph, weight)
    if graph.weights is not None and ((weight is True and not exact) or graph.weighted_by is None):
        return graph
    if graph.weighted_by is None:
        raise ValueError("weights were asked for, but the graph has none")
    return graph.weighted_by(weight, exact)


def as_family(sets: Iterable[Iterable[Hashable]] | SetFamily) -> SetFamily:
    """Any iterable of iterables as a SetFamily."""
    if isinstance(sets, SetFamily):
        return sets
    _check_family(sets)
    if isinstance(sets, set | frozenset) and is_seeded(sets):
        given = list(sets)
        places = sorted(range(len(given)), key=lambda place: stable_text(given[place]))
        return replace(as_family([given[place] for place in places]), places=np.array(places, np.int32))
    if not hasattr(sets, "columns"):
        sets = sets if isinstance(sets, np.ndarray) else list(sets)
    if may_be_table(sets):
        from halves.formats.objects.families import from_table

        sets = from_table(sets)
        if isinstance(sets, SetFamily):
            return sets
    index: dict[Hashable, int] = {}
    members = []
    for member in sets:
        try:
            labels = in_stable_order(member) if isinstance(member, Set) and not index.keys() >= member else member
            members.append({index.setdefault(label, len(index)) for label in labels})
        except TypeError as error:
            raise TypeError(f"a member must be a collection of hashable elements, not {member!r}") from error
    return SetFamily(list(index), Rows.of_lists(members))


def may_be_table(sets: Any) -> bool:
    """Whether these are rows of one length, and either hold only 0 and 1 or end in None or NaN."""
    if hasattr(sets, "columns"):
        return True
    if not all(isinstance(row, list | tuple | str) or getattr(row, "ndim", 0) == 1 for row in sets):
        return False
    if len(set(map(len, sets))) != 1 or len(sets[0]) < 2:
        return False
    padded = any(row[-1] is None or (isinstance(row[-1], float) and row[-1] != row[-1]) for row in sets)
    return padded or all(isinstance(cell, _PLAIN) and cell in (0, 1, "0", "1") for row in sets for cell in row)


@cache
def _converter(kind: type) -> Callable[[Any, str | bool], Graph]:
    classes = [(base.__module__.partition(".")[0], base.__name__) for base in kind.__mro__]
    name = next((_CONVERTERS[known] for known in classes if known in _CONVERTERS), "edges")
    convert: Callable[[Any, str | bool], Graph] = import_module(f"{__name__}.{name}").convert
    return convert


def _check_family(sets: Any) -> None:
    """Refuses what can be iterated, but would not give the members that the user means."""
    if isinstance(sets, str | bytes | os.PathLike):
        raise TypeError(f"expected a family of sets, not {sets!r}; to read a file, pass halves.read_sets(path)")
    if isinstance(sets, Mapping):
        raise TypeError("expected a family of sets, not a mapping; pass its .values() or its .keys()")
    if hasattr(sets, "tocoo"):
        raise TypeError(
            "expected a family of sets, not a sparse matrix; for a set in each row, pass halves.from_incidence(matrix)"
        )
    if not isinstance(sets, Iterable) or hasattr(sets, "is_directed"):
        raise TypeError(f"expected a family of sets, not {type(sets).__name__}")
