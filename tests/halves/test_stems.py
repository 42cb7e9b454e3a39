"""Paths from stems, at the limits of a row and a column."""

import math
from functools import partial

import networkx as nx
import pytest
from agreement import check_each_length
from engines import forced
from hypothesis import given, settings
from shapes import shapes
from strategies import graphs

import halves

count = partial(forced, "halves/stems", halves.count_paths)


@pytest.fixture(params=["without_symmetry", "with_symmetry"])
def symmetry(request):
    request.getfixturevalue(request.param)


@pytest.mark.usefixtures("symmetry")
def test_against_listing():
    @settings(max_examples=40)
    @given(graphs(max_order=7) | shapes().map(lambda case: case[0]))
    def check(graph):
        taken.append(check_each_length("halves/stems", graph))

    taken = []
    check()
    assert sum(taken) > 15


@pytest.mark.usefixtures("tuning")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("k", [4, 5, 8, 9])
def test_many_tiles(directed, k):
    graph = nx.gnm_random_graph(30, 160 if directed else 90, seed=k, directed=directed)
    assert count(graph, k) == halves.count_paths(graph, k, method="search")


@pytest.mark.usefixtures("symmetry")
@pytest.mark.parametrize(("order", "k"), [(12, 11), (12, 10), (14, 13), (10, 9)])
def test_stems_that_weigh_more_than_a_row_or_a_column(order, k):
    assert count(nx.complete_graph(order), k) == math.perm(order, k + 1) // 2


@pytest.mark.parametrize("degree", [126, 127, 128, 129, 130, 191, 194, 256, 300])
@pytest.mark.parametrize("k", [4, 5, 6])
@pytest.mark.usefixtures("without_symmetry")
def test_ends_with_more_ways_than_a_byte_holds(degree, k):
    graph = nx.gnm_random_graph(degree + 3, degree // 2, seed=degree)
    graph.add_edges_from((hub, vertex) for hub in range(3) for vertex in range(3, degree + 3))
    assert count(graph, k) == halves.count_paths(graph, k, method="search")


@pytest.mark.usefixtures("with_symmetry")
def test_an_orbit_of_more_arcs_than_a_batch_may_weigh():
    torus = nx.grid_2d_graph(70, 70, periodic=True)
    assert count(torus, 7) == 70 * 70 * 2172 // 2  # A001411


@pytest.mark.usefixtures("without_symmetry")
def test_more_vertices_near_a_middle_than_16_bits_can_name():
    legs = 2**15 + 5
    spider = [edge for leg in range(1, legs + 1) for edge in [(0, leg), (leg, -leg)]]
    assert count(spider, 4) == math.comb(legs, 2)


@pytest.mark.parametrize("k", [17, 18])
def test_the_longest_stems(k):
    graph = nx.circulant_graph(60, [1])
    graph.add_edges_from([(0, 7), (3, 30), (5, 12), (20, 45), (22, 28), (40, 50), (8, 55)])
    assert count(graph, k) == halves.count_paths(graph, k, method="search")
