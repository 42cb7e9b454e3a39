"""Lists of integers in the flat form that the compiled loops take."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Integers = NDArray[Any]  # exact: int64, or Python integers in an array of objects


def uniques(numbers: NDArray[Any]) -> NDArray[Any]:
    """In order. `np.unique` would first import numpy.ma, which takes longer than many counts."""
    ordered = np.sort(numbers, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def pair_keys(firsts: NDArray[np.integer], seconds: NDArray[np.integer]) -> Longs:
    """One number for each pair of indices, in the pairs' own order. The first is its high half."""
    keys: Longs = firsts.astype(np.int64) << 32 | seconds
    return keys


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i is `items[starts[i]:starts[i + 1]]`, in rising order."""

    starts: NDArray[np.int64]
    items: Indices

    @classmethod
    def of_sizes(cls, sizes: NDArray[np.integer], items: NDArray[np.integer]) -> Self:
        starts = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=starts[1:])
        return cls(starts, np.ascontiguousarray(items, np.int32))

    @classmethod
    def of_lists(cls, rows: Sequence[Collection[int]]) -> Self:
        sizes = np.fromiter(map(len, rows), np.int64, len(rows))
        return cls.of_sizes(sizes, np.fromiter(chain.from_iterable(map(sorted, rows)), np.int32))

    @classmethod
    def grouping(cls, labels: NDArray[np.integer], count: int = 0) -> Self:
        """Row i holds the places where the label is i. There are at least `count` rows."""
        return cls.of_sizes(np.bincount(labels, minlength=count), np.argsort(labels, kind="stable"))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        items = self.items.tolist()
        return (items[start:end] for start, end in pairwise(self.starts.tolist()))

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.diff(self.starts)

    @property
    def owners(self) -> Indices:
        """The row of each item."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def take(self, rows: NDArray[np.integer]) -> Self:
        """The given rows, in the given order."""
        sizes = self.sizes[rows]
        shifts = np.repeat(self.starts[rows] - (np.cumsum(sizes) - sizes), sizes)
        return self.of_sizes(sizes, self.items[np.arange(len(shifts)) + shifts])

    def only(self, places: NDArray[np.intp]) -> Self:
        """The same rows with just the items at these places, which rise."""
        return type(self)(np.searchsorted(places, self.starts).astype(np.int64), self.items[places])

    def transposed(self, count: int = 0) -> Self:
        """Row i holds the rows that have the item i. There are at least `count` rows."""
        places = self.grouping(self.items, count)
        return type(self)(places.starts, self.owners[places.items])

    def without_empty_rows(self) -> Self:
        return type(self)(self.starts[np.diff(self.starts, prepend=-1) > 0], self.items)

    def renamed(self, names: NDArray[np.integer]) -> Self:
        """The same rows with each item i replaced by `names[i]`."""
        keys = np.sort(pair_keys(self.owners, names[self.items]))
        return type(self)(self.starts, keys.astype(np.int32))
