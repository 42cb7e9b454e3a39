import math
import random
import traceback

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

import halves
from halves._native import perfect
from halves._native.control import Control
from halves._native.halves import vector_forms
from halves.runtime import limits

WEIGHTS = [[1], [0, 1, 2, 5], [-3, -1, 2], [-(2**70), 3, 2**45]]


def weighted(graph, chance):
    weights = chance.choice(WEIGHTS)
    nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "w")
    return graph


def check(graph, engine):
    """Against backtracking, as matchings and as covers. Returns whether the engine found any."""
    graph.remove_nodes_from(list(nx.isolates(graph)))
    size, weights = len(graph) // 2, [weight for *_, weight in graph.edges(data="w")]
    expected = halves.count_exact_covers(list(graph.edges), weights=weights, method="search")
    assert halves.count_exact_covers(list(graph.edges), weights=weights, method=engine) == expected
    if len(graph) % 2:
        return False
    plan = halves.explain(halves.count_matchings, graph, size, weight="w", method=engine)
    assert plan.run() == expected
    return plan.engine == engine and expected != 0


def test_pfaffians_of_random_planar_graphs():
    found = 0
    for seed in range(40):
        chance = random.Random(seed)
        triangles = Delaunay(np.random.default_rng(seed).random((chance.choice([6, 10, 14, 15]), 2))).simplices.tolist()
        graph, share = nx.Graph(), chance.uniform(0.4, 1)
        graph.add_edges_from((a, b) for row in triangles for a, b in zip(row, row[1:] + row[:1], strict=True))
        graph.remove_edges_from([edge for edge in graph.edges if chance.random() > share])
        found += check(weighted(nx.disjoint_union(graph, nx.cycle_graph(4)), chance), "perfect/pfaffian")
    assert found > 15


def test_permanents_of_random_matrices():
    found = 0
    for seed in range(30):
        chance = random.Random(seed)
        order = chance.randint(2, 9)
        graph = nx.bipartite.random_graph(order, order + 2 * (seed % 10 == 0), chance.uniform(0.5, 1), seed)
        found += check(weighted(graph, chance), "perfect/permanent")
    assert found > 15


def test_known_counts():
    board = halves.explain(halves.count_matchings, nx.grid_2d_graph(12, 12), 72, method="perfect")
    assert (board.engine, board.run()) == ("perfect/pfaffian", 53060477521960000)
    complete = halves.explain(halves.count_matchings, nx.complete_bipartite_graph(23, 23), 23, method="perfect")
    assert (complete.engine, complete.run()) == ("perfect/permanent", math.factorial(23))


@pytest.mark.parametrize("form", vector_forms())
def test_every_vector_form_and_any_cut(form):
    order, prime = 17, 2**43 - 57
    matrix, steps = np.full(order**2, -(2**42) + 99), 2 ** (order - 1 - perfect.LANE_ROWS)
    parts = [perfect.glynn_sum(matrix, order, *cut, prime, form, Control(2**20)) for cut in [(0, 301), (301, steps)]]
    assert sum(parts) % prime == 2 ** (order - 1) * math.factorial(order) * int(matrix[0]) ** order % prime


@pytest.mark.parametrize(
    ("graph", "k", "reason"),
    [(nx.petersen_graph(), 5, "not bipartite.*not planar"), (nx.grid_2d_graph(4, 4), 7, "hold every vertex")],
)
def test_refusals(graph, k, reason):
    with pytest.raises(halves.MethodError, match=reason):
        halves.count_matchings(graph, k, method="perfect")


@pytest.mark.parametrize("place", ["add_edges_from", "check_planarity", "traverse_face"])
def test_the_test_of_planarity_keeps_the_limits(place, monkeypatch):
    def check(_guard):
        if any(frame.name == place for frame in traceback.extract_stack()):
            raise halves.LimitError("stopped within NetworkX")

    monkeypatch.setattr(limits.Guard, "check", check)
    with pytest.raises(halves.LimitError, match="within NetworkX"):
        halves.count_matchings(nx.grid_2d_graph(4, 4), 8, method="perfect/pfaffian")
