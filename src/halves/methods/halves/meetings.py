"""Where the two halves of a path meet."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves.arithmetic.bounds import bound, path_bits
from halves.arithmetic.moduli import Moduli
from halves.methods.engine import Budget
from halves.methods.halves import work
from halves.methods.halves.arms import Arm, Arms, arms_of
from halves.methods.halves.joins import Joins, Kernel, Load
from halves.methods.halves.native import Side, kernel_moduli
from halves.methods.halves.orbits import Orbits, Times, known_orbits
from halves.model.errors import MethodError
from halves.model.problems import Paths
from halves.model.rows import Floats, Indices
from halves.symmetry.lattices import is_deep_in_lattice

MOST_SHIFT = 4  # edges by which the middle may move from the centre


class Halves(NamedTuple):
    """An estimate for one side, with an entry for each middle."""

    paths: Floats
    listing_factor: float
    sets: Floats
    steps: int
    to_goal: bool


@dataclass(frozen=True, eq=False)
class Meeting:
    """The paths are the sum over the middles of `times` × their disjoint pairs of halves, over `divisor`."""

    arms: Arms
    orbits: Orbits
    before: int  # edges
    after: int
    mirrored: bool = False  # a path and its reverse share their work: the halves are alike, or one goes downhill
    left_thinned: NDArray[np.bool_] | None = None  # at which vertices the stabiliser thins the left, and not the right
    centre: int | None = None  # the only middle: a source deep in a lattice, whose paths are moved to pass through it

    @classmethod
    def stored(cls, problem: Paths, length: int, parameters: Mapping[str, Any]) -> Self:
        before, centre = parameters["before"], parameters.get("centre")
        arms = arms_of(problem.network, *(problem.ends if centre is None else ()))
        orbits = Orbits(arms.forth.network, parameters["generators"], parameters["subgroup"])
        return cls(arms, orbits, before, length - before, parameters["mirrored"], parameters["thinned"], centre)

    @property
    def parameters(self) -> dict[str, Any]:
        group = {"generators": self.orbits.generators, "subgroup": self.orbits.subgroup, "centre": self.centre}
        return group | {"before": self.before, "mirrored": self.mirrored, "thinned": self.left_thinned}

    @property
    def alike(self) -> bool:
        return self.mirrored and self.before == self.after

    @property
    def first_arcs(self) -> Times | None:
        """Of the right halves. An undirected path of odd length is counted at one end of its middle edge only."""
        return self.orbits.downhill_arcs if self.mirrored and not self.alike else None

    @cached_property
    def middles(self) -> Indices:
        return np.flatnonzero(self._times).astype(np.int32)

    def joins(self, kernel: Kernel) -> Joins:
        left = self.arms.back.side(self.before)
        right = left if self.alike else self._right_arm.side(self.after, self.first_arcs)
        if self.left_thinned is not None:
            left, right = self._thinned(left, self.left_thinned), self._thinned(right, ~self.left_thinned)
        divisor = 2 if self.arms.back is self.arms.forth and self.centre is None else 1
        return Joins(kernel, left, right, self.middles, self._times[self.middles], divisor)

    def halves(self) -> tuple[Halves, Halves]:
        left = self._halves(self.arms.back, self.before, None, self.left_thinned)
        thinned = None if self.left_thinned is None else ~self.left_thinned
        return left, left if self.alike else self._halves(self._right_arm, self.after, self.first_arcs, thinned)

    @property
    def known(self) -> bool:
        sides = (self.arms.back, self.before), (self._right_arm, self.after)
        return all(arm.counts.are_known(edges - arm.least_edges) for arm, edges in sides)

    @property
    def _at_target(self) -> bool:
        """A single edge between fixed ends has no vertex of its own to meet at."""
        return self.after < self.arms.forth.least_edges

    @property
    def _right_arm(self) -> Arm:
        return Arm(self.orbits.network) if self._at_target else self.arms.forth

    @cached_property
    def _times(self) -> Times:
        rows = self.orbits.network.outgoing.neighbours
        if (only := self.arms.target if self._at_target else self.centre) is not None:
            return np.array(np.arange(len(rows)) == only, np.int64)
        if self.first_arcs is not None:
            return np.sign(np.bincount(rows.owners[self.first_arcs > 0], minlength=len(rows)))
        # Halves that are alike must leave by different edges.
        return self.orbits.vertices * (rows.sizes > 1 if self.alike and self.before else 1)

    def _thinned(self, side: Side, vertices: NDArray[np.bool_]) -> Side:
        """With one half for each orbit of the middle's stabiliser."""
        group = self.orbits.stabilisers
        return side._replace(symmetry=group._replace(start_fixers=group.fixers * vertices))

    def _halves(self, arm: Arm, edges: int, first_arcs: Times | None, thinned: NDArray[np.bool_] | None) -> Halves:
        steps = edges - arm.least_edges
        paths = arm.counts.paths(steps, first_arcs)[self.middles]
        gain = 1 if thinned is None else 1 + np.bitwise_count(self.orbits.stabilisers.fixers * thinned)[self.middles]
        return Halves(
            paths / gain,
            arm.counts.listing_factor(steps),
            arm.counts.sets(paths, steps) / gain,
            steps,
            bool(arm.least_edges),
        )


