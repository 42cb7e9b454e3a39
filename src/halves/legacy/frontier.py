"""The old jobs of `frontier`. Their digest covers an order that can't be found again, but no sum depends on it.

So the name and the question are trusted. Packings and covers were one slice. Paths and cycles were one as well, or
for a sum over sizes up to the greatest two: every size, and less those that are too short.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median_high

import numpy as np

from halves._native.control import Control
from halves.legacy.digests import OldJob
from halves.legacy.guesses import Listed
from halves.methods.engine import Budget
from halves.methods.engines import ENGINES
from halves.model.problems import Covers, Cycles, Packings, Paths, Problem, Sizes
from halves.model.rows import Integers
from halves.model.work import Job, Key, Sums
from halves.planner.choice import Choice


def job_of(problem: Problem, old: OldJob) -> Job | None:
    if isinstance(problem, Paths | Cycles) and old.entries == problem.sizes.width and old.slices <= 2:
        windows = Listed([(index,) for index in range(old.slices)])
        return Job(partial(_window, problem), windows, partial(_finish_windows, problem), threaded=True)
    if isinstance(problem, Packings | Covers) and old.slices == 1:
        return Job(_never, Listed([()]), partial(_finish_sets, problem))
    return None


def _never(_key: Key, _control: Control) -> Sums:
    raise AssertionError("a job of one slice that has saved work is finished; this is a fault in halves")


def _finish_sets(problem: Packings | Covers, sums: Sums) -> Integers:
    if isinstance(problem, Covers) or not problem.sizes.summed:
        return sums
    with_empty = problem.sizes.low == 1 and problem.sizes.high >= problem.family.most_members
    return np.array([sums.sum() - with_empty], object)


def _repeats(problem: Paths | Cycles) -> int:
    return (1 if problem.network.directed else 2) * (problem.senses if isinstance(problem, Paths) else 1)


def _weights(problem: Paths | Cycles) -> Integers:
    """Of the outgoing arcs."""
    arcs = problem.network.outgoing
    return np.ones(len(arcs.edges), object) if arcs.weights is None else arcs.weights.astype(object)


def _finish_windows(problem: Paths | Cycles, sums: Sums) -> Integers:
    if (sums % _repeats(problem)).any():
        raise AssertionError("a sweep did not count each path equally often; this is a fault in halves")
    counts: Integers = sums // _repeats(problem)
    if len(problem.ends) == 2 and problem.sizes.low == 1:  # the edge between the ends was in no window
        rows, (source, target) = problem.network.outgoing.neighbours, problem.ends
        counts[0] += _weights(problem)[(rows.owners == source) & (rows.items == target)].sum()
    return counts


def _window(problem: Paths | Cycles, key: Key, control: Control) -> Sums:
    """One of two, by whichever engine is quickest today."""
    shortest = 3 if isinstance(problem, Cycles) else max(len(problem.ends), 1)
    longest = problem.sizes.low - 1 if key[0] else problem.sizes.high
    total = _degenerate(problem)
    if shortest <= longest:
        part = replace(problem, sizes=Sizes(shortest, longest, summed=True))
        choice = Choice.among([each for each in ENGINES if not each.one_size], part, Budget(control.memory))
        job = choice.engine.job(part, choice.offer.plan())
        sums = np.add.reduce([job.count(piece.key, control) for piece in job.slices])
        total += _repeats(problem) * int(job.finish(sums)[0])
    return np.array([-total if key[0] else total], object)


def _degenerate(problem: Paths | Cycles) -> int:
    """What both windows counted besides: paths of one vertex, and cycles of two."""
    network = problem.network
    if isinstance(problem, Paths):
        return 0 if problem.ends else network.order * problem.senses
    rows = network.outgoing.neighbours
    every = zip(rows.owners.tolist(), rows.items.tolist(), _weights(problem).tolist(), strict=True)
    arcs = {(tail, head): weight for tail, head, weight in every if weight}
    for tail, head in () if network.directed else _leaving_cliques(arcs):  # such an edge was never taken twice
        arcs[tail, head] = 0
    return int(sum(weight * arcs.get((head, tail), 0) for (tail, head), weight in arcs.items())) // 2


def _leaving_cliques(arcs: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """A vertex was in a clique if its median edge lay in a triangle with most of its neighbours."""
    near: dict[int, set[int]] = defaultdict(set)
    for tail, head in arcs:
        near[tail].add(head)
        near[head].add(tail)
    for vertex, own in near.items():
        if 5 <= len(own) <= 64:
            triangles = {other: len(own if len(near[other]) > 128 else own & near[other]) for other in own}
            if 2 * (median := median_high(triangles.values())) >= len(own):
                yield from ((vertex, other) for other in own if 2 * triangles[other] < median)
