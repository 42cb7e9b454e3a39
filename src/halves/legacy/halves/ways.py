"""The ways in which one length of paths or cycles was counted, each of which is now an engine."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from halves._native.halves import join_paths
from halves.legacy.digests import named, record
from halves.legacy.guesses import ranges_of
from halves.legacy.halves import costs
from halves.legacy.halves.walks import Walks
from halves.methods.halves.all_middles import fit_entries
from halves.methods.halves.arms import Arm, arms_of
from halves.methods.halves.cycles import by_falling_degree, joins_of
from halves.methods.halves.joins import Joins
from halves.methods.halves.meetings import Meeting
from halves.methods.halves.native import Side, commonest_first
from halves.methods.halves.orbits import Orbits
from halves.model.network import Network
from halves.model.problems import Paths
from halves.model.rows import Floats, Integers
from halves.model.work import Key

_MOST_STEPS = 8  # of a half, for all middles at once and for stems


class Way(NamedTuple):
    described: object  # for the digest
    seconds: float
    memory: int
    keys: Callable[[float], list[Key]]  # given the seconds that a slice should take
    engine: str
    parameters: Mapping[str, Any]


class _Halves(NamedTuple):
    """Estimates for each vertex."""

    paths: Floats
    sets: Floats
    seconds: Floats
    clustering: float


class CycleWays:
    def __init__(self, network: Network) -> None:
        self.network = by_falling_degree(network)
        self._walks = Walks(self.network)

    def of_length(self, orbits: Orbits | None, length: int) -> Way:
        network, walks, short, long = self.network, self._walks, length // 2, length - length // 2
        joins = joins_of(network, orbits, length)
        visits, allowed = network.outgoing.neighbours.sizes**1.5, np.ones(len(joins.starts))
        if orbits is None:
            allowed = np.maximum(1 - np.cumsum(visits) / max(float(visits.sum()), 1), 0)
        uphill = not network.directed and short < long
        left = walks.paths(short)[joins.starts] * allowed**short
        right = walks.paths(long)[joins.starts] * allowed**long * (0.3 if uphill else 1)
        ends = np.maximum(costs.distinct(np.sqrt(left) * short, network.order * allowed), 1)
        left, right = walks.sets(left / ends, short - 1), walks.sets(right / ends, long - 1)
        scale, clustering = ends * (0.6 if joins.right is joins.left else 1), walks.clustering(long)
        listing = scale * clustering * (left + right) * 40e-9
        seconds = listing + scale * (clustering * costs.join_seconds(left, right, long - 1) + 0.4e-6) + 0.4e-6 * long
        way = _joined("join_cycles", joins, seconds, listing, costs.join_bytes(float((ends * right).max()), long))
        return way._replace(engine="cycles", parameters={"generators": orbits and orbits.generators})


class PathWays:
    def __init__(self, problem: Paths, memory: int, one_word: bool) -> None:
        def as_it_was(arm: Arm) -> Arm:
            side = arm.side(1)
            distance = np.minimum(side.distance, problem.sizes.high + 1) if arm.least_edges else None
            return Arm(arm.network, distance, side.closing)

        arms, old = arms_of(problem.network, *problem.ends), cache(as_it_was)
        self.arms = arms._replace(back=old(arms.back), forth=old(arms.forth))
        self._problem, self._memory, self._one_word = problem, memory, one_word
        self._walks = cache(lambda arm: Walks(arm.network, arm.side(1).distance == 0 if arm.least_edges else None))

    def quickest(self, orbits: Orbits, length: int) -> Way:
        def consider(way: Way | None) -> None:
            if way and way.memory * 4 <= self._memory:
                ways.append(way)

        network, ends = self._problem.network, self._problem.ends
        ways = [self._each_middle(*meeting) for meeting in self._meetings(orbits, length)]
        if self._one_word and network.order <= 1024:
            for before in self.arms.cuts(length, 2 if ends else 0):
                consider(self._all_middles(before, length - before))
        if not ends and network.weights is None and length >= 4:
            for meeting in self._meetings(orbits, length - 2):
                consider(self._stems(*meeting, rival_seconds=min(way.seconds for way in ways)))
        return min(ways, key=lambda way: way.seconds)

    @cached_property
    def _cycles(self) -> Callable[[int], Way]:
        return cache(partial(CycleWays(self._problem.network).of_length, None))

    def _meetings(self, orbits: Orbits, length: int) -> Iterator[tuple[Meeting, _Halves, _Halves]]:
        (back, forth, target), thins = self.arms, orbits.subgroup is not None
        if target is not None and length == 1:
            yield Meeting(self.arms, orbits, 1, 0), self._halves(back, 1), self._halves(Arm(orbits.network), 0)
            return
        if back is forth:
            meeting = Meeting(self.arms, orbits, length // 2, length - length // 2, mirrored=True)
            yield meeting, self._halves(back, meeting.before), self._halves(forth, meeting.after, meeting.first_arcs)
        for before in (
            self.arms.cuts(length, 4 if thins or back.least_edges else 0) if thins or back is not forth else ()
        ):
            left, right, larger = self._halves(back, before), self._halves(forth, length - before), None
            if thins:
                larger, fixers = left.seconds > right.seconds, orbits.stabilisers.fixers
                left, right = _thinned(left, fixers * larger), _thinned(right, fixers * ~larger)
            yield Meeting(self.arms, orbits, before, length - before, left_thinned=larger), left, right

    def _halves(self, arm: Arm, edges: int, first_arcs: Integers | None = None) -> _Halves:
        walks, steps = self._walks(arm), edges - arm.least_edges
        paths = walks.paths(steps, first_arcs)
        sets = walks.sets(paths, steps)
        seconds = np.minimum(paths, sets * (1 + steps)) * (4e-9 * (3 + steps) * (8 if steps > 16 else 1))
        return _Halves(paths, sets, seconds * (5 if arm.least_edges else 1), walks.clustering(steps))

    def _each_middle(self, meeting: Meeting, left: _Halves, right: _Halves) -> Way:
        joins = meeting.joins(join_paths)
        left_sets, right_sets = left.sets[joins.starts], right.sets[joins.starts]
        steps = max(joins.left.steps, joins.right.steps)
        scale = 1.5 * min(left.clustering, right.clustering) * (0.6 if meeting.alike else 1)
        listing = (left.seconds + right.seconds)[joins.starts] * scale
        seconds = listing + costs.join_seconds(left_sets, right_sets, steps) * scale + 0.4e-6 * (1 + steps)
        seconds = np.where(left_sets * right_sets > 0, seconds, 5e-8)
        memory = costs.join_bytes(float((left_sets + (not meeting.alike) * right_sets).max(initial=0)), steps)
        way = _joined("join_paths", joins, seconds, listing, memory)
        return way._replace(engine="each-middle", parameters=meeting.parameters)

    def _stems(self, meeting: Meeting, columns: _Halves, rows: _Halves, rival_seconds: float) -> Way | None:
        steps, length = max(meeting.before, meeting.after), meeting.before + meeting.after + 2
        if min(meeting.before, meeting.after) < 1 or steps > _MOST_STEPS:
            return None
        joins, clustering = meeting.joins(join_paths), min(columns.clustering, rows.clustering)
        row_count = rows.paths[joins.starts] * clustering
        if joins.right.first.weights is not None:
            row_count *= 1 + joins.right.first.weights.max() // 2**13
        last_steps = self._walks(self.arms.back).paths(meeting.before + 1)[joins.starts] * clustering
        column_count = np.maximum(columns.paths[joins.starts] * clustering, last_steps / 127)
        sweeps = row_count * (column_count / 128 + 0.5) / (2 if meeting.alike else 1)
        listed = row_count + (not meeting.alike) * column_count
        listing = (listed * 30e-9 + 0.5e-6) * (1 + steps)
        seconds = np.minimum(listing + last_steps * 5e-9 + sweeps * 3e-9, costs.ENDLESS)
        if seconds.sum() >= rival_seconds:
            return None
        most = float(listed.max(initial=0))
        memory = int(most * 150 + min(most, len(rows.paths)) * 600)
        pairs = _joined("join_stems", replace(joins, left=joins.right, right=joins.left), seconds, listing, memory)
        cycles = self._cycles(length)
        return Way(
            record("LessCycles", with_cycles=pairs.described, cycles=cycles.described, length=length),
            pairs.seconds + cycles.seconds,
            max(pairs.memory, cycles.memory),
            lambda target: [(term, *key) for term, way in enumerate([pairs, cycles]) for key in way.keys(target)],
            "stems",
            meeting.parameters,
        )

    def _all_middles(self, before: int, after: int) -> Way | None:
        (back, forth, _), network = self.arms, self._problem.network
        steps, order = (before - back.least_edges, after - forth.least_edges), network.order
        if min(steps) < 1 or max(steps) > _MOST_STEPS or not fit_entries(network, max(before, after)):
            return None
        left, right = back.inward_side(steps[0], forth, steps[1] + 1), forth.inward_side(steps[1], back, steps[0] + 1)
        sides: list[tuple[Arm, Side]] = [(back, left), (forth, right)][: 1 if back is forth and before == after else 2]
        blocks, seconds, memory, uses = math.ceil(order / 16), order * 3e-6, 0.0, np.zeros(order)
        for arm, side in sides:
            walks, kinds = self._walks(arm), costs.binomial(order, side.steps)
            paths = walks.paths(side.steps - 1) * (side.distance == 0 if len(side.distance) else 1)
            halves = float(costs.distinct((paths * walks.clustering(side.steps)).sum(), kinds * side.steps))
            sets = float(costs.distinct(halves / (2 if back is forth else 1), kinds))
            seconds += halves * (side.steps + 1) * (32e-9 + 3e-9 * blocks)
            seconds += sets * 1.5 ** (min(steps) - 1) * (65e-9 + 11e-9 * blocks)
            memory += 24 * halves + min(12 / order, 1) * sets * (64 * blocks + 64)
            uses += walks.visits(side.steps - 1)
        names, shares = commonest_first(uses), costs.term_shares(-np.sort(-uses))
        return Way(
            record("AllAtOnce", left=left, right=right, names=names, divisor=1 + (back is forth)),
            seconds,
            int(memory),
            lambda target: [(first, end) for first, end, _ in ranges_of(shares, math.ceil(seconds / target))],
            "all-middles",
            {"before": before, "names": names},
        )


def _thinned(halves: _Halves, fixers: Integers) -> _Halves:
    gain = 1 + np.bitwise_count(fixers)
    return _Halves(halves.paths / gain, halves.sets / gain, halves.seconds / gain, halves.clustering)


def _joined(kernel: str, joins: Joins, seconds: Floats, listing: Floats, memory: int) -> Way:
    """A join for each start, of which a costly one is shared among slices that each repeat its listing."""

    def keys(target: float) -> list[Key]:
        target, shortest = max(target, len(joins.left.inner.neighbours) * 1e-8 / 0.05), 1.0
        while shortest < 120 and not (np.clip(seconds // shortest - 1, 0, 256) * listing).sum() <= 0.03 * whole:
            shortest = min(1.5 * shortest, 120)
        found: list[Key] = []
        for first, end, time in ranges_of(seconds, math.ceil(whole / target)):
            longest = float(seconds[first:end].max())
            for_threads = min(4 * longest / whole, math.sqrt(longest / 0.25))
            shares = int(max(min(max(for_threads, longest / shortest), time / target, 256), 1))
            found += [(first, end, index, shares) for index in range(shares)]
        return found or [(0, 0, 0, 1)]

    whole, sides = float(seconds.sum()), {"left": joins.left, "right": joins.right, "divisor": joins.divisor}
    join = named(kernel, "halves._native.halves")
    return Way(record("Joins", join=join, starts=joins.starts, times=joins.times, **sides), whole, memory, keys, "", {})
