"""A table as the entries of a matrix, with or without labels above and beside them."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import chain
from numbers import Rational

import numpy as np
from numpy.typing import NDArray

from halves.formats.draft import Asked, indices
from halves.formats.matrix import Matrix
from halves.formats.tables.frames import Frame
from halves.formats.tables.headers import aligned
from halves.formats.tables.kinds import (
    MISSING,
    NUMBERS,
    TRUTHS,
    Kind,
    column_kind,
    is_counter,
    is_key,
    kind_of,
    whole_value,
)
from halves.formats.tables.names import TOTAL, is_called, named_ends, plain_name
from halves.formats.tables.table import SAMPLE_ROWS, Listed, Row, Table
from halves.formats.text.cells import EMPTY, Cells, first
from halves.formats.text.document import shown
from halves.formats.text.weights import parsed_weights
from halves.model.rows import Indices, uniques

_MARKS = [*TRUTHS, ("t", "f"), ("y", "n"), *((mark, blank) for mark in "1x✓✔*" for blank in ".-")]
_FEWEST_FOR_A_SLIP = 16  # entries
_ABSENT = {*MISSING, "-", "."} - {"?"}


@dataclass
class Grid:
    table: Table
    top: int  # rows above the matrix and its labels
    names: Row  # of the columns, if they have any
    side: Row  # the labels of the first rows, if they have any
    entries: list[Row]  # of the first rows, as plain numbers, with "" for none and "?" for a slip
    weighing: int | None  # a last column that holds weights, not entries

    @property
    def start(self) -> int:
        return self.top + bool(self.names)

    @property
    def margins(self) -> list[Row]:
        return [margin for margin in (self.names, self.side) if margin]

    @cached_property
    def width(self) -> int:
        return len(self.names) or max(map(len, self.entries))

    @cached_property
    def values(self) -> set[str]:
        return {cell for row in self.entries for cell in row}

    @cached_property
    def order(self) -> int:
        """0 unless it is square. Empty cells that end a row are not counted, so the last columns may be missing."""
        if len(self.table.rows) == SAMPLE_ROWS and self.width < len(self.entries):
            return 0
        height = self.table.height - self.start
        if self.names or all(len(row) == self.width for row in self.entries):
            return height * (height == self.width)
        gapped = "" in self.values and (bool(self.side) or self.symmetric)
        return height * (height >= self.width and (gapped or self.triangular))

    @property
    def binary(self) -> bool:
        return "1" in self.values and self.values <= {"", "0", "1", "?"}

    @cached_property
    def sparse(self) -> bool:
        filled = sum(cell not in ("", "0") for row in self.entries for cell in row)
        return self.width > 2 and 5 * filled < 3 * len(self.entries) * self.width

    @cached_property
    def hollow(self) -> bool:
        return all(self._at(index, index) == "0" for index in range(len(self.entries)))

    @cached_property
    def symmetric(self) -> bool:
        return all(self._at(i, j) == self._at(j, i) for i in range(len(self.entries)) for j in range(i))

    @cached_property
    def triangular(self) -> bool:
        """Whether the rows grow by one entry each, up to the diagonal."""
        return [len(row) for row in self.entries] == list(range(1, len(self.entries) + 1)) and self.hollow

    @cached_property
    def worded(self) -> bool:
        return column_kind(self.side) is Kind.NAME

    @property
    def cornered(self) -> bool:
        """Whether there are labels on both sides, and none over those of the rows."""
        top = self.table.rows[self.top]
        return len(self.margins) == 2 and (not top[0] or top == self.names)

    @property
    def striking(self) -> bool:
        """Whether it has the looks of a matrix, whatever its shape."""
        return self.binary or self.sparse or (self.cornered and self.worded)

    @cached_property
    def same_labels(self) -> bool:
        """R writes the label `Ann Lee` above its column as `Ann.Lee`, and `7` as `X7`."""
        above, beside = ([plain_name(label.removeprefix("X")) for label in side] for side in (self.names, self.side))
        alike = above[: len(beside)] == beside or set(self.side) <= set(self.names)
        return len(self.side) > 1 and alike and self.order > 0

    @property
    def overlapping(self) -> bool:
        return len(self.side) > 1 and not set(self.side).isdisjoint(self.names)

    def _at(self, row: int, column: int) -> str:
        return "".join(self.entries[row][column : column + 1]) or "0"

    def matrix(self) -> Matrix:
        """The whole matrix. Its zeros are kept, and its blanks are not."""
        table, sided = self.table, bool(self.side)
        cells = table.cells(skip=self.start)
        owners, places = cells.places()
        sizes, places = cells.sizes - sided - (self.weighing is not None), places - sided
        width = len(self.names) or self.order or int(sizes.max())
        full = (table.spaced or (not self.margins and {*map(len, self.entries)} == {width})) and not self.triangular
        if (odd := first(sizes != width if full else sizes > width)) is not None:
            raise table.fault(cells, odd, self.start, f"has {sizes[odd]} entries, but the matrix has {width} columns")
        inner = (places >= 0) & (places < width) & (cells.codes != EMPTY)
        rows, columns, codes = indices(owners[inner]), indices(places[inner]), cells.codes[inner]
        numbers, absent = _numbers(table, cells, codes, cells.lines[rows])
        # A word like NA means no edge, unless zeros mean that. Then it may only fill the other triangle.
        gaps, zeros = (flags[codes] & ((rows != columns) | (len(cells) != width)) for flags in (absent, numbers == 0))
        sides = (
            uniques(np.append((rows < columns)[gaps], (rows > columns)[zeros])) if gaps.any() and zeros.any() else ()
        )
        if (gap := first(gaps)) is not None and len(sides) > 1:
            problem = f"{shown(cells.words[codes[gap]])} stands beside zeros, so it may be an edge or none"
            raise table.error(int(cells.lines[rows[gap]]), problem)
        kept = ~absent[codes]
        matrix = Matrix((len(cells), width), rows[kept], columns[kept], numbers[codes[kept]], table.text)
        matrix.lines = cells.lines[matrix.rows]
        if sided:
            keys = cells.column(0, np.arange(len(cells)))
            if EMPTY in keys or len(uniques(keys)) < len(keys):
                raise table.error(table.line(self.start), "each row of the matrix must have a label of its own")
            matrix.row_labels = [cells.labels[code] for code in keys.tolist()]
        if self.names:
            header = table.cells(skip=self.top, most=1)
            matrix.column_labels = [header.labels[code] for code in header.codes[: self.weighing][-width:].tolist()]
        return matrix


def grid_of(frames: list[Frame], asked: Asked) -> Grid | None:
    """The table as a matrix, if it can be one. Several readings ask."""
    found = frames[0].found
    grid: Grid | None = found["grid"] if "grid" in found else found.setdefault("grid", _best_grid(frames[0], asked))
    return grid


def _best_grid(frame: Frame, asked: Asked) -> Grid | None:
    """Numbers are taken for labels only where that explains more."""
    table = frame.table
    told = asked.format or asked.two_mode
    if table.keyed or not (told or asked.sets or max(map(len, table.rows)) > 2):
        return None
    top = aligned(table, frame.top)
    if asked.header is not False and (core := _core(Frame(table, frame.top, frame.top + 1, top))):
        grid = _best_grid(Frame(core, 0, 1, core.rows[0]), asked._replace(header=None))
        if grid and (grid.same_labels or asked.sets or top[: len(core.rows[0])] == core.rows[0]):
            return grid

    def merit(grid: Grid) -> tuple[bool, ...]:
        shaped = not asked.sets and grid.order > 0 and grid.hollow
        return grid.same_labels, "?" not in grid.values, grid.cornered, grid.binary, shaped

    headed = table.headed if asked.header is None else asked.header
    margins = [(above, beside) for above in (False, True) if headed in (None, above) for beside in (False, True)]
    grids = [_grid(table, frame.top, *pair, asked) for pair in margins]
    if frame.top and not headed and not asked.sets and len(table.rows[frame.top - 1]) == 1:
        grids.append(_grid(table, frame.top - 1, False, True, asked))  # what looked like a title may be a blank row
    grid = max(filter(None, grids), key=merit, default=None)
    return grid if grid and (told or not named_ends(frame.names or []) or grid.same_labels) else None


def _core(frame: Frame) -> Listed | None:
    """The table without its totals, and with only one column of labels, if it has more beside three of entries."""
    names, body = frame.names or [], frame.body
    if (
        len(names) < 4
        or len(body) < 2
        or column_kind(names) is not Kind.NAME
        or len(names) * len(body) > 10 * sum(map(len, body))
    ):
        return None
    columns = list(map(frame.column, range(len(names))))
    worded = (2 * sum(kind_of(x) in (Kind.NAME, Kind.DATE) for x in cells) > sum(map(bool, cells)) for cells in columns)
    labelled = [c for c, is_worded in enumerate(worded) if is_worded and not _meanings(set(columns[c]))]
    labelled = sorted({*labelled, *[0] * is_key(columns[0])})
    inner = sorted({c for c, name in enumerate(names) if not is_called(TOTAL, name)}.difference(labelled))
    gap = len(body[0]) == 1 and body[0][0] not in names and set(columns[0][1:]) <= set(names)  # as pandas leaves
    if len(inner) < max(3, len(labelled)):
        return None
    kept = (
        sorted((c for c in labelled if is_key(columns[c])), key=lambda c: set(columns[c]).isdisjoint(names))[:1] + inner
    )
    totalled = is_called(TOTAL, names[-1]) or is_called(TOTAL, columns[0][-1])
    entries = _meanings({x for c in inner if not is_called("weight|cost", names[c]) for x in columns[c][:-1]})
    likely = entries and (not set(columns[kept[0]]).isdisjoint(names) or {"", "0", "1"}.issuperset(entries.values()))
    if not (totalled and not named_ends(names)) and not (likely and (gap or len(kept) < len(names))):
        return None
    cells = frame.table.cells(kept, frame.start + gap)
    values = np.fromiter([*cells.labels, None], object)[cells.codes].reshape(-1, len(kept)).tolist()
    rows = values[:-1] if is_called(TOTAL, str(values[-1][0])) else values
    lines = [frame.table.line(frame.top), *cells.lines[: len(rows)].tolist()]
    return Listed([[names[c] for c in kept], *rows], frame.table.text, "matrix", lines=lines, headed=True)


def _grid(table: Table, start: int, above: bool, beside: bool, asked: Asked) -> Grid | None:
    top, body = table.rows[start], table.rows[start + above :]
    if not body or not all(body) or not top:
        return None
    weighed = above and asked.sets and (top[-1] == asked.weight or is_called("weight|cost", top[-1]))
    weighing = len(top) - 1 if weighed else None
    side, widest = [row[0] for row in body] * beside, max(map(len, body))
    corner = top[:1] * (
        above and beside and len(top) + 1 != widest and (len(side) < 2 or top[: len(side)] != side)
    )  # which R leaves out
    names = top[len(corner) : weighing] * above
    if not _are_labels(side) or not _are_labels(names) or (above and not 0 < widest - beside <= len(top) - len(corner)):
        return None
    cells = [row[beside:weighing] for row in body]
    if not (meanings := _meanings_but_for_a_slip(Counter(chain(*cells)))) or (above and not names):
        return None
    grid = Grid(table, start, names, side, [list(map(meanings.__getitem__, row)) for row in cells], weighing)
    if column_kind(corner) in NUMBERS and not (grid.binary and (grid.same_labels or is_counter(names))):
        return None
    numbered = [margin for margin in (top[:weighing] * above, side) if column_kind(margin) is Kind.WHOLE]
    return None if numbered and grid.width < 3 and not grid.cornered else grid


def _meanings_but_for_a_slip(counts: Counter[str]) -> dict[str, str] | None:
    """A matrix with a mistyped entry or two is still one, and must not pass for another kind of table."""
    if (meanings := _meanings(set(counts))) or counts.total() < _FEWEST_FOR_A_SLIP:
        return meanings
    slips = [word for word, count in counts.items() if count == 1 and kind_of(word) not in (*NUMBERS, Kind.EMPTY)]
    meanings = _meanings(set(counts).difference(slips)) if len(slips) <= 2 else None
    return meanings and meanings | dict.fromkeys(slips, "?")


def _are_labels(cells: Row) -> bool:
    return is_key(cells) and column_kind(cells) is not Kind.TRUTH and Kind.NUMBER not in map(kind_of, cells)


def _meanings(words: set[str]) -> dict[str, str] | None:
    """The number for which each of the words stands, or "" for none, if all can be entries of one matrix."""
    lowered = {word.lower() for word in words} - {""}
    for true, false in _MARKS:
        if lowered <= {true, false}:
            return {word: {true: "1", false: "0"}.get(word.lower(), "") for word in words}
    absent = {word for word in words if not word or word.lower() in _ABSENT} - ({"-"} if "+" in words else set())
    if any(kind_of(word) not in NUMBERS for word in words - absent):
        return None
    return {word: "" if word in absent else whole_value(re.sub(",0*$", "", word)) or word for word in words}


def _numbers(
    table: Table, cells: Cells, codes: Indices, lines: Indices
) -> tuple[NDArray[np.object_], NDArray[np.bool_]]:
    """The value of each code, and whether it has none."""
    used = np.flatnonzero(counts := np.bincount(codes)).tolist()
    words = [cells.words[code] for code in used]
    meanings = _meanings_but_for_a_slip(Counter(dict(zip(words, counts[used].tolist(), strict=True)))) or {}
    absent, numbers = np.zeros(len(cells.words), bool), np.zeros(len(cells.words), object)
    absent[used] = [meanings.get(word) == "" for word in words]
    signed = "+" in words
    plain = [
        x if kind_of(x) in NUMBERS and (x != "-" or signed) else meanings.get(x, "?").replace("?", x) or "1"
        for x in words
    ]

    def fault(index: int, problem: str) -> Exception:
        return table.error(int(lines[np.argmax(codes == used[index])]), f"an entry {problem}")

    parsed = parsed_weights(plain, fault, bool(table.text and table.text.exact))
    given = (cells.labels[code] for code in used)
    numbers[used] = [
        x if isinstance(x, Rational | Decimal) and not table.text else y for x, y in zip(given, parsed, strict=True)
    ]
    return numbers, absent
