"""Constraints on paths and cycles, as changes to the graph and its weights.

Each function takes one constraint out, and hands what is left to the next.
"""

from dataclasses import replace

import numpy as np

from halves.model.constrained import Routes
from halves.model.errors import MethodError
from halves.model.rows import Integers
from halves.planner.shrink import Split
from halves.questions.plain_routes import plain_routes, single_vertices
from halves.questions.terms import FEW_REQUIRED, by_sizes, graded, linear, mapped, signed_subsets, within_cost
from halves.structure.networks import usable_network

_MOST_EXCLUDED = 8  # required vertices and edges, where only inclusion–exclusion can take them


def reduced_routes(problem: Routes, *, lightly: bool = False) -> Split:
    """Raises MethodError if only a listing can count them. `lightly` leaves the bound on cost in the parts."""
    if problem.chordless:
        raise MethodError("chords depend on the whole route")

    def longer(part: Routes) -> Split:
        if part.is_plain:
            return plain_routes(part)
        rest = _cycles if part.closed else _paths
        return rest(_in_reach(part)) if lightly else within_cost(_in_reach(part), rest)

    return by_sizes(problem, (0, -problem.closed, single_vertices), (1, problem.order - (not problem.closed), longer))


def with_fixed_ends(problem: Routes, *, always: bool = False) -> Routes:
    """Joins a new vertex to several sources, and one to several targets, or `always` to ends that aren't fixed.

    The paths between those are longer, and an undirected one is found from each end that it can start from.
    """
    for name in "sources", "targets":
        ends, new, sizes = getattr(problem, name), problem.order, problem.sizes
        if (len(ends) != 1) if ends is not None else always:
            old = np.flatnonzero(problem.mask(ends) & ~problem.mask(problem.avoid))
            tails, heads = (new + 0 * old, old) if name == "sources" else (old, new + 0 * old)
            problem = _with_edges(problem, tails, heads).with_sizes(sizes.low + 1, sizes.high + 1)
            if name == "targets":
                problem = replace(problem, order=new + 1, targets=(new,))
            else:  # the second new vertex must not be joined to the first
                targets = tuple(range(new)) if always and problem.targets is None else problem.targets
                problem = replace(problem, order=new + 1, sources=(new,), targets=targets)
    return problem


def _in_reach(problem: Routes) -> Routes:
    """Drops the edges that are too far from what a route must hold."""
    anchors = [*problem.through, *(problem.tails[edges[0]] for edges in problem.through_edges)][:FEW_REQUIRED]
    if anchors:
        from halves.structure.reach import distances

        arcs, high = usable_network(replace(problem, directed=False, weights=None)).network.outgoing, problem.sizes.high
        for anchor in anchors:
            steps = distances(arcs, anchor, high)
            problem = problem.only(np.minimum(steps[problem.tails], steps[problem.heads]) < high)
    return problem


def _cycles(problem: Routes) -> Split:
    # A cycle of two edges holds at most four required things, and may hold one of them twice over.
    short = _excluding if _required(problem) <= FEW_REQUIRED else by_sizes
    long = _opened if _required(problem) and problem.per is None else _through
    return by_sizes(problem, (1, 2, short), (3, problem.order, long))


def _opened(problem: Routes) -> Split:
    """The cycles through a vertex are the paths from it to a copy of it."""
    root, copy = (
        (*problem.through, *(problem.tails[edges[0]].item() for edges in problem.through_edges))[0],
        problem.order,
    )
    problem = problem.only(problem.tails != problem.heads)
    tails, heads = problem.tails, problem.heads
    if problem.directed:
        problem = replace(problem, heads=np.where(heads == root, copy, heads).astype(np.int32))
    else:
        at_root = np.flatnonzero(problem.usable & ((tails == root) | (heads == root)))
        copies = {edge: len(tails) + place for place, edge in enumerate(at_root.tolist())}
        groups = tuple((*edges, *(copies[edge] for edge in edges if edge in copies)) for edges in problem.through_edges)
        problem = _with_edges(problem, tails[at_root] + heads[at_root] - root, copy + 0 * at_root, like=at_root)
        problem = replace(problem, through_edges=groups)
    paths = replace(problem, order=copy + 1, closed=False, sources=(root,), targets=(copy,))
    return linear([(1, _through(paths))], divisor=2 - problem.directed)


