"""Constrained problems as the search trees of cpp/search/listing take them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves.model.constrained import Constrained, Mask, Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Indices, Integers, Rows, pair_keys, uniques

_PER = (None, "vertex", "edge", "start", "pair")
_NONE = np.empty(0, np.int32)
_MOST_COST = 2**120


class RouteTree(NamedTuple):
    low: int
    high: int
    cost_words: NDArray[np.uint64]
    outgoing: Rows
    incoming: Rows
    ends: Indices
    chords: Rows
    starts: Indices
    targets: Indices
    required: Indices
    edge_marks: Indices
    closed: bool
    once: bool
    per: int


class SelectionTree(NamedTuple):
    low: int
    high: int
    cost_words: NDArray[np.uint64]
    members: Rows
    colours: Indices
    least: Indices
    most: Indices


Tree = RouteTree | SelectionTree


def tree_of(problem: Constrained) -> Tree:
    if problem.weights is not None:
        problem = problem.only(problem.weights != 0)
    return route_tree(problem) if isinstance(problem, Routes) else _selection_tree(problem)


def choices_in(tree: Tree) -> int:
    """One for each part, and then one for each vertex or element."""
    return len(tree.ends) + len(tree.outgoing) if isinstance(tree, RouteTree) else len(tree.members) + len(tree.least)


def items_in(tree: Tree) -> int:
    return choices_in(tree) + len((tree.outgoing if isinstance(tree, RouteTree) else tree.members).items)


def by_choice(tree: Tree, values: NDArray[np.generic], others: float) -> Integers:
    """The values of the parts, and then the same for all other choices."""
    return np.concatenate([values, np.full(choices_in(tree) - len(values), others, values.dtype)])


def structure_of(tree: Tree, choices: list[int]) -> list[int]:
    """A route's first vertex and then its edges, or a selection's members."""
    if isinstance(tree, RouteTree):
        return [choices[0] - len(tree.ends), *choices[1:]]
    return [choice for choice in choices if choice < len(tree.members)]


def edges_at(problem: Routes, tails: Indices, heads: Indices) -> Rows:
    """The usable edges that lead from each vertex, if they run from these ends to those."""
    edges = np.flatnonzero(problem.usable)
    backward = edges[:0] if problem.directed else edges[tails[edges] != heads[edges]]
    return _rows(problem.order, np.r_[tails[edges], heads[backward]], np.r_[edges, backward])


def route_tree(problem: Routes) -> RouteTree:
    tails, heads, sizes = problem.tails, problem.heads, problem.sizes
    may_start, chords = problem.mask(problem.sources) & ~problem.mask(problem.avoid), Rows.of_lists([])
    if problem.chordless:
        is_loop = tails == heads
        loops = np.bincount(tails[is_loop], minlength=problem.order)
        problem = problem.only(loops[tails] + loops[heads] == 2 * is_loop)  # a loop is a chord of all but itself
        may_start &= loops <= problem.closed
        chords = _rows(problem.order, np.r_[tails[~is_loop], heads[~is_loop]], np.r_[heads[~is_loop], tails[~is_loop]])
    marks = np.full(len(tails), -1, np.int32)
    for mark, edges in enumerate(problem.through_edges):
        marks[list(edges)] = mark
    required = uniques(np.r_[problem.through, tails[marks >= 0], heads[marks >= 0]]).astype(np.int32)
    outgoing = edges_at(problem, tails, heads)
    starts = np.flatnonzero(may_start & (sizes.low <= min(problem.order - (not problem.closed), len(tails))))
    if problem.closed and len(required):
        starts = starts[starts == required[0]]
    elif problem.closed:
        # With the hubs out of the way first, the rest of the graph soon falls apart. The last leave too little room.
        starts = starts[np.argsort(-outgoing.sizes[starts], kind="stable")][: max(len(starts) + 1 - sizes.low, 0)]
    return RouteTree(
        sizes.low,
        sizes.high,
        cost_words(problem),
        outgoing,
        edges_at(problem, heads, tails) if problem.directed else outgoing,
        tails ^ heads,
        chords,
        starts.astype(np.int32),
        _NONE if problem.closed else np.flatnonzero(problem.mask(problem.targets)).astype(np.int32),
        required,
        marks,
        problem.closed,
        problem.once,
        _PER.index(problem.per),
    )


def _selection_tree(problem: Selections) -> SelectionTree:
    places = np.flatnonzero(problem.usable[problem.members.owners])
    members, least, most, sizes = problem.members.only(places), problem.least, problem.most, problem.sizes
    if len(empty := np.flatnonzero(problem.usable & (problem.members.sizes == 0))):  # each gets an element of its own
        members = _rows(
            len(members), np.r_[members.owners, empty], np.r_[members.items, len(least) + np.arange(len(empty))]
        )
        least, most = np.pad(least, (0, len(empty))), np.pad(most, (0, len(empty)), constant_values=1)
    in_use: Mask = np.bincount(members.items, minlength=len(least)) > 0
    if problem.is_exclusive and sizes.low * members.sizes[members.sizes > 0].min(initial=len(least)) == in_use.sum():
        least = least | in_use  # a packing with no room to spare is a cover, whose dead ends show sooner
    colours = _NONE if problem.colours is None else problem.colours[places]
    return SelectionTree(sizes.low, sizes.high, cost_words(problem), members, colours, least, most)


def _rows(count: int, owners: Integers, items: Integers) -> Rows:
    return Rows.of_sizes(np.bincount(owners, minlength=count), items[np.argsort(pair_keys(owners, items))])


def cost_words(problem: Constrained) -> NDArray[np.uint64]:
    if problem.costs is None:
        return np.empty(0, np.uint64)
    if problem.max_cost >= _MOST_COST:
        raise MethodError("the costs and their bound span more than 36 digits; round them")
    costs = np.append(
        np.minimum(problem.costs.astype(object), problem.max_cost + 1), np.array(problem.max_cost, object)
    )
    return np.column_stack([costs % 2**64, costs >> 64]).astype(np.uint64).ravel()
