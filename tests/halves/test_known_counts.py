import math
import random

import networkx as nx
import pytest
from engines import forced

import halves

ENGINES = ["halves/each-middle", "halves/all-middles", "halves/stems"]

A001411 = [1, 4, 12, 36, 100, 284, 780, 2172, 5916, 16268, 44100, 120292, 324932, 881500, 2374444, 6416596, 17245332]
A001412 = [1, 6, 30, 150, 726, 3534, 16926, 81390, 387966, 1853886, 8809878, 41934150, 198842742]


@pytest.mark.parametrize(("dimension", "walks"), [(2, A001411), (3, A001412)])
def test_self_avoiding_walks(dimension, walks):
    steps, centre = len(walks) - 1, (0,) * dimension
    lattice = nx.grid_graph([range(-steps, steps + 1)] * dimension)
    assert halves.path_counts(lattice, steps, source=centre, method="halves") == walks


def test_paths_and_cycles_of_grids():
    grid = nx.grid_2d_graph(5, 5)
    assert halves.count_paths(grid, range(25), source=(0, 0), target=(4, 4), method="halves") == 8512  # A007764
    assert halves.count_paths(grid, 24, method="halves") == 4324  # A120443
    assert halves.count_paths(grid, range(1, 25), method="halves") == 1530196  # A288032
    assert halves.count_cycles(grid, range(26), method="halves") == 9349  # A140517
    assert halves.count_cycles(nx.grid_2d_graph(6, 6), 36, method="halves") == 1072  # A003763


@pytest.mark.parametrize("engine", ["halves/packings", "halves/ranked-packings"])
def test_matchings_of_a_grid(engine):
    expected = [1, 40, 686, 6632, 39979, 157000, 407620, 695848, 762180, 510752, 192672, 35104, 2180]  # A242861
    assert halves.matching_counts(nx.grid_2d_graph(5, 5), method=engine) == expected


def test_hamiltonian_paths_of_a_complete_graph_fill_two_words():
    assert halves.count_paths(nx.complete_graph(21), 20, method="halves") == math.factorial(21) // 2 > 2**64


@pytest.mark.parametrize("weight", [2**15 - 1, 2**15 + 1, 18918, 18919, 2**31 - 1, 2**31, 2**32, -(2**31), 2**64])
@pytest.mark.parametrize("k", [2, 4])
def test_weights_on_both_sides_of_each_word_size(weight, k):
    graph = nx.cycle_graph(7)
    nx.set_edge_attributes(graph, weight, "w")
    assert forced("halves/each-middle", halves.count_paths, graph, k, weight="w") == 7 * weight**k
    if 2 * abs(weight) ** (k // 2) < 2**31 and 1000 * abs(weight) ** k < 2**63:
        assert forced("halves/all-middles", halves.count_paths, graph, k, weight="w") == 7 * weight**k
    assert halves.count_paths(graph, k, weight="w", method="halves") == 7 * weight**k


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("order", [16, 17, 64, 65, 255, 256, 257])
@pytest.mark.parametrize("k", [4, 5])
def test_orders_on_both_sides_of_each_word_size(engine, order, k):
    graph = nx.gnm_random_graph(order, 2 * order, seed=order)
    graph.add_edges_from((0, vertex) for vertex in range(1, order))
    assert forced(engine, halves.count_paths, graph, k) == halves.count_paths(graph, k, method="search")


@pytest.mark.parametrize("k", [8, 10, 16, 18, 32, 34, 70])
@pytest.mark.parametrize("order", [80, 300])
def test_lengths_on_both_sides_of_each_word_size(order, k):
    graph = nx.cycle_graph(order)
    chance = random.Random(k)
    graph.add_edges_from(chance.sample(range(order), 2) for _ in range(7))
    engines = dict.fromkeys(ENGINES[: 3 if k <= 16 else 1], halves.count_paths)
    for engine, count in (engines | {"halves/cycles": halves.count_cycles}).items():
        assert forced(engine, count, graph, k) == count(graph, k, method="search")


@pytest.mark.usefixtures("with_symmetry")
@pytest.mark.parametrize(
    "graph",
    [
        nx.hypercube_graph(4),
        nx.petersen_graph(),
        nx.complete_bipartite_graph(4, 5),
        nx.grid_2d_graph(4, 5),
        nx.wheel_graph(9),
        nx.paley_graph(11),
    ],
)
def test_symmetry_leaves_counts_alone(graph):
    first, *_, last = graph
    for ends in [{}, {"source": first}, {"source": first, "target": last}]:
        assert halves.path_counts(graph, 9, method="halves/each-middle", **ends) == halves.path_counts(
            graph, 9, method="search", **ends
        )
    assert halves.cycle_counts(graph, method="halves") == halves.cycle_counts(graph, method="search")


@pytest.mark.parametrize("engine", ENGINES)
def test_labels_and_order_do_not_matter(engine):
    edges = [(f"v{u}", f"v{v}") for u, v in nx.karate_club_graph().edges]
    expected = halves.count_paths(edges, 7, method="search")
    for seed in range(3):
        random.Random(seed).shuffle(edges)
        assert forced(engine, halves.count_paths, edges, 7) == expected


@pytest.mark.usefixtures("with_symmetry")
def test_twin_leaves_do_not_move_the_middle():
    """Their swaps fix nearly every half path, so a cut that counted on them would be dozens of times slower."""
    graph = nx.gnm_random_graph(60, 300, seed=1)
    graph.add_edges_from((hub, (hub, leaf)) for hub in (3, 4, 5) for leaf in range(hub))
    with_leaves, plain = (
        halves.explain(halves.count_paths, each, 8, method="halves/each-middle")
        for each in (graph, graph.subgraph(range(60)))
    )
    assert with_leaves.seconds > plain.seconds