def _paths(problem: Routes) -> Split:
    sources, targets = problem.sources, problem.targets
    if problem.per in ("start", "pair"):
        return _per_end(problem)
    if sources is None and targets is None and _required(problem) <= FEW_REQUIRED:
        return _through(problem)
    shared = tuple(np.flatnonzero(problem.mask(sources) & problem.mask(targets)).tolist())
    if problem.directed or len(shared) < 2:
        return _oriented(problem)
    # A path with both ends among both the sources and the targets is found twice.
    if sources == targets:
        return linear([(1, _oriented(problem))], divisor=2)
    return linear(
        [(2, _oriented(problem)), (-1, _oriented(replace(problem, sources=shared, targets=shared)))], divisor=2
    )


def _oriented(problem: Routes) -> Split:
    """The paths from a source to a target."""
    if problem.per is not None:
        return _closed_up(problem)
    always = _required(problem) > FEW_REQUIRED
    if not (problem.sizes.summed and problem.sizes.low == 1):
        return _through(with_fixed_ends(problem, always=always))
    fixed = with_fixed_ends(problem.with_sizes(0, problem.sizes.high), always=always)
    if not fixed.sizes.low:
        return _through(problem)
    # A total needs no lengths unless it leaves some out, so the single vertices are counted too, and then taken off.
    return linear([(1, _through(fixed)), (-1, single_vertices(problem))])


def _closed_up(problem: Routes) -> Split:
    """The paths between two vertices are the cycles through a new edge that joins them."""
    fixed = with_fixed_ends(problem, always=True)
    ends = np.array([fixed.targets, fixed.sources])
    if ends[0] == ends[1]:
        return by_sizes(problem)
    closed = _with_edges(fixed, *ends).with_sizes(fixed.sizes.low + 1, fixed.sizes.high + 1)
    groups = (*closed.through_edges, (len(fixed.tails),))
    cycles = _cycles(replace(closed, closed=True, sources=None, targets=None, through_edges=groups))
    return mapped(cycles, lambda counts: counts[:, : problem.keys])


def _per_end(problem: Routes) -> Split:
    """The entries of the whole census whose ends are allowed."""
    order, is_source, is_target = problem.order, problem.mask(problem.sources), problem.mask(problem.targets)
    whole = replace(problem, sources=None, targets=None)
    if _required(problem) > _MOST_EXCLUDED:
        raise MethodError(f"a census per {problem.per} takes at most {_MOST_EXCLUDED} required vertices and edges")
    if problem.per == "start" and problem.targets is None:
        return mapped(_excluding(whole), lambda counts: counts * is_source)
    pairs = mapped(
        _excluding(replace(whole, per="pair")), lambda counts: counts * np.outer(is_source, is_target).ravel()
    )
    if problem.per == "pair":
        return pairs
    return mapped(pairs, lambda counts: counts.astype(object).reshape(-1, order, order).sum(axis=2))


def _through(problem: Routes) -> Split:
    """With many required vertices and edges, both ends are fixed or the routes are long cycles."""
    ends = (*(problem.sources or ()), *(problem.targets or ()))
    problem = replace(problem, through=tuple(vertex for vertex in problem.through if vertex not in ends))
    if (required := _required(problem)) <= FEW_REQUIRED:
        return _excluding(problem)
    is_required = problem.mask(problem.through).astype(np.int64)
    degrees = is_required[problem.tails] + is_required[problem.heads]  # a route has two edges at each
    degrees[[edge for edges in problem.through_edges for edge in edges]] += 2
    free = replace(problem, through=(), through_edges=())
    return graded(free, degrees, (required, required), plain_routes, stride=2)


def _excluding(problem: Routes) -> Split:
    terms = []
    for sign, vertices in signed_subsets(problem.through):
        for other_sign, groups in signed_subsets(problem.through_edges):
            kept = np.ones(len(problem.tails), bool)
            kept[[edge for edges in groups for edge in edges]] = False
            terms.append((sign * other_sign, plain_routes(problem.avoiding(*vertices).only(kept))))
    return linear(terms)


def _required(problem: Routes) -> int:
    return len(problem.through) + len(problem.through_edges)


def _with_edges(problem: Routes, tails: Integers, heads: Integers, like: Integers | None = None) -> Routes:
    """The new edges have the weights and costs of those that they are `like`, or else weigh 1 and are free."""

    def extended(values: Integers | None, neutral: int) -> Integers | None:
        return (
            values if values is None else np.r_[values, np.full(len(tails), neutral) if like is None else values[like]]
        )

    return replace(
        problem,
        tails=np.r_[problem.tails, tails].astype(np.int32),
        heads=np.r_[problem.heads, heads].astype(np.int32),
        usable=np.r_[problem.usable, np.ones(len(tails), bool)],
        weights=extended(problem.weights, 1),
        costs=extended(problem.costs, 0),
    )
