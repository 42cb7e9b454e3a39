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
_LENGTH_STEPS = 1.25 ** np.arange(50)


def slice_count(seconds: float, moduli: int = 1, repeated: float = 0) -> int:
    """How many slices suit one modulus's work, of which each repeats so many seconds: 12 for 0.1 s, 18,000 for 1 h."""
    wanted = min(seconds / _SHORTEST_SLICE, max(40 * math.sqrt(seconds), 5 * seconds), MOST_SLICES / moduli)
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

    Parts are as short as they can be without making the whole take longer on so many cores, and never take minutes.
    """
    whole = float(seconds.sum())
    shortest = max(whole / count, 1e-300)
    lengths = np.minimum(shortest * _LENGTH_STEPS, max(_LONGEST_SLICE, shortest))
    heavy = np.flatnonzero(seconds > shortest)
    extra = (np.ceil(seconds[heavy] / lengths[:, None]) - 1) @ repeated[heavy]
    # On average, the cores idle for half of the last slice.
    ends = (whole + extra) / cores + (cores > 1) * np.minimum(lengths, seconds.max(initial=0)) / 2
    length = lengths[np.argmax(ends <= (1 + OVERHEAD) * ends.min())]
    groups = []
    for (first, end), _, time in ranges_of(seconds, count):
        costliest = first + int(np.argmax(seconds[first:end])) if end > first else None
        parts = 1 if costliest is None else max(math.ceil(seconds[costliest] / length - 0.1), 1)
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
