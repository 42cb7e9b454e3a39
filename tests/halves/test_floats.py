"""The engine for float weights gives the float nearest to the exact value, or hands the count over."""

import random
from contextlib import suppress
from fractions import Fraction

import networkx as nx
import pytest
from engines import forced, job_of, problem_of, run
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs_with_ends

import halves

FLOATS = (st.floats(0.01, 100), st.sampled_from([0.0, 0.1, 1.0, 1e-9, 3e8]), st.just(0.1))


def weighed(graph, weights):
    """With each float as "w", and its exact value as "exact"."""
    for (*_, attributes), weight in zip(graph.edges(data=True), weights, strict=False):
        attributes.update(w=weight, exact=Fraction(weight))
    return graph


def random_graph(order=16, density=0.5):
    return weighed(nx.gnp_random_graph(order, density, 1), iter(random.Random(1).random, None))


@settings(max_examples=150)
@given(graphs_with_ends(max_order=9, weights=FLOATS), st.integers(3, 8))
def test_small_graphs(graph_and_ends, k):
    graph, source, target = graph_and_ends
    weighed(graph, [weight for *_, weight in graph.edges(data="w")])
    for count, ends in (halves.count_paths, {"source": source, "target": target}), (halves.count_cycles, {}):
        with suppress(halves.MethodError):
            found = count(graph, k, weight="w", method="halves/floats", **ends)
            assert found == float(count(graph, k, weight="exact", method="search", **ends))


@pytest.mark.parametrize("count", [halves.count_paths, halves.count_cycles])
@pytest.mark.parametrize("graph", [random_graph(), weighed(nx.hypercube_graph(4), [0.1] * 32)])
@pytest.mark.parametrize(("k", "memory"), [(8, 2**30), (12, 2**30), (9, 200_000)])
def test_the_bounds_hold_the_exact_value_closely(count, graph, k, memory):
    problem = problem_of(count, graph, k + (k % 2 and nx.is_bipartite(graph)), weight="w")
    (exact,), _ = run(job_of("subsets", problem), memory=2**30)
    (lower, upper), _ = run(job_of("halves/floats", problem, rounds=True), memory=memory)
    assert lower <= exact <= upper
    assert (upper - lower) << 60 < exact


def random_family(count, universe, sizes, seed=1):
    chance = random.Random(seed)
    sets = [chance.sample(range(universe), chance.choice(sizes)) for _ in range(count)]
    return sets, [chance.random() * 10 ** chance.randint(-3, 3) for _ in sets]


@pytest.mark.parametrize("seed", range(12))
def test_packings_of_every_size(seed):
    sets, weights = random_family(5 + 5 * seed, 8 + seed, [1, 2, 3, 4][seed % 3 :], seed)
    exact = halves.packing_counts(sets, 7, weights=list(map(Fraction, weights)), method="search")
    assert halves.packing_counts(sets, 7, weights=weights, method="halves/floats") == list(map(float, exact))


@pytest.mark.parametrize("k", [2, 4, 6])
def test_the_bounds_on_packings(k):
    sets, weights = random_family(200, 20, [2, 3])
    problem = problem_of(halves.count_packings, sets, k, weights=weights)
    (exact,), _ = run(job_of("subsets", problem), memory=2**30)
    (lower, upper), _ = run(job_of("halves/floats", problem, rounds=True, cores=4), memory=2**30)
    assert lower <= exact <= upper
    assert (upper - lower) << 60 < exact


def test_matchings():
    graph = random_graph()
    exact = halves.count_matchings(graph, range(8), weight="exact", method="frontier")
    assert forced("halves/floats", halves.count_matchings, graph, range(8), weight="w") == float(exact)


@pytest.mark.filterwarnings("ignore:.*holds work")
def test_a_tie_is_counted_exactly(tmp_path):
    """The two paths weigh 2^-105 more than the midpoint of two floats, or just as much."""
    for last, expected in (2.0**-53 + 2.0**-105, 1 + 2.0**-52), (2.0**-53, 1.0):
        graph = weighed(nx.cycle_graph(6), [1.0, 1.0, 1.0, 1.0, 1.0, last])
        for _ in range(2):
            keywords = {"source": 0, "target": 3, "weight": "w", "checkpoint": tmp_path / repr(last)}
            plan = halves.explain(halves.count_paths, graph, 3, method="halves/floats", **keywords)
            assert plan.run() == expected
            assert plan.engine != "halves/floats"


@pytest.mark.filterwarnings("error")
def test_saved_bounds_never_answer_an_exact_question(tmp_path):
    graph, keywords = random_graph(), {"checkpoint": tmp_path / "saved", "method": "halves"}
    plan = halves.explain(halves.count_paths, graph, 8, weight="w", **keywords)
    rounded, exact = plan.run(), halves.count_paths(graph, 8, weight="exact", method="subsets")
    assert (plan.engine, rounded) == ("halves/floats", float(exact))
    assert halves.count_paths(graph, 8, weight="exact", **keywords) == exact


def test_all_lengths():
    graph = random_graph()
    exact = halves.count_cycles(graph, range(3, 10), weight="exact", method="subsets")
    assert forced("halves/floats", halves.count_cycles, graph, range(3, 10), weight="w") == float(exact)


@pytest.mark.parametrize(("weight", "reason"), [(-0.1, "none negative"), (1e-200, "too far apart")])
def test_refusals(weight, reason):
    with pytest.raises(halves.MethodError, match=reason):
        halves.count_paths(weighed(random_graph(), [weight]), 6, weight="w", method="halves/floats")
