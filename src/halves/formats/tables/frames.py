"""A table with a place where its data start, and perhaps names for its columns."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves.formats.tables.kinds import NUMBERS, Kind, column_kind, is_counter
from halves.formats.tables.names import TOTAL, is_called, is_index_name
from halves.formats.tables.table import SAMPLE_ROWS, Row, Table
from halves.formats.text.cells import Cells
from halves.formats.text.document import is_whole, shown
from halves.formats.text.weights import chosen_name
from halves.model.rows import pair_keys, uniques

_ZERO = r"(?i)0([.,]0*)?|false|no"


@dataclass(frozen=True)
class Frame:
    table: Table
    top: int  # rows of titles
    start: int  # rows above the data
    names: Row | None = None
    flag: str = ""  # that chooses this frame, if there is another
    claim: tuple[int, int] | None = None  # the line that gives the number of edges, and that number

    @cached_property
    def found(self) -> dict[str, Any]:
        """What one reading has worked out, for the next."""
        return {}

    @cached_property
    def body(self) -> list[Row]:
        return self.table.rows[self.start :]

    @cached_property
    def width(self) -> int:
        return len(self.names) if self.names else self.table.width

    def column(self, index: int) -> Row:
        return [row[index] if index < len(row) else "" for row in self.body]

    def kind(self, index: int) -> Kind:
        return column_kind(self.column(index))

    def name(self, index: int) -> str:
        return self.names[index] if self.names and index < len(self.names) else ""

    def find(self, wanted: tuple[str | int, str | int]) -> tuple[int, int]:
        """The columns that have these names, or else these numbers."""
        names = [name.casefold() for name in self.names or []]
        if all(isinstance(name, str) and name.casefold() in names for name in wanted):
            one, other = (names.index(str(name).casefold()) for name in wanted)
        else:
            one, other = (int(name) - 1 if is_whole(str(name)) else -1 for name in wanted)
        if one == other or min(one, other) < 0 or max(one, other) >= self.width:
            known = f"of {', '.join(map(shown, self.names[:20]))}, or two " if self.names else ""
            raise self.table.error(None, f"the ends must be two {known}column numbers from 1 to {self.width}")
        return one, other

    def weight_column(self, taken: Collection[int], wanted: str | bool) -> int:
        """That of this name or number. Unnamed weights follow the `taken` columns, or are the only other numbers."""
        others = [column for column in range(min(self.width, SAMPLE_ROWS)) if column not in taken]
        numeric = [column for column in others if self.kind(column) in NUMBERS]
        names = {self.name(column): column for column in others if not is_index_name(self.name(column))}
        if isinstance(wanted, str) and wanted not in names and is_whole(wanted) and 0 < int(wanted) <= self.width:
            return int(wanted) - 1
        if self.names:
            numbers = {name: column for name, column in names.items() if column in numeric}
            only_numbers = wanted is True and numbers and "weight" not in map(str.lower, names)
            return names[chosen_name(self.table.text, numbers if only_numbers else names, wanted)]
        after = max(taken, default=-1) + 1
        lone = after >= self.width and len(numeric) == 1 and not is_counter(self.column(numeric[0]))
        return numeric[0] if lone else after

    def nonzero_rows(self, pair: tuple[int, int], ends: Cells) -> NDArray[np.bool_] | None:
        """If the table is a matrix with a row for each place, zeros included, the rows of the other entries."""
        others = [c for c in range(max(pair) + 1, min(self.width, 5)) if self.kind(c) in (*NUMBERS, Kind.TRUTH)]
        order = len(ends.words)
        if len(others) != 1 or order < 4 or not any(re.fullmatch(_ZERO, cell) for cell in self.column(others[0])):
            return None
        rows, columns = (np.count_nonzero(np.bincount(ends.codes[end::2] + 1)) for end in (0, 1))
        sizes = rows * columns, order * (order - 1), order * (order - 1) // 2, order * (order + 1) // 2
        if len(ends) not in sizes or len(uniques(pair_keys(ends.codes[0::2], ends.codes[1::2]))) < len(ends):
            return None
        values = self.table.cells(others, self.start)
        nonzero = np.array([*(not re.fullmatch(_ZERO, x) for x in values.words), False])[values.codes]
        return (
            nonzero
            if 4 * nonzero.sum() <= 3 * len(ends) and 0 < len(values.words) < len(ends) * 3 // 4 and nonzero.any()
            else None
        )

    def check_no_total(self, ends: Cells) -> None:
        """Of the cells in two columns."""
        last = ends.codes[-2]
        if len(ends) > 2 and last > ends.codes[:-2].max() and is_called(TOTAL.removesuffix("|all"), ends.words[last]):
            raise self.table.fault(ends, len(ends) - 1, self.start, "looks like a total; --ends takes it as data")

    def ends_flag(self, pair: tuple[int, int]) -> str:
        names = [self.name(column) for column in pair]
        if not all(names) or names[0].casefold() == names[1].casefold():
            names = [str(column + 1) for column in pair]
        return "--ends " + " ".join(name if name.replace("_", "").isalnum() else shown(name) for name in names)
