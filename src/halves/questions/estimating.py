"""Estimates from independent probes of the search tree, each with a population of its own.

One probe is unbiased, but a small one has a heavy tail. So the time goes into some dozens of large ones, and their
spread is trusted only if no few of them hold most of the sum.
"""

import math
import random
import time
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from halves._native import listing
from halves._native.control import Control
from halves.methods.search.probes import Probe
from halves.methods.search.trees import Tree, tree_of
from halves.model.constrained import Constrained
from halves.model.errors import LimitError
from halves.runtime.limits import guarded
from halves.runtime.settings import Settings
from halves.runtime.watching import watched

Interval = tuple[Fraction, Fraction | float, Fraction | float]  # the value, and its bounds

_RUNS = 60
_MOST_GROWTH = 8
_FEWEST_EFFECTIVE = 12  # runs, as Kish counts them
_ROUNDING = 1e-9


def estimated(problem: Constrained, denominator: int, settings: Settings, seeds: random.Random) -> Interval:
    """The weight of all the problem's structures, from the probes that end before the deadline."""
    runs: list[tuple[float, float]] = []  # the logarithms of the positive and the negative weight
    pilot: list[tuple[float, float]] = []
    with suppress(LimitError), guarded("probing", settings.deadline, settings.limit):
        tree = tree_of(problem)
        probe = Probe.weighted(problem, tree, denominator).tilted(problem, tree)
        probe, growth = probe._replace(population=1, seed=seeds.getrandbits(60)), math.inf
        while growth > 2 or probe.population < 4:
            began = time.monotonic()
            findings = probe.run(tree)
            pilot = [(findings.log_positive, findings.log_negative)]
            if findings.is_whole and problem.weights is None:
                return (Fraction(findings.found),) * 3
            if findings.is_whole:
                return _interval(pilot * _RUNS, problem, whole=True)
            now = time.monotonic()
            growth = (settings.deadline - now) * min(settings.threads, 8) / _RUNS / (now - began)
            growth = min(growth, (settings.deadline - now) / 4 / (now - began), _MOST_GROWTH)
            # The first probe knows no level's weight, and so visits far more nodes than it should.
            probe = probe.after(findings)._replace(population=probe.population * max(growth, 4 / probe.population, 0.3))
        repeat = [
            partial(_repeat, tree, probe._replace(seed=seeds.getrandbits(60)), runs) for _ in range(settings.threads)
        ]
        watched(repeat, settings.memory)
    return _interval(runs or pilot, problem)


def _repeat(tree: Tree, probe: Probe, runs: list[tuple[float, float]], control: Control) -> None:
    while True:
        findings = listing.probe(tree, probe := probe._replace(seed=probe.seed + 1), control)
        runs.append((findings.log_positive, findings.log_negative))


def _interval(runs: list[tuple[float, float]], problem: Constrained, *, whole: bool = False) -> Interval:
    is_signed = problem.weights is not None and bool((problem.weights < 0).any())
    if (peak := np.max(runs, initial=-math.inf)) == -math.inf:
        return (Fraction(0),) * 3 if whole else (Fraction(0), -math.inf if is_signed else Fraction(0), math.inf)
    powers = math.floor(peak / math.log(2))
    unit = Fraction(2) ** powers
    positive, negative = np.exp(np.array(runs) - powers * math.log(2)).T
    values, sizes = positive - negative, positive + negative
    mean = Fraction(values.mean()) * unit
    if (effective := sizes.sum() ** 2 / (sizes @ sizes)) < _FEWEST_EFFECTIVE:
        # By Markov's inequality, an unbiased estimate is over 20 times too high only once in 20.
        return mean, -math.inf if is_signed else mean / 20, math.inf
    # Student's quantile, and more for the skew that uneven runs have but seldom show.
    error = values.std(ddof=1) / math.sqrt(len(runs))
    margin = (1.96 + 2.5 / effective) * error * (1 + 3 * error / sizes.mean()) + _ROUNDING * sizes.mean()
    if is_signed:
        return mean, mean - Fraction(margin) * unit, mean + Fraction(margin) * unit
    factor = Fraction(math.exp(margin / values.mean()))
    return mean, mean / factor, mean * factor
