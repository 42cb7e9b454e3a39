import pytest
from agreement import check_cycles, check_each_length, check_matchings, check_packings, check_paths
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import shapes
from strategies import families, graphs, graphs_with_ends


@given(graphs_with_ends(max_order=6))
def test_paths_at_each_middle(case):
    check_paths(*case, weight="w", method="halves/each-middle")


def test_paths_at_all_middles():
    @given(graphs_with_ends(max_order=7), st.sampled_from([None, "w"]))
    def check(case, weight):
        taken.append(check_each_length("halves/all-middles", *case, weight))

    taken = []
    check()
    assert sum(taken) > 20


@given(graphs(max_order=6))
def test_cycles(graph):
    check_cycles(graph, weight="w", method="halves")


@pytest.mark.usefixtures("with_symmetry")
@settings(max_examples=25)
@given(shapes())
def test_one_middle_for_each_orbit(case):
    check_paths(*case, weight="w", method="halves/each-middle")
    check_paths(*case, weight="w", method="halves/symmetric")
    check_cycles(case[0], weight="w", method="halves")


@given(families())
def test_packings(family):
    check_packings(*family, method="halves/packings")


@settings(max_examples=20)
@given(graphs(directed=False, max_order=9))
def test_matchings(graph):
    check_matchings(graph, weight="w", method="halves/packings")
