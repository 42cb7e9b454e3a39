"""Iterables of edges, nested lists, mappings and tables of pandas. All but plain tuples of edges are read as tables."""

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain
from numbers import Integral
from typing import Any

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import in_stable_order, is_seeded
from halves.formats.objects.weights import checked_weights, weight_in
from halves.formats.text.document import shown
from halves.model.inputs import Graph, SetFamily

_NO_ENDS = "index", "id", "weight", "cost"


def convert(graph: Any, weight: str | bool) -> Graph:
    """Edges are (u, v), (u, v, weight) or (u, v, attributes). They are undirected, and repeats are one edge."""
    _check_iterable(graph)
    is_mapping = isinstance(graph, Mapping) and not isinstance(graph, Set)  # NetworkX's view of the edges is both
    if isinstance(graph, set | frozenset) and is_seeded(graph):
        graph = in_stable_order(graph)
    rows = graph if hasattr(graph, "columns") or is_mapping else list(map(_as_row, graph))
    if isinstance(rows, list) and _are_edges(rows):
        draft = draft_of((edge[0] for edge in rows), (edge[1] for edge in rows))
        if weight:
            values = (weight_in(edge[2], weight) if len(edge) == 3 else None for edge in rows)
            draft.weights = checked_weights(values, draft.labels, draft.tails, draft.heads, weight)
        return draft.finished()
    from halves.formats.tables.choice import read_table
    from halves.formats.tables.nested import table_of, table_of_frame

    table = table_of_frame(rows) if hasattr(rows, "columns") else table_of(rows)
    if len(table.values) <= bool(table.headed):
        return draft_of([], []).finished()
    unordered = isinstance(rows, list) and any(isinstance(row, Set) for row in rows)
    read: Draft = read_table(table, Asked("adjlist" if unordered else None, weight=weight))
    read.format = ""
    return read.finished()


def draft_of(sources: Iterable[Hashable], targets: Iterable[Hashable]) -> Draft:
    """The vertices come in the order of their first appearance."""
    index: dict[Hashable, int] = {}
    ends = [index.setdefault(label, len(index)) for edge in zip(sources, targets, strict=True) for label in edge]
    for label in filter(is_missing, index):
        raise ValueError(f"edge {ends.index(index[label]) // 2} (counting from 0) has {label} for one of its ends")
    return Draft(list(index), indices(ends[0::2]), indices(ends[1::2]))


def is_missing(value: Any) -> bool:
    return (
        value is None or (isinstance(value, float) and value != value) or type(value).__name__ in ("NAType", "NaTType")
    )


def _are_edges(rows: list[Any]) -> bool:
    """Whether no other reading could fit, so that the rows need not be judged as a table."""
    if not all(isinstance(row, tuple | list) and 2 <= len(row) <= 3 for row in rows):
        return False
    if not rows or isinstance(rows[0][1], list | set | dict):
        return not rows
    if hasattr(rows[0], "_fields") and (type(rows[0]).__name__ == "Pandas" or rows[0]._fields[0].lower() in _NO_ENDS):
        return False
    thirds = [row[2] for row in rows if len(row) == 3]
    if len(thirds) == len(rows) == 3 and (type(rows[0]) is list or all(cell in (0, 1) for cell in chain(*rows))):
        return False
    words = {third for third in thirds if isinstance(third, str)}
    if words and not words.isdisjoint(cell for row in rows for cell in row[:2]):
        return False
    if len(rows) <= 3 or not (thirds or type(rows[0]) is list) or not all(isinstance(x, Integral) for x in rows[0]):
        return True
    if thirds and all(isinstance(row[0], Integral) and row[0] == number for number, row in enumerate(rows)):
        return False  # the first cells may only number the rows
    # In lists of neighbours, those of the first row list its number in turn, or its first cell.
    numbered = any(all(0 <= x - base < len(rows) and base in rows[x - base] for x in rows[0]) for base in (0, 1))
    keyed = {row[0]: row[1:] for row in rows}
    return not numbered and not (
        thirds and len(keyed) == len(rows) and all(rows[0][0] in keyed.get(x, ()) for x in rows[0][1:])
    )


def _check_iterable(graph: Any) -> None:
    kind = type(graph)
    if kind.__module__ == "networkx.classes.reportviews" and kind.__name__.startswith(("Out", "In", "Multi")):
        raise TypeError("a view of the edges hides their direction and multiplicity; pass the graph itself")
    if isinstance(graph, str | bytes | os.PathLike) or hasattr(graph, "readline"):
        raise TypeError(f"expected a graph, not {shown(graph)}; to read a file, pass halves.read_graph(path)")
    if hasattr(graph, "shape") and len(graph.shape) == 2 and not hasattr(graph, "columns"):
        raise TypeError("a tensor is ambiguous; pass halves.from_edge_index(tensor), or a NumPy array for a matrix")
    if isinstance(graph, SetFamily) or not isinstance(graph, Iterable):
        raise TypeError(f"expected a graph, an adjacency matrix or an iterable of edges, not {kind.__name__}")


def _as_row(item: Any) -> Any:
    if isinstance(item, tuple | list | Mapping):
        return item
    if isinstance(item, str | bytes) or not isinstance(item, Iterable):
        raise TypeError(f"an edge must be a pair of vertices, not {shown(item)}")
    if isinstance(item, Set):
        return item if len(item) != 2 else in_stable_order(item) if is_seeded(item) else list(item)
    return list(item)
