import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.combinatorics import Permutation, PermutationGroup

from halves.model.network import Network
from halves.symmetry import automorphisms, group, orbits, twins_of


def network_of(graph, weight=None):
    graph = nx.convert_node_labels_to_integers(graph)
    tails, heads = np.array(graph.edges, np.int32).reshape(-1, 2).T.copy()
    weights = np.array([value for *_, value in graph.edges(data=weight)], object) if weight else None
    return Network(len(graph), tails, heads, graph.is_directed(), weights)


def group_order(generators):
    return PermutationGroup([Permutation(row) for row in generators.tolist()]).order()


@st.composite
def symmetric_graphs(draw):
    """A weighted graph that a random permutation keeps, and some vertices to fix."""
    chance = random.Random(draw(st.integers(0, 2**32)))
    order = chance.randint(2, 6)
    graph = nx.empty_graph(order, chance.choice([nx.Graph, nx.DiGraph]))
    images = chance.sample(range(order), order)
    for _ in range(chance.randint(0, 4)):
        (u, v), weight = chance.sample(range(order), 2), chance.choice([1, 1, 2**70])
        for _ in range(6):
            graph.add_edge(u, v, w=weight)
            u, v = images[u], images[v]
    return graph, chance.sample(range(order), chance.choice([0, 0, 1, 2]))


def listed_automorphisms(graph, fixed):
    return [
        images
        for images in itertools.permutations(graph)
        if all(images[v] == v for v in fixed)
        and all(graph.get_edge_data(images[u], images[v]) == data for u, v, data in graph.edges(data=True))
    ]


@given(symmetric_graphs())
def test_orbits_and_twins_agree_with_listing(case):
    graph, fixed = case
    everything, network = listed_automorphisms(graph, fixed), network_of(graph, "w")
    assert orbits(automorphisms(network, fixed, math.inf)).tolist() == np.min(everything, axis=0).tolist()
    swaps = [images for images in everything if sum(images[v] != v for v in graph) <= 2]
    twins = twins_of(network, fixed)
    assert twins.leaders[twins.classes].tolist() == np.min(swaps, axis=0).tolist()


def shrikhande():
    steps = [(0, 1), (1, 0), (1, 1)]
    return nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x in range(4) for y in range(4) for a, b in steps)


@pytest.mark.parametrize(
    ("graph", "fixed", "order"),
    [
        (nx.petersen_graph(), [], 120),
        (nx.petersen_graph(), [0, 1], 4),
        (nx.frucht_graph(), [], 1),
        (nx.hypercube_graph(5), [], 3840),
        (nx.hypercube_graph(5), [0], 120),
        (nx.grid_2d_graph(7, 7), [], 8),
        (nx.grid_2d_graph(6, 6, periodic=True), [], 288),
        (nx.grid_graph([5, 5, 5]), [62], 48),
        (nx.cycle_graph(9, nx.DiGraph), [], 9),
        (shrikhande(), [], 192),  # refinement tells little about a strongly regular graph
        (nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(7)), [], 140),
    ],
)
def test_the_whole_group_is_found(graph, fixed, order):
    assert group_order(automorphisms(network_of(graph), fixed, 10)) == order


def test_thousands_of_twins_need_one_generator():
    generators = automorphisms(network_of(nx.complete_bipartite_graph(3, 5000)), [7], 10)
    assert len(generators) == 1
    assert set(orbits(generators).tolist()) == {0, 3, 7}


def test_many_local_symmetries_are_multiplied_together():
    spider = nx.Graph(edge for leg in range(1, 301) for edge in [(0, leg), (leg, -leg)])
    generators = automorphisms(network_of(spider), [], 10)
    assert len(generators) <= 16
    assert len(set(orbits(generators).tolist())) == 3


def test_less_effort_gives_a_subgroup():
    network = network_of(nx.hypercube_graph(6))
    counts = [len(set(orbits(automorphisms(network, [], 1e-5 * 1.3**step)).tolist())) for step in range(30)]
    assert counts == sorted(counts, reverse=True)
    assert (counts[0], counts[-1]) == (64, 1)


@pytest.mark.parametrize(("images", "fixed"), [([1, 0, 2, 3], []), ([3, 2, 1, 0], [0]), ([0, 1, 0, 1], [])])
def test_a_false_generator_is_caught(monkeypatch, images, fixed):
    monkeypatch.setattr(group.symmetry, "generators", lambda *_: np.int32(images))
    with pytest.raises(AssertionError, match="automorphism"):
        automorphisms(network_of(nx.path_graph(4)), fixed, 10)


def test_twins_joined_by_an_edge_of_weight_0_are_told_from_twins_that_are_not_joined():
    tails, heads = np.int32([0, 0, 0, 1, 1]), np.int32([1, 2, 3, 2, 3])
    network = Network(4, tails, heads, False, np.zeros(5, np.int64))
    assert orbits(automorphisms(network, [], 10)).tolist() == [0, 0, 2, 2]
