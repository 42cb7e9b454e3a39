"""Upper bounds on the absolute value of an answer, from which the moduli are chosen.

Each bound holds for the sum over all the problem's sizes with every weight replaced by its absolute value, and counts
an undirected path or cycle in both senses. Sums run in floating point, and the last step rounds up past their error.
"""

import math
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from halves.model.constrained import Constrained, Selections
from halves.model.network import Network
from halves.model.problems import (
    Covers,
    CycleCensus,
    Cycles,
    DisjointPairs,
    Family,
    Packings,
    PathCensus,
    Paths,
    Problem,
    Sizes,
)
from halves.model.rows import Floats, Integers, Rows, uniques
from halves.runtime.limits import poll

_MOST_WALK_STEPS = 2 * 10**7  # arcs times lengths; past this, a tighter bound would cost more than it saves

# Every method's offer asks about the same network, and following its walks can take longer than the rest of an offer.
_known_walk_bits: WeakKeyDictionary[Network, dict[tuple[int, int | None], float]] = WeakKeyDictionary()


def bound(problem: Problem) -> int:
    match problem:
        case Paths(network, sizes, source):
            return _power_of_two(path_bits(network, sizes.high, source))
        case Cycles(network, sizes):
            return _power_of_two(path_bits(network, sizes.high - 1) + _weight_bits(network.weights))
        case PathCensus(network, longest):
            return bound(Paths(network, Sizes(1, longest)))
        case CycleCensus(network, longest):
            return bound(Cycles(network, Sizes(3, longest)))
        case Packings(family, sizes):
            return _power_of_two(_packing_bits(family, sizes))
        case Covers(family):
            return _power_of_two(_choice_bits(family))
        case DisjointPairs(left, right):
            return absolute_total(left) * absolute_total(right)
    raise TypeError(f"there is no bound for {type(problem).__name__}")


def constrained_bound(problem: Constrained) -> int:
    """The same for a problem with all its special cases. Most of its constraints are ignored."""
    from halves.structure.networks import usable_network
    from halves.structure.reach import least_connected

    weights, high = None if problem.weights is None else np.abs(problem.weights), max(problem.sizes.high, 1)
    if isinstance(problem, Selections):
        # Of each member, only one element is kept that no other may share.
        members, universe = problem.members, len(problem.most)
        kept, is_exclusive = universe + np.arange(len(members)), problem.most[members.items] == 1
        is_exclusive &= problem.colours is None or problem.least[members.items] == 1
        np.minimum.at(kept, members.owners[is_exclusive], members.items[is_exclusive])
        family = Family(universe + len(members), Rows.of_sizes(np.ones_like(kept), kept), weights)
        return 1 + bound(Packings(family.take(np.flatnonzero(problem.usable)), Sizes(1, high)))
    network = usable_network(replace(problem, weights=weights)).network
    source = problem.sources[0] if problem.sources and len(problem.sources) == 1 else None
    most = bound(Cycles(network, Sizes(3, max(high, 3))) if problem.closed else Paths(network, Sizes(1, high), source))
    if network.weights is None:
        # Two routes with the same ends differ by an element of the cycle space.
        components = len(uniques(least_connected(network.order, network.tails, network.heads)))
        starts, ends = (int(problem.mask(each).sum()) for each in (problem.sources, problem.targets))
        most = min(most, (1 if problem.closed else starts * ends) << len(network.tails) - network.order + components)
    if problem.closed and problem.sizes.low <= 2:
        most += (len(problem.tails) if weights is None else sum(weights.tolist())) ** 2
    return most


def absolute_total(family: Family) -> int:
    return len(family.members) if family.weights is None else sum(np.abs(family.weights).tolist())


def path_bits(network: Network, length: int, source: int | None = None) -> float:
    """log2 of a bound on the weight of all paths of up to `length` edges, from `source` or from anywhere."""
    arcs = network.outgoing
    degrees = arcs.neighbours.sizes
    # Each step leaves a different vertex, and all but the first have one neighbour behind them.
    onward = np.sort(degrees - (not network.directed))[::-1][: max(length - 1, 0)]
    starts = len(arcs.edges) if source is None else int(degrees[source])
    bits = math.log2((network.order + starts) * (length + 1)) + float(np.log2(np.maximum(onward, 1)).sum())
    bits += length * _weight_bits(network.weights)
    if bits < 63 or len(arcs.edges) * length > _MOST_WALK_STEPS:
        return bits
    known = _known_walk_bits.setdefault(network, {})
    if (length, source) not in known:
        known[length, source] = _walk_bits(network, length, source)
    return min(bits, known[length, source])


def _walk_bits(network: Network, length: int, source: int | None) -> float:
    """The same bound from walks that don't step straight back: `onward[a]` weighs those that begin with arc a."""
    arcs = network.outgoing
    # NumPy would widen narrower indices anew at every step.
    tails, heads = arcs.neighbours.owners.astype(np.intp), arcs.neighbours.items.astype(np.intp)
    unit_bits = _weight_bits(arcs.weights)
    weights = np.ones(len(heads)) if arcs.weights is None else np.exp2(_logs(arcs.weights) - unit_bits)
    reverse = None if network.directed else network.reverse_arcs
    first = slice(None) if source is None else slice(*arcs.neighbours.starts[source : source + 2])
    onward, scale_bits, bits = weights, 0.0, math.log2(network.order)
    for _ in range(length):
        poll()
        # Raising every entry to a floor keeps the bound valid where a float would underflow.
        peak = max(float(onward.max(initial=0)), 1e-100)
        onward = np.maximum(onward / peak, 1e-100)
        scale_bits += unit_bits + math.log2(peak)
        bits = float(np.logaddexp2(bits, scale_bits + math.log2(max(float(onward[first].sum()), 1e-100))))
        leaving = np.bincount(tails, onward, network.order)[heads]
        # The excess covers the rounding in `leaving`, which the subtraction would magnify.
        onward = weights * (leaving if reverse is None else leaving * (1 + 1e-7) - onward[reverse])
    return bits


def _packing_bits(family: Family, sizes: Sizes) -> float:
    """The j-packings weigh at most total^j / j!, which rises until j reaches the total."""
    total = max(absolute_total(family), 1)
    largest = min(max(total, sizes.low), sizes.high)
    bits = largest * math.log2(total) - math.lgamma(largest + 1) / math.log(2) + math.log2(len(sizes.each))
    return min(bits, _choice_bits(family))


def _choice_bits(family: Family) -> float:
    """Any packing picks, for each element, at most one of the members that begin with it."""
    members = family.members
    choices = np.zeros(family.universe)
    weights = np.zeros(len(members)) if family.weights is None else _logs(family.weights)
    np.logaddexp2.at(choices, members.items[members.starts[:-1]], weights)
    return float(choices.sum())


def _logs(weights: Integers) -> Floats:
    """log2 of each absolute value, with 0 taken as 1."""
    if weights.dtype == object:
        return np.array([math.log2(abs(weight) or 1) for weight in weights.tolist()])
    return np.log2(np.maximum(np.abs(weights), 1), dtype=np.float64)


def _weight_bits(weights: Integers | None) -> float:
    return 0.0 if weights is None else math.log2(max(int(np.abs(weights).max(initial=0)), 1))


def _power_of_two(bits: float) -> int:
    return 1 << math.ceil(max(bits, 0) * (1 + 1e-6) + 0.01)
