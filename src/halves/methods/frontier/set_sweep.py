"""The compiled sweep over a family in a given order: its price, and its job."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves._native.set_sweep import count_by_sweep, estimate_sweep
from halves.arithmetic.bounds import bound
from halves.methods.engine import JobPlan, Offer
from halves.methods.frontier.limbs import packed, unpacked, words_for
from halves.model.problems import Covers, Packings
from halves.model.rows import Indices, Integers, Rows
from halves.model.work import Job, Key, SliceGroup, Sums

_MOVE_SECONDS = 3.5e-8  # twice this, once a layer has outgrown the cache
_CACHE_BYTES = 8e6
_VISIT_SECONDS = 2e-9  # for an entry of the array
_BYTE_SECONDS = 5e-10  # to set up the array, each time that its counts lengthen
_MOST_DENSE_SLOTS = 34
_WORD_SECONDS = 1.5e-9  # to add one word of a count
_STEP_SECONDS = 1e-6
_BATCH = 32_768  # moves, or words of the array, that a thread takes at a time


class Sweep(NamedTuple):
    """Step t decides among the members from `starts[t]` on. If `high` is 0, all sizes count as one."""

    members: Rows
    starts: NDArray[np.int64]
    universe: int
    primary: int
    low: int
    high: int


def sweep_job(problem: Packings | Covers, plan: JobPlan) -> Job:
    sweep, weights = _sweep_of(problem, plan.parameters["steps"])
    return Job(partial(_count, sweep, weights), plan.slices, partial(finish, problem, sweep.high), threaded=True)


def _sweep_of(problem: Packings | Covers, steps: Indices) -> tuple[Sweep, Integers | None]:
    family = problem.family.take(np.argsort(steps, kind="stable"))
    starts = np.concatenate([[0], np.cumsum(np.bincount(steps))])
    primary = problem.primary if isinstance(problem, Covers) else 0
    return Sweep(family.members, starts, family.universe, primary, *kept_sizes(problem)), family.weights


def sweep_offers(problem: Packings | Covers, steps: Indices, sample: int, most_seconds: float) -> list[Offer]:
    """For the order that puts each member in this step: with the states in a hash table, and with all in an array."""
    sweep, weights = _sweep_of(problem, steps)
    starts = sweep.starts

    def offer(seconds: float, memory: float, *, dense: bool) -> Offer:
        whole = SliceGroup((int(dense),), 1, float(seconds) + _STEP_SECONDS * (len(starts) + 50))
        plan = JobPlan([whole], int(memory) + 2**18, parameters={"steps": steps})
        return Offer({"nanosecond": 1e9 * whole.seconds}, plan.memory, lambda: plan)

    slots, states, moves, sizes, visits, dense_sizes = estimate_sweep(sweep, sample, most_seconds / _MOVE_SECONDS)
    if len(states) < len(starts) - 1:
        return []
    # Counts lengthen as the sweep goes on, and the bound is seldom reached.
    limbs = 1 + np.floor(np.linspace(0, 0.75 * bound(problem).bit_length() / 64, len(states)))
    per_count = _WORD_SECONDS * limbs * (1 if weights is None else 1 + _words(weights))
    layer_bytes = states * (slots / 8 + 8 * sizes * limbs + 24)
    per_move = _MOVE_SECONDS * (1 + slots / 500 + layer_bytes / (layer_bytes + _CACHE_BYTES)) + sizes * per_count
    offers = [offer(moves @ per_move, 2 * layer_bytes.max(), dense=False)]
    if slots <= _MOST_DENSE_SLOTS:
        array_bytes = 8 * 2**slots * (sweep.high + 1) * limbs[-1]
        seconds = (
            visits @ (_VISIT_SECONDS + dense_sizes * per_count) + _BYTE_SECONDS * array_bytes * (1 + limbs[-1]) / 2
        )
        offers.append(offer(seconds, array_bytes * (2 - 1 / limbs[-1]), dense=True))
    return offers


def kept_sizes(problem: Packings | Covers) -> tuple[int, int]:
    """The least and greatest size that a sweep tells apart, or zeros if it needs only the sum over all."""
    if isinstance(problem, Covers):
        return 0, 0
    sizes = problem.sizes
    takes_all = sizes.summed and sizes.low == 1 and sizes.high >= problem.family.most_members
    return (0, 0) if takes_all else (sizes.low, sizes.high)


def finish(problem: Packings | Covers, high: int, counts: Sums) -> Integers:
    """The answer, from the counts of the kept sizes."""
    if isinstance(problem, Covers) or not problem.sizes.summed:
        return counts
    # The sum over all sizes includes the empty packing.
    return np.array([counts.sum() - (high == 0)], object)


def _words(weights: Integers) -> int:
    return max(1, words_for(int(np.abs(weights).max()).bit_length()))


def _count(sweep: Sweep, weights: Integers | None, key: Key, control: Control) -> Sums:
    stride = 0 if weights is None else 1 + _words(weights)
    signed = [] if weights is None else [abs(each) << 64 | (each < 0) for each in weights.tolist()]
    words = count_by_sweep(sweep, bool(key[0]), packed(signed, stride), stride, _BATCH, control)
    return unpacked(words.reshape(sweep.high - sweep.low + 1, -1))
