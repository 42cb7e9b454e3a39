"""Matrix Market: a banner, the sizes, and the entries of a matrix, by coordinates or column by column."""

from dataclasses import replace
from typing import Any

import numpy as np

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.matrix import Matrix
from halves.formats.text.cells import Cells, Dialect, first
from halves.formats.text.document import Text, shown
from halves.model.rows import Indices, pair_keys

_FIELDS = ("pattern", "integer", "unsigned-integer", "real", "double")
_SYMMETRIES = ("general", "symmetric", "hermitian", "skew-symmetric")


def parse(text: Text, asked: Asked) -> Any:
    dense, pattern, symmetry = _banner(text)
    matrix = _entries(text, dense, pattern, symmetry)
    if not asked.multigraph:
        listed, matrix = len(matrix.rows), matrix.summed()
        matrix.values = np.ones(len(matrix.rows), int) if pattern else matrix.values
    if symmetry in ("general", "skew-symmetric") or asked.sets or asked.two_mode:
        sign = {"general": 0, "skew-symmetric": -1}.get(symmetry, 1)
        read = (matrix.mirrored(sign) if sign else matrix).read(asked._replace(weight=asked.weight and not pattern))
    else:
        read = Draft(
            numerals(matrix.shape[0]), matrix.rows, matrix.columns, text=text, lines=matrix.lines, symmetric=True
        )
        if asked.weight and not pattern:
            read.weights = matrix.values.tolist()
            twice = np.isin(pair_keys(read.tails, read.heads), pair_keys(read.heads, read.tails))
            if not asked.multigraph and (entry := first(twice & (read.tails < read.heads))) is not None:
                raise read.fault(entry, "is in both triangles of a symmetric matrix; --multigraph adds them")
    if isinstance(read, Draft):
        summed = not asked.multigraph and not dense and listed > len(matrix.rows)
        notes = ("entries in one place add up, and a zero is no edge",) * summed
        return replace(read, weightless=pattern, notes=read.notes + notes)
    return read


def _entries(text: Text, dense: bool, pattern: bool, symmetry: str) -> Matrix:
    cells = Cells(text, Dialect(comments=("%",)))
    sizes, top = (cells.row(0), int(cells.lines[0])) if len(cells) else ([], text.last_line)
    if len(sizes) != 3 - dense:
        raise text.error(top, f"expected `ROWS COLUMNS{'' if dense else ' ENTRIES'}`")
    shape = text.order(top, sizes[0], "rows"), text.order(top, sizes[1], "columns")
    if shape[0] != shape[1] and symmetry != "general":
        raise text.error(top, f"a {symmetry} matrix must be square, but this is {sizes[0]} by {sizes[1]}")
    rows, lines, width = np.arange(1, len(cells)), cells.lines[1:], 1 if dense else 2 if pattern else 3
    if (odd := first(cells.sizes[1:] < width if pattern else cells.sizes[1:] != width)) is not None:
        raise text.error(int(lines[odd]), f"expected {width} numbers, but found {cells.sizes[odd + 1]}")
    claimed = _dense_count(shape, symmetry) if dense else text.whole(top, sizes[2], "the number of entries")
    if claimed != len(rows):
        raise text.miscount(top, claimed, len(rows), "entries")
    if dense:
        tails, heads = _dense_places(shape, symmetry)
    else:
        tails, heads = (cells.numbered(cells.column(end, rows), lines, shape[end]) for end in (0, 1))
    if pattern:
        return Matrix(shape, tails, heads, np.ones(len(rows), int), text, lines, base=1)
    entries = Draft(numerals(max(shape)), tails, heads, text=text, lines=lines)
    entries.weigh(cells.spelled(cells.column(width - 1, rows)))
    return Matrix(shape, tails, heads, np.array(entries.weights, object), text, lines, base=1).without_zeros()


def _banner(text: Text) -> tuple[bool, bool, str]:
    """Whether the matrix is dense, whether it has no values, and its symmetry."""
    line, banner = next(text.lines(), (text.first_line, ""))
    words = banner.lower().lstrip("% ").split()
    if len(words) < 5 or words[:2] != ["matrixmarket", "matrix"] or words[2] not in ("coordinate", "array"):
        raise text.error(line, "expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`")
    for word, known in (words[3], _FIELDS), (words[4], _SYMMETRIES):
        if word not in known:
            raise text.error(line, f"a matrix that is {shown(word)} is not supported, only {', '.join(known)}")
    return words[2] == "array", words[3] == "pattern", words[4]


def _dense_count(shape: tuple[int, int], symmetry: str) -> int:
    order = shape[0]
    return (
        order * shape[1]
        if symmetry == "general"
        else order * (order + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    )


def _dense_places(shape: tuple[int, int], symmetry: str) -> tuple[Indices, Indices]:
    """Column by column, and only the lower triangle if the rest follows from it."""
    if symmetry == "general":
        columns, rows = np.divmod(np.arange(shape[0] * shape[1]), max(shape[0], 1))
    else:
        columns, rows = np.triu_indices(shape[0], int(symmetry == "skew-symmetric"))
    return indices(rows), indices(columns)
