"""Estimates from independent probes of the search tree, each with a population of its own.

One probe is unbiased, but a small one has a heavy tail. So the time goes into some dozens of large ones, and their
spread is trusted only if no few of them hold most of the sum, and the largest don't hint at far larger ones.
"""

import math
import random
import time
from contextlib import suppress
from fractions import Fraction

import numpy as np

from halves._native import listing
from halves._native.control import Control
from halves.methods.search.probes import Probe, log_totals
from halves.methods.search.trees import Tree, tree_of
from halves.model.constrained import Constrained
from halves.model.errors import LimitError
from halves.model.rows import Floats
from halves.runtime.limits import guarded
from halves.runtime.settings import Settings
from halves.runtime.watching import watched

Interval = tuple[Fraction, Fraction | float, Fraction | float]  # the value, and its bounds

_RUNS, _FEWEST_RUNS = 60, 4  # in all, and on each thread
_FIRST_POPULATION, _LEAST_GROWTH, _MOST_GROWTH = 1, 2, 6
_FEWEST_EFFECTIVE = 12  # runs, as Kish counts them
_HEAVIEST_TAIL = 0.65  # a variance is infinite from 0.5 on, but few runs measure the index roughly
_ROUNDING = 1e-9


def estimated(problem: Constrained, denominator: int, settings: Settings, seeds: random.Random) -> list[Interval]:
    """The weight of the structures of each size, or of all, from the probes that end before the deadline."""
    series: list[_Series] = []
    with suppress(LimitError), guarded("probing", settings.deadline, settings.limit):
        tree = tree_of(problem)
        probe = Probe.weighted(problem, tree, denominator).tilted(problem, tree)._replace(population=_FIRST_POPULATION)
        wanted = max(_RUNS // settings.threads, _FEWEST_RUNS)
        for _ in range(settings.threads):
            series.append(_Series(tree, probe._replace(seed=seeds.getrandbits(63)), wanted, settings.deadline))
        watched([each.repeat for each in series], settings.memory)
    whole = next((each.whole for each in series if each.whole), None)
    if whole and problem.weights is None and problem.sizes.width == 1:
        return [(Fraction(whole.found),) * 3]
    runs = [whole] * _RUNS if whole else [run for each in series for run in each.runs]
    totals = np.array([log_totals(run, problem.sizes) for run in runs]).reshape(len(runs), problem.sizes.width, 2)
    return [_interval(totals[:, slot], problem, whole=whole is not None) for slot in range(problem.sizes.width)]


class _Series:
    """The probes of one thread. While the time would hold far more than are wanted, it begins anew with larger ones."""

    def __init__(self, tree: Tree, probe: Probe, wanted: int, deadline: float) -> None:
        self._tree, self._probe, self._wanted, self._deadline = tree, probe, wanted, deadline
        self.runs: list[listing.Findings] = []
        self.whole: listing.Findings | None = None  # one that left nothing out

    def repeat(self, control: Control) -> None:
        probe, began, is_stale = self._probe, time.monotonic(), False
        while not (findings := listing.probe(self._tree, probe, control)).is_whole:
            self.runs = [*self.runs * (not is_stale), findings]
            probe, now = probe.after(findings), time.monotonic()
            growth = len(self.runs) * (self._deadline - now) / (now - began) / self._wanted
            if is_stale := growth > _LEAST_GROWTH:
                probe, began = probe._replace(population=probe.population * min(growth, _MOST_GROWTH)), now
        self.whole = findings


def _interval(runs: Floats, problem: Constrained, *, whole: bool = False) -> Interval:
    """From the logarithms of the positive and the negative weight that each run found."""
    is_signed = problem.weights is not None and bool((problem.weights < 0).any())
    if (peak := np.max(runs, initial=-math.inf)) == -math.inf:
        return (Fraction(0),) * 3 if whole else (Fraction(0), -math.inf if is_signed else Fraction(0), math.inf)
    powers = math.floor(peak / math.log(2))
    unit = Fraction(2) ** powers
    positive, negative = np.exp(runs - powers * math.log(2)).T
    values, sizes = positive - negative, positive + negative
    mean = Fraction(values.mean()) * unit
    effective = sizes.sum() ** 2 / (sizes @ sizes)
    if effective < _FEWEST_EFFECTIVE or _tail_index(sizes) > _HEAVIEST_TAIL:
        # By Markov's inequality, an unbiased estimate is over 20 times too high only once in 20.
        return mean, -math.inf if is_signed else mean / 20, math.inf
    # Student's quantile for 98%, and more for uneven runs, because they have a skew that they seldom show.
    error = values.std(ddof=1) / math.sqrt(len(runs))
    margin = (2.33 + 3.5 / effective) * error * (1 + 3 * error / sizes.mean()) + _ROUNDING * sizes.mean()
    if is_signed:
        return mean, mean - Fraction(margin) * unit, mean + Fraction(margin) * unit
    factor = Fraction(math.exp(margin / values.mean()))
    return mean, mean / factor, mean * factor


def _tail_index(sizes: Floats) -> float:
    """Hill's estimate, from the largest third: the k for which a share x^(−1/k) of the runs would exceed x."""
    logs = np.sort(np.log(sizes[sizes > 0]))
    tail = logs[-(len(logs) // 3) - 1 :]
    return float(tail[1:].mean() - tail[0])
