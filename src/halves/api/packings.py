"""Counting set packings, and matchings, which are packings of edges."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Unpack

import numpy as np

from halves.api.constraints import MatchingOptions, routes_in, separated
from halves.api.explain import counted
from halves.api.question import Question
from halves.api.request import Request
from halves.api.simplify import lean_family
from halves.arithmetic.weights import Scale, scaled
from halves.formats import as_family
from halves.model.constrained import Selections
from halves.model.inputs import Number, SetFamily
from halves.model.rows import Integers, Rows, pair_keys
from halves.runtime.settings import Options, settings_of

Sets = Iterable[Iterable[Hashable]] | SetFamily


@counted
def count_packings(
    sets: Sets,
    k: int | range,
    *,
    weights: Iterable[Number] | None = None,
    at_most: int | None = None,
    **options: Unpack[Options],
) -> Question[Number]:
    """The number of ways to choose `k` disjoint members of `sets`, or any number of them in the range `k`.

    Order doesn't matter. Equal members are different members, and an empty one meets nothing. With `weights`, one for
    each member, a packing counts as the product of its members' weights. With `at_most`, the result is no more than
    that, and comes as soon as so many are known to exist. For the options, see `halves.Options`.

    >>> count_packings(["ab", "bc", "cd", "e"], 2)
    4
    """
    return _packings(as_family(sets), weights, Request.of_size(k), at_most, options)


@counted
def packing_counts(
    sets: Sets,
    max_size: int | None = None,
    *,
    weights: Iterable[Number] | None = None,
    at_most: int | None = None,
    **options: Unpack[Options],
) -> Question[list[Number]]:
    """The numbers of packings of 0, 1, ..., `max_size` members, as `count_packings` counts them.

    Without `max_size`, the list ends at the last count that is not zero.

    >>> packing_counts(["ab", "bc", "cd", "e"])
    [1, 4, 4, 1]
    """
    return _packings(as_family(sets), weights, Request.up_to("max_size", max_size), at_most, options)


@counted
def count_matchings(
    graph: Any,
    k: int | range,
    *,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[MatchingOptions],
) -> Question[Number]:
    """The number of ways to choose `k` edges that share no vertex, or any number of them in the range `k`.

    The graph must be undirected. Loops are in no matching. With `weight`, a matching counts as the product of that
    attribute over its edges. `at_most`, `through`, `through_edges`, `avoid`, `cost` and `max_cost` are as for
    `count_paths`. For the other options, see `halves.Options`.

    >>> count_matchings([(0, 1), (1, 2), (2, 3), (3, 0)], 2)
    2
    """
    return _matchings(graph, weight, Request.of_size(k), at_most, options)


@counted
def matching_counts(
    graph: Any,
    max_size: int | None = None,
    *,
    weight: str | None = None,
    at_most: int | None = None,
    **options: Unpack[MatchingOptions],
) -> Question[list[Number]]:
    """The numbers of matchings of 0, 1, ..., `max_size` edges. Their sum is the Hosoya index.

    Without `max_size`, the list ends at the last count that is not zero.

    >>> matching_counts([(0, 1), (1, 2), (2, 3), (3, 0)])
    [1, 4, 2]
    """
    return _matchings(graph, weight, Request.up_to("max_size", max_size), at_most, options)


def member_weights(family: SetFamily, weights: Iterable[Number] | None) -> tuple[Integers | None, Scale]:
    """The weights given in the call, or else those that were read with the family."""
    integers, scale = scaled(family.weights if weights is None else weights)
    if integers is not None and len(integers) != len(family.members):
        raise ValueError(f"there are {len(integers)} weights for {len(family.members)} members")
    return integers if integers is None or family.places is None else integers[family.places], scale


def _packings(
    sets: SetFamily, weights: Iterable[Number] | None, request: Request, at_most: int | None, options: Options
) -> Question[Any]:
    sets._check_plain()
    sets = lean_family(sets)
    integers, scale = member_weights(sets, weights)
    members, universe = sets.members, len(sets.labels)
    problem = Selections(
        sizes=request.within(min(len(members), universe + int((members.sizes == 0).sum())), scale),
        usable=np.ones(len(members), bool),
        weights=integers,
        members=members,
        least=np.zeros(universe, np.int32),
        most=np.ones(universe, np.int32),
    )
    return Question.by_size(problem, settings_of(options), scale, sets._as_given, request, at_most)


def _matchings(
    given: Any, weight: str | None, request: Request, at_most: int | None, keywords: Mapping[str, Any]
) -> Question[Any]:
    constraints, options = separated("matchings", keywords)
    graph, asked, scale = routes_in(given, weight, request, constraints, closed=False, lean=True)
    if graph.directed:
        raise ValueError("matchings need an undirected graph, and this one is directed")
    tails, heads = np.minimum(graph.tails, graph.heads), np.maximum(graph.tails, graph.heads)
    least, usable = asked.mask(asked.through), asked.usable & (tails != heads)
    for group in asked.through_edges:  # one of its ends must be matched, and has no other edge left
        tail, head = tails[group[0]], heads[group[0]]
        least[tail] = True
        usable &= ((tails != tail) & (heads != tail)) | ((tails == tail) & (heads == head))
    edges = np.flatnonzero(usable)[np.argsort(pair_keys(tails, heads)[usable], kind="stable")]
    problem = Selections(
        sizes=request.within(asked.order // 2, scale),
        usable=usable[edges],
        weights=None if asked.weights is None else asked.weights[edges],
        costs=None if asked.costs is None else asked.costs[edges],
        max_cost=asked.max_cost,
        members=Rows.of_sizes(np.full(len(edges), 2), np.column_stack([tails, heads])[edges].ravel()),
        least=least.astype(np.int32),
        most=np.ones(asked.order, np.int32),
        of_edges=True,
    )

    def labelled(members: list[int]) -> list[tuple[Hashable, Hashable]]:
        return [(graph.labels[graph.tails[edge]], graph.labels[graph.heads[edge]]) for edge in np.sort(edges[members])]

    return Question.by_size(problem, settings_of(options), scale, labelled, request, at_most)
