"""Graphs and set families as the user gave them, with their own labels."""

import unicodedata
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from halves.model.rows import Indices, Rows, pair_keys

Number = int | Fraction | float

_MOST_LABELS_COMPARED = 50_000


class Origin(NamedTuple):
    """What a reader has to tell about its file."""

    format: str = ""
    repeats: int = 0  # edges or members that were merged into an earlier one
    notes: tuple[str, ...] = ()


_NO_ORIGIN = Origin()


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """Edge i joins `labels[tails[i]]` to `labels[heads[i]]`. Every entry is an edge of its own, loops included.

    `name` is that of a record in a file of many graphs. `source`, `target` and `max_length` are the question that an
    ICGCA file asks; the command takes them as defaults, and the counting functions ignore them.
    """

    labels: Sequence[Hashable]
    tails: Indices
    heads: Indices
    directed: bool
    weights: Sequence[Number] | None = None  # only if they were asked for
    name: str | None = None
    source: Hashable = None
    target: Hashable = None
    max_length: int | None = None
    origin: Origin = _NO_ORIGIN
    weighted_by: "Callable[[str | bool, bool], Graph] | None" = None  # reads it again, given `weight` and `exact`

    def __repr__(self) -> str:
        return f"<Graph {self.summary()}>"

    def summary(self) -> str:
        """One line on what was read."""
        loops = int(np.count_nonzero(self.tails == self.heads))
        facts = [
            _amount(len(self.labels), "vertex", "vertices"),
            _amount(len(self.tails), "arc" if self.directed else "edge"),
            "directed" if self.directed else "undirected",
            *([_amount(loops, "loop")] if loops else []),
        ]
        hints = ["every arc has its reverse: --undirected makes each pair one edge"] if self._is_two_way() else []
        return _summary(self, facts, hints)

    def _is_two_way(self) -> bool:
        if not self.directed or (self.tails == self.heads).all():
            return False
        return np.array_equal(np.sort(pair_keys(self.tails, self.heads)), np.sort(pair_keys(self.heads, self.tails)))


@dataclass(frozen=True, eq=False, repr=False)
class SetFamily:
    """Each row of `members` is a set of indices into `labels`. Members may repeat, or be empty.

    `labels` is the whole universe, and `secondary` holds the indices of those that a cover need not use.
    Iterating gives the members as frozensets of labels.
    """

    labels: Sequence[Hashable]
    members: Rows
    secondary: frozenset[int] = frozenset()
    weights: Sequence[Number] | None = None  # only if they were asked for
    origin: Origin = _NO_ORIGIN
    colours: Indices | None = None  # a number for each of the members' items, or 0
    multiplicities: Mapping[int, tuple[int, int]] = field(default_factory=dict)  # the least and the most, by element
    places: Indices | None = None  # of the members in the order in which they came, if that was a set's chance order

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[frozenset[Hashable]]:
        return (frozenset(self.labels[element] for element in member) for member in self.members)

    def __repr__(self) -> str:
        return f"<SetFamily {self.summary()}>"

    def _as_given(self, members: list[int]) -> list[int]:
        return sorted(members if self.places is None else self.places[members].tolist())

    def _check_plain(self) -> None:
        if self.colours is not None or self.multiplicities:
            raise ValueError("this family has colours or multiplicities, which only exact covers take")

    def summary(self) -> str:
        """One line on what was read."""
        sizes = self.members.sizes
        facts = [_amount(len(self), "set"), _amount(len(self.labels), "element")]
        if self.secondary:
            facts.append(f"{len(self.secondary)} of them secondary")
        if self.multiplicities:
            facts.append(f"{len(self.multiplicities)} with multiplicities")
        if self.colours is not None:
            facts.append(_amount(int(self.colours.max()), "colour"))
        if len(sizes):
            facts.append(f"size {sizes[0]}" if sizes.min() == sizes.max() else f"sizes {sizes.min()} to {sizes.max()}")
        return _summary(self, facts, [])


def _summary(read: Graph | SetFamily, facts: list[str], hints: list[str]) -> str:
    origin = read.origin
    if read.weights is not None:
        facts = [*facts, "weighted"]
    if origin.repeats:
        facts = [*facts, f"{_amount(origin.repeats, 'repeat')} merged"]
    line = "; ".join([", ".join(facts), *origin.notes, *hints, *_odd_labels(read.labels)])
    return f"{origin.format}: {line}" if origin.format else line


def _amount(count: int, singular: str, plural: str = "") -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def _odd_labels(labels: Sequence[Hashable]) -> list[str]:
    """A warning of a label that may be a slip: a name typed in two ways, or one word among numbers."""
    texts = [label for label in labels if isinstance(label, str)] if len(labels) <= _MOST_LABELS_COMPARED else []
    seen: dict[str, str] = {}
    for label in texts:
        plain = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0").rstrip(".").lstrip("0")
        if seen.setdefault(plain, label) != label:
            return [f"the labels {seen[plain]!r:.60} and {label!r:.60} look alike but are kept apart"]
    words = [label for label in texts if not label.isdigit()]
    return [f"all labels are numbers but {words[0]!r:.60}"] if len(words) == 1 and len(texts) > 10 else []
