"""Paths, cycles, their censuses and matchings in halves, within a cost and through any number of vertices and edges.

The two halves of a path leave its middle, and those of a cycle its root. A matching is cut in all possible ways. Halves
are sorted by how many of the required things they hold, and then by cost. One side's cheaper halves are joined with all
the other's that can afford them, by one Disjoint Sum, and two smaller problems of the same kind are left.

Time: that of listing the halves, times the logarithm of the number of their costs. Memory: the halves of one root.
Source: the paper's Theorems 2 and 4, with Bentley's divide and conquer for dominance.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from halves._native import listing as loops
from halves._native.control import Control
from halves.arithmetic.bounds import constrained_bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.halves import native, work
from halves.methods.search import listing
from halves.methods.search.trees import RouteTree, Tree, items_in, tree_of
from halves.methods.slicing import modular_job, slice_count
from halves.model.constrained import Constrained, Routes, Selections
from halves.model.errors import MethodError
from halves.model.rows import Indices, Integers
from halves.model.work import Job, Key, SliceGroup

_LEAST_HALVED, _LONGEST = 3, 32  # smaller structures are listed
_SKEW = 8  # the root with most halves against the mean
_NEGLIGIBLE = 0.01  # of the largest size's time
_CENSUS_COST, _HALF_BYTES = 4, 120


class Halving(NamedTuple):
    """See cpp/halves/constrained.hpp."""

    back: Tree
    forth: Tree
    parts: tuple[int, int]  # of each half
    element_marks: Indices
    part_marks: Indices
    marks: int
    keys: int

    @classmethod
    def of(cls, problem: Constrained, size: int) -> Self:
        before, after = (size + 1) // 2, size // 2
        if isinstance(problem, Selections):
            free = replace(problem, least=0 * problem.least)
            trees = [tree_of(free.with_sizes(each, each)) for each in (before, after)]
            is_required, part_marks, marks = problem.least > 0, problem.holders(problem.least > 0), problem.least.sum()
        else:
            trees = _route_trees(problem, before, after)
            is_required, marks = problem.mask(problem.through), len(problem.through) + len(problem.through_edges)
            part_marks = np.bincount(
                [edge for edges in problem.through_edges for edge in edges], minlength=len(problem.tails)
            )
        is_mirrored = before == after and (isinstance(problem, Selections) or _is_symmetric(problem))
        marked = is_required.astype(np.int32), part_marks.astype(np.int32)
        return cls(trees[is_mirrored], trees[1], (before, after), *marked, int(marks), problem.keys)

    @property
    def roots(self) -> Indices:
        return self.forth.starts if isinstance(self.forth, RouteTree) else np.zeros(1, np.int32)


def offer(problem: Constrained, budget: Budget) -> Offer:
    if isinstance(problem, Routes) and (problem.chordless or problem.per == "pair"):
        raise MethodError("it takes neither chordless routes nor a census per pair")
    if isinstance(problem, Selections) and (problem.is_cover or not problem.of_edges):
        raise MethodError("it takes no selections but matchings")
    if problem.is_plain or (high := problem.most_affordable) > _LONGEST:
        raise MethodError(f"it takes only constraints, and up to {_LONGEST} edges")
    if isinstance(problem, Routes) and problem.order * (len(problem.through) + len(problem.through_edges) + 1) >= 2**31:
        raise MethodError("too much is required")
    whole = constrained_bound(problem.with_sizes(0, high)) * _cuts(problem, max(high, _LEAST_HALVED))
    free = replace(problem, closed=False, sources=None, targets=None) if isinstance(problem, Routes) else problem
    half = max(constrained_bound(each.with_sizes(0, max((high + 1) // 2, 2))) for each in (problem, free))
    if getattr(problem, "per", None):
        moduli = Moduli.covering(whole, problem.weights, wide=False)
    else:
        moduli = native.kernel_moduli(whole, problem.weights, lambda: math.log2(half + 1))
    set_up = {"call": 20, "input item": 50 * items_in(tree_of(problem)), "residue": problem.sizes.width * problem.keys}
    works: list[Work] = [set_up]
    groups, memory, known, largest = [SliceGroup((0, 0), 1, 0)], 0, True, 0.0
    for term, (_, part) in enumerate(_terms(problem)):
        seconds = math.inf
        for size in range(high, max(problem.sizes.low, _LEAST_HALVED) - 1, -1):
            parts = 1
            if seconds > _NEGLIGIBLE * largest or size >= high - 1:
                amounts, repeated, held, is_known = _estimate(halving := Halving.of(part, size), part)
                largest = max(largest, seconds := costs.seconds(amounts))
                parts = slice_count(seconds, len(moduli) * (high + 1), costs.seconds(costs.total(set_up, repeated)))
                parts = (
                    max(min(parts, len(halving.roots)), 1)
                    if isinstance(part, Routes)
                    else max(parts, budget.cores, 8 * (size % 2))
                )
                works += [amounts, costs.total(repeated, times=parts - 1)]
                memory, known = max(memory, held), known and is_known
            works.append(set_up)
            groups.append(SliceGroup((term, size), parts, seconds))
    plan = partial(JobPlan, groups, memory, moduli)
    return Offer(costs.total(*works, times=len(moduli)), memory, plan, known)


def job(problem: Constrained, plan: JobPlan) -> Job:
    by_size = replace(problem, sizes=replace(problem.sizes, summed=False))
    pairs = modular_job(partial(_count, by_size), plan)

    def finish(sums: Integers) -> Integers:
        cuts = np.array([[_cuts(problem, size)] for size in problem.sizes.each], object)
        counts: Integers = pairs.finish(sums).astype(object).reshape(len(cuts), problem.keys) // cuts
        return counts.sum(axis=0) if problem.sizes.summed else counts.ravel()

    return replace(pairs, finish=finish)


def _terms(problem: Constrained) -> Sequence[tuple[int, Constrained]]:
    """Halves find an undirected path twice if both its ends are both sources and targets. These find each so."""
    if not (isinstance(problem, Routes) and problem.once) or _is_symmetric(problem):
        return [(1, problem)]
    shared = tuple(np.flatnonzero(problem.mask(problem.sources) & problem.mask(problem.targets)).tolist())
    return [(2, problem), (-1, replace(problem, sources=shared, targets=shared))][: 1 + (len(shared) > 1)]


def _cuts(problem: Constrained, size: int) -> int:
    """How often each structure is found."""
    if size < _LEAST_HALVED:
        return 1
    return 1 + problem.once if isinstance(problem, Routes) else math.comb(size, size // 2)


def _is_symmetric(problem: Routes) -> bool:
    return not problem.directed and problem.sources == problem.targets


def _route_trees(problem: Routes, before: int, after: int) -> list[Tree]:
    """The halves back from each root, and those on from it. A cycle's are the tops of the whole tree."""
    back = replace(problem, tails=problem.heads, heads=problem.tails, sources=None, targets=problem.sources)
    sides = [(back, before), (replace(problem, sources=None), after)]
    if problem.closed:
        first, second = (tree_of(side.with_sizes(before + after, before + after)) for side, _ in sides)
        assert isinstance(first, RouteTree)
        assert isinstance(second, RouteTree)
        return [first._replace(starts=second.starts), second]
    trees = (tree_of(replace(side, through=(), through_edges=()).with_sizes(size, size)) for side, size in sides)
    return [tree._replace(once=False) for tree in trees if isinstance(tree, RouteTree)]


