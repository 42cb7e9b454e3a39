"""The old jobs of `subsets`. Their slices are ranges, cut by known shares into an unknown number, so each is tried."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from halves._native.subsets import MOST_DENSE_VERTICES
from halves.legacy.digests import OldJob, bound_to
from halves.legacy.guesses import Guess, job_by, possible_ranges
from halves.methods.subsets.routes import Route
from halves.methods.subsets.sparse_paths import ordered_route
from halves.methods.subsets.tables import binomials
from halves.methods.subsets.unions import ordered
from halves.model.problems import Cycles, Packings, Paths, Problem


def guesses(problem: Problem, _old: OldJob) -> Iterator[Guess]:
    if isinstance(problem, Packings):
        yield from _of_packings(problem)
    if isinstance(problem, Paths | Cycles):
        if (route := Route.of(problem)).free <= MOST_DENSE_VERTICES:
            yield _dense(problem, route)
        yield _sparse(problem, ordered_route(problem))


def _of_packings(problem: Packings) -> Iterator[Guess]:
    family, sizes = ordered(problem.family), problem.sizes
    count = bound_to("subsets.packings._count_dense", family, sizes)
    yield Guess(count, lambda _: [[()]], partial(job_by, "subsets/dense-packings", problem))
    tops = family.members.items[family.members.starts[1:] - 1]
    firsts = np.append(np.unique(tops, return_index=True)[1], len(tops))
    keys = partial(possible_ranges, np.diff(firsts) * (1 - firsts[:-1] / len(tops)) ** (sizes.high - 1), firsts)
    count = bound_to("subsets.packings._count_sparse", family, sizes)
    yield Guess(count, keys, partial(job_by, "subsets/sparse-packings", problem))


def _dense(problem: Paths | Cycles, route: Route) -> Guess:
    count, job = bound_to("subsets.paths._count_dense", route), partial(job_by, "subsets/dense-paths", problem)
    if isinstance(problem, Paths):
        return Guess(count, lambda _: [[(0, 0)]], job)
    shares = np.array([binomials(root, route.sizes.high).sum() for root in range(route.network.order)])
    return Guess(count, partial(possible_ranges, shares, np.arange(len(shares) + 1)), job)


def _sparse(problem: Paths | Cycles, route: Route) -> Guess:
    heads = route.network.outgoing.neighbours
    shares, firsts = np.maximum(heads.sizes, 1).astype(np.float64), heads.starts
    if problem.ends:
        shares = np.ones(int(shares[route.source]))
        firsts = np.minimum(firsts[route.source] + np.arange(len(shares) + 1), firsts[route.source + 1])
    count, job = bound_to("subsets.paths._count_sparse", route), partial(job_by, "subsets/sparse-paths", problem)
    return Guess(count, partial(possible_ranges, shares, firsts), job)
