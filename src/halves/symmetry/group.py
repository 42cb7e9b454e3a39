"""The automorphisms of a network, as far as they are worth finding.

Twins are taken out first. The rest is colour refinement with individualisation (cpp/symmetry/generators.cpp). It is
our own because no library fits: the usual bindings (igraph, pynauty, those of bliss) are under the GPL or the LGPL,
NetworkX's matchers are too slow, and the effort must be bounded by counted work, so that plans need no clock.
"""

from collections.abc import Sequence

import numpy as np

from halves._native import symmetry
from halves.methods.costs import affordable
from halves.model.network import Network
from halves.model.rows import Indices, pair_keys
from halves.symmetry.colours import coloured_sides, marking, ranks
from halves.symmetry.twins import Twins, twins_of

AMPLE_SECONDS = 10  # a longer count gets no more search than this one, so that Ctrl-C never waits for it

_SHARE = 0.05  # of the count's time
_CACHED_VERTICES = 60_000  # a step costs that much more for each so many vertices, as they leave the cache
_FEWEST_PASSES = 8  # over the graph; with less work than that, nothing would be found
_MOST_GENERATORS = 16


def automorphisms(network: Network, fixed: Sequence[int], seconds: float) -> Indices:
    """Generators of automorphisms that keep directions and weights, and fix these vertices. Row g takes v to g[v].

    `seconds` is the predicted time of the count, of which a small share is spent. The result may generate only a
    subgroup: if that share runs out, if the group needs very many generators, or if there are several classes of twins.

    >>> square = Network(4, np.int32([0, 1, 2, 0]), np.int32([1, 2, 3, 3]), directed=False)
    >>> orbits(automorphisms(square, [0], seconds=1)).tolist()
    [0, 1, 2, 1]
    """
    return automorphisms_within(network, fixed, affordable("symmetry step", _SHARE * min(seconds, AMPLE_SECONDS)))


def automorphisms_within(network: Network, fixed: Sequence[int], steps: float) -> Indices:
    """The same, from a search of at most so many steps."""
    work = steps / (1 + network.order / _CACHED_VERTICES)
    if work < _FEWEST_PASSES * (network.order + len(network.tails)) or network.order < 2:
        return np.empty((0, network.order), np.int32)
    twins = twins_of(network, fixed)
    colours = marking(network.order, fixed)[twins.leaders]
    if twins.exist:
        # A fixed vertex is alone in its class, so the lone classes can keep their marks.
        sizes = twins.members.sizes
        colours = np.where(
            sizes == 1, colours, sizes << 33 | twins.adjacent.astype(np.int64) << 32 | ranks(twins.inner_weights)
        )
    found = symmetry.generators(coloured_sides(twins.quotient), colours, work, _MOST_GENERATORS)
    generators = found.reshape(-1, len(twins.leaders))
    if twins.exist:
        generators = _with_twins(generators, twins)
    _check(generators, network, fixed)
    return generators


def orbits(generators: Indices) -> Indices:
    """For each vertex, the least vertex of its orbit."""
    return symmetry.least_in_orbits(generators.ravel(), generators.shape[1])


def _with_twins(generators: Indices, twins: Twins) -> Indices:
    """Permutations of classes as permutations of vertices, and one more that rotates every class."""
    members = twins.members
    classes = members.owners
    places = np.arange(len(classes)) - members.starts[classes]
    rotated = members.starts[classes] + (places + 1) % members.sizes[classes]
    lifted = np.empty((len(generators) + 1, len(classes)), np.int32)
    lifted[:, members.items] = members.items[np.vstack([members.starts[generators[:, classes]] + places, rotated])]
    return lifted


def _check(generators: Indices, network: Network, fixed: Sequence[int]) -> None:
    """A false symmetry would give a wrong count, so each is checked by means that share nothing with the search."""
    if not len(generators):
        return
    arcs, weights, pinned = network.outgoing, network.weights, list(fixed)
    known = pair_keys(arcs.neighbours.owners, arcs.neighbours.items)
    for images in generators:
        moved = images != np.arange(network.order)
        edges = np.flatnonzero(moved[network.tails] | moved[network.heads])
        wanted = pair_keys(images[network.tails[edges]], images[network.heads[edges]])
        found = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        if not (
            (np.bincount(images, minlength=network.order) == 1).all()
            and not moved[pinned].any()
            and (known[found] == wanted).all()
            and (weights is None or (weights[arcs.edges[found]] == weights[edges]).all())
        ):
            raise AssertionError("a permutation that must be an automorphism is not; this is a fault in halves")