def _estimate(halving: Halving, problem: Constrained) -> tuple[Work, Work, int, bool]:
    """The work, that of it which each slice repeats, the memory, and whether the probes got through the trees."""
    halves, steps, known = [], 0.0, True
    for tree, size in zip(halving[:2], halving.parts, strict=True):
        by_depth, nodes, is_ended = listing.measured(tree)
        if isinstance(tree, RouteTree):
            halves.append(float(nodes[size + 1 : size + 2].sum()))
            steps += float(by_depth[: size + 1].sum())
        else:
            halves.append(float(problem.usable.sum()) ** size / math.factorial(size))
            steps += 100 * halves[-1] * size / max(problem.usable.sum(), 1)
        known &= is_ended
    roots, is_closed = max(len(halving.roots), 1), getattr(problem, "closed", False)
    joins = roots * (min(roots, max(min(halves) / roots, 1)) if is_closed else 1)
    length = halving.parts[0] * (1 + isinstance(problem, Selections)) - is_closed
    sums = 0 if problem.costs is None else problem.max_cost // max(int(np.gcd.reduce(problem.costs)), 1)
    levels = math.log2(2 + min(min(halves) / joins / 100, sums)) * (_CENSUS_COST if problem.keys > 1 else 1)
    amounts = {
        "listing step": steps,
        "priced half": sum(halves) * (1 + math.log2(2 + min(sums, min(halves) / joins)) / 4),
        "joined path vertex": joins * float(work.join_steps(halves[0] / joins, halves[1] / joins, length)) * levels / 2,
    }
    whole = costs.total(amounts, times=0.5 if halving.back is halving.forth else 1)
    repeated = costs.total(amounts, times=isinstance(problem, Selections) * halves[1] / max(sum(halves), 1))
    held = sum(halves) * min(_SKEW / roots, 1) if isinstance(problem, Routes) else 2 * halves[1] + halves[0] / 8
    return whole, repeated, int(min(_HALF_BYTES * held, costs.ENDLESS)), known


def _count(problem: Constrained, key: Key, modulus: int, control: Control) -> Integers:
    (term, size, part, parts), sizes = key, problem.sizes
    table = np.zeros((sizes.width, problem.keys), object)
    if size:
        factor, own = _terms(problem)[term]
        halving, weights = Halving.of(own, size), reduced(problem.weights, modulus)
        dealt = (
            (halving.roots[part::parts].copy(), 0, 1) if isinstance(problem, Routes) else (halving.roots, part, parts)
        )
        table[sizes.slot(size)] = factor * np.array(loops.join(halving, *dealt, weights, modulus, control), object)
    elif sizes.low < _LEAST_HALVED:
        small = problem.with_sizes(sizes.low, min(sizes.high, _LEAST_HALVED - 1))
        counts = listing.count(small, tree_of(small), (0, 0, 1), modulus, control)
        table[: small.sizes.width] = counts.reshape(small.sizes.width, problem.keys)
    return table.ravel() % modulus
