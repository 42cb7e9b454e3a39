import math
import random
from itertools import combinations

import agreement
import brute
import networkx as nx
import numpy as np
import pytest
from frontier_tools import at_random
from hypothesis import given, settings
from hypothesis import strategies as st
from set_examples import dominoes, exact_covers, kings, langford, queens, shuffled
from strategies import families, graphs

import halves
from halves.methods.frontier import driver
from halves.model.problems import Covers, Family, Packings, Sizes
from halves.model.rows import Rows
from halves.planner.shrink import without

FRONTIER = {"method": "frontier/transfer-matrix", "threads": 1}


@pytest.fixture(autouse=True)
def _unshrunk():
    with without():
        yield


@settings(max_examples=40)
@given(
    families(10, 12, sizes=(1, 3), weights=[st.sampled_from([1, 2, -1, 2**70])]), st.integers(0, 99), st.integers(0, 10)
)
def test_any_tree_and_any_cuts_give_the_same(family, seed, primary):
    weighted = {frozenset(member): weight for member, weight in zip(*family, strict=True)} or {frozenset([0]): 1}
    members, weights = list(weighted), list(weighted.values())
    family = Family(11, Rows.of_lists(members), np.array(weights, object))
    expected = [*brute.packing_counts(members, weights), *[0] * 12]
    for low, high in [(1, 1), (1, 11), (2, 3), (3, 11), (5, 5)]:
        assert at_random(Packings(family, Sizes(low, high)), seed) == expected[low : high + 1]
        assert at_random(Packings(family, Sizes(low, high, True)), seed) == [sum(expected[low : high + 1])]
    covering = [
        each for each in brute.packings(members) if set(range(primary)) <= set().union(*map(members.__getitem__, each))
    ]
    assert at_random(Covers(family, primary), seed) == [sum(math.prod(weights[at] for at in each) for each in covering)]


@settings(max_examples=25)
@given(families())
def test_packings_agree_with_listing(family):
    agreement.check_packings(*family, **FRONTIER)


@settings(max_examples=15)
@given(graphs(directed=False))
def test_matchings_agree_with_listing(graph):
    agreement.check_matchings(graph, "w", **FRONTIER)


@given(families(8, sizes=(1, 3)), st.sets(st.integers(0, 7)))
def test_covers_agree_with_listing(family, secondary):
    members, weights = family
    found = halves.count_exact_covers(members, secondary=secondary, weights=weights, **FRONTIER)
    assert found == exact_covers(members, secondary, weights)


@pytest.mark.parametrize(("threads", "bucket"), [(1, 2**16), (3, 300)])
def test_published_counts(monkeypatch, threads, bucket):
    monkeypatch.setattr(driver, "BUCKET_BYTES", bucket)
    options = {"method": "frontier/transfer-matrix", "threads": threads}
    assert halves.count_packings(shuffled(dominoes(9, 9)), range(41), **options) == 10185111919160666118608
    assert halves.count_packings(shuffled(dominoes(8, 8)), 32, **options) == 12988816
    assert halves.count_exact_covers(langford(7), **options) == 2 * 26
    assert halves.packing_counts(queens(7)[0], **options) == [1, 49, 700, 3628, 7002, 4618, 832, 40]


@pytest.mark.parametrize("weight", [1, -1, 2**31, -(2**63), 2**64 - 1, -(3**90)])
def test_counts_that_outgrow_word_after_word(weight):
    path = [(index, index + 1) for index in range(120)]
    expected = [math.comb(121 - size, size) * weight**size for size in range(61)]
    assert halves.packing_counts(path, weights=[weight] * 120, **FRONTIER) == expected
    assert halves.count_packings(path, range(61), weights=[weight] * 120, **FRONTIER) == sum(expected)


@pytest.mark.parametrize("width", [63, 64, 65, 127, 128, 129])
def test_states_on_both_sides_of_a_word(width):
    """Three members meet in `width` elements, so all of those are open at once."""
    members = [{*range(width), -1}, {*range(0, width, 2), -2}, {*range(1, width, 2), -3}, {-1, -2}, {-3, -4}, {-4, -1}]
    agreement.check_packings(members, **FRONTIER)
    assert halves.count_exact_covers(members, **FRONTIER) == exact_covers(members) == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_board_is_as_narrow(seed):
    plan = halves.explain(halves.count_packings, shuffled(kings(12), seed), 30, memory_limit="64MB", **FRONTIER)
    assert plan.seconds < 0.2
    assert plan.run() == 34541333148166314


def test_a_large_tree_is_narrow():
    free, matched = 1, 0
    for _ in range(7):
        free, matched = (free + matched) ** 3, 3 * free * (free + matched) ** 2
    edges = shuffled([set(edge) for edge in nx.balanced_tree(3, 7).edges])
    assert halves.count_packings(edges, range(10**6), **FRONTIER) == free + matched


def test_a_wide_family_is_refused():
    edges = [pair for pair in combinations(range(1500), 2) if hash(pair) % 70 == 0]
    with pytest.raises(halves.MethodError, match="too wide"):
        halves.explain(halves.count_packings, edges, 40, **FRONTIER)


def test_a_trial_whose_states_die_out_does_not_call_the_count_cheap():
    """Seven members use 28 of the 32 elements, so tables of many millions of states are needed."""
    chance = random.Random(0)
    members = list({frozenset(chance.sample(range(32), 4)) for _ in range(3000)})
    assert halves.explain(halves.count_packings, members, 7, **FRONTIER).seconds > 10
