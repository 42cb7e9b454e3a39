"""Where the two halves of a path meet, and one Disjoint Sum for each such middle vertex."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from halves._native.halves import join_paths
from halves.methods.halves import cost
from halves.methods.halves.arms import Arm, Halves
from halves.methods.halves.joins import Joins
from halves.methods.halves.orbits import Orbits, Times
from halves.model.problems import Paths
from halves.model.rows import Indices

MOST_SHIFT = 4  # edges by which the middle may move from the centre

_MIDDLE_SECONDS = 0.4e-6  # for each step, to rank the vertices around a middle
_PATH_COST = 1.5  # of the sets of half paths, against random ones


class Meeting(NamedTuple):
    """The paths are the sum over the middles of `times` × their disjoint pairs of halves, over `divisor`."""

    left: Halves
    right: Halves  # `left` itself if the halves are alike
    middles: Indices
    times: Times
    divisor: int

    @property
    def steps(self) -> int:
        return max(self.left.side.steps, self.right.side.steps)

    @property
    def clustering(self) -> float:
        return min(self.left.clustering, self.right.clustering)


def cuts(length: int, back: Arm, forth: Arm, shift: int) -> range:
    """The numbers of edges that may come before the middle."""
    least, most = max(length // 2 - shift, back.least_edges), min(length // 2 + shift, length - forth.least_edges)
    return range(least, max(least, most) + 1)


def meetings(problem: Paths, back: Arm, forth: Arm, orbits: Orbits, length: int) -> Iterator[Meeting]:
    """Those that are worth pricing for one length. Each alone counts all the paths."""
    centre, both_senses = length // 2, back is forth
    if problem.target is not None and length == 1:
        only_target = (np.arange(problem.network.order) == problem.target).astype(np.int64)
        yield _meeting(back.halves(1), Arm(orbits.network).halves(0), only_target, divisor=1)
        return
    if both_senses and length % 2 == 0:
        alike = back.halves(centre)
        yield _meeting(alike, alike, orbits.vertices, divisor=2)
    elif both_senses:
        longer = forth.halves(centre + 1, orbits.downhill_arcs)
        yield _meeting(back.halves(centre), longer, np.sign(longer.side.first.neighbours.sizes), divisor=2)
    shift = 0 if orbits.stabilisers is None and problem.source is None else MOST_SHIFT
    for before in cuts(length, back, forth, shift) if shift or not both_senses else ():
        left, right = back.halves(before), forth.halves(length - before)
        if orbits.stabilisers:
            left_is_larger = left.seconds > right.seconds
            left = left.thinned(orbits.stabilisers, left_is_larger)
            right = right.thinned(orbits.stabilisers, ~left_is_larger)
        yield _meeting(left, right, orbits.vertices, divisor=1 + both_senses)


def by_disjoint_sums(meeting: Meeting) -> Joins:
    left, right, middles, times, divisor = meeting
    left_sets, right_sets, steps = left.sets[middles], right.sets[middles], meeting.steps
    scale = _PATH_COST * meeting.clustering * (cost.MIRRORED_COST if right is left else 1)
    listing = (left.seconds + right.seconds)[middles] * scale
    seconds = listing + cost.join_seconds(left_sets, right_sets, steps) * scale
    seconds += _MIDDLE_SECONDS * (1 + steps)
    seconds = np.where(left_sets * right_sets > 0, seconds, cost.IDLE_SECONDS)
    memory = cost.join_bytes(float((left_sets + (right is not left) * right_sets).max(initial=0)), steps)
    return Joins(join_paths, left.side, right.side, middles, times, divisor, seconds, listing, memory)


def _meeting(left: Halves, right: Halves, times: Times, divisor: int) -> Meeting:
    if right is left and left.side.steps:
        times = times * (left.side.first.neighbours.sizes > 1)  # the halves must leave by different edges
    middles = np.flatnonzero(times).astype(np.int32)
    return Meeting(left, right, middles, times[middles], divisor)
