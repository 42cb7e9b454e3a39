"""The old jobs of `search`. Their keys have only a depth and a number of parts, so each depth is tried."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from halves.legacy.digests import OldJob, bound_to
from halves.legacy.guesses import AMPLE_SECONDS, Guess, automorphisms, job_by, outcomes
from halves.methods.sampling import SearchTree
from halves.methods.search import in_order, tightest_first
from halves.model.problems import Covers, Cycles, Packings, Paths, Problem
from halves.model.rows import Indices
from halves.model.work import Key
from halves.structure.blocks import blocks_of
from halves.symmetry import orbits, twins_of

_FIRST_LOOK = 0.01  # seconds; symmetry was first looked for as if the count took this long


def guesses(problem: Problem, _old: OldJob) -> Iterator[Guess]:
    if isinstance(problem, Paths):
        yield from _in_one_slice(problem)
    if isinstance(problem, Paths | Cycles):
        yield from _backtracking(problem)
    if isinstance(problem, Packings):
        count = bound_to("search.packings._count", *in_order.task_of(problem), problem.sizes)
        yield Guess(count, partial(_dealt, problem.sizes.high), partial(job_by, "search/in-order", problem))
    if isinstance(problem, Packings | Covers):
        count = bound_to("search.covers._count", *tightest_first.task_of(problem))
        yield Guess(count, partial(_dealt, problem.family.universe), partial(job_by, "search/tightest-first", problem))


def _in_one_slice(problem: Paths) -> Iterator[Guess]:
    yield Guess(
        bound_to("search.acyclic._count", problem), lambda _: [[()]], partial(job_by, "search/acyclic", problem)
    )
    count = bound_to("search.blocks._count", problem, blocks_of(problem.network, problem.source))
    keys: list[list[Key]] = [[(problem.sizes.low, problem.sizes.high)], [(0, 0)]]
    yield Guess(count, lambda _: keys, partial(job_by, "search/blocks", problem))


def _backtracking(problem: Paths | Cycles) -> Iterator[Guess]:
    def leaders_within(seconds: float) -> Indices | None:
        generators = automorphisms(problem.network, problem.ends, seconds)
        return orbits(generators) if len(generators) else None

    twins = twins_of(problem.network, problem.ends)
    trees = [(None, SearchTree.of(problem))] + ([(twins, SearchTree.of(problem, twins))] if twins.exist else [])
    for leaders in outcomes(leaders_within, AMPLE_SECONDS, _FIRST_LOOK) if isinstance(problem, Paths) else [None]:
        for merged, tree in trees:
            if leaders is not None:
                copies = np.bincount(merged.classes[leaders] if merged else leaders, minlength=len(tree.room))
                tree = tree._replace(lead=min(len(problem.ends), 1), copies=copies.astype(np.int32))
            job = partial(job_by, "search/backtracking", problem, twins=merged is not None, copies=tree.copies)
            yield Guess(bound_to("search.walks._count", tree, problem.sizes), partial(_dealt, tree.steps), job)


def _dealt(deepest: int, parts: int) -> Iterator[list[Key]]:
    for depth in range(deepest + 2):
        yield [(depth, part, parts) for part in range(parts)]
