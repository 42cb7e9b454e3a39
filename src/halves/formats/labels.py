"""Labels for the vertices and elements of formats that number them, and an order for labels that have none."""

import operator
from collections.abc import Hashable, Iterable, Sequence, Set
from contextlib import suppress
from numbers import Number, Real
from typing import Any

import numpy as np

from halves.formats.text.document import is_whole
from halves.model.rows import Indices, uniques

_MOST_LISTED = 100_000
_MOST_UNUSED = 2**20  # labels that a problem carries, although nothing holds them


class _Numerals(Sequence[str]):
    def __init__(self, numbers: range) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __contains__(self, label: object) -> bool:
        return isinstance(label, str) and is_whole(label) and str(int(label)) == label and int(label) in self._numbers

    def index(self, label: Any, start: int = 0, stop: int = 0) -> int:
        return self._numbers.index(int(label))

    def __getitem__(self, index: Any) -> Any:
        return _Numerals(self._numbers[index]) if isinstance(index, slice) else str(self._numbers[index])


def numerals(count: int, first: int = 1) -> Sequence[str]:
    """The labels "1", "2" and so on. Many are made only on demand, since a header can claim them in a few bytes."""
    numbers = range(first, first + count)
    return list(map(str, numbers)) if count <= _MOST_LISTED else _Numerals(numbers)


def labels_in_use(
    labels: Sequence[Hashable], used: Sequence[Indices], named: Iterable[Hashable] = ()
) -> Indices | None:
    """The indices of the labels that are used or named, and of one other, if a header has claimed very many more."""
    if not isinstance(labels, _Numerals | range) or len(labels) - sum(map(len, used)) < _MOST_UNUSED:
        return None
    known: Iterable[Any] = (
        label
        for label in named
        if isinstance(label, str if isinstance(labels, _Numerals) else Real) and label in labels
    )
    kept = uniques(np.concatenate([*used, np.fromiter(map(labels.index, known), np.int32)]))
    return np.union1d(kept, np.setdiff1d(np.arange(len(kept) + 1), kept)[:1]).astype(np.int32)


def stable_text(label: Any) -> str:
    """`repr`, but the same in every process: a set of strings has another order in each."""
    if isinstance(label, Set) and is_seeded(label):
        return f"frozenset({{{', '.join(sorted(map(stable_text, label)))}}})"
    if isinstance(label, tuple) and any(isinstance(part, Set | tuple) for part in label):
        return f"({', '.join(map(stable_text, label))}{',' * (len(label) == 1)})"
    return repr(label)


def is_seeded(label: Any) -> bool:
    """Whether its hash may differ between processes, and so its place in a set."""
    return any(map(is_seeded, label)) if isinstance(label, Set | tuple) else not isinstance(label, Number)


def in_stable_order(labels: Set[Any]) -> list[Any]:
    """A checkpoint must know a problem again, in another process."""
    with suppress(TypeError):
        ordered = sorted(labels)
        if all(map(operator.lt, ordered, ordered[1:])) or not is_seeded(labels):  # sets are ordered only in part
            return ordered
    return sorted(labels, key=stable_text)
