"""A bound below the truth would wrap a count without a trace."""

import math
from dataclasses import replace

import brute
import networkx as nx
import pytest
import strategies
from engines import distinct_family
from hypothesis import given, settings
from hypothesis import strategies as st

from halves.arithmetic.bounds import bound
from halves.arithmetic.weights import integer_array
from halves.formats import as_family, as_graph
from halves.model.problems import Covers, Cycles, DisjointPairs, Packings, Paths, Sizes
from halves.structure.networks import simplified

WEIGHTS = (*strategies.INTEGER_WEIGHTS, st.sampled_from([0, 1, -(2**1500), 2**3000]))


def network_of(graph, weight=None):
    read = as_graph(graph, weight)
    return simplified(read, None if weight is None else integer_array(list(read.weights))).network


def absolute(network):
    graph = nx.empty_graph(network.order, nx.DiGraph if network.directed else nx.Graph)
    weights = [1] * len(network.tails) if network.weights is None else map(abs, network.weights.tolist())
    graph.add_weighted_edges_from(zip(network.tails.tolist(), network.heads.tolist(), weights, strict=True))
    return graph


@settings(max_examples=30)
@given(strategies.graphs(max_order=6, weights=WEIGHTS))
def test_paths_and_cycles(graph):
    network = network_of(graph, "w")
    senses, plain = 2 - network.directed, absolute(network)
    everywhere, cycles = brute.path_counts(plain, weight="weight"), brute.cycle_counts(plain, "weight")
    from_first = brute.path_counts(plain, 0, weight="weight")
    for high in range(1, network.order):
        assert bound(Paths(network, Sizes(1, high))) >= senses * sum(everywhere[1 : high + 1])
        assert bound(Paths(network, Sizes(1, high), 0)) >= sum(from_first[1 : high + 1])
    for high in range(3, network.order + 1):
        assert bound(Cycles(network, Sizes(3, high))) >= senses * sum(cycles[3 : high + 1])


@settings(max_examples=30)
@given(strategies.families(sizes=(1, 3), weights=WEIGHTS))
def test_packings_covers_and_pairs(drawn):
    read = as_family(drawn[0])
    family = distinct_family(len(read.labels), read.members, integer_array(drawn[1]))
    weights = None if family.weights is None else [abs(weight) for weight in family.weights.tolist()]
    counts = brute.packing_counts(list(family.members), weights)
    for high in range(1, len(counts)):
        for low in range(1, high + 1):
            assert bound(Packings(family, Sizes(low, high))) >= sum(counts[low : high + 1])
    assert bound(Covers(family, 0)) >= sum(counts)
    assert bound(DisjointPairs(family, family)) >= 2 * sum(counts[2:3])


@pytest.mark.parametrize("order", [20, 21, 33, 34, 200])
def test_complete_graphs_on_both_sides_of_each_word_size(order):
    network = network_of(nx.complete_graph(order))
    truth = sum(math.perm(order, vertices) for vertices in range(2, order + 1))
    assert bound(Paths(network, Sizes(1, order - 1))) >= truth


def test_the_bound_on_a_long_chain_is_tight():
    network = network_of(nx.path_graph(1000))
    assert 1000 * 999 <= bound(Paths(network, Sizes(1, 999))) < 2**30
    heavy = replace(network, weights=integer_array([3] * 999))
    assert 2 * 3**999 <= bound(Paths(heavy, Sizes(999, 999))) < 3**999 << 30
