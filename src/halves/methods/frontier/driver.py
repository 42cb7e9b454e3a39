"""What the engines of this method share: an offer from a search, and a job from its plan."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from halves._native import frontier
from halves._native.control import Control
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier.decomposition import Space, best_decomposition
from halves.methods.frontier.specification import Specification, unpacked
from halves.model.errors import MethodError
from halves.model.rows import Indices, Integers
from halves.model.work import Job, Key, Midway, SliceGroup, Sums

BUCKET_BYTES = 1 << 16  # a bucket's tables should fit in a core's own cache
_MOST_LEAVES = 500_000
_LEAST_JOINS = 8  # for each leaf: about what planning and counting cost at the least


def admit(leaves: int, budget: Budget) -> None:
    """Refuses a problem that is too large, or that a rival would solve before a decomposition was found."""
    if leaves > _MOST_LEAVES:
        raise MethodError(f"it takes at most {_MOST_LEAVES:,} vertices, edges or members")
    budget.give_way({"frontier join": _LEAST_JOINS * leaves})


def offer(space: Space, budget: Budget, *, passes: float = 1, kept: bool = False) -> Offer:
    """For a job that makes so many passes, and may keep its tables."""
    decomposition, forecast = best_decomposition(space, budget.rival_seconds / passes, budget.cores)
    cuts = forecast.cuts(budget, kept=kept)
    work, count = costs.total(cuts.work, times=passes), forecast.uses**cuts.used

    def plan() -> JobPlan:
        groups = [SliceGroup((0,), count, costs.seconds(work)), SliceGroup((1,), 1, 0)]
        parameters = {"decomposition": decomposition, "cuts": cuts.places, "uses": forecast.uses}
        return JobPlan(groups[: len(space.specify(decomposition))], cuts.memory, parameters=parameters)

    return Offer(work, cuts.memory, plan, forecast.known, most_cores=count if budget.apart else np.inf)


def job(windows: Sequence[Specification], plan: JobPlan, summed: bool, finish: Callable[[Sums], Integers]) -> Job:
    """Counts the solutions of the first window less those of the second, by degree or `summed`."""
    count = partial(_count, windows, plan.parameters["cuts"], plan.parameters["uses"], summed)
    return Job(count, plan.slices, partial(_finish, windows[0].limbs, finish), threaded=True, count_in_stages=count)


def in_slice(run: Callable[[Indices], Sums], cuts: Indices, uses: int, part: int, parts: int) -> Sums:
    """Runs under a slice's conditions. If that is too much for the memory, the next cut splits it further."""
    used = round(np.log(parts) / np.log(uses))
    conditions = np.column_stack([cuts.reshape(-1, 2)[:used], part // uses ** np.arange(used) % uses])
    try:
        return run(conditions.astype(np.int32).ravel())
    except MemoryError:
        if 2 * used == len(cuts):
            raise
    return sum(in_slice(run, cuts, uses, part + use * parts, uses * parts) for use in range(uses))  # type: ignore[return-value]


def draw(
    specification: Specification, plan: JobPlan, size: int, seed: int, control: Control, names: Indices
) -> list[list[int]]:
    """Solutions in proportion to their weights, each as the names of its options, without those named −1."""
    taken = frontier.draw(specification.levelled(plan.parameters.get("unused", 1)), BUCKET_BYTES, size, seed, control)
    if taken is None:
        return []
    draws, options = taken.reshape(-1, 2)[names[taken[1::2]] >= 0].T
    ranked = names[options][np.lexsort((options, draws))]
    return [each.tolist() for each in np.split(ranked, np.cumsum(np.bincount(draws, minlength=size))[:-1])]


def _count(
    windows: Sequence[Specification],
    cuts: Indices,
    uses: int,
    summed: bool,
    key: Key,
    control: Control,
    midway: Midway | None = None,
) -> Sums:
    index, part, parts = key
    stages = iter([midway])  # only the first attempt saves its tables, since the others are of smaller slices

    def run(conditions: Indices) -> Sums:
        totals = frontier.count(windows[index], conditions, BUCKET_BYTES, control, next(stages, None))
        return unpacked(totals, windows[index].limbs)

    counts = in_slice(run, cuts, uses, part, parts) * (-1 if index else 1)
    return counts.sum(keepdims=True) if summed else counts


def _finish(limbs: int, finish: Callable[[Sums], Integers], sums: Sums) -> Integers:
    half = 1 << 64 * limbs - 1
    return finish((sums + half) % (2 * half) - half)


def divided(divisor: int, counts: Integers) -> Integers:
    if (counts % divisor).any():
        raise AssertionError("a count that must be a multiple of another number is not; this is a fault in halves")
    return counts // divisor
