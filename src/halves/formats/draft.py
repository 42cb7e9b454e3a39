"""A graph as its file lists it, and the rules on direction, repeats and weights that make it a Graph."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves._native.text import first_equal_edges
from halves.formats.text.document import Text, shown
from halves.formats.text.weights import no_weights, parsed_weights
from halves.model.inputs import Graph, Number, Origin
from halves.model.rows import Indices, Longs, pair_keys

_ROUNDING = 1e-12  # the relative gap up to which two floats are one number
_COARSE_ROUNDING = 1e-6  # and that up to which they may be


class Asked(NamedTuple):
    """The arguments of a call that reads a file."""

    format: str | None = None
    directed: bool | None = None
    multigraph: bool = False
    weight: str | bool = False
    header: bool | None = None
    ends: tuple[str | int, str | int] | None = None
    two_mode: bool = False
    sets: bool = False  # a set family is wanted, not a graph


@dataclass
class Draft:
    """Entry i joins `labels[tails[i]]` to `labels[heads[i]]`."""

    labels: Sequence[Hashable]
    tails: Indices
    heads: Indices
    arcs: bool | NDArray[np.bool_] = False  # which entries are directed
    weights: Sequence[Number] | None = None
    text: Text | None = None  # None if the graph comes from an object
    lines: Indices | None = None  # of each entry
    multigraph: bool = False
    symmetric: bool = False  # the order of an edge's ends means nothing, even if arcs are asked for
    weightless: bool = False  # the text has no weights, so it need not be kept for a later count that wants them
    doubt: str = ""  # why it can't be told whether the graph is directed
    format: str = ""  # if there is a better name than that of the reader
    notes: tuple[str, ...] = ()
    name: str | None = None
    source: str | None = None
    target: str | None = None
    max_length: int | None = None

    def fault(self, entry: int, problem: str) -> Exception:
        """The error that the weight of this entry has a problem."""
        ends = self.labels[self.tails[entry]], self.labels[self.heads[entry]]
        message = f"the weight of the edge ({shown(ends[0])}, {shown(ends[1])}) {problem}"
        if self.text is None:
            return ValueError(message)
        return self.text.error(None if self.lines is None else int(self.lines[entry]), message)

    def weigh(self, words: Sequence[str], default: str = "") -> None:
        """Takes the weights from their text, one word for each entry."""
        if self.text and words and not any(words):
            raise no_weights(self.text)
        self.weights = parsed_weights(
            [word or default for word in words], self.fault, bool(self.text and self.text.exact)
        )

    def take(self, entries: NDArray[Any]) -> Self:
        """The entries with these indices or flags."""
        return replace(
            self,
            tails=self.tails[entries],
            heads=self.heads[entries],
            arcs=self.arcs if isinstance(self.arcs, bool) else self.arcs[entries],
            weights=None if self.weights is None else np.array(self.weights, object)[entries].tolist(),
            lines=None if self.lines is None else self.lines[entries],
        )

    def check_count(self, line: int, claimed: int) -> None:
        """A header may count the entries, or the edges of a file that lists each of them both ways."""
        if claimed == len(self.tails) or self.text is None:
            return
        distinct = first_equal_edges(self.tails, self.heads, False) == np.arange(len(self.tails))
        loops = self.tails == self.heads
        both_ways = np.count_nonzero(~loops) == 2 * np.count_nonzero(distinct & ~loops)
        if not both_ways or claimed not in (np.count_nonzero(distinct), np.count_nonzero(distinct & ~loops)):
            raise self.text.miscount(line, claimed, len(self.tails), "edges")

    def as_matrix(self, values: NDArray[Any], multigraph: bool = True) -> Self:
        """The graph of the matrix that has these values at the entries: undirected if it is symmetric.

        Unless `multigraph`, an entry that is listed twice need not have two mirror images.
        """
        forward, backward = pair_keys(self.tails, self.heads), pair_keys(self.heads, self.tails)
        by_row, by_column = (
            np.argsort(keys, kind="stable") if multigraph else np.unique(keys, return_index=True)[1]
            for keys in (forward, backward)
        )
        mutual = np.array_equal(forward[by_row], backward[by_column])
        symmetric = mutual and np.array_equal(values[by_row], values[by_column])
        gap = 0.0 if symmetric else _asymmetry(forward, backward, values)
        if symmetric or (mutual and gap <= _ROUNDING):
            half = self.take(self.tails <= self.heads)
            notes = self.notes + ("symmetric but for rounding, so the upper triangle counts",) * (not symmetric)
            return replace(half, arcs=False, symmetric=True, notes=notes)
        return replace(self, arcs=True, doubt="the matrix is symmetric but for rounding" * (gap <= _COARSE_ROUNDING))

    def in_two_modes(self) -> Self:
        """With the tails and the heads as different vertices, even where they have the same label."""
        (left, tails), (right, heads) = (np.unique(ends, return_inverse=True) for ends in (self.tails, self.heads))
        if self.format != "konect" and not len(np.intersect1d(left, right)):
            return self
        labels = [f"{side}{self.labels[code]}" for side, codes in (("L", left), ("R", right)) for code in codes]
        notes = (*self.notes, "bipartite, so the labels of the two columns start with L and R")
        return replace(self, labels=labels, tails=indices(tails), heads=indices(heads + len(left)), notes=notes)

    def finished(self, directed: bool | None = None, multigraph: bool = False) -> Graph:
        """The graph. `directed` overrides what the file declares, and `multigraph` keeps repeats apart."""
        if directed is None and self.doubt:
            if self.text:
                raise self.text.error(None, f"{self.doubt}; give --directed or --undirected")
            raise ValueError(f"{self.doubt}; make it symmetric, or pass a networkx.Graph or DiGraph of it")
        if directed is None:
            directed = self.arcs if isinstance(self.arcs, bool) else bool(self.arcs.any())
        draft = self.as_arcs() if directed else self
        listed = len(draft.tails)
        if not multigraph and not self.multigraph:
            draft = draft.merged(directed)
        origin = Origin(draft.format, listed - len(draft.tails), draft.notes + (self.text.notes if self.text else ()))
        question = self.source, self.target, self.max_length
        return Graph(draft.labels, draft.tails, draft.heads, directed, draft.weights, self.name, *question, origin)

    def as_arcs(self) -> Self:
        """In a mixed or symmetric graph, an edge is two opposite arcs. In any other it points as it is listed."""
        mixed = not isinstance(self.arcs, bool) and self.arcs.any() and not self.arcs.all()
        if not mixed and not self.symmetric:
            return self
        count = len(self.tails)
        edges = np.flatnonzero(np.logical_not(self.arcs) & (self.tails != self.heads))
        both = self.take(np.concatenate([np.arange(count), edges]))
        both.tails[count:], both.heads[count:] = self.heads[edges], self.tails[edges]
        both.notes += (f"{'mixed: ' if mixed else ''}each undirected edge ({len(edges)}) is two opposite arcs",)
        return both

    def merged(self, directed: bool) -> Self:
        firsts = first_equal_edges(self.tails, self.heads, directed)
        kept = firsts == np.arange(len(firsts), dtype=np.int32)
        if self.weights is not None:
            for entry in np.flatnonzero(~kept).tolist():
                if (here := self.weights[entry]) != (earlier := self.weights[firsts[entry]]):
                    advice = "--multigraph keeps both" if self.text else "a multigraph would keep both"
                    raise self.fault(entry, f"is {shown(here)}, but was {shown(earlier)} before; {advice}")
        del firsts
        return self if kept.all() else replace(self, lines=None).take(kept)


def _asymmetry(forward: Longs, backward: Longs, values: NDArray[Any]) -> float:
    """The largest gap between a float and its mirror image, relative to it, or to a rounding error of the largest."""
    if values.dtype.kind != "f" and not (values.dtype == object and any(type(x) is not int for x in values)):
        return math.inf
    try:
        floats = values.astype(float) / 4
    except OverflowError:
        return math.inf
    order = np.argsort(forward)
    mirrors = order[np.searchsorted(forward[order], backward).clip(max=len(order) - 1)]
    images = np.where(forward[mirrors] == backward, floats[mirrors], 0)
    gaps, sizes = abs(floats - images), np.maximum(abs(floats), abs(images))
    noise = (images == 0) & (sizes <= 1e-15 * sizes.max())
    return float(np.where(noise, _COARSE_ROUNDING, gaps / np.maximum(sizes, np.finfo(float).tiny)).max())


def indices(values: Any) -> Indices:
    return np.array(values, np.int32)
