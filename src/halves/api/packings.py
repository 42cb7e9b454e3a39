"""Counting set packings, and matchings, which are packings of edges."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

from halves.api.explain import counted
from halves.api.request import Request, by_size
from halves.api.simplify import distinct_family, edge_family, simplified
from halves.arithmetic.weights import Scale, scaled
from halves.formats import as_family, as_graph
from halves.model.inputs import Graph, Number, SetFamily
from halves.model.problems import Family, Packings
from halves.model.rows import Integers
from halves.planner.plan import Plan
from halves.runtime.settings import Options, settings_of

Sets = Iterable[Iterable[Hashable]] | SetFamily


@counted
def count_packings(
    sets: Sets, k: int | range, *, weights: Iterable[Number] | None = None, **options: Unpack[Options]
) -> Plan[Number]:
    """The number of ways to choose `k` disjoint members of `sets`, or any number of them in the range `k`.

    Order doesn't matter. Equal members are different members, and an empty one meets nothing. With `weights`, one for
    each member, a packing counts as the product of its members' weights. For the options, see `halves.Options`.

    >>> count_packings(["ab", "bc", "cd", "e"], 2)
    4
    """
    return _plan_packings(as_family(sets), weights, Request.of_size(k), options)


@counted
def packing_counts(
    sets: Sets, max_size: int | None = None, *, weights: Iterable[Number] | None = None, **options: Unpack[Options]
) -> Plan[list[Number]]:
    """The numbers of packings of 0, 1, ..., `max_size` members, as `count_packings` counts them.

    Without `max_size`, the list ends at the last count that is not zero.

    >>> packing_counts(["ab", "bc", "cd", "e"])
    [1, 4, 4, 1]
    """
    return _plan_packings(as_family(sets), weights, Request.up_to("max_size", max_size), options)


@counted
def count_matchings(
    graph: Any, k: int | range, *, weight: str | None = None, **options: Unpack[Options]
) -> Plan[Number]:
    """The number of ways to choose `k` edges that share no vertex, or any number of them in the range `k`.

    The graph must be undirected. Loops are in no matching. With `weight`, a matching counts as the product of that
    attribute over its edges. For the options, see `halves.Options`.

    >>> count_matchings([(0, 1), (1, 2), (2, 3), (3, 0)], 2)
    2
    """
    return _plan_matchings(as_graph(graph, weight), Request.of_size(k), options)


@counted
def matching_counts(
    graph: Any, max_size: int | None = None, *, weight: str | None = None, **options: Unpack[Options]
) -> Plan[list[Number]]:
    """The numbers of matchings of 0, 1, ..., `max_size` edges. Their sum is the Hosoya index.

    Without `max_size`, the list ends at the last count that is not zero.

    >>> matching_counts([(0, 1), (1, 2), (2, 3), (3, 0)])
    [1, 4, 2]
    """
    return _plan_matchings(as_graph(graph, weight), Request.up_to("max_size", max_size), options)


def member_weights(family: SetFamily, weights: Iterable[Number] | None) -> tuple[Integers | None, Scale]:
    """The weights given in the call, or else those that were read with the family."""
    integers, scale = scaled(family.weights if weights is None else weights)
    if integers is not None and len(integers) != len(family.members):
        raise ValueError(f"there are {len(integers)} weights for {len(family.members)} members")
    return integers, scale


def _plan_packings(sets: SetFamily, weights: Iterable[Number] | None, request: Request, options: Options) -> Plan[Any]:
    integers, scale = member_weights(sets, weights)
    empty = sets.members.sizes == 0
    empty_weights = [1] * int(empty.sum()) if integers is None else integers[empty].tolist()
    return _plan(distinct_family(len(sets.labels), sets.members, integers), empty_weights, scale, request, options)


def _plan_matchings(graph: Graph, request: Request, options: Options) -> Plan[Any]:
    if graph.directed:
        raise ValueError("matchings need an undirected graph, and this one is directed")
    weights, scale = scaled(graph.weights)
    return _plan(edge_family(simplified(graph, weights).network), [], scale, request, options, matchings=True)


def _plan(
    family: Family,
    empty_weights: Sequence[int],
    scale: Scale,
    request: Request,
    options: Options,
    matchings: bool = False,
) -> Plan[Any]:
    settings = settings_of(options)
    # Empty members make up any shortfall, so smaller packings of the others matter too, each size on its own.
    others = replace(request, low=request.low - len(empty_weights), listed=True) if empty_weights else request
    sizes = others.within(1, family.most_members, scale)

    def present(answers: list[Integers]) -> Any:
        counts, left = {0: 1} | by_size(sizes, answers), len(empty_weights)
        for weight, copies in Counter(empty_weights).items():
            left -= copies
            counts = _with_empty_members(counts, weight, copies, request.low - left, request.high)
        return request.present(counts, scale)

    return Plan([Packings(family, sizes)] if sizes else [], settings, present, matchings=matchings)


def _with_empty_members(counts: dict[int, int], weight: int, copies: int, low: int, high: int | None) -> dict[int, int]:
    """The counts of the sizes from `low` to `high`, once there are so many more empty members of this weight."""
    result: defaultdict[int, int] = defaultdict(int)
    for size, count in counts.items():
        fewest, most = max(low - size, 0), copies if high is None else min(copies, high - size)
        term = count * math.comb(copies, fewest) * weight**fewest if fewest <= most else 0
        for taken in range(fewest, most + 1):
            result[size + taken] += term
            term = term * weight * (copies - taken) // (taken + 1)
    return result
