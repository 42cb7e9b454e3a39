"""Where to draw a graph's vertices, so that distances on the page follow those in the graph."""

from dataclasses import replace

import numpy as np

from halves.model.inputs import Graph
from halves.model.rows import Floats
from halves.structure.networks import simplified
from halves.structure.reach import distances

_PIVOTS, _MOST_REFINED, _REFINEMENTS = 50, 600, 60


def positions(graph: Graph) -> Floats:
    """Pivot MDS (Brandes and Pich), and for a small graph stress majorisation after it."""
    order, arcs = len(graph.labels), simplified(replace(graph, directed=False), None).network.outgoing
    is_small = order <= _MOST_REFINED
    pivots = range(order) if is_small else np.linspace(0, order - 1, _PIVOTS, dtype=int).tolist()
    lengths = np.array([distances(arcs, pivot, order) for pivot in pivots], float).T
    lengths = np.minimum(lengths, lengths[lengths <= order].max() + 1)  # other components lie just beyond
    centred = lengths**2 - (lengths**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    points: Floats = np.pad(np.linalg.svd(centred, full_matrices=False)[0], [(0, 0), (0, 1)])[:, :2]
    points = (
        lengths.max() * (points / np.abs(points).max() + np.random.default_rng(0).normal(0, 1e-3, points.shape)) / 2
    )
    pulls = (lengths > 0) / np.maximum(lengths, 1) ** 2
    for _ in range(_REFINEMENTS if is_small and order > 1 else 0):
        apart = points[:, None] - points
        wanted = points + apart * (lengths / np.maximum(np.linalg.norm(apart, axis=2), 1e-9))[..., None]
        points = (points + np.einsum("ij,ijk->ik", pulls, wanted) / pulls.sum(axis=1, keepdims=True)) / 2
    return np.asarray(points)
