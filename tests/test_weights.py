"""Weights of every kind, for every method."""

import math
import random
from fractions import Fraction
from itertools import combinations

import brute
import engines
import networkx as nx
import pytest

import halves
from halves.model.problems import Cycles, Packings, Paths

KINDS = {
    "small": lambda chance: chance.randint(0, 4),
    "signed": lambda chance: chance.randint(-3, 3),
    "near a word": lambda chance: 2**64 - chance.randint(1, 3),
    "huge": lambda chance: chance.randint(-(2**130), 2**130),
    "fractions": lambda chance: Fraction(chance.randint(-5, 5), chance.randint(1, 6)),
    "floats": lambda chance: chance.uniform(-1, 1),
    "far apart": lambda chance: chance.choice([1e-20, 0.1, 1.0, 1e20, -1e20]),
}


def methods_for(problem):
    return pytest.mark.parametrize("method", ["auto", *engines.methods_for(problem)])


def weighted(graph, weights):
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=False)), "w")
    return graph


def draws(kind):
    chance = random.Random(kind)
    return [KINDS[kind](chance) for _ in range(40)]


def check(counts, exact, weights):
    """A float result is the exact value, rounded once."""
    kind = type(weights[0])
    assert counts == [kind(value) for value in exact]
    assert {type(count) for count in counts} == {kind}


@methods_for(Paths)
@pytest.mark.parametrize("kind", KINDS)
def test_paths(method, kind):
    for directed, ends in [(False, {}), (True, {"source": 0}), (False, {"source": 0, "target": 5})]:
        graph = weighted(nx.gnp_random_graph(6, 0.7, seed=3, directed=directed), draws(kind))
        counts = halves.path_counts(graph, weight="w", method=method, **ends)
        check(counts, brute.path_counts(graph, weight="w", **ends), draws(kind))


@methods_for(Cycles)
@pytest.mark.parametrize("kind", KINDS)
def test_cycles(method, kind):
    for directed in [False, True]:
        graph = weighted(nx.gnp_random_graph(6, 0.7, seed=3, directed=directed), draws(kind))
        check(halves.cycle_counts(graph, weight="w", method=method), brute.cycle_counts(graph, "w"), draws(kind))


@methods_for(Packings)
@pytest.mark.parametrize("kind", KINDS)
def test_matchings_and_packings(method, kind):
    weights = draws(kind)
    graph = weighted(nx.gnp_random_graph(8, 0.6, seed=3), weights)
    check(halves.matching_counts(graph, weight="w", method=method), brute.matching_counts(graph, "w"), weights)
    sets = [*random.Random(1).choices(list(combinations(range(9), 2 if method == "walks" else 3)), k=38), (), ()]
    check(halves.packing_counts(sets, weights=weights, method=method), brute.packing_counts(sets, weights), weights)


@methods_for(Packings)
@pytest.mark.parametrize("heavy", [1e6, 1e15, 1e100])
def test_one_heavy_edge_does_not_drown_the_perfect_matchings(method, heavy):
    graph = weighted(nx.complete_graph(8), [heavy] + [1.0] * 27)
    assert halves.count_matchings(graph, 4, weight="w", method=method) == float(15 * int(heavy) + 90)


@methods_for(Paths)
def test_heavy_walks_that_are_no_paths_cancel(method):
    """Going to and fro on the heavy edge weighs 1e180, and the answer is about 1e33."""
    graph = weighted(nx.complete_graph(7), [1e30] + [1.0] * 20)
    assert halves.count_paths(graph, 6, weight="w", method=method) == float(720 * int(1e30) + 1800)


@methods_for(Packings)
def test_a_float_sum_of_zero_is_zero(method):
    square = weighted(nx.Graph([(0, 1), (0, 3), (1, 2), (3, 2)]), [0.1, 0.7, -0.1, 0.7])
    result = halves.count_matchings(square, 2, weight="w", method=method)
    assert (type(result), result, math.copysign(1, result)) == (float, 0, 1)


@methods_for(Paths)
@pytest.mark.parametrize("bits", [31, 32, 62, 63, 64, 126, 127, 128])
def test_totals_on_both_sides_of_each_word_size(method, bits):
    """Each of five parts is just within the size, so that their sum is not."""
    for sign in (1, -1):
        weights = [sign * (2 ** (bits // 2) - 1), 2 ** (bits - bits // 2) - 1, 0, 0, 0, 0]
        graph = nx.disjoint_union_all([weighted(nx.complete_graph(4), weights)] * 5)
        assert halves.count_paths(graph, 2, weight="w", method=method) == 5 * weights[0] * weights[1]


@methods_for(Packings)
def test_products_of_parts_do_not_wrap(method):
    graph = nx.disjoint_union_all([weighted(nx.complete_graph(4), [2**30 - 1] * 6)] * 3)
    assert halves.count_matchings(graph, 6, weight="w", method=method) == 27 * (2**30 - 1) ** 6


@pytest.mark.parametrize("count", [halves.count_paths, halves.count_cycles, halves.count_matchings])
@pytest.mark.parametrize(
    ("weight", "error", "message"),
    [
        (math.nan, ValueError, "finite"),
        (-math.inf, ValueError, "finite"),
        ("heavy", (TypeError, ValueError), "heavy"),
        (1j, TypeError, "1j"),
    ],
)
def test_a_weight_that_is_no_real_number(count, weight, error, message):
    graph = weighted(nx.complete_graph(4), [1, 1, weight, 1, 1, 1])
    with pytest.raises(error, match=message):
        count(graph, 2, weight="w")
    assert count(graph, 2) == count(nx.complete_graph(4), 2)


@pytest.mark.parametrize("count", [halves.count_paths, halves.count_cycles, halves.count_matchings])
def test_a_missing_weight(count):
    with pytest.raises(ValueError, match="'w'"):
        count(weighted(nx.complete_graph(4), [1] * 5), 2, weight="w")


@pytest.mark.parametrize(
    ("weights", "error"),
    [
        ([1], ValueError),
        ([1, 2, 3], ValueError),
        ([1, math.nan], ValueError),
        ([1, math.inf], ValueError),
        ([1, None], TypeError),
        ({0: 2, 1: 3}, TypeError),
        (2, TypeError),
    ],
)
def test_bad_weights_of_members(weights, error):
    with pytest.raises(error):
        halves.count_packings(["a", "b"], 2, weights=weights)


@pytest.mark.parametrize("weight", [1e-200, 1e200])
def test_a_result_that_no_float_can_hold(weight):
    with pytest.raises(OverflowError, match="fractions"):
        halves.count_packings(["a", "b"], 2, weights=[weight] * 2)
    assert halves.count_packings(["a", "b"], 2, weights=[weight, 1 / weight]) == pytest.approx(1, rel=1e-15)


@pytest.mark.parametrize(("weight", "order"), [(1e200, "1e400"), (-1e-200, "1e-400")])
def test_a_float_result_out_of_range_is_an_error_of_the_project(weight, order):
    with pytest.raises(halves.HalvesError, match=f"order of {order} is outside the range of a float"):
        halves.count_packings(["a", "b"], 2, weights=[weight, weight])
