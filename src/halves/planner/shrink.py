"""Shrinking: turning a problem into smaller parts, and a way to combine their answers.

A shrinker is a function `(problem) -> Split | None`. It returns None where it would gain nothing, which must cost next
to nothing to find out. It depends on the problem alone, so that a resumed count has the same parts.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from importlib import import_module
from itertools import islice
from operator import itemgetter
from typing import Self

from halves.model.problems import Problem
from halves.model.rows import Integers
from halves.runtime.limits import poll

# For each kind of problem, its shrinkers as "module.function" in this package. Each gets the parts that the one
# before it left, which are of the same kind, so a shrinker that needs a second turn is listed twice.
SHRINKERS: dict[str, list[str]] = {
    "Paths": [
        "graphs.reach.paths_in_reach",
        "graphs.pieces.components",
        "graphs.pieces.cut_vertices",
        "graphs.lengths.lengths",
        "graphs.chains.chains",
    ],
    "Cycles": [
        "graphs.reach.cycles_in_reach",
        "graphs.pieces.blocks",
        "graphs.lengths.lengths",
        "graphs.chains.chains",
    ],
    "Packings": [
        "sets.few_members.few_members",
        "sets.elements.needless_elements",
        "sets.components.packing_components",
    ],
    "Covers": ["sets.elements.forced_members", "sets.elements.needless_elements", "sets.components.cover_components"],
    "PathCensus": ["graphs.census.census_by_twins"],
    "CycleCensus": ["graphs.census.census_by_twins"],
}

_turned_off: ContextVar[frozenset[str]] = ContextVar("turned_off", default=frozenset())


@dataclass(frozen=True)
class Split:
    """The answer is `combine([the answer to each part])`. There may be no parts.

    Answers may come as int64, so `combine` turns them into objects before any arithmetic that could wrap.
    """

    parts: Sequence[Problem]
    combine: Callable[[list[Integers]], Integers]

    @classmethod
    def into(cls, problem: Problem) -> Self:
        """One part that has the same answer."""
        return cls([problem], itemgetter(0))


def joined(splits: Sequence[Split], combine: Callable[[list[Integers]], Integers]) -> Split:
    """The parts of all these splits, whose own answers go to `combine`."""
    return Split([part for split in splits for part in split.parts], lambda answers: combine(combined(splits, answers)))


def combined(splits: Sequence[Split], answers: list[Integers]) -> list[Integers]:
    """The answer to each split, from those to all their parts."""
    rest = iter(answers)
    return [split.combine(list(islice(rest, len(split.parts)))) for split in splits]


def shrunk(problem: Problem) -> Split:
    """The problem after all the shrinkers of its kind."""
    off = _turned_off.get()
    return through([name for name in SHRINKERS.get(type(problem).__name__, []) if _short(name) not in off], problem)


@contextmanager
def without(*functions: str) -> Iterator[None]:
    """For tests: turns off the shrinkers with these function names, or all of them if none is named."""
    known = {_short(name) for names in SHRINKERS.values() for name in names}
    if unknown := set(functions) - known:
        raise ValueError(f"there is no shrinker {min(unknown)!r}")
    token = _turned_off.set(frozenset(functions or known))
    try:
        yield
    finally:
        _turned_off.reset(token)


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def through(names: Sequence[str], problem: Problem) -> Split:
    """The problem after these shrinkers."""
    if not names:
        return Split.into(problem)
    poll()
    module, function = names[0].rsplit(".", 1)
    outer: Split | None = getattr(import_module(f"halves.planner.{module}"), function)(problem)
    if outer is None:
        return through(names[1:], problem)
    return joined([through(names[1:], part) for part in outer.parts], outer.combine)
