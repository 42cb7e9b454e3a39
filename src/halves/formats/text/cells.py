"""Text as rows of cells. cpp/text/scanner.hpp has the rules."""

import sys
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves._native.text import scan
from halves.formats import limits
from halves.formats.text.document import Text, is_whole, shown
from halves.model.rows import Indices

BLANKS = " "  # as a separator: any run of spaces and tabs
EMPTY = -1  # the code of a cell that is empty or missing


class Dialect(NamedTuple):
    separator: str = BLANKS
    comments: tuple[str, ...] = ()


class Cells:
    """Row i is on line `lines[i]` and has `sizes[i]` cells. Each cell is a code: an index into `words`, or EMPTY.

    `codes` holds the cells row after row: all of them, or only those in `columns`.
    """

    labels: list[Any]  # what each word stands for

    def __init__(
        self, text: Text, dialect: Dialect, columns: Sequence[int] = (), *, skip: int = 0, most: int = sys.maxsize
    ) -> None:
        self.text = text
        _check_line_lengths(text)
        self.words, self.codes, self.sizes, self.lines, open_quote = scan(
            text.data, *dialect, columns, text.first_line, skip, most
        )
        self.labels = self.words
        if open_quote is not None:
            raise text.error(open_quote, "a quotation mark is never closed")

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(self.sizes, dtype=np.int64)])

    @cached_property
    def wholes(self) -> NDArray[np.int64]:
        """The value of each code, or −1 if it is not a whole number."""
        return np.array([*(int(word) if is_whole(word) else -1 for word in self.words), -1], np.int64)

    def places(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The row and the column of each cell."""
        rows = np.repeat(np.arange(len(self)), self.sizes)
        return rows, np.arange(len(rows)) - self.starts[rows]

    def spelled(self, codes: Indices) -> list[str]:
        return [self.words[code] if code != EMPTY else "" for code in codes.tolist()]

    def spelled_all(self) -> list[str]:
        return self.spelled(self.codes)

    def row(self, index: int) -> list[str]:
        return self.spelled(self.codes[self.starts[index] : self.starts[index + 1]])

    def rows(self) -> list[list[str]]:
        cells = self.spelled_all()
        return [cells[start:end] for start, end in pairwise(self.starts.tolist())]

    def column(self, index: int | NDArray[np.integer], rows: NDArray[np.integer]) -> Indices:
        present = index < self.sizes[rows]
        codes = np.full(len(rows), EMPTY, np.int32)
        codes[present] = self.codes[(self.starts[rows] + index)[present]]
        return codes

    def numbered(self, codes: Indices, lines: Indices, count: int, what: str = "a vertex") -> Indices:
        """The cells, which must be numbers from 1 to `count`, as indices from 0. `lines` has the line of each."""
        values = self.wholes[codes]
        if (bad := first((values < 1) | (values > count))) is not None:
            [word] = self.spelled(codes[bad : bad + 1])
            found = shown(word) if word else "nothing; is the line cut off?"
            raise self.text.error(int(lines[bad]), f"expected {what} from 1 to {count}, but found {found}")
        return (values - 1).astype(np.int32)


def _check_line_lengths(text: Text) -> None:
    start = 0
    while len(text.data) - start > limits.LONGEST_ROW:
        end = text.data.rfind(b"\n", start, start + limits.LONGEST_ROW + 1)
        if end < 0:
            raise text.error(text.line_at(start), f"the line is longer than the limit of {limits.LONGEST_ROW:,} bytes")
        start = end + 1


def first(flags: NDArray[np.bool_]) -> int | None:
    """The index of the first true flag."""
    return int(flags.argmax()) if flags.any() else None
