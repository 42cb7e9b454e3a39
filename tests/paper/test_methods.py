"""`polyspace` and both forms of `subsets`, against listing, closed forms and each other."""

import math
import random
from itertools import combinations, product

import agreement
import engines
import networkx as nx
import pytest
import strategies
from engines import edge_family
from hypothesis import given, settings
from hypothesis import strategies as st

import halves
from halves._native.control import Control
from halves.formats import as_graph
from halves.methods import slicing
from halves.model.problems import Cycles, Packings, Paths, Sizes
from halves.structure.networks import simplified

FORMS = ["polyspace", "sparse", "dense"]
few = settings(max_examples=8)


def engine_for(form, kind):
    return f"polyspace/{kind}" if form == "polyspace" else f"subsets/{form}-{kind}"


def each(*names):
    return pytest.mark.parametrize("form", names)


def network_of(graph):
    return simplified(as_graph(graph), None).network


def _engine(form, problem):
    return engine_for(form, "packings" if isinstance(problem, Packings) else "paths")


def solve(form, problem, threads=1):
    return engines.solve(form if form == "search" else _engine(form, problem), problem, threads)


def job_of(form, problem):
    return engines.job_of(_engine(form, problem), problem)


@each(*FORMS)
@settings(max_examples=16)
@given(strategies.graphs_with_ends(), st.sampled_from([None, "w"]))
def test_paths(form, question, weight):
    agreement.check_paths(*question, weight, method=engine_for(form, "paths"), threads=1)


@each("sparse", "dense")
@few
@given(strategies.graphs(), st.sampled_from([None, "w"]))
def test_cycles(form, graph, weight):
    agreement.check_cycles(graph, weight, method=engine_for(form, "paths"), threads=1)


@each(*FORMS)
@few
@given(strategies.graphs(max_order=9, directed=False), st.sampled_from([None, "w"]))
def test_matchings(form, graph, weight):
    agreement.check_matchings(graph, weight, method=engine_for(form, "packings"), threads=1)


@each(*FORMS)
@few
@given(st.integers(1, 3).flatmap(lambda m: strategies.families(10, sizes=(m, m))))
def test_packings_of_one_size(form, family):
    agreement.check_packings(*family, method=engine_for(form, "packings"), threads=1)


@each("sparse", "dense")
@few
@given(strategies.families(max_universe=22))
def test_packings_of_any_sizes(form, family):
    agreement.check_packings(*family, method=engine_for(form, "packings"), threads=1)


def test_polyspace_says_what_it_cannot_do():
    with pytest.raises(halves.MethodError, match="members of one size"):
        halves.count_packings([*combinations(range(7), 2), *combinations(range(7), 3)], 2, method="polyspace")
    with pytest.raises(halves.MethodError, match="a half of 31"):
        solve("polyspace", Paths(network_of(nx.cycle_graph(70)), Sizes(62, 62)))


@each(*FORMS)
@pytest.mark.parametrize("shortest_slice", [1e-7, 1])
def test_the_answer_does_not_depend_on_the_slices(form, shortest_slice, monkeypatch):
    monkeypatch.setattr(slicing, "_SHORTEST_SLICE", shortest_slice)
    monkeypatch.setattr(slicing.math, "sqrt", lambda seconds: 0.6)
    network = network_of(nx.complete_graph(13))
    assert solve(form, Paths(network, Sizes(6, 7))) == [math.perm(13, 7) // 2, math.perm(13, 8) // 2]
    assert solve(form, Paths(network, Sizes(12, 12), 3, 5)) == [math.factorial(11)]
    assert solve(form, Packings(edge_family(network), Sizes(4, 5))) == [135135, 270270]


@pytest.mark.parametrize(("form", "order"), [("dense", 32), *product(["polyspace", "sparse"], [63, 64, 130])])
def test_many_vertices_and_few_edges_in_a_path(form, order):
    network = network_of(nx.gnm_random_graph(order, 2 * order, seed=order))
    problems = [
        Paths(network, Sizes(1, 3)),
        Paths(network, Sizes(1, 4), 1),
        Packings(edge_family(network), Sizes(1, 2)),
    ]
    for problem in problems + [Cycles(network, Sizes(3, 4))] * (form != "polyspace"):
        assert solve(form, problem) == solve("search", problem)


def test_polyspace_on_both_sides_of_its_narrow_walks():
    network = network_of(nx.path_graph(21, nx.DiGraph))
    assert solve("polyspace", Paths(network, Sizes(18, 20))) == [3, 2, 1]


@each("dense")
def test_dense_paths_widen_past_a_word(form):
    assert solve(form, Paths(network_of(nx.complete_graph(23)), Sizes(20, 22), 0), threads=2) == [
        math.perm(22, length) for length in (20, 21, 22)
    ]


@each("dense")
def test_threads_share_a_dense_level(form):
    graph, threads = nx.gnp_random_graph(18, 0.2, seed=1, directed=True), 3
    for problem in [Paths(network_of(graph), Sizes(1, 17)), Cycles(network_of(graph), Sizes(3, 18))]:
        assert solve(form, problem, threads) == solve("search", problem)
    chance = random.Random(2)
    sets = [chance.sample(range(19), chance.randint(1, 4)) for _ in range(45)]
    expected = halves.packing_counts(sets, method="search")
    assert halves.packing_counts(sets, method=engine_for(form, "packings"), threads=threads) == expected
    assert halves.count_packings(sets, 6, method=engine_for(form, "packings"), threads=threads) == expected[6]


@each(*FORMS)
@pytest.mark.parametrize("kind", [Paths, Packings])
def test_a_slice_stops_when_told(form, kind):
    network = network_of(nx.complete_graph(20))
    problem = Paths(network, Sizes(12, 12)) if kind is Paths else Packings(edge_family(network), Sizes(8, 8))
    job = job_of(form, problem)
    with pytest.raises(InterruptedError):
        job.count(job.slices[0].key, Control(2**30, 2, stop_at_poll=20))


@each("sparse", "dense")
def test_subsets_keeps_to_its_allowance(form):
    job = job_of(form, Paths(network_of(nx.complete_graph(20)), Sizes(12, 12)))
    with pytest.raises(MemoryError):
        job.count(job.slices[0].key, Control(2**20))


@pytest.mark.filterwarnings("error")
def test_offers_stay_finite_on_hopeless_problems():
    network = network_of(nx.complete_graph(200))
    family = edge_family(network)
    for name, problem in [
        ("subsets", Paths(network, Sizes(1, 199))),
        ("subsets", Cycles(network, Sizes(3, 200))),
        ("subsets", Packings(family, Sizes(1, 100))),
        ("polyspace", Paths(network, Sizes(1, 60))),
        ("polyspace", Packings(family, Sizes(1, 30))),
    ]:
        assert 1e12 < engines.offer_of(name, problem).seconds < math.inf


def test_the_memory_of_polyspace_does_not_follow_the_number_of_halves():
    network = network_of(nx.complete_graph(12))
    for problem in [Paths(network, Sizes(10, 10)), Packings(edge_family(network), Sizes(6, 6))]:
        job, control = job_of("polyspace", problem), Control(2**30)
        job.count(job.slices[0].key, control)
        assert 0 < control.peak < math.comb(11, 5) * 8
