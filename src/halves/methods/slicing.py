"""Ways of cutting work that several methods share."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halves._native.control import Control
from halves.arithmetic.moduli import Moduli
from halves.model.problems import Sizes
from halves.model.work import Job, Key, Slice, Sums

ModularCount = Callable[[Key, int, Control], ArrayLike]  # (key, modulus, control) -> residues

_SHORTEST_SLICE = 0.004  # seconds; below this the cost of handing out a slice shows
_MOST_SLICES = 100_000
_OFF_TIES = math.pi * 1e-6  # so that among equal items no cut depends on rounding, which differs between CPUs


def slice_count(seconds: float) -> int:
    """How many slices suit this much work: 12 for 0.1 s, 300 for a minute, 2,400 for an hour."""
    return max(1, int(min(seconds / _SHORTEST_SLICE, 40 * math.sqrt(seconds), _MOST_SLICES)))


def ranges_of(seconds: NDArray[np.float64], count: int) -> list[Slice]:
    """Groups items, given the time of each, into at most `count` even slices with keys (first, end)."""
    running = np.concatenate([[0.0], np.cumsum(seconds)])
    cuts = np.searchsorted(running, running[-1] * (np.arange(1, count) - _OFF_TIES) / count)
    edges = sorted({0, *cuts.tolist(), len(seconds)})
    return [Slice((first, end), float(running[end] - running[first])) for first, end in pairwise(edges)]


def modular_job(
    count: ModularCount, slices: Sequence[Slice], moduli: Moduli, *, divisor: int = 1, threaded: bool = False
) -> Job:
    """The job that runs each slice for each modulus, and divides the exact sum by `divisor`."""
    crossed = [piece._replace(key=(index, *piece.key)) for index in range(len(moduli.each)) for piece in slices]
    return Job(partial(_lifted, count, moduli), crossed, partial(moduli.recover, divisor=divisor), threaded)


def in_slots(counts: list[int], sizes: Sizes, modulus: int) -> list[int]:
    """A slice's residues in the form of an answer, from counts by size whose last is for the largest."""
    wanted = counts[-len(sizes.each) :]
    return [sum(wanted) % modulus] if sizes.summed else wanted


def _lifted(count: ModularCount, moduli: Moduli, key: Key, control: Control) -> Sums:
    return moduli.lift(key[0], count(key[1:], moduli.each[key[0]], control))
