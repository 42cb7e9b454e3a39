"""The user's graph or family in the form that methods take."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves.arithmetic.weights import added
from halves.formats.labels import labels_in_use
from halves.model.inputs import Graph, SetFamily
from halves.model.network import Network
from halves.model.problems import Family
from halves.model.rows import Integers, Rows, pair_keys
from halves.structure.families import merged


class Simplified(NamedTuple):
    network: Network
    merged_into: NDArray[np.intp]  # for each edge of the graph, its edge in the network, or −1 for a loop


def simplified(graph: Graph, weights: Integers | None) -> Simplified:
    """Drops loops. No path, matching or long cycle holds two parallel edges, so they merge and their weights add."""
    proper = graph.tails != graph.heads
    tails, heads = graph.tails[proper], graph.heads[proper]
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    pairs, groups = np.unique(pair_keys(tails, heads), return_inverse=True)
    merged_into = np.full(len(proper), -1)
    merged_into[proper] = groups
    sums = added(groups, len(pairs), None if weights is None else weights[proper])
    tails, heads = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
    return Simplified(Network(len(graph.labels), tails, heads, graph.directed, sums), merged_into)


def lean_graph(graph: Graph, named: Iterable[Hashable]) -> Graph:
    """Without the millions of isolated vertices that a header can claim, but for one, and for those that are named."""
    if (kept := labels_in_use(graph.labels, [graph.tails, graph.heads], named)) is None:
        return graph
    tails, heads = (np.searchsorted(kept, ends).astype(np.int32) for ends in (graph.tails, graph.heads))
    return replace(graph, labels=[graph.labels[vertex] for vertex in kept.tolist()], tails=tails, heads=heads)


def lean_family(family: SetFamily) -> SetFamily:
    """Likewise, with only one of the elements that are in no member."""
    if family.secondary or (kept := labels_in_use(family.labels, [family.members.items])) is None:
        return family
    members = Rows(family.members.starts, np.searchsorted(kept, family.members.items).astype(np.int32))
    return replace(family, labels=[family.labels[element] for element in kept.tolist()], members=members)


def distinct_family(universe: int, members: Rows, weights: Integers | None) -> Family:
    """Drops empty members, and merges equal ones."""
    return merged(Family(universe, members, weights).take(np.flatnonzero(members.sizes)))


def edge_family(network: Network) -> Family:
    """The edges of an undirected network, whose tails are below their heads, as sets of two."""
    ends = np.column_stack([network.tails, network.heads]).ravel()
    return Family(network.order, Rows.of_sizes(np.full(len(network.tails), 2), ends), network.weights)
