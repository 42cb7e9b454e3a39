"""The user's graph or family without the vertices or elements that a file only claims."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from halves.formats.labels import labels_in_use
from halves.model.inputs import Graph, SetFamily
from halves.model.rows import Rows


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
