"""Matrices of NumPy and SciPy, as nested lists, and of pandas. Each entry but zero is one edge, and its weight."""

from dataclasses import replace
from typing import Any

import numpy as np

from halves.formats.draft import indices
from halves.formats.matrix import Matrix
from halves.formats.objects.weights import checked_weights
from halves.model.inputs import Graph


def convert(matrix: Any, weight: str | bool) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, but its shape is {matrix.shape}; for an array of edges, use "
            "halves.from_edge_index, and for two kinds of vertex, halves.from_biadjacency"
        )
    return replace(matrix_of(matrix).adjacency(bool(weight)), multigraph=True).finished()


def matrix_of(matrix: Any) -> Matrix:
    """A NaN is refused even if no weights are wanted: it could stand for an edge or for none."""
    if hasattr(matrix, "tocoo"):
        array = matrix.tocoo(copy=True)
        array.sum_duplicates()
        array.eliminate_zeros()
    elif hasattr(matrix, "shape"):
        array = np.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
    else:
        array = np.array(list(matrix), object)  # which keeps large integers exact
        array = array.reshape(0, 0) if array.shape == (0,) else array
    if len(array.shape) != 2:
        raise ValueError(f"a matrix must have rows of one length, but its shape is {array.shape}")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"a matrix must hold real numbers, not {array.dtype}")
    rows, columns = (array.row, array.col) if hasattr(array, "tocoo") else np.nonzero(array != 0)
    values = array.data if hasattr(array, "tocoo") else array[rows, columns]
    if values.dtype == object or not np.isfinite(values).all():
        checked_weights(values.tolist(), range(max(array.shape)), rows, columns, True)
    found = Matrix(array.shape, indices(rows), indices(columns), values)
    if hasattr(matrix, "iloc"):
        found.row_labels, found.column_labels = matrix.index.tolist(), matrix.columns.tolist()
        if len(set(found.column_labels)) < array.shape[1]:
            raise ValueError("two columns of the matrix have the same label")
    return found
