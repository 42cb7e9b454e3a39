"""Both methods against listing, against each other, and by the sum rules."""

import math
import random

import census_brute
import engines
import networkx as nx
import numpy as np
import pytest
import strategies
from census_brute import CYCLE_KEYS, PATH_KEYS
from hypothesis import given, settings
from hypothesis import strategies as st

import halves
from halves._native.control import Control
from halves.formats import as_graph
from halves.methods import census as shared
from halves.methods.halves import census as by_halves
from halves.model.problems import CycleCensus, PathCensus
from halves.structure.networks import simplified

METHODS = ["search", "halves"]
CENSUSES = [(halves.path_census, per) for per in PATH_KEYS] + [(halves.cycle_census, per) for per in CYCLE_KEYS]


def weighted(graph, low, high):
    chance = random.Random(0)
    nx.set_edge_attributes(graph, {edge: chance.randint(low, high) for edge in graph.edges}, "w")
    return graph


def check_methods_agree(graph, longest, censuses=CENSUSES, weight=None):
    for count, per in censuses:
        listed, joined = (count(graph, longest, per=per, weight=weight, method=name, threads=1) for name in METHODS)
        assert np.array_equal(listed.counts, joined.counts), (count.__name__, per)


def job_of(method, problem_type, graph, longest, per):
    problem = problem_type(simplified(as_graph(graph), None).network, longest, per)
    return engines.job_of(method, problem)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=30)
@given(graph=strategies.graphs(max_order=6), longest=st.integers(0, 7), weight=st.sampled_from([None, "w", "w"]))
def test_agrees_with_listing(method, graph, longest, weight):
    census_brute.check(graph, longest, weight, method=method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("directed", [False, True])
def test_agrees_with_networkx(method, directed):
    graph = nx.gnp_random_graph(10, 0.35, seed=1, directed=directed)
    pairs, cycles = np.zeros((7, 10, 10), int), np.zeros((7, 10), int)
    for source in graph:
        for path in nx.all_simple_paths(graph, source, graph, 6):
            pairs[len(path) - 1, source, path[-1]] += 1
    for cycle in nx.simple_cycles(graph, 6):
        cycles[len(cycle), cycle] += 1
    assert np.array_equal(halves.path_census(graph, 6, per="pair", method=method).counts, pairs)
    assert np.array_equal(halves.cycle_census(graph, 6, method=method).counts, cycles)


@pytest.mark.parametrize(("pair_cost", "table_length"), [(0, 3), (0.08, 3), (3, 2), (1e9, 3), (1e9, 0)])
@pytest.mark.parametrize(("directed", "longest", "heaviest"), [(False, 8, 3), (False, 7, 2**20), (True, 9, 2**9)])
def test_tuning_does_not_move_the_counts(monkeypatch, pair_cost, table_length, directed, longest, heaviest):
    monkeypatch.setattr(by_halves, "PAIR_COST", pair_cost)
    monkeypatch.setattr(by_halves, "TABLE_LENGTH", table_length)
    graph = weighted(nx.gnp_random_graph(13, 0.3, seed=2, directed=directed), -heaviest, heaviest)
    check_methods_agree(graph, longest, weight="w")


@pytest.mark.parametrize("leaves", [126, 127, 254, 255])
def test_both_sides_of_each_number_of_neighbours(monkeypatch, leaves):
    monkeypatch.setattr(by_halves, "PAIR_COST", 1e9)
    graph = nx.star_graph(leaves + 1)
    graph.add_edges_from((leaf, leaf + 1) for leaf in range(leaves - 8, leaves + 1))
    check_methods_agree(graph, 6, [census for census in CENSUSES if census[1] in ("vertex", "edge")])


@pytest.mark.parametrize("leaves", [32767, 32768])
def test_a_vast_neighbourhood(leaves):
    census = halves.path_census([(0, leaf) for leaf in range(1, leaves + 1)], 2, method="halves")
    assert census.counts[:, :2].tolist() == [[1, 1], [leaves, 1], [math.comb(leaves, 2), leaves - 1]]


@pytest.mark.parametrize("longest", [16, 17, 32, 33, 40])
def test_both_sides_of_each_length_of_half(monkeypatch, longest):
    monkeypatch.setattr(by_halves, "PAIR_COST", 20)
    graph = nx.cycle_graph(40)
    graph.add_edges_from([(0, 3), (10, 25)])
    check_methods_agree(graph, longest)


def test_sum_rules():
    graph, longest = nx.random_regular_graph(5, 40, seed=3), 9
    lengths = np.arange(longest + 1)
    paths, cycles = np.array(halves.path_counts(graph, longest)), np.array(halves.cycle_counts(graph, longest))
    vertex, start, edge, pair, on_vertex, on_edge = (
        count(graph, longest, per=per, method="halves").counts for count, per in CENSUSES
    )
    assert np.array_equal(vertex.sum(axis=1), (lengths + 1) * paths)
    assert np.array_equal(edge.sum(axis=1), lengths * paths)
    assert np.array_equal(start.sum(axis=1)[1:], 2 * paths[1:])
    assert np.array_equal(pair.sum(axis=2), start)
    assert np.array_equal(pair, pair.transpose(0, 2, 1))
    assert np.array_equal(on_vertex.sum(axis=1), lengths * cycles)
    assert np.array_equal(on_edge.sum(axis=1), lengths * cycles)


def test_a_complete_graph_is_far_beyond_listing():
    census = halves.path_census(nx.complete_graph(13), per="start")
    assert census.counts.tolist() == [[math.perm(12, length)] * 13 for length in range(13)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("slices", [2, 7])
def test_slices_add_up(monkeypatch, method, slices):
    monkeypatch.setattr(shared, "slice_count", lambda *_, **__: slices)
    census_brute.check(weighted(nx.wheel_graph(7), -(2**40), 2**40), 6, "w", method=method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem_type", [PathCensus, CycleCensus])
def test_a_slice_stops(method, problem_type):
    job = job_of(method, problem_type, nx.complete_graph(10), 8, "edge")
    key = job.slices[0].key
    with pytest.raises(InterruptedError):
        job.count(key, Control(2**30, stop_at_poll=1))


def test_a_table_that_fills_the_memory_is_made_in_one_slice():
    problem = PathCensus(simplified(as_graph(nx.complete_graph(40)), None).network, 8, "pair")
    roomy, tight = (engines.job_of("search", problem, tables * 8 * 9 * 40 * 40) for tables in (4, 2))
    assert (len(roomy.slices), len(tight.slices)) == (40, 1)


def test_halves_keep_within_their_allowance():
    job = job_of("halves", PathCensus, nx.complete_graph(12), 8, "vertex")
    with pytest.raises(MemoryError):
        job.count(job.slices[0].key, Control(10**5))


@pytest.mark.parametrize("per", PATH_KEYS)
def test_the_planner_tells_wide_from_narrow(per):
    assert halves.explain(halves.path_census, nx.random_regular_graph(10, 100, seed=1), 9, per=per).method == "halves"
    assert halves.explain(halves.path_census, nx.cycle_graph(200), 100, per=per).method == "search"


@pytest.mark.parametrize("method", ["subsets", "polyspace"])
def test_other_methods_say_that_they_take_no_census(method):
    with pytest.raises(halves.MethodError, match="does not count"):
        halves.cycle_census(nx.complete_graph(4), 4, method=method)
