"""Python objects as a Graph or a SetFamily. A library's objects are known by their class, so none is imported."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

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
    index: dict[Hashable, int] = {}
    members = []
    for member in sets:
        try:
            labels = _in_stable_order(member) if isinstance(member, Set) and not index.keys() >= member else member
            members.append({index.setdefault(label, len(index)) for label in labels})
        except TypeError as error:
            raise TypeError(f"a member must be a collection of hashable elements, not {member!r}") from error
    return SetFamily(list(index), Rows.of_lists(members))


def _in_stable_order(member: Set[Any]) -> list[Hashable]:
    """A set of strings has another order in each process, and a checkpoint must know the family again."""
    try:
        return sorted(member)
    except TypeError:
        return sorted(member, key=repr)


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
    is_table = hasattr(sets, "columns") or hasattr(sets, "tocoo")
    if isinstance(sets, np.ndarray) and sets.ndim == 2 and sets.size and sets.dtype.kind in "biuf":
        is_table = sets.dtype == bool or (sets.shape[1] > 2 and bool(np.isin(sets, (0, 1)).all()))
    if is_table:
        raise TypeError("expected a family of sets, not a table or an incidence matrix; list the elements of each")
    if not isinstance(sets, Iterable) or hasattr(sets, "is_directed"):
        raise TypeError(f"expected a family of sets, not {type(sets).__name__}")
