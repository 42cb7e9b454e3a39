"""The frontier method on paths and cycles."""

import itertools
import math
import random

import agreement
import brute
import networkx as nx
import numpy as np
import pytest
import strategies
from engines import job_of, offer_of, run
from frontier_tools import at_random, grid, network_of, plan_with
from hypothesis import given, settings
from hypothesis import strategies as st

import halves
from halves.methods.frontier import twin_paths
from halves.model.errors import MethodError
from halves.model.problems import Cycles, Paths, Sizes

FRONTIER = {"method": "frontier", "threads": 1}


def solved(problem, memory=2**30):
    """The method's own answer, with no shrinking before it."""
    return run(job_of("frontier", problem), memory=memory)[0]


def swept(problem, seed):
    """The answer, which must be the same over a random tree and in a random sweep by classes."""
    answer = at_random(problem, seed)
    order = np.random.default_rng(seed).permutation(problem.network.order - len(problem.ends)).astype(np.int32)
    assert (
        run(twin_paths.job(problem, plan_with(order, twin_paths._Sweep.of(problem).along)), memory=2**30)[0] == answer
    )
    return answer


def corner_to_corner(side, high=None):
    return Paths(network_of(grid(side)), Sizes(1, high or side**2 - 1, summed=True), 0, side**2 - 1)


def shuffled(graph, seed):
    chance = random.Random(seed)
    mixed = type(graph)()
    mixed.add_nodes_from(chance.sample(list(graph), len(graph)))
    mixed.add_edges_from(chance.sample(list(graph.edges), len(graph.edges)))
    return mixed


@st.composite
def blown_up_graphs(draw):
    """A small graph with each vertex made into a class of twins, and then one edge taken out."""
    base = draw(strategies.graphs(max_order=4))
    chance = random.Random(draw(st.integers(0, 2**32)))
    classes = [chance.choice(list(base)) for _ in range(7)]
    graph = nx.DiGraph() if base.is_directed() else nx.Graph()
    graph.add_nodes_from(range(7))
    for u, v in itertools.permutations(graph, 2):
        if base.has_edge(classes[u], classes[v]) or classes[u] == classes[v] == 0:
            graph.add_edge(u, v, w=base.get_edge_data(classes[u], classes[v], 0, {"w": 1})["w"])
    graph.remove_edges_from(list(graph.edges)[: chance.randrange(2)])
    return graph, chance.choice([None, 0]), chance.choice([None, 1])


@settings(max_examples=25)
@given(strategies.graphs_with_ends() | blown_up_graphs(), st.sampled_from([None, "w"]))
def test_paths_agree_with_listing(case, weight):
    agreement.check_paths(*case, weight, **FRONTIER)


@settings(max_examples=20)
@given(strategies.graphs() | blown_up_graphs().map(lambda case: case[0]), st.sampled_from([None, "w"]))
def test_cycles_agree_with_listing(graph, weight):
    agreement.check_cycles(graph, weight, **FRONTIER)


def check_windows(problem_of, expected, least, most, seed):
    expected = [*expected, *[0] * (most + 1)]
    windows = list(itertools.combinations_with_replacement(range(least, most + 1), 2))
    for low, high in [(least, most), (most, most), *random.Random(seed).sample(windows, 3)]:
        assert swept(problem_of(Sizes(low, high)), seed) == expected[low : high + 1]
        assert swept(problem_of(Sizes(low, high, summed=True)), seed) == [sum(expected[low : high + 1])]


@settings(max_examples=25)
@given(blown_up_graphs(), st.integers(0, 99))
def test_twins_count_the_same_along_any_order(case, seed):
    graph, source, target = case
    target = None if source is None else target
    nx.set_edge_attributes(graph, {(u, v): int(weight) for u, v, weight in graph.edges(data="w")}, "w")
    network = network_of(graph, "w")
    expected = brute.path_counts(graph, source, target, "w")
    check_windows(lambda sizes: Paths(network, sizes, source, target), expected, 1, 6, seed)
    check_windows(lambda sizes: Cycles(network, sizes), brute.cycle_counts(graph, "w"), 3, 7, seed)


def rewired_cliques(seed):
    graph = nx.ring_of_cliques(2, 7)
    chance = random.Random(seed)
    graph.add_edges_from((chance.randrange(7), chance.randrange(7, 14)) for _ in range(3))
    graph.remove_edges_from(chance.sample(list(graph.edges), 2))
    return graph


