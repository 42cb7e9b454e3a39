"""A census as CSV, with the user's own labels."""

import csv
import re
from collections.abc import Hashable, Iterator
from itertools import product
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from halves.cli.text import inert
from halves.model.census import Census
from halves.model.numbers import digits

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_ROWS_AT_ONCE = 4096


def write_census(census: Census, stream: TextIO, lengths: range, *, total: bool = False) -> None:
    """Writes a header, then a row for each key or ordered pair, with a column for each length or for their `total`."""
    csv.writer(stream, lineterminator="\n").writerows(census_rows(census, lengths, total=total))


def census_rows(census: Census, lengths: range, *, total: bool = False) -> Iterator[list[str]]:
    """The rows that `write_census` writes. Lengths past the end of the census count 0."""
    counts = selected(census, lengths, total=total)
    names = ["source", "target"] if census.per in ("edge", "pair") else [census.per]
    yield [*names, *(["total"] if total else map(str, lengths))]
    keys = _key_cells(census)
    text = str if counts.dtype == np.int64 else digits
    for first in range(0, counts.shape[1], _ROWS_AT_ONCE):
        for row in counts[:, first : first + _ROWS_AT_ONCE].T.tolist():
            yield [*next(keys), *map(text, row)]


def selected(census: Census, lengths: range, *, total: bool = False) -> NDArray[Any]:
    """A flat row of counts for each of the lengths, or one for their sum, which doesn't wrap."""
    counts = census.counts[lengths.start : lengths.stop]
    counts = counts.reshape(len(counts), len(census.keys) ** (counts.ndim - 1))
    if total:
        wraps = counts.dtype == np.int64 and np.abs(counts).max(initial=0) >= 2**63 // max(len(counts), 1) - 1
        sums: NDArray[Any] = counts.sum(axis=0, keepdims=True, dtype=object if wraps else None)
        return sums
    missing = len(lengths) - len(counts)
    return np.concatenate([counts, np.zeros((missing, counts.shape[1]), counts.dtype)]) if missing else counts


def cell(label: Hashable) -> str:
    """A label as text that neither a terminal nor a spreadsheet will run."""
    text = inert(str(label))
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) and not _PLAIN_NUMBER.fullmatch(text) else text


def _key_cells(census: Census) -> Iterator[tuple[str, ...]]:
    keys: list[Any] = census.keys
    if census.per == "edge":
        return ((cell(tail), cell(head)) for tail, head in keys)
    return product(map(cell, keys), repeat=2 if census.per == "pair" else 1)
