"""Every formula that `walks` derives, and every way of running it, against backtracking."""

import math
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from engines import forced, job_of, offer_of, problem_of, run, solve
from hypothesis import given, settings
from strategies import graphs_with_ends

import halves
from halves._native import homomorphisms
from halves._native.control import Control
from halves.methods.walks import shapes
from halves.methods.walks.evaluation import Evaluation
from halves.methods.walks.questions import question_of
from halves.methods.walks.shapes import Pattern
from halves.planner.shrink import without

ENGINE = "walks/homomorphisms"
SIGNED = [-3, -2, -1, 1, 2, 3]


def weighed(graph, weights=SIGNED):
    chance = random.Random(0)
    nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "w")
    return graph


def varied(directed=False):
    """Every shape occurs in its dense part, and its sparse part has vertices at every distance."""
    graph = nx.gnp_random_graph(10, 0.7, 1, directed)
    graph.update(nx.gnm_random_graph(40, 45 * (1 + directed), 1, directed))
    return weighed(graph)


def agree(count, *arguments, **keywords):
    with without():
        found, expected = (count(*arguments, **keywords, method=method) for method in ("walks", "search"))
    assert np.array_equal(getattr(found, "counts", found), getattr(expected, "counts", expected))


def test_the_shapes_of_three_edges():
    """Paths are walks, less two kinds that step back and one that closes, plus one that steps back twice."""
    found = shapes.of_walk(Pattern(3))
    sizes = {(len(shape.marks), len(shape.arcs) // 2): coefficient for shape, coefficient in found.items()}
    assert sizes == {(4, 3): 1, (3, 2): -2, (3, 3): -1, (2, 1): 1}
    assert [len(shapes.of_walk(Pattern(edges))) for edges in (5, 6, 7)] == [15, 30, 65]


@pytest.mark.parametrize(("directed", "weight"), list(product([False, True], [None, "w"])))
def test_every_formula_for_counts(directed, weight):
    graph = varied(directed)
    agree(halves.path_counts, graph, 8 + (not directed and weight is None), weight=weight)
    agree(halves.cycle_counts, graph, 8 + (weight is None), weight=weight)
    agree(halves.path_counts, graph, 8, source=0, weight=weight)
    agree(halves.path_counts, graph, 8, source=0, target=1, weight=weight)


@pytest.mark.parametrize("per", ["start", "vertex", "edge"])
@pytest.mark.parametrize(("directed", "weight", "longest"), [(False, None, 8), (False, "w", 6), (True, "w", 6)])
def test_formulas_for_censuses(per, directed, weight, longest):
    agree(halves.path_census, varied(directed), longest, per=per, weight=weight)
    if per != "start":
        agree(halves.cycle_census, varied(directed), 8, per=per, weight=weight)


@pytest.mark.parametrize("weight", [None, "w"])
def test_every_formula_for_matchings(weight):
    agree(halves.matching_counts, weighed(nx.gnp_random_graph(17, 0.4, 1)), 7 + (weight is None), weight=weight)


def test_members_of_one_element():
    agree(halves.packing_counts, [*varied().edges, (0,), (3,), (20,)], 5)


@settings(max_examples=40)
@given(graphs_with_ends())
def test_any_graph_and_weights(case):
    graph, source, target = case
    agree(halves.path_counts, graph, 4, source=source, target=target, weight="w")
    agree(halves.count_cycles, graph, range(3, 6), weight="w")
    agree(halves.path_census, graph, 3, per="edge", weight="w")
    if not graph.is_directed():
        agree(halves.count_matchings, graph, range(2, 4), weight="w")


@pytest.mark.parametrize("weights", [[1, 1, 1, 1, 999], [-999, 1, 1, -1], [2**20, 2**30], [1, 2**53 + 1, -(2**70)]])
def test_numbers_that_doubles_lose(weights):
    """In some batches or in all, with and without rounding, and in the tables themselves."""
    graph = weighed(nx.powerlaw_cluster_graph(30, 3, 0.5, 1), weights)
    agree(halves.path_counts, graph, 7, weight="w")
    agree(halves.cycle_census, graph, 6, per="edge", weight="w")


def test_a_count_beyond_a_word():
    assert forced(ENGINE, halves.count_matchings, nx.complete_bipartite_graph(90, 120), 6) == math.comb(
        90, 6
    ) * math.perm(120, 6)


@pytest.mark.parametrize("form", homomorphisms.FORMS)
@pytest.mark.parametrize("count", [halves.path_counts, halves.path_census])
def test_any_form_threads_and_slices(form, count):
    problem = problem_of(count, weighed(nx.powerlaw_cluster_graph(40, 3, 0.7, 1)), 7 - (count is halves.path_census))
    question = question_of(problem)
    graph, program = question.graph(), question.program()
    for parts, threads in (1, 1), (1, 3), (4, 2), (20, 1):
        evaluate = Evaluation(program, graph, form=form)
        sums = sum(evaluate((part, parts), 2**64, Control(2**30, threads)) for part in range(parts))
        assert question.answer(graph, sums.reshape(len(program.results), -1)).tolist() == solve("search", problem)


def test_a_slice_keeps_its_meaning():
    """A checkpoint holds sums of slices. If this changes, so must the engine's revision."""
    question = question_of(problem_of(halves.count_paths, nx.karate_club_graph(), 8))
    evaluate = Evaluation(question.program(), question.graph())
    assert [evaluate((part, 3), 2**64, Control(2**30)).view(np.int64)[0] for part in range(3)] == [
        -20861812,
        13825986,
        10322644,
    ]


def test_memory_is_predicted_and_kept_to():
    problem = problem_of(halves.count_paths, nx.barabasi_albert_graph(3000, 4, 1), 6)
    predicted = offer_of(ENGINE, problem).memory
    _, peak = run(job_of(ENGINE, problem), memory=2**30)
    assert peak / 1.5 < predicted < 3 * peak
    with pytest.raises(MemoryError):
        run(job_of(ENGINE, problem), memory=peak // 2)


def test_auto_takes_it_for_hubs_only():
    hubs = nx.barabasi_albert_graph(3000, 10, 1)
    for count in halves.count_paths, halves.count_matchings, halves.path_census:
        assert halves.explain(count, hubs, 6).method == "walks"
    assert halves.explain(halves.count_paths, nx.karate_club_graph(), 8).method != "walks"


def test_a_search_whose_probes_reach_no_leaf_is_no_rival():
    edges = np.random.default_rng(0).integers(25_000, size=(100_000, 2))
    problem = problem_of(halves.count_matchings, edges.tolist(), 4, method="walks")
    assert offer_of("search/tightest-first", problem).seconds > 1e6


def test_what_it_refuses():
    graph = nx.gnp_random_graph(20, 0.5, 1)
    for count, arguments, keywords, reason in [
        (halves.count_paths, (graph, 10), {}, "up to 9 edges"),
        (halves.count_matchings, (graph, 9), {}, "up to 8 edges"),
        (halves.path_census, (graph, 4), {"per": "pair"}, "pairs"),
        (halves.count_packings, (list(nx.enumerate_all_cliques(graph)), 3), {}, "two elements"),
    ]:
        with pytest.raises(halves.MethodError, match=reason):
            count(*arguments, **keywords, method="walks")
