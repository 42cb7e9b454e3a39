"""`at_most` and `estimate`."""

import itertools
import math
import random
import time
from fractions import Fraction

import brute
import networkx as nx
import numpy as np
import pytest
from constrained import COUNTS, LISTS, random_constraints, random_graph, structures

import halves
from halves._native import listing
from halves._native.control import Control
from halves.api.explain import question_of
from halves.methods.search.probes import Probe, log_totals
from halves.methods.search.trees import tree_of
from halves.model.problems import Sizes
from halves.questions import at_most, estimating

GRID = nx.grid_2d_graph(7, 7)
CORNERS = {"source": (0, 0), "target": (6, 6)}
QUEENS = [[("r", r), ("c", c), r + c, f"{r - c}"] for r in range(9) for c in range(9)]
DIAGONALS = [item for queen in QUEENS for item in queen[2:]]
SUDOKU = [
    [("cell", r, c), ("row", r, d), ("column", c, d), ("box", r // 3, c // 3, d)]
    for r, c, d in itertools.product(range(9), repeat=3)
]


@pytest.mark.parametrize("kind", COUNTS)
@pytest.mark.parametrize("first_steps", [20, 10**6])
def test_at_most_is_the_lesser(kind, first_steps, monkeypatch):
    monkeypatch.setattr(at_most, "_FIRST_STEPS", first_steps)
    for seed in range(10):
        chance = random.Random(seed)
        graph = random_graph(chance, kind, [1])
        asked, limit = random_constraints(chance, kind, graph, 0.2), chance.choice([1, 3, 10, 10**30])
        counts = brute.tally([edges for _, edges in structures(kind, graph, asked)])
        assert LISTS[kind](graph, at_most=limit, **asked) == [min(count, limit) for count in counts], seed
        assert COUNTS[kind](graph, range(9), at_most=limit, **asked) == min(sum(counts), limit), seed


def test_at_most_ends_hopeless_counts():
    wide, limits = nx.grid_2d_graph(60, 60), {"at_most": 1000, "time_limit": 60}
    assert halves.count_exact_covers(SUDOKU, **limits) == 1000
    assert halves.count_paths(wide, range(3600), source=(0, 0), target=(59, 59), through=[(9, 40)], **limits) == 1000
    assert halves.count_cycles(wide, 100, **limits) == 1000
    assert halves.count_matchings(nx.random_regular_graph(5, 300, seed=1), 150, **limits) == 1000


@pytest.mark.parametrize(
    ("count", "arguments", "keywords"),
    [
        (halves.count_paths, [GRID, range(49)], CORNERS),
        (halves.count_paths, [GRID, 14], {"through": [(1, 1), (3, 4)], "avoid": [(2, 2)]}),
        (halves.count_cycles, [GRID, 16], {}),
        (halves.count_matchings, [GRID, 20], {}),
        (halves.count_packings, [QUEENS, range(5)], {"weights": [Fraction(1, 3), 2, Fraction(-1, 40)] * 27}),
        (halves.count_exact_covers, [QUEENS], {"secondary": DIAGONALS}),
    ],
)
def test_intervals_hold_the_truth(count, arguments, keywords):
    """With a fixed number of probes, so that the test doesn't depend on the clock."""
    question, truth = question_of("estimate", count, arguments, keywords), count(*arguments, **keywords)
    problem, held = question.problem, 0
    probe = Probe.weighted(problem, tree := tree_of(problem), question.scale.denominator).tilted(problem, tree)
    probe = probe._replace(population=50)
    probe = probe.after(probe.run(tree))
    found = [listing.probe(tree, probe._replace(seed=seed), Control(2**30)) for seed in range(400)]
    runs = np.array([log_totals(findings, Sizes(0, problem.sizes.high, summed=True))[0] for findings in found])
    for first in range(0, 400, 40):
        _, low, high = estimating._interval(runs[first : first + 40], problem)
        held += low <= truth <= high
    _, low, high = estimating._interval(runs, problem)
    assert held >= 8
    assert high - low < truth / 2
    assert abs((high + low) / 2 - truth) < high - low


def test_pruning_does_not_bias_a_probe():
    """Dead ends are searched for only as often as can be afforded. If that depends on the lots, this is 3.5% high."""
    graph = nx.les_miserables_graph()
    problem = question_of("estimate", halves.count_cycles, [graph, 9], {}).problem
    probe = Probe.weighted(problem, tree := tree_of(problem), 1).tilted(problem, tree)
    probe = probe._replace(population=170, seed=170 * 10**9)
    for _ in range(10):
        probe = probe.after(probe.run(tree))
    values = np.exp(
        [probe._replace(seed=probe.seed + run).run(tree).log_positive[9:] or [-np.inf] for run in range(1500)]
    )
    assert abs(values.mean() - halves.count_cycles(graph, 9)) < 3.5 * values.std() / math.sqrt(len(values))


def test_a_quick_count_is_exact():
    result = halves.estimate(halves.count_paths, GRID, 3, weight=None)
    assert (result.low, result.value, result.high, result.exact) == (*[halves.count_paths(GRID, 3)] * 3, True)
    assert [str(each) for each in halves.estimate(halves.path_counts, [(0, 1)], 2)] == [
        "exactly 2",
        "exactly 1",
        "exactly 0",
    ]


def test_a_count_beyond_floats(monkeypatch):
    monkeypatch.setattr(time, "monotonic", time.process_time)  # a busy machine must not take the probes' time
    graph = nx.random_regular_graph(20, 1200, seed=1)
    result = halves.estimate(halves.count_paths, graph, 270, time_limit=0.6, method="search", seed=1, threads=1)
    assert not result.exact
    assert 10**310 < result.value < 1200 * 20 * 19**269
    assert result.low < result.value < result.high
    assert "e+3" in str(result)


@pytest.mark.parametrize("counts", [halves.path_counts, halves.matching_counts])
def test_a_list_is_exact_for_the_small_sizes(counts, monkeypatch):
    monkeypatch.setattr(time, "monotonic", time.process_time)
    graph = nx.complete_multipartite_graph(*range(1, 9))
    graph.remove_edges_from(random.Random(0).sample(list(graph.edges), 200))
    results = halves.estimate(counts, graph, 12, time_limit=0.6, method="search", threads=1)
    assert [each.value for each in results[:3]] == counts(graph, 2)
    assert [each.exact for each in (results[0], results[12])] == [True, False]
    assert results[10].value > results[5].value > results[2].value


def test_an_estimate_says_when_it_knows_nothing():
    question = question_of("estimate", halves.count_paths, [GRID, 3], {})
    nothing, lopsided = [(-math.inf, -math.inf)] * 60, [(0, -math.inf)] * 59 + [(9, -math.inf)]
    for runs, words in [(nothing, "no probe succeeded"), ([], "no probe succeeded"), (lopsided, "unreliable")]:
        result = halves.Estimate(*estimating._interval(np.array(runs), question.problem))
        assert not result.reliable
        assert result.high == math.inf
        assert words in str(result)


def test_a_heavy_tail_is_not_trusted():
    """Such runs come from dense packings. They look most even just when they have missed the bulk of the mean."""
    problem, chance = question_of("estimate", halves.count_paths, [GRID, 3], {}).problem, np.random.default_rng(0)

    def misses_and_refusals(spread):
        logs = chance.normal(-(spread**2) / 2, spread, (300, 80))
        bounds = [estimating._interval(np.c_[own, np.full(80, -math.inf)], problem)[1:] for own in logs]
        return sum(not low <= 1 <= high for low, high in bounds), sum(high == math.inf for _, high in bounds)

    assert misses_and_refusals(2)[0] <= 3
    assert max(misses_and_refusals(0.5)) <= 15


def test_the_warning_offers_an_estimate():
    with pytest.warns(RuntimeWarning, match="--estimate"), pytest.raises(halves.LimitError):
        halves.count_paths(nx.gnp_random_graph(60, 0.5, seed=1), 30, method="search/backtracking", time_limit=0.5)
