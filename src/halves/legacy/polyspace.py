"""The old jobs of `polyspace`, with the estimates that sliced each size. No constant here may change."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from halves.arithmetic.moduli import Moduli
from halves.legacy.digests import OldJob, bound_to
from halves.legacy.guesses import Guess, job_by, ranges_of, size_by_size, slice_count
from halves.methods.polyspace.paths import connected_sets
from halves.model.problems import Packings, Paths, Problem, Sizes
from halves.model.rows import Indices, Rows
from halves.model.work import Job, Key

_MOST_SLICES = 4000  # for each size


def guesses(problem: Problem, _old: OldJob) -> Iterator[Guess]:
    if isinstance(problem, Paths):
        middles = np.setdiff1d(np.arange(problem.network.order), problem.ends).astype(np.int32)
        count, keys = bound_to("polyspace.paths._count", problem, middles), [*_path_keys(problem, middles)]
        # The target, which serves as the middle of a single edge, now has a range of its own.
        yield Guess(count, lambda _: [keys], partial(_job, problem), lambda key: (*key[:2], key[2] or 1, *key[3:]))
    if isinstance(problem, Packings):
        holders = problem.family.members.transposed().without_empty_rows()
        count, keys = bound_to("polyspace.packings._count", problem, holders), [*_packing_keys(problem, holders)]
        yield Guess(count, lambda _: [keys], partial(_job, problem))


def _job(problem: Paths | Packings, moduli: Moduli) -> Job:
    sizes, name = problem.sizes, "polyspace/paths" if isinstance(problem, Paths) else "polyspace/packings"
    jobs = {size: job_by(name, replace(problem, sizes=Sizes(size, size)), moduli) for size in sizes.each}
    if isinstance(problem, Paths):
        return size_by_size(jobs, sizes, moduli)
    return size_by_size(jobs, sizes, moduli, lambda size: math.perm(sizes.high, sizes.high - size))


def _path_keys(problem: Paths, middles: Indices) -> Iterator[Key]:
    network, fixed = problem.network, len(problem.ends)
    sets = connected_sets(network, (max(problem.sizes.high - fixed, 0) + 1) // 2)
    density = len(network.tails) * (2 - network.directed) / network.order**2
    for length in problem.sizes.each:
        if length < fixed:
            yield length, 0, 0, 0, 1
            continue
        before, after, time = (length - fixed) // 2, (length - fixed + 1) // 2, 3e-5
        for size in [after] if problem.senses == 2 and length % 2 == 0 else [before, after]:
            batches = sum(math.comb(size, x) * max(2**x / 8, 1) for x in range(before + 1))
            batch = 1.6e-9 * size * size * (3 + density * size) * (1 if network.weights is None else 3.0)
            time += network.order * sets[size] * batches * (130e-9 + batch)
        count = min(slice_count(time), _MOST_SLICES)
        costs = (network.outgoing.neighbours.sizes[middles] + 1.0) ** min(after, 3)
        for first, end, seconds in ranges_of(time * costs / costs.sum(), count):
            parts = max(int(min(count * seconds / time, 0.05 * 2**before, len(middles))), 1)
            yield from ((length, first, end, part, parts) for part in range(parts))


def _packing_keys(problem: Packings, holders: Rows) -> Iterator[Key]:
    def sets(elements: int, size: int) -> float:
        return float(min(math.comb(max(elements, 0), size), 10**100))

    universe, member_size = len(holders), int(problem.family.members.starts[1])
    push = 20e-9 + 5e-9 * len(holders.items) / universe
    for count in problem.sizes.each:
        smaller, time = count // 2 * member_size, 3e-5 + push * universe
        for size in {smaller, count * member_size - smaller}:
            for x in range(smaller + 1):
                inner = sets(universe - x + 1, size - x - 1) if x < size else 0.5
                time += sets(universe, x) * 2**x * (inner * push + sets(universe - x, size - x) * 3e-9)
        parts = min(slice_count(time), _MOST_SLICES, math.comb(universe, smaller // 2) or 1)
        yield from ((count, part, parts) for part in range(parts))
