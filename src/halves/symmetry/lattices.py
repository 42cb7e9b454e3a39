"""Whether a source lies so deep inside a lattice that its paths can be moved about.

Let P(j) be the weight of the paths of k edges whose vertex j is s, so that P(0) are those from s. Suppose that the
edges within k − 1 steps of each neighbour u of s map onto those around s, with u going to s and s to a neighbour w.
That takes the paths with s, u in the places j, j + 1 to those with w, s there. So if the w are all the neighbours, up
to symmetry, then P(j) = P(j + 1) for j < k − 1.
"""

from collections import Counter

import numpy as np

from halves.methods.costs import affordable
from halves.model.network import Network
from halves.model.rows import Indices
from halves.structure.reach import distances
from halves.symmetry.group import automorphisms, orbits

_MOST_BALLS = 8
_LEAST_PASSES = 1000  # over the graph; a quicker count isn't worth a look


def is_deep_in_lattice(network: Network, source: int, length: int, known: Indices, seconds: float) -> bool:
    """Whether that can be shown with the effort that suits a count of `seconds`. The `known` generators fix s."""
    if network.directed or length < 2 or affordable("input item", seconds) < _LEAST_PASSES * len(network.tails):
        return False
    beside = network.outgoing.neighbours.take(np.array([source])).items
    kinds = Counter(orbits(known)[beside].tolist())  # one neighbour stands for its orbit
    if not 0 < len(kinds) < _MOST_BALLS:
        return False
    around = [distances(network.outgoing, centre, length - 1) for centre in (source, *kinds)]
    if any(not np.array_equal(np.sort(steps), np.sort(around[0])) for steps in around[1:]):
        return False
    balls, names = _joined_at_a_hub(network, around, length - 1)
    # The hub's neighbours are the centres, so they go to each other.
    least = orbits(automorphisms(balls, [0], seconds))
    images: Counter[int] = Counter()
    for ball, times in enumerate(kinds.values(), 1):
        images[least[names[ball, source]]] += times
    return images == Counter(least[names[0, beside]].tolist())


def _joined_at_a_hub(network: Network, around: list[Indices], radius: int) -> tuple[Network, Indices]:
    """A copy of each ball, with its centre joined to the new vertex 0, and the name of each vertex in each copy."""
    steps = np.array(around)
    names = np.cumsum(steps <= radius, dtype=np.int32).reshape(steps.shape)
    balls, edges = np.nonzero(np.minimum(steps[:, network.tails], steps[:, network.heads]) < radius)
    centres = names[steps == 0]
    tails = np.concatenate([0 * centres, names[balls, network.tails[edges]]])
    heads = np.concatenate([centres, names[balls, network.heads[edges]]])
    weights = None if network.weights is None else np.concatenate([np.ones(len(centres), int), network.weights[edges]])
    return Network(int(names.max()) + 1, tails, heads, False, weights), names
