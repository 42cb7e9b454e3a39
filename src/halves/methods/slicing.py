"""How finely work is cut, for every engine."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from halves._native.control import Control
from halves.arithmetic.moduli import Moduli
from halves.methods.engine import JobPlan
from halves.model.problems import Sizes
from halves.model.rows import Floats
from halves.model.work import Job, Key, SliceGroup, Slices, Sums

ModularCount = Callable[[Key, int, Control], ArrayLike]  # (key, modulus, control) -> residues

MOST_SLICES = 50_000  # of a job, with all its moduli
OVERHEAD = 0.04  # the share of a job that may go into work which every slice repeats

_SHORTEST_SLICE = 0.004  # seconds; below this the cost of handing out a slice shows
_LONGEST_SLICE = 120.0  # seconds, whatever the overhead, so that a checkpoint loses little
_SLICES_PER_CORE = 2  # at least, whatever the overhead


def slice_count(seconds: float, moduli: int = 1, repeated: float = 0) -> int:
    """How many slices suit one modulus's work, of which each repeats so many seconds: 25 for 0.1 s, 7,200 for 1 h."""
    wanted = min(seconds / _SHORTEST_SLICE, max(40 * math.sqrt(seconds), 2 * seconds), MOST_SLICES / moduli)
    return max(1, int(min(wanted, OVERHEAD * seconds / repeated if repeated else wanted)))


def ranges_of(seconds: Floats, count: int) -> list[SliceGroup]:
    """Groups items, given the time of each, into at most `count` even slices whose keys begin (first, end)."""
    running = np.concatenate([[0.0], np.cumsum(seconds)])
    cuts = np.searchsorted(running, running[-1] * np.arange(1, count) / count)
    edges = sorted({0, *cuts.tolist(), len(seconds)})
    ranges = [SliceGroup(key, 1, float(running[key[1]] - running[key[0]])) for key in pairwise(edges)]
    return ranges or [SliceGroup((0, 0), 1, 0)]


def ranges_in_parts(seconds: Floats, repeated: Floats, count: int, cores: int) -> list[SliceGroup]:
    """Like `ranges_of`, but a costly item is cut into parts, each of which spends its `repeated` seconds again.

    Parts are made as short as the overhead allows, and shorter only if cores would idle or a slice take minutes.
    """
    whole = float(seconds.sum())
    length = max(whole / count, 1e-300)
    longest = min(whole / (_SLICES_PER_CORE * cores), _LONGEST_SLICE) if cores > 1 else _LONGEST_SLICE
    longest = max(longest, length)
    while length < longest and np.maximum(seconds // length - 1, 0) @ repeated > OVERHEAD * whole:
        length = min(1.5 * length, longest)
    groups = []
    for (first, end), _, time in ranges_of(seconds, count):
        costliest = first + int(np.argmax(seconds[first:end])) if end > first else None
        parts = 1 if costliest is None else max(int(seconds[costliest] / length), 1)
        groups.append(SliceGroup((first, end), parts, time + (parts - 1) * float(repeated[first:end].sum())))
    return groups


def modular_job(count: ModularCount, plan: JobPlan, *, divisor: int = 1, threaded: bool = False) -> Job:
    """The job that runs each slice for each modulus, and divides the exact sum by `divisor`."""
    moduli = plan.moduli
    slices = Slices(plan.groups, plan.memory, len(moduli.each))  # the primes are found here, where that can be stopped
    return Job(partial(_lifted, count, moduli), slices, partial(moduli.recover, divisor=divisor), threaded)


def in_slots(counts: list[int], sizes: Sizes, modulus: int) -> list[int]:
    """A slice's residues in the form of an answer, from counts by size whose last is for the largest."""
    wanted = counts[-len(sizes.each) :]
    return [sum(wanted) % modulus] if sizes.summed else wanted


def _lifted(count: ModularCount, moduli: Moduli, key: Key, control: Control) -> Sums:
    return moduli.lift(key[0], count(key[1:], moduli.each[key[0]], control))
