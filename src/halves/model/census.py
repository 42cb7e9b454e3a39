"""Counts for each vertex, edge or pair of a graph."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves.model.numbers import shown


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Census:
    """`counts[length, i]` is the count for `keys[i]`, and per pair `counts[length, i, j]` is that from i to j.

    The keys are the graph's vertices, or its edges as (tail, head), in the graph's order. The counts are int64 if all
    fit, and Python integers if not. With weights that are fractions or floats, so are the counts.
    """

    per: str
    keys: list[Hashable]
    counts: NDArray[Any]

    def __repr__(self) -> str:
        with np.printoptions(formatter={"object": shown}):
            return f"Census(per={self.per!r}, keys={self.keys!r}, counts={self.counts!r})"

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each vertex, edge or ordered pair, and a column for each length."""
        try:
            import pandas as pd
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install pandas") from None

        def labels(values: list[Any], name: str) -> Any:
            return pd.Index(values, name=name, tupleize_cols=False)

        if self.per == "pair":
            index = pd.MultiIndex.from_product([labels(self.keys, "source"), labels(self.keys, "target")])
        elif self.per == "edge":
            edges: list[Any] = self.keys
            ends = [labels([edge[end] for edge in edges], name) for end, name in enumerate(["source", "target"])]
            index = pd.MultiIndex.from_arrays(ends)
        else:
            index = labels(self.keys, self.per)
        table = self.counts.reshape(len(self.counts), len(index)).T
        return pd.DataFrame(table, index, pd.RangeIndex(len(self.counts), name="length"), table.dtype, copy=True)


def key_shape(per: str, order: Any, edges: Any) -> tuple[Any, ...]:
    """The shape of one length's counts, for a graph with this many vertices and edges."""
    return (order, order) if per == "pair" else (edges,) if per == "edge" else (order,)
