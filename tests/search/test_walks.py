import math
from contextlib import suppress

import brute
import networkx as nx
import numpy as np
import pytest
import strategies
from engines import job_of
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import shapes

import halves
from halves._native.control import Control
from halves.methods.sampling import SearchTree
from halves.methods.search import backtracking, blocks
from halves.model.inputs import Graph
from halves.model.network import Network
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.work import SliceGroup
from halves.planner.shrink import without

SEARCH = {"method": "search", "threads": 1}


@pytest.fixture(autouse=True)
def _unshrunk():
    with without():
        yield


def check(graph, source=None, target=None, weight=None, cycles=True, engine="search/backtracking"):
    """All lengths, the shorter half, and two totals, against listing."""
    ends = {"source": source, "target": target}
    kinds = [(halves.count_paths, halves.path_counts, ends, brute.path_counts(graph, source, target, weight))]
    if cycles:
        kinds.append((halves.count_cycles, halves.cycle_counts, {}, brute.cycle_counts(graph, weight)))
    for count, counts, keywords, expected in kinds:
        options, middle = {"weight": weight, **keywords, **SEARCH, "method": engine}, (len(expected) + 1) // 2
        assert counts(graph, **options) == expected
        assert counts(graph, middle, **options) == [*expected, 0][: middle + 1]
        assert count(graph, range(middle, 99), **options) == sum(expected[middle:])
        assert count(graph, range(99), **options) == sum(expected)


def deal(monkeypatch, depth):
    def dealing(search):
        return SliceGroup((min(depth, len(search.levels.nodes) - 1),), 3, 0)

    monkeypatch.setattr(backtracking._Search, "_dealing", dealing)


@given(strategies.graphs_with_ends(max_order=6), st.sampled_from([None, "w"]))
def test_counts_agree_with_listing(case, weight):
    check(*case, weight)


@pytest.mark.parametrize("depth", range(4))
@pytest.mark.parametrize(("order", "directed"), [(7, True), (64, False), (65, False)])
def test_any_dealing_of_prefixes_gives_the_same_counts(monkeypatch, depth, order, directed):
    deal(monkeypatch, depth)
    graph = nx.empty_graph(order, nx.DiGraph if directed else nx.Graph)
    graph.update(nx.relabel_nodes(nx.gnp_random_graph(7, 0.6, depth, directed), lambda vertex: order - 1 - vertex))
    check(graph)
    check(graph, order - 1, cycles=False)
    check(graph, order - 1, order - 2, cycles=False)


def test_a_vertex_may_have_63_neighbours_in_a_word(monkeypatch):
    monkeypatch.setattr(backtracking, "_BRIEF", math.inf)
    deal(monkeypatch, 0)
    assert halves.count_paths(nx.complete_graph(64), 4, source=0, **SEARCH) == math.perm(63, 4)


@settings(max_examples=40)
@given(shapes(), st.booleans(), st.integers(0, 2))
def test_twins_and_orbits_change_no_count(monkeypatch, case, merged, depth):
    deal(monkeypatch, depth)
    monkeypatch.setattr(backtracking, "_FEW_TWINS", 2 * merged)
    monkeypatch.setattr(backtracking._Search, "seconds", property(lambda search: 1 if search.twins else 2))
    check(*case, "w")


def test_the_search_by_blocks_agrees_with_listing(monkeypatch):
    @given(shapes())
    def check_shape(case):
        with suppress(halves.MethodError):  # for a single block
            check(*case, "w", cycles=False, engine="search/blocks")
            taken.append(case)

    monkeypatch.setattr(blocks, "_SMALL_RANK", 1000)
    taken = []
    check_shape()
    assert len(taken) > 15


@settings(max_examples=25)
@given(strategies.graphs_with_ends(directed=True))
def test_the_acyclic_search_agrees_with_listing(case):
    graph, *ends = case
    graph.remove_edges_from([(u, v) for u, v in graph.edges() if u > v])
    check(graph, *ends, "w", cycles=False, engine="search/acyclic")


def test_complete_and_complete_bipartite_graphs_are_one_or_two_classes():
    complete, bipartite = nx.complete_graph(100), nx.complete_bipartite_graph(50, 50)
    assert halves.count_paths(complete, 99, **SEARCH) == math.factorial(100) // 2
    assert halves.count_cycles(complete, 70, **SEARCH) == math.perm(100, 70) // 140
    assert halves.count_paths(bipartite, 99, **SEARCH) == math.factorial(50) ** 2
    assert halves.count_cycles(bipartite, 100, **SEARCH) == math.factorial(50) ** 2 // 100


def test_a_long_row_of_squares_is_searched_block_by_block():
    row = nx.Graph((3 * i + a, 3 * i + b) for i in range(300) for a, b in [(0, 1), (0, 2), (1, 3), (2, 3)])
    assert halves.count_paths(row, 600, source=0, target=900, **SEARCH) == 2**300


def test_a_transitive_tournament_has_a_path_for_each_subset():
    tournament = nx.DiGraph(list(nx.complete_graph(90).edges))
    assert halves.path_counts(tournament, **SEARCH) == [math.comb(90, k + 1) for k in range(90)]


def test_depth_is_no_limit():
    vertices = np.arange(100_000, dtype=np.int32)
    ring = Graph(range(100_000), vertices, np.roll(vertices, 1), directed=False)
    line = Graph(range(100_000), vertices[1:], vertices[:-1], directed=False)
    assert halves.count_paths(ring, 99_999, source=0, **SEARCH) == 2
    assert halves.count_cycles(ring, 100_000, **SEARCH) == 1
    assert halves.count_paths(line, 60_000, **SEARCH) == 40_000


@pytest.mark.parametrize("order", [40, 80])
@pytest.mark.parametrize("kind", [Paths, Cycles])
def test_a_slice_stops_when_told(order, kind):
    tails, heads = np.int32(nx.gnp_random_graph(order, 0.5, seed=1).edges).T.copy()
    job = job_of("search/backtracking", kind(Network(order, tails, heads, False), Sizes(8, 8)))
    with pytest.raises(InterruptedError):
        job.count(job.slices[0].key, Control(2**30, stop_at_poll=3))


def test_the_estimate_of_a_deep_tree_is_fair():
    graph = nx.Graph()
    for index, (u, v) in enumerate(nx.complete_graph(8).edges):
        nx.add_path(graph, [u, *range(100 * index + 100, 100 * index + 150 + index), v])
    tails, heads = np.int32(nx.convert_node_labels_to_integers(graph).edges).T.copy()
    tree = SearchTree.of(Paths(Network(len(graph), tails, heads, False), Sizes(1, 1000), 0))
    assert 1 / 3 < tree.probe()[0].sum() / halves.count_paths(graph, range(1001), source=0, **SEARCH) < 3


def test_dead_ends_do_not_hide_a_large_tree_from_the_estimate():
    graph = nx.ladder_graph(60)
    graph.add_edges_from((vertex, (vertex, leaf)) for vertex in range(120) for leaf in range(8))
    tails, heads = np.int32(nx.convert_node_labels_to_integers(graph).edges).T.copy()
    tree = SearchTree.of(Paths(Network(len(graph), tails, heads, False), Sizes(60, 60), 0))
    assert tree.probe()[0].sum() > 1e11  # the paths that only go forward or across number about 1.6^58
