"""Paths and cycles were one job, with a way and an entry of the sum for each length."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from halves.arithmetic.moduli import Moduli
from halves.legacy.digests import OldJob, bound_to, mapping
from halves.legacy.guesses import Guess, automorphisms, job_by, outcomes, size_by_size, slice_count
from halves.legacy.halves.costs import PRIME_BITS, all_sizes_seconds
from halves.legacy.halves.ways import CycleWays, PathWays, Way
from halves.methods.halves.orbits import Orbits
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.rows import Integers
from halves.model.work import Job, Sums
from halves.runtime.limits import poll


def of_paths(problem: Paths, old: OldJob) -> Iterator[Guess]:
    def orbits_within(seconds: float) -> Orbits:
        return Orbits.found(inner, lambda *more: automorphisms(problem.network, [*problem.ends, *more], seconds))

    ways = PathWays(problem, old.memory, one_word=old.bits is None)
    inner = ways.arms.forth.network
    plain = cache(partial(ways.quickest, Orbits.none(inner)))
    for orbits in outcomes(orbits_within, all_sizes_seconds(problem.sizes, lambda length: plain(length).seconds)):
        yield _guess(problem, partial(ways.quickest, orbits) if len(orbits.generators) else plain)


def of_cycles(problem: Cycles) -> Iterator[Guess]:
    ways = CycleWays(problem.network)
    plain = cache(partial(ways.of_length, None))
    yield _guess(problem, plain)
    seconds = all_sizes_seconds(problem.sizes, lambda length: plain(length).seconds)
    for generators in outcomes(partial(automorphisms, ways.network, []), seconds):
        if len(generators):
            yield _guess(problem, partial(ways.of_length, Orbits(ways.network, generators)))


def _guess(problem: Paths | Cycles, way_of: Callable[[int], Way]) -> Guess:
    def job(moduli: Moduli) -> Job:
        jobs = {
            size: job_by(f"halves/{way.engine}", replace(problem, sizes=Sizes(size, size)), moduli, **way.parameters)
            for size, way in ways.items()
        }
        finish = partial(_finish, [job.finish for job in jobs.values()], sizes.summed)
        return replace(size_by_size(jobs, Sizes(sizes.low, sizes.high), moduli), finish=finish)

    sizes, ways = problem.sizes, {}
    for length in sizes.each:
        poll()
        ways[length] = way_of(length)
    whole = sum(way.seconds for way in ways.values())
    keys = [(size, *key) for size, way in ways.items() for key in way.keys(max(whole, 1e-9) / slice_count(whole))]
    count = bound_to("halves.lengths._count", mapping((size, way.described) for size, way in ways.items()), sizes)
    return Guess(count, lambda _: [keys], job, prime_bits=PRIME_BITS)


def _finish(finishes: list[Callable[[Sums], Integers]], summed: bool, sums: Sums) -> Integers:
    counts = [int(finish(sums[slot : slot + 1])[0]) for slot, finish in enumerate(finishes)]
    return np.array([sum(counts)] if summed else counts, object)
