"""The old jobs of `halves`. Estimates chose their ways and cut their slices, so those are kept, and may not change."""

from collections.abc import Iterator

from halves.legacy.digests import OldJob
from halves.legacy.guesses import Guess
from halves.legacy.halves import routes, sets
from halves.model.problems import Cycles, DisjointPairs, Packings, Paths, Problem


def guesses(problem: Problem, old: OldJob) -> Iterator[Guess]:
    match problem:
        case Paths():
            yield from routes.of_paths(problem, old)
        case Cycles():
            yield from routes.of_cycles(problem)
        case Packings():
            yield sets.of_packings(problem, old.memory)
        case DisjointPairs():
            yield sets.of_pairs(problem)