def quickest_meeting(
    problem: Paths, length: int, load_of: Callable[[Meeting], Load | None], budget: Budget
) -> tuple[Meeting, Load]:
    """For paths of this length, by as much symmetry as the count can afford to find."""

    def quickest(meetings: Iterable[Meeting]) -> tuple[Meeting, Load]:
        loads = [(meeting, load) for meeting in meetings if (load := load_of(meeting))]
        if not loads:
            raise MethodError("the halves are too short or too long for it")
        return min(loads, key=lambda pair: pair[1].seconds * work.passes(pair[1].memory, budget))

    arms = arms_of(problem.network, *problem.ends)
    symmetry = known_orbits(problem.network, arms.forth.network, *problem.ends)
    best = quickest(_meetings(arms, symmetry.orbits, length))
    if symmetry.improve(min(best[1].seconds, budget.rival_seconds)):
        best = quickest(_meetings(arms, symmetry.orbits, length))
    if len(problem.ends) == 1:
        best = quickest([best[0], *_centred(problem, symmetry.orbits, min(best[1].seconds, budget.rival_seconds))])
    return best


def moduli_of(problem: Paths, times: int = 1, longest_half: int = 0) -> Moduli:
    """For a kernel that counts each path, and each half, up to so many times."""
    network, high = problem.network, problem.sizes.high
    longest_half = longest_half or min(high // 2 + 1 + MOST_SHIFT, high)
    more_bits = math.log2(2 * times)  # twice, because an arc may stand for its reverse too
    return kernel_moduli(times * bound(problem), network.weights, lambda: path_bits(network, longest_half) + more_bits)


def _centred(problem: Paths, orbits: Orbits, seconds: float) -> Iterator[Meeting]:
    """Those at the source, if it is deep in a lattice. One join then does the work of one for each orbit."""
    network, length, (source,) = problem.network, problem.sizes.high, problem.ends
    if length > 2 and is_deep_in_lattice(network, source, length, orbits.generators, seconds):
        for meeting in _meetings(arms_of(network), replace(orbits, network=network), length):
            if meeting.before and meeting.after:
                yield replace(meeting, mirrored=meeting.alike, centre=source)


def _meetings(arms: Arms, orbits: Orbits, length: int) -> Iterator[Meeting]:
    """Those that are worth estimating. A fixed end has fewer halves, so the middle moves away from it."""
    (back, forth, _), thins = arms, orbits.subgroup is not None
    if back is forth:
        yield Meeting(arms, orbits, length // 2, length - length // 2, mirrored=True)
    if back is not forth or thins:
        for before in arms.cuts(length, MOST_SHIFT if thins or back.least_edges else 0):
            meeting = Meeting(arms, orbits, before, length - before)
            if thins and length >= back.least_edges + forth.least_edges:
                sides = (back, before), (forth, length - before)
                left, right = (arm.counts.paths(edges - arm.least_edges) * 5**arm.least_edges for arm, edges in sides)
                meeting = replace(meeting, left_thinned=left > right)
            yield meeting
