"""Graphs and families from tables and arrays whose meaning the caller states."""

import operator
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from halves.formats import limits
from halves.formats.objects.weights import attribute_name, checked_weights
from halves.model.inputs import Graph, Number, SetFamily


def from_edge_table(
    frame: Any,
    source: Hashable = "source",
    target: Hashable = "target",
    *,
    directed: bool = False,
    multigraph: bool = False,
    weight: str | bool | None = None,
) -> Graph:
    """The graph with an edge for each row of a pandas table, or of any mapping from names to columns.

    Repeated edges are one edge, unless `multigraph` is true. With `weight`, that column weighs every count.

    >>> from_edge_table({"source": ["a", "b", "b"], "target": ["b", "a", "c"]})
    <Graph 3 vertices, 2 edges, undirected, 1 repeat merged>
    """
    from halves.formats.objects.edges import draft_of

    draft = draft_of(_column(frame, source), _column(frame, target))
    if weight:
        values = _column(frame, attribute_name(weight))
        draft.weights = checked_weights(values, draft.labels, draft.tails, draft.heads, weight)
    graph = draft.finished(bool(directed), multigraph)
    return replace(graph, weighted_by=partial(_weighted, frame, source, target, directed, multigraph))


def from_edge_index(
    array: Any,
    *,
    num_nodes: int | None = None,
    directed: bool | None = None,
    multigraph: bool = False,
    weights: Iterable[Number] | None = None,
) -> Graph:
    """The graph on 0, 1, ..., `num_nodes` − 1 with an arc for each column of a 2 × m array, as in PyTorch Geometric.

    Unless `directed` says otherwise, it is undirected if every arc has its reverse, with the same weight.
    Repeats are one edge, unless `multigraph` is true. With `weights`, one for each column, every count is weighted.

    >>> from_edge_index([[0, 1, 1, 2], [1, 0, 2, 1]])
    <Graph 3 vertices, 2 edges, undirected>
    """
    from halves.formats.draft import Draft, indices

    ends = np.asarray(array)
    if ends.ndim != 2 or len(ends) != 2:
        raise ValueError(f"an edge index must have the shape (2, m), not {ends.shape}; transpose one of shape (m, 2)")
    if ends.size and ends.dtype.kind not in "iu":
        raise TypeError(f"an edge index must hold integers, not {ends.dtype}")
    least, most = (int(ends.min()), int(ends.max())) if ends.size else (0, -1)
    order = most + 1 if num_nodes is None else operator.index(num_nodes)
    if least < 0 or most >= order or order > limits.MOST_VERTICES:
        bound = min(order, limits.MOST_VERTICES)
        raise ValueError(
            f"vertices must be at least 0 and below {bound}, but run from {least} to {max(most, order - 1)}"
        )
    draft = Draft(range(order), indices(ends[0]), indices(ends[1]))
    if weights is not None:
        values = _listed(weights)
        if len(values) != len(draft.tails):
            raise ValueError(f"there are {len(values)} weights for {len(draft.tails)} edges")
        draft.weights = checked_weights(values, draft.labels, draft.tails, draft.heads, True)
    if not directed:
        draft = draft.as_matrix(
            np.ones(len(draft.tails)) if weights is None else np.array(draft.weights, object), multigraph
        )
    return draft.finished(directed, multigraph)


def from_biadjacency(matrix: Any, *, weight: bool | None = None) -> Graph:
    """The bipartite graph with a vertex for each row and each column, and an edge for each entry other than zero.

    The rows are the vertices 0, 1, ..., and the columns follow, unless a pandas table gives all of them different
    labels. With `weight`, the entries weigh every count, so the perfect matchings of a square matrix are its permanent.

    >>> count_matchings(from_biadjacency([[1, 2], [3, 4]], weight=True), 2)
    10
    """
    from halves.formats.objects.matrices import matrix_of

    entries = matrix_of(matrix)
    return replace(_bipartite(entries, bool(weight), False), weighted_by=partial(_bipartite, entries))


def from_incidence(matrix: Any, *, secondary: Iterable[Hashable] = ()) -> SetFamily:
    """The family with a member for each row of a 0/1 matrix, which holds the columns where that row has a 1.

    The elements are the columns' numbers from 0, or their names in a pandas table. A cover must hold each of them once,
    even one that is in no row, but need not hold those in `secondary`.

    >>> count_exact_covers(from_incidence([[1, 0, 1], [0, 1, 0], [1, 1, 0]], secondary=[2]))
    2
    """
    from halves.formats.objects.matrices import matrix_of

    family = matrix_of(matrix).incidence()
    names = [secondary] if isinstance(secondary, str) and secondary in family.labels else _listed(secondary)
    places = {label: place for place, label in enumerate(family.labels)} if names else {}
    for name in names:
        if name not in places or isinstance(name, bool):
            raise ValueError(f"the secondary element {name!r} is not a column of the matrix")
    return replace(family, secondary=frozenset(places[name] for name in names))


def _bipartite(matrix: Any, weight: str | bool, _: bool) -> Graph:
    graph: Graph = matrix.biadjacency(bool(weight)).finished(multigraph=True)
    return graph


def _weighted(
    frame: Any, source: Hashable, target: Hashable, directed: bool, multi: bool, weight: str | bool, _: bool
) -> Graph:
    return from_edge_table(frame, source, target, directed=directed, multigraph=multi, weight=weight)


def _column(frame: Any, name: Hashable) -> list[Any]:
    if not hasattr(frame, "columns") and not hasattr(frame, "keys"):
        raise TypeError(f"expected a table with named columns, not {type(frame).__name__}")
    names = list(frame.columns if hasattr(frame, "columns") else frame)
    if names.count(name) != 1:
        raise ValueError(f"the table must have one column called {name!r}, but its columns are {names}")
    return _listed(frame[name])


def _listed(values: Any) -> list[Any]:
    """With Python's own numbers in place of NumPy's."""
    return list(values.tolist() if hasattr(values, "tolist") else values)
