"""A problem as a few smaller ones, by its first choice. With their counts, any engine can draw a sample."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from halves.model.constrained import Constrained, Routes, Selections
from halves.questions.rejection import Structure


class Branch(NamedTuple):
    """The structures that are `taken` and then one of `rest`, which for a route goes on from its last vertex."""

    taken: Structure
    weight: int  # over the denominator for each part
    rest: Constrained


def can_branch(problem: Constrained) -> bool:
    return not problem.chordless if isinstance(problem, Routes) else problem.is_exclusive


def plain_size(problem: Constrained) -> int:
    """The least size that the engines of plain problems take."""
    return 1 + 2 * problem.closed if isinstance(problem, Routes) else int(not problem.is_cover)


def branches(problem: Constrained, denominator: int) -> Iterator[Branch]:
    low, high, least = problem.sizes.low, problem.sizes.high, plain_size(problem)
    if low < least <= high:
        return (Branch([], 1, problem.with_sizes(*sizes)) for sizes in [(low, least - 1), (least, high)])
    if denominator > 1 and low < high:
        return (Branch([], 1, problem.with_sizes(size, size)) for size in problem.sizes.each)
    if isinstance(problem, Selections):
        return _by_member(problem)
    if problem.closed:
        return _by_least_edge(problem)
    return _by_step(problem, *problem.sources) if problem.sources and len(problem.sources) == 1 else _by_source(problem)


def _by_source(problem: Routes) -> Iterator[Branch]:
    targets = np.flatnonzero(problem.mask(problem.targets))
    for source in np.flatnonzero(problem.mask(problem.sources)).tolist():
        kept = targets[~problem.is_reverse(source, targets)]
        ends = problem.targets if len(kept) == len(targets) else tuple(kept.tolist())
        yield Branch([], 1, replace(problem, sources=(source,), targets=ends))


def _by_step(problem: Routes, source: int) -> Iterator[Branch]:
    leads_on = (problem.tails == source) | ((problem.heads == source) & (not problem.directed))
    rest = replace(problem, through=tuple(vertex for vertex in problem.through if vertex != source)).avoiding(source)
    for edge in np.flatnonzero(problem.usable & leads_on).tolist():
        yield from _after(
            replace(rest, sources=(int(problem.tails[edge] ^ problem.heads[edge]) ^ source,)), [source, edge]
        )


def _by_least_edge(problem: Routes) -> Iterator[Branch]:
    for edge in np.flatnonzero(problem.usable).tolist():
        tail, head = int(problem.tails[edge]), int(problem.heads[edge])
        rest = replace(problem, closed=False, sources=(head,), targets=(tail,))
        yield from _after(rest.only(np.arange(len(problem.tails)) > edge), [tail, edge])


def _by_member(problem: Selections) -> Iterator[Branch]:
    members = problem.members
    degrees = np.bincount(members.items[problem.usable[members.owners]], minlength=len(problem.least))
    is_rival = np.arange(len(members)) == np.argmax(problem.usable)
    if degrees.any():
        element = np.argmin(
            np.where(problem.least > 0, degrees, 2 * len(members)) if problem.least.any() else degrees == 0
        )
        is_rival = problem.holders(np.arange(len(degrees)) == element) > 0
    for member in np.flatnonzero(problem.usable & is_rival).tolist():
        is_held = np.isin(np.arange(len(degrees)), members.take(np.array([member])).items)
        rest = replace(problem, least=problem.least * ~is_held).only(~is_rival & (problem.holders(is_held) == 0))
        yield from _after(rest, [member])
    yield Branch([], 1, problem.only(~is_rival))


def _after(rest: Constrained, taken: Structure) -> Iterator[Branch]:
    """The branch that ends with this part, if it can be afforded."""
    part = taken[-1]
    if not (isinstance(rest, Selections) and rest.is_cover):
        rest = rest.with_sizes(max(rest.sizes.low - 1, 0), rest.sizes.high - 1)
    if isinstance(rest, Routes):
        rest = replace(rest, through_edges=tuple(edges for edges in rest.through_edges if part not in edges))
    if rest.costs is not None:
        rest = replace(rest, max_cost=rest.max_cost - int(rest.costs[part]))
    if min(rest.max_cost, rest.sizes.high) >= 0:
        yield Branch(taken, 1 if rest.weights is None else int(rest.weights[part]), rest)
