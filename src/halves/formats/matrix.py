"""The entries of a matrix other than zero, and the three things that they can mean."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from halves._native.text import first_equal_edges
from halves.formats import limits
from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.sets.members import family_of
from halves.formats.text.cells import first
from halves.formats.text.document import Text, shown
from halves.model.inputs import SetFamily
from halves.model.rows import Indices


@dataclass
class Matrix:
    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    values: NDArray[Any]
    text: Text | None = None  # None if the matrix is an object
    lines: Indices | None = None  # of each entry
    row_labels: Sequence[Hashable] | None = None
    column_labels: Sequence[Hashable] | None = None
    base: int = 0  # the number of the first row and column, where they have no labels

    def read(self, asked: Asked) -> Any:
        """What is asked for. A graph's matrix is that of its adjacencies, unless something says otherwise."""
        if asked.format in ("incidence", "incidence-columns"):
            turned = self if asked.format == "incidence" else self.transposed()
            return turned.incidence() if asked.sets else turned.incident_edges()
        if asked.sets:
            raise self.error(None, "to take each row of this matrix as a set, give --format incidence")
        return self.biadjacency(bool(asked.weight)) if asked.two_mode else self.adjacency(bool(asked.weight))

    def adjacency(self, weighted: bool) -> Draft:
        """Undirected if the matrix is symmetric."""
        if self.shape[0] != self.shape[1]:
            way = "--two-mode" if self.text else "halves.from_biadjacency"
            problem = f"an adjacency matrix must be square, but this is {self.shape[0]} by {self.shape[1]}"
            raise self.error(None, f"{problem}; if its rows and columns are different vertices, use {way}")
        labels = self.column_labels or self.row_labels or self._numbers(self.shape[0])
        return self._draft(labels, self.columns, weighted).as_matrix(self.values)

    def biadjacency(self, weighted: bool) -> Draft:
        """The vertices of the rows come first. Unless all have labels of their own, they are numbered."""
        labels = [*(self.row_labels or ()), *(self.column_labels or ())]
        own = len(set(labels)) == sum(self.shape)
        draft = self._draft(labels if own else self._numbers(sum(self.shape)), self.columns + self.shape[0], weighted)
        if self.text:
            draft.notes += (f"two-mode, with {self.shape[0]} rows and {self.shape[1]} columns",)
        return draft

    def incidence(self) -> SetFamily:
        """A member for each row."""
        if (odd := first(self.values != 1)) is not None:
            line = None if self.lines is None else int(self.lines[odd])
            raise self.error(
                line, f"an incidence matrix must hold only 0 and 1, not {shown(self.values.tolist()[odd])}"
            )
        if self.shape[0] > len(self.rows) + limits.MOST_IMPLIED:
            raise self.error(None, f"the matrix has more empty rows than the limit of {limits.MOST_IMPLIED:,}")
        labels = self.column_labels or self._numbers(self.shape[1])
        return family_of(labels, self.shape[0], self.rows, self.columns, format="incidence" if self.text else "")

    def incident_edges(self) -> Draft:
        """An edge for each row, which has two entries: 1 and 1, or −1 for an arc's tail and 1 for its head."""
        if len(self.rows) != 2 * self.shape[0] or (np.bincount(self.rows) != 2).any():
            raise self.error(None, "in the incidence matrix of a graph, each edge must have two entries")
        order = np.lexsort((self.values > 0, self.rows))
        labels, ends = self.column_labels or self._numbers(self.shape[1]), self.columns[order]
        draft = Draft(labels, ends[0::2].copy(), ends[1::2].copy(), text=self.text, format="incidence")
        if (self.values < 0).any():
            draft.doubt = "the signs may give each edge a direction, or be arbitrary"
        return draft

    def summed(self) -> Self:
        """Entries in one place add up, as they do in SciPy, and zeros are dropped."""
        firsts, values = first_equal_edges(self.rows, self.columns, True), self.values
        kept = firsts == np.arange(len(firsts))
        if not kept.all():
            values = values.astype(object)
            np.add.at(values, firsts[~kept], values[~kept])
        return replace(self, values=np.where(kept, values, 0)).without_zeros()

    def without_zeros(self) -> Self:
        kept = self.values != 0
        lines = None if self.lines is None else self.lines[kept]
        return replace(self, rows=self.rows[kept], columns=self.columns[kept], values=self.values[kept], lines=lines)

    def mirrored(self, sign: int = 1) -> Self:
        """With the image of each entry that is not on the diagonal."""
        off = self.rows != self.columns
        rows, columns = np.append(self.rows, self.columns[off]), np.append(self.columns, self.rows[off])
        lines = None if self.lines is None else np.append(self.lines, self.lines[off])
        return replace(
            self, rows=rows, columns=columns, values=np.append(self.values, sign * self.values[off]), lines=lines
        )

    def transposed(self) -> Self:
        labels = {"row_labels": self.column_labels, "column_labels": self.row_labels}
        return replace(self, shape=self.shape[::-1], rows=self.columns, columns=self.rows, **labels)  # type: ignore[arg-type]

    def error(self, line: int | None, message: str) -> Exception:
        return self.text.error(line, message) if self.text else ValueError(message)

    def _numbers(self, count: int) -> Sequence[Hashable]:
        return numerals(count, self.base) if self.text else range(count)

    def _draft(self, labels: Sequence[Hashable], heads: Indices, weighted: bool) -> Draft:
        weights = self.values.tolist() if weighted else None
        return Draft(labels, indices(self.rows), indices(heads), False, weights, self.text, self.lines)