SHAPES = {
    "cliques": rewired_cliques,
    "cubic": lambda seed: nx.random_regular_graph(3, 22, seed),
    "bipartite": lambda seed: nx.bipartite.gnmk_random_graph(9, 9, 30, seed),
    "grid": lambda _: nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5)),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_limits_drop_only_states_that_cannot_finish(shape, directed):
    graph = SHAPES[shape](directed)
    chance = random.Random(1)
    if directed:
        graph = graph.to_directed()
        graph.remove_edges_from(chance.sample(list(graph.edges), len(graph) // 2))
    network = network_of(graph)
    for high, ends in itertools.product([5, 7, 8] if shape == "cliques" else [6, 11, 14], [(), (0,), (0, 13)]):
        named = dict(zip(["source", "target"], ends, strict=False))
        expected = halves.path_counts(graph, high, **named, method="search", threads=1)
        problem = Paths(network, Sizes(1, high), *map(list(graph).index, ends))
        assert solved(problem) == swept(problem, high) == expected[1:]
    assert swept(Cycles(network, Sizes(3, 9)), 0) == halves.cycle_counts(graph, 9, method="search", threads=1)[3:]


def test_published_series_on_grids():
    assert solved(corner_to_corner(10)) == [41044208702632496804]  # OEIS A007764
    assert solved(Paths(network_of(grid(7)), Sizes(48, 48))) == [13535280]  # A120443
    assert solved(Paths(network_of(grid(7)), Sizes(1, 48, summed=True))) == [343715004510]  # A288032
    assert solved(Cycles(network_of(grid(8)), Sizes(64, 64))) == [4638576]  # A003763
    assert solved(Cycles(network_of(grid(8)), Sizes(3, 64, summed=True))) == [603841648931]  # A140517


def test_dozens_of_fragments_can_merge_their_ends_at_once():
    """Two classes pair up in up to 33 fragments, and become one when the vertex that tells them apart is swept."""
    graph = nx.complete_bipartite_graph(66, 66)
    graph.add_edges_from((132, vertex) for vertex in range(33))
    problem = Cycles(network_of(graph), Sizes(132, 132))
    order = np.array([*range(99), 132, *range(99, 132)], np.int32)
    without = math.factorial(66) ** 2 // 132
    through = without * 66 * math.perm(33, 2) // math.perm(66, 2)
    job = twin_paths.job(problem, plan_with(order, twin_paths._Sweep.of(problem).along))
    assert run(job, memory=2**30)[0] == [without + through]


def test_complete_graphs_take_few_states():
    paths = [math.perm(100, edges + 1) // 2 for edges in range(1, 100)]
    assert solved(Paths(network_of(nx.complete_graph(100)), Sizes(1, 99)), 2**23) == paths
    cycles = sum(math.perm(50, half) ** 2 // (2 * half) for half in range(2, 51))
    assert solved(Cycles(network_of(nx.complete_bipartite_graph(50, 50)), Sizes(3, 100, True)), 2**23) == [cycles]
    tours = Cycles(network_of(nx.complete_graph(40, nx.DiGraph)), Sizes(40, 40))
    assert solved(tours, 2**23) == [math.factorial(39)]


@pytest.mark.parametrize("weight", [2**32 - 1, 2**32, 2**63, 2**64 - 1, 2**64, 2**128 - 1, 2**128, -(2**64), -1])
def test_both_sides_of_each_word_size(weight):
    graph = grid(4)
    nx.set_edge_attributes(graph, weight, "w")
    expected = [count * weight**size for size, count in enumerate(solved(Paths(network_of(graph), Sizes(1, 15))), 1)]
    assert solved(Paths(network_of(graph, "w"), Sizes(1, 15))) == expected


@pytest.mark.parametrize("diamonds", [62, 63, 64, 127, 128, 2000])
def test_counts_grow_past_each_word(diamonds):
    graph = nx.Graph((3 * i + a, 3 * i + b) for i in range(diamonds) for a, b in [(0, 1), (0, 2), (1, 3), (2, 3)])
    assert solved(Paths(network_of(graph), Sizes(1, 3 * diamonds, True), 0, 3 * diamonds)) == [2**diamonds]


def test_a_gasket_has_small_treewidth():
    graph, side = nx.cycle_graph([(0, 0), (0, 1), (1, 0)]), 1
    for _ in range(5):
        shifts, side = [(0, 0), (side, 0), (0, side)], 2 * side
        graph = nx.Graph(tuple((x + dx, y + dy) for x, y in edge) for edge in graph.edges for dx, dy in shifts)
    assert halves.count_cycles(graph, len(graph), threads=1) == 8 * 12 ** ((3**4 - 3) // 2)


def test_a_join_at_dozens_of_vertices():
    """Each hub's edges are a subtree, and the two meet at all the other vertices."""
    graph = nx.complete_bipartite_graph(2, 20)
    for problem, expected in [(Cycles, [0, 190]), (Paths, [40 * 19, 20 * 19 * 18])]:
        assert at_random(problem(network_of(graph), Sizes(3, 4)), None) == expected


def test_shuffled_input_costs_about_the_same():
    graphs = [grid(9), shuffled(grid(9), 1), shuffled(grid(9), 2)]
    seconds = [offer_of("frontier", Cycles(network_of(graph), Sizes(3, 81, True))).seconds for graph in graphs]
    assert max(seconds) < 4 * min(seconds)


def test_all_lengths_are_not_predicted_cheaper_than_one():
    network = network_of(grid(9))
    whole = offer_of("frontier", Paths(network, Sizes(1, 80), 0, 80)).seconds
    for length in (16, 30, 50, 70, 80):
        assert offer_of("frontier", Paths(network, Sizes(length, length), 0, 80)).seconds < 1.5 * whole


def test_a_wide_graph_is_refused():
    problem = Paths(network_of(nx.random_regular_graph(6, 2000, 0)), Sizes(9, 9))
    with pytest.raises(MethodError, match="too wide"):
        offer_of("frontier", problem, rival_seconds=1)
    with pytest.raises(MethodError, match="another engine"):
        offer_of("frontier", problem, rival_seconds=0.001)
