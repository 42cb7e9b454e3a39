import math
import random
from itertools import combinations

import agreement
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from set_examples import exact_covers, shuffled

import halves
from halves.methods.frontier import classes, transfer_matrix, twin_sets
from halves.planner.shrink import without

FRONTIER = {"method": "frontier", "threads": 1}


@pytest.fixture
def by_classes():
    """Wherever there are twins, they are used."""
    offer = transfer_matrix.offer

    def stand_back(problem, budget):
        if budget.rival_seconds < math.inf:
            raise halves.MethodError("the twins go first")
        return offer(problem, budget)

    with pytest.MonkeyPatch.context() as patch, without():
        patch.setattr(twin_sets, "_MOST_KINDS", 1)
        patch.setattr(transfer_matrix, "offer", stand_back)
        yield


def _blown_up(seed, member_sizes):
    """A family on a few classes of elements, with every member of some kinds; their weights; and the first class."""
    chance = random.Random(seed)
    elements = [(name, index) for name in range(chance.randint(2, 5)) for index in range(chance.randint(1, 3))][:8]
    kinds, members, weights = {}, [], []
    for member in (each for size in member_sizes for each in combinations(elements, size)):
        weight = kinds.setdefault(tuple(name for name, _ in member), chance.choice([0, 0, 1, 1, 1, -(2**70)]))
        if weight:
            members.append(set(member))
            weights.append(weight)
    return members, weights, {element for element in elements if element[0] == 0}


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([[2], [2], [3], [2, 3], [1, 4]]), st.booleans())
def test_classes_agree_with_listing(by_classes, seed, member_sizes, optional):
    members, weights, first = _blown_up(seed, member_sizes)
    secondary = first if optional else ()
    agreement.check_packings(members, weights, **FRONTIER)
    found = halves.count_exact_covers(members, secondary=secondary, weights=weights, **FRONTIER)
    assert found == exact_covers(members, secondary, weights)


def test_false_twins_are_caught(by_classes, monkeypatch):
    monkeypatch.setattr(classes, "_mixed", np.zeros_like)
    agreement.check_packings([{0, 1, 2}, {2, 3, 4}, {4, 5, 6}, {0, 6, 7}, {1, 3, 5}], **FRONTIER)


def test_complete_graphs():
    expected = [math.perm(100, 2 * k) // (2**k * math.factorial(k)) for k in range(51)]
    assert halves.matching_counts(nx.complete_graph(100)) == expected
    expected = [math.comb(40, k) * math.perm(60, k) for k in range(41)]
    assert halves.matching_counts(nx.complete_bipartite_graph(40, 60)) == expected


@pytest.mark.parametrize(("parts", "size"), [(50, 2), (10, 10), (4, 25)])
def test_perfect_matchings_of_multipartite_graphs(parts, size):
    """By inclusion and exclusion over the edges within the parts."""
    inside = [(-1) ** k * math.perm(size, 2 * k) // (2**k * math.factorial(k)) for k in range(size // 2 + 1)]
    signed = np.polynomial.polynomial.polypow(np.array(inside, object), parts, parts)
    expected = sum(ways * math.prod(range(1, 100 - 2 * k, 2)) for k, ways in enumerate(signed))
    edges = shuffled([set(edge) for edge in nx.complete_multipartite_graph(*[size] * parts).edges])
    assert halves.count_packings(edges, 50) == halves.count_exact_covers(edges) == expected


def test_a_chain_of_large_cliques():
    """Even cliques in a ring have a perfect matching with none of the edges between them, or with all."""
    within = math.prod(range(1, 30, 2))
    assert halves.count_matchings(nx.ring_of_cliques(6, 30), 90) == within**6 + (within // 29) ** 6


def test_partitions_into_triples():
    triples = list(combinations(range(36), 3))
    assert halves.count_exact_covers(triples) == math.factorial(36) // (6**12 * math.factorial(12))
