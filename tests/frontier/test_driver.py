"""Buckets, slices, stages, and the two passes backwards."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import brute
import networkx as nx
import numpy as np
import pytest
import strategies
from engines import forced, job_of, offer_of, run
from frontier_tools import grid, network_of, random_plan
from hypothesis import given, settings

import halves
from halves._native.control import Control
from halves.methods.frontier import driver, forecast
from halves.model.network import Network
from halves.model.problems import Covers, Cycles, Family, Packings, Paths, Sizes
from halves.model.rows import Rows
from halves.planner.shrink import without

CUBIC = nx.random_regular_graph(3, 70, 1)


def matchings_of(graph, sizes):
    return Packings(Family(len(graph), Rows.of_lists(list(graph.edges))), sizes)


def weighted(graph, *weights):
    chance = random.Random(0)
    nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "w")
    return graph


PROBLEMS = {
    "total": ("frontier/simpath", Paths(network_of(grid(7)), Sizes(1, 48, True), 0, 48)),
    "limited": ("frontier/simpath", Paths(network_of(weighted(grid(6), 1, -3, 2**40), "w"), Sizes(1, 16))),
    "twins": ("frontier/twin-paths", Paths(network_of(nx.gnp_random_graph(13, 0.6, 1)), Sizes(1, 12))),
    "sets": ("frontier/transfer-matrix", matchings_of(CUBIC, Sizes(20, 30))),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_threads_and_buckets_do_not_move_the_answer(monkeypatch, name):
    job = job_of(*PROBLEMS[name])
    expected, _ = run(job, memory=2**30)
    for threads, bucket in [(1, 40), (2, 500), (5, 40)]:
        monkeypatch.setattr(driver, "BUCKET_BYTES", bucket)
        assert run(job, memory=2**30, threads=threads)[0] == expected


class Stages:
    def __init__(self, saved=None):
        self.saved, self.all = saved, []

    def restore(self):
        return self.saved and list(self.saved)

    def reached(self, state):
        self.all.append([array.copy() for array in state()])


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_count_goes_on_from_any_stage(monkeypatch, name):
    monkeypatch.setattr(driver, "BUCKET_BYTES", 1000)
    job, stages = job_of(*PROBLEMS[name]), Stages()
    expected = job.count_in_stages(job.slices[0].key, Control(2**30, 2), stages).tolist()
    for at in [*range(0, len(stages.all), len(stages.all) // 5), len(stages.all) - 1]:
        later = Stages(stages.all[at])
        assert job.count_in_stages(job.slices[0].key, Control(2**30), later).tolist() == expected
        assert len(later.all) < len(stages.all)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("poll", [1, 2, 50, 300])
def test_a_count_stops_at_any_poll(monkeypatch, poll, threads):
    monkeypatch.setattr(driver, "BUCKET_BYTES", 100)
    with pytest.raises(InterruptedError):
        run(job_of(*PROBLEMS["total"]), memory=2**30, threads=threads, stop_at_poll=poll)


def test_a_count_reports_progress():
    job, control = job_of(*PROBLEMS["total"]), Control(2**30)
    job.count(job.slices[0].key, control)
    assert 0.9 < control.progress <= 1


def test_a_table_that_is_too_large_is_sliced(monkeypatch):
    monkeypatch.setattr(forecast, "_DOUBT", 1)
    problem = matchings_of(nx.random_regular_graph(5, 50, 1), Sizes(1, 25))
    whole = job_of("frontier/transfer-matrix", problem)
    expected, peak = run(whole, memory=2**30)
    sliced = job_of("frontier/transfer-matrix", problem, peak // 2)
    assert len(sliced.slices) > len(whole.slices) == 1
    assert run(sliced, memory=peak // 2)[0] == expected
    assert run(whole, memory=peak * 2 // 3)[0] == expected  # by its spare cuts
    with pytest.raises(MemoryError):
        run(whole, memory=20_000)


def test_only_an_executor_gets_slices_for_its_cores():
    problem = matchings_of(nx.random_regular_graph(5, 70, 1), Sizes(1, 35, True))
    assert len(job_of("frontier", problem, 2**40, cores=16).slices) == 2  # one is for the empty matching
    assert offer_of("frontier", problem, 2**40, cores=16, apart=True).most_cores >= 8


@settings(max_examples=25)
@given(strategies.graphs())
def test_censuses_agree_with_the_search(graph):
    questions = [(halves.path_census, per) for per in ("vertex", "start", "edge", "pair")]
    for census, per in [*questions, (halves.cycle_census, "vertex"), (halves.cycle_census, "edge")]:
        with without():
            found, expected = (
                census(graph, per=per, weight="w", method=each, threads=1) for each in ("frontier", "search")
            )
        assert found.counts.tolist() == expected.counts.tolist()


@pytest.mark.parametrize(("census", "longest"), [(halves.path_census, 11), (halves.cycle_census, 20)])
@pytest.mark.parametrize("graph", [grid(5), nx.dodecahedral_graph()], ids=["bipartite", "odd"])
def test_a_census_in_buckets(monkeypatch, census, longest, graph):
    monkeypatch.setattr(driver, "BUCKET_BYTES", 200)
    found = forced("frontier/census", census, weighted(graph, 1, -2, 2**30), longest, weight="w", threads=3)
    assert found.counts.tolist() == census(graph, longest, weight="w", method="search").counts.tolist()


def edge_sets(graph, walks):
    index = {frozenset(edge): at for at, edge in enumerate(graph.edges)}
    return [frozenset(index[frozenset(pair)] for pair in pairwise(walk)) for walk in walks]


@pytest.mark.parametrize("kind", ["paths", "cycles", "packings", "covers"])
def test_draws_are_in_proportion_to_weight(monkeypatch, kind):
    graph = weighted(nx.circular_ladder_graph(4), 1 << 70, 2 << 70, 3 << 70)
    weights = [weight for *_, weight in graph.edges(data="w")]
    network = Network(8, *np.array(graph.edges, np.int32).T.copy(), False, np.array(weights, object))
    family = Family(8, Rows.of_lists(list(graph.edges)), np.array(weights, object))
    if kind == "paths":
        network, weights = replace(network, weights=None), [1] * len(weights)
        problem, every = Paths(network, Sizes(3, 7, True), 0, 6), edge_sets(graph, nx.all_simple_paths(graph, 0, 6))
    elif kind == "cycles":
        problem = Cycles(network, Sizes(6, 6))
        every = edge_sets(graph, [[*each, each[0]] for each in nx.simple_cycles(graph) if len(each) == 6])
    else:
        problem, size = (Packings(family, Sizes(2, 2)), 2) if kind == "packings" else (Covers(family, 8), 4)
        every = [frozenset(each) for each in brute.packings(list(map(set, graph.edges))) if len(each) == size]
    engine, plan = random_plan(problem, 1)
    monkeypatch.setattr(driver, "BUCKET_BYTES", 60)
    draws = engine.draw(problem, plan, 6000, 7, Control(2**30))
    assert engine.draw(problem, plan, 6000, 7, Control(2**30, 3)) == draws
    seen, shares = Counter(map(frozenset, draws)), {each: math.prod(weights[at] for at in each) for each in every}
    assert seen.keys() <= shares.keys()
    expected = {each: 6000 * share / sum(shares.values()) for each, share in shares.items()}
    chi_squared = sum((seen[each] - mean) ** 2 / mean for each, mean in expected.items())
    assert chi_squared < len(every) + 4 * math.sqrt(2 * len(every))
