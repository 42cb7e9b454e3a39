"""Which of many graphs can share a native call, and how their results are read from its answer."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from halves.api.census import census_of, check_per, cycle_census, path_census
from halves.api.packings import count_matchings, matching_counts
from halves.api.request import Request
from halves.api.routes import count_cycles, count_paths, cycle_counts, path_counts
from halves.arithmetic.weights import Scale, scaled
from halves.methods.search.bundle import Bundle, fits_a_word
from halves.model.census import key_shape
from halves.model.inputs import Graph
from halves.model.rows import Integers, Longs

KINDS: dict[object, str] = {
    **dict.fromkeys([count_paths, path_counts, path_census], "paths"),
    **dict.fromkeys([count_cycles, cycle_counts, cycle_census], "cycles"),
    **dict.fromkeys([count_matchings, matching_counts], "matchings"),
}

_MOST_PARTS = 4096  # vertices and edges of a graph in a bundle
_MOST_GRAPHS = 512  # in a bundle, so that even one of hard graphs ends within a second
_MOST_CELLS = 2**22  # in a bundle, about: each result keeps its whole bundle alive
_MOST_CELLS_OF_ONE = _MOST_CELLS // 4
_UNSCALED = Scale()


class Bundled(NamedTuple):
    """A bundle, and for each graph in it, its place among all the graphs and the scale of its weights."""

    bundle: Bundle
    places: list[int]
    scales: list[Scale]


@dataclass(frozen=True)
class Recipe:
    """A call of a public count, as bundles take it. Plain counts are per "graph"."""

    kind: str
    per: str
    request: Request

    @classmethod
    def of(cls, count: Callable[..., Any], given: Mapping[str, Any]) -> Self | None:
        """None if bundles can't answer the call. `given` holds its arguments by name."""
        kind = KINDS[count]
        if any(given.get(name) is not None for name in ("source", "target", "at_most")):
            return None
        if "k" in given:
            return cls(kind, "graph", Request.of_size(given["k"]))
        if "per" in given:
            check_per(given["per"], cycles=kind == "cycles")
        maximum = "max_size" if kind == "matchings" else "max_length"
        return cls(kind, given.get("per", "graph"), Request.up_to(maximum, given[maximum]))

    def tables(self, graphs: Sequence[Graph]) -> tuple[Longs, Any]:
        """The greatest length in each graph's table, and its number of cells, as a float because it may be vast."""
        orders = np.array([len(graph.labels) for graph in graphs], np.int64)
        edges = np.array([len(graph.tails) for graph in graphs], np.int64)
        high = self.request.high
        longest = np.minimum(orders, edges)
        if self.per == "graph":
            longest = longest if high is None else np.minimum(longest, min(max(high, 0), 2**31))
            return longest, longest + 1.0
        longest = longest if high is None else np.full(len(graphs), high)
        return longest, np.prod([longest + 1.0, *key_shape(self.per, orders, edges)], axis=0)

    def least_cells(self, cells: Any) -> int:
        """The cells that are sure to be needed. With no maximum, a large graph's own plan may find fewer lengths."""
        return int((cells[cells <= _MOST_CELLS_OF_ONE] if self.request.high is None else cells).sum())

    def bundles(self, graphs: Sequence[Graph], longest: Longs, cells: Any) -> Iterator[Bundled]:
        """Bundles of all the graphs that are small enough, and whose weights are."""
        parts = np.array([len(graph.labels) + len(graph.tails) for graph in graphs])
        small = np.flatnonzero((parts <= _MOST_PARTS) & (cells <= _MOST_CELLS_OF_ONE))
        filled = np.cumsum(np.maximum(cells[small], _MOST_CELLS / _MOST_GRAPHS)) // _MOST_CELLS
        for group in np.split(small, np.flatnonzero(np.diff(filled)) + 1):
            places, weights, scales = _light(graphs, group.tolist(), longest)
            if places:
                chosen, sizes = [graphs[place] for place in places], cells[places].astype(np.int64)
                yield Bundled(Bundle.of(chosen, weights, self.kind, self.per, longest[places], sizes), places, scales)

    def results(self, graphs: Sequence[Graph], bundled: Bundled, answer: Integers) -> dict[int, Any]:
        """The result for each graph that the bundle finished, by its place."""
        bundle, places, scales = bundled
        starts, per, results = bundle.cell_starts.tolist(), self.per, {}
        each = zip(
            places, scales, bundle.longest.tolist(), pairwise(starts), answer[starts[-1] :].tolist(), strict=True
        )
        for place, scale, longest, (start, end), done in each:
            if done and per == "graph":
                results[place] = self.request.present(dict(enumerate(answer[start:end].tolist())), scale)
            elif done:
                graph = graphs[place]
                counts = answer[start:end].reshape(longest + 1, *key_shape(per, len(graph.labels), len(graph.tails)))
                results[place] = census_of(graph, per, counts, scale, self.request.high is None)
        return results


def _light(graphs: Sequence[Graph], places: list[int], longest: Longs) -> tuple[list[int], list[Integers], list[Scale]]:
    """The places of the graphs whose counts will fit a word, with their scaled weights, if they have any."""
    if all(graphs[place].weights is None for place in places):
        return places, [], [_UNSCALED] * len(places)
    kept, all_weights, scales = [], [], []
    for place in places:
        weights, scale = scaled(graphs[place].weights)
        if weights is not None and fits_a_word(weights, int(longest[place])):
            kept.append(place)
            all_weights.append(weights)
            scales.append(scale)
    return kept, all_weights, scales
