"""Rows of cells, cut from text or given as lists. Readings judge the first rows, and then check all as they build."""

import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from halves.formats.tables.kinds import whole_value
from halves.formats.text.cells import BLANKS, EMPTY, Cells, Dialect
from halves.formats.text.document import Text, shown
from halves.model.rows import Indices

Row = list[str]

SAMPLE_ROWS = 200  # from which the types and the layout are judged
WIDEST_EDGES = 4  # two ends, a weight and a time: wider rows of numbers are hardly edges
MANY_ROWS = 10_000  # from which it is judged whether columns share labels or repeat them


class Table(ABC):
    text: Text | None  # None if the table is an object
    format: str
    separator = ""  # if the cells were cut from text
    headed: bool | None = None  # whether the first row names the columns, if the source says so
    keyed = False  # each row is a key and its list, and the source says so
    payloads: list[Any] | None = None  # of a keyed table: what comes with each item of the lists
    multigraph = False  # an item that comes twice in a list stands for two edges

    @abstractmethod
    def cells(self, columns: Sequence[int] = (), skip: int = 0, most: int = sys.maxsize) -> Cells:
        """All cells of the rows after the first `skip`, or those in these columns."""

    @cached_property
    def sample(self) -> Cells:
        return self.cells(most=SAMPLE_ROWS)

    @cached_property
    def rows(self) -> list[Row]:
        return self.sample.rows()

    @cached_property
    def width(self) -> int:
        """That of most rows."""
        return Counter(map(len, reversed(self.rows))).most_common(1)[0][0]

    @cached_property
    def height(self) -> int:
        return len(self.rows) if len(self.rows) < SAMPLE_ROWS else len(self.cells([0]))

    @property
    def spaced(self) -> bool:
        return self.separator == BLANKS

    def line(self, row: int) -> int:
        return int(self.sample.lines[min(row, len(self.rows) - 1)])

    def error(self, line: int | None, message: str) -> Exception:
        if self.text is None:
            return ValueError(message if line is None else f"row {line} (counting from 0): {message}")
        return self.text.error(line or None, message)

    def fault(self, cells: Cells, row: int, skip: int, problem: str) -> Exception:
        """The error that quotes a row of these cells."""
        [content] = self.cells(skip=skip + row, most=1).rows()
        return self.error(int(cells.lines[row]), f"{shown((self.separator or ',').join(content))} {problem}")

    def labelled(self, cells: Cells, codes: Indices) -> tuple[list[Hashable], Indices]:
        """The labels that have these codes, and the index of each. Among whole numbers, 7.0 is 7."""
        labels = cells.labels
        if codes is not cells.codes and not (used := np.bincount(codes, minlength=len(labels)) > 0).all():
            labels, codes = [labels[code] for code in np.flatnonzero(used).tolist()], (np.cumsum(used) - 1)[codes]
        plain: list[Any] = labels
        if self.text and not "".join(labels[:MANY_ROWS]).isdigit() and all(map(whole_value, labels[:SAMPLE_ROWS])):
            plain = list(map(whole_value, plain))
        if (plain is not labels or not self.text) and None not in plain and len(set(plain)) < len(labels):
            index: dict[Hashable, int] = {}
            codes = np.array([index.setdefault(label, len(index)) for label in plain])[codes]
            labels = list(index)
        return labels, codes.astype(np.int32, copy=False)


class Delimited(Table):
    text: Text

    def __init__(self, text: Text, dialect: Dialect) -> None:
        self.text, self.dialect, self.separator = text, dialect, dialect.separator
        self.format = {BLANKS: "edges", "\t": "tsv"}.get(dialect.separator, "csv")

    def cells(self, columns: Sequence[int] = (), skip: int = 0, most: int = sys.maxsize) -> Cells:
        return Cells(self.text, self.dialect, columns, skip=skip, most=most)


class Listed(Table):
    """The cells are any values. In a file they stand for their spelling, and in an object for themselves."""

    def __init__(
        self,
        values: Sequence[Sequence[Any]],
        text: Text | None = None,
        format: str = "",
        *,
        lines: Sequence[int] | None = None,
        headed: bool | None = None,
        keyed: bool = False,
    ) -> None:
        self.values, self.text, self.format, self.headed, self.keyed = values, text, format, headed, keyed
        places = np.zeros(len(values)) if text else np.arange(len(values)) - bool(headed)
        self.lines = np.array(places if lines is None else lines, np.int32)

    def cells(self, columns: Sequence[int] = (), skip: int = 0, most: int = sys.maxsize) -> Cells:
        return _Values(self, columns, slice(skip, min(skip + most, len(self.values))))


class _Values(Cells):
    def __init__(self, table: Listed, columns: Sequence[int], rows: slice) -> None:
        values = [
            row if not row or type(row[-1]) is int or spelling(row[-1]) else _trimmed(row) for row in table.values[rows]
        ]
        self.lines, self.sizes = table.lines[rows], np.fromiter(map(len, values), np.int32, len(values))
        flat = (
            [row[c] if c < len(row) else None for row in values for c in columns]
            if columns
            else chain.from_iterable(values)
        )
        index: dict[Any, int] = {}
        originals: list[Any] = []
        codes = []
        for value in flat:
            try:
                code = index.setdefault(value if type(value) in (str, int) else (type(value), value), len(index))
            except TypeError:
                code = index.setdefault((None, id(value)), len(index))
            if code == len(originals):
                originals.append(value)
            codes.append(code)
        words = list(map(spelling, originals))
        keys = words if table.text else [word and code + 1 for code, word in enumerate(words)]
        index = {"": EMPTY}
        self.codes = np.array([index.setdefault(key, len(index) - 1) for key in keys], np.int32)[codes]
        self.words = list(index)[1:] if table.text else list(filter(None, words))
        self.labels = self.words if table.text else [x for x, word in zip(originals, words, strict=True) if word]


def spelling(value: Any) -> str:
    """A value as a text file would have it. That of a missing one is empty."""
    if isinstance(value, str):
        return value.strip()
    if value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"'{key}': {spelling(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, tuple | list):
        return f"({', '.join(map(spelling, value))})"
    try:
        return str(value)
    except ValueError:  # more digits than Python will write
        return "1e99"


def _trimmed(row: Sequence[Any]) -> Sequence[Any]:
    size = len(row)
    while size and not spelling(row[size - 1]):
        size -= 1
    return row[:size]
