import contextlib
import math

import brute
import networkx as nx
import pytest
from engines import methods_for
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import shapes

import halves
from halves.methods.engines import METHODS
from halves.model import problems
from halves.planner.graphs import chains, lengths, parts, pieces
from halves.planner.shrink import SHRINKERS, without

KINDS = sorted({name.rpartition(".")[2] for problem in ("Paths", "Cycles") for name in SHRINKERS[problem]})
ANY = range(1, 10**9)

# All kinds, none, all but one, or one alone.
kinds_off = st.sampled_from(
    [None] * len(KINDS) + [KINDS] + [[kind] for kind in KINDS] + [sorted({*KINDS} - {kind}) for kind in KINDS]
)
tunings = st.tuples(st.sampled_from([0, 3, 99]), st.sampled_from([0, 99]))
windows = st.tuples(st.integers(0, 6), st.integers(1, 8)).map(lambda pair: range(pair[0], sum(pair)))


@pytest.fixture
def check(monkeypatch):
    """Checks a graph, which is shrunk however small it is, with each of the methods against listing."""
    monkeypatch.setattr(parts, "_LEAST_STEPS", 0)
    monkeypatch.setattr(parts, "_LEAST_STEPS_PER_EDGE", 0)
    monkeypatch.setattr(chains, "_LEAST_SHARE", 0)

    def check(methods, case, off, tuning, window):
        graph, source, target = case
        monkeypatch.setattr(pieces, "_HARD_BITS", tuning[0])
        monkeypatch.setattr(lengths, "_SHORT", tuning[1])
        ends = {"source": source, "target": target}
        for problem, count, counts, keywords, expected in [
            ("Paths", halves.count_paths, halves.path_counts, ends, brute.path_counts(graph, source, target, "w")),
            ("Cycles", halves.count_cycles, halves.cycle_counts, {}, brute.cycle_counts(graph, "w")),
        ]:
            for method in (method for method in methods if method in methods_for(getattr(problems, problem))):
                options = {"weight": "w", "method": method, "threads": 1, **keywords}
                with without(*off) if off else contextlib.nullcontext():
                    assert counts(graph, **options) == expected
                    assert count(graph, ANY, **options) == sum(expected[1:])
                    assert count(graph, window, **options) == sum(expected[window.start : window.stop])

    return check


@settings(max_examples=70)
@given(shapes(), kinds_off, tunings, windows)
def test_shrinking_changes_no_count(check, case, off, tuning, window):
    check(["search"], case, off, tuning, window)


@settings(max_examples=16)
@given(shapes().filter(lambda case: len(case[0]) <= 10), kinds_off, tunings, windows)
def test_all_methods_agree_with_any_shrinking(check, case, off, tuning, window):
    check([method for method in METHODS if method != "walks" or len(case[0]) <= 7], case, off, tuning, window)


@settings(max_examples=4)
@given(st.integers(0, 2**32), st.booleans(), st.sampled_from([{}, {"source": 0}, {"source": 0, "target": 20}]))
def test_methods_agree_on_graphs_too_large_to_list(seed, directed, ends):
    graph = nx.gnp_random_graph(12, 0.6, seed, directed)
    graph.update(nx.relabel_nodes(nx.gnp_random_graph(12, 0.6, seed + 1, directed), lambda vertex: vertex + 11))

    def counts(method):
        return halves.path_counts(graph, 7, method=method, threads=1, **ends)

    with without():
        expected = counts("search")
    assert [counts(method) for method in ("auto", "search", "subsets", "halves", "walks", "frontier")] == [expected] * 6


@pytest.mark.parametrize(
    ("count", "graph", "k", "ends"),
    [
        (halves.count_cycles, nx.grid_2d_graph(15, 15), 101, {}),  # odd
        (halves.count_cycles, nx.complete_bipartite_graph(20, 40), 42, {}),
        (halves.count_cycles, nx.barbell_graph(30, 0), 31, {}),
        (halves.count_cycles, nx.DiGraph(list(nx.complete_graph(40).edges)), 20, {}),
        (halves.count_paths, nx.grid_2d_graph(15, 15), 101, {"source": (0, 0), "target": (14, 14)}),
        (halves.count_paths, nx.grid_2d_graph(15, 15), 27, {"source": (0, 0), "target": (14, 14)}),
        (halves.count_paths, nx.grid_2d_graph(15, 15), 224, {"source": (0, 1)}),  # from the smaller side
        (halves.count_paths, nx.windmill_graph(3, 20), 39, {}),
        (halves.count_paths, nx.disjoint_union(nx.complete_graph(30), nx.complete_graph(30)), 30, {}),
        (halves.count_paths, nx.complete_multipartite_graph(5, 5, 50), 21, {}),
    ],
)
def test_a_length_that_cannot_exist_needs_no_method(count, graph, k, ends):
    plan = halves.explain(count, graph, k, **ends)
    assert (plan.method, plan.run()) == ("formula", 0)


def test_blocks_in_a_row_are_counted_apart():
    grids = nx.disjoint_union_all([nx.grid_2d_graph(7, 7)] * 3)
    grids.add_edges_from([(48, 49), (97, 98)])
    plan = halves.explain(halves.count_paths, grids, ANY, source=0, target=146, threads=1)
    assert "Part 4 of 4" in str(plan)
    assert plan.run() == 575780564**3  # OEIS A007764


def test_a_subdivided_graph_is_counted_on_its_branch_vertices():
    graph = nx.Graph()
    for u, v in nx.complete_graph(7).edges:
        nx.add_path(graph, [u, *((u, v, step) for step in range(49)), v])
    plan = halves.explain(halves.cycle_counts, graph, threads=1)
    assert "in 7 vertices and 21 edges" in str(plan)
    assert {k: count for k, count in enumerate(plan.run()) if count} == {
        50 * k: math.perm(7, k) // (2 * k) for k in range(3, 8)
    }
