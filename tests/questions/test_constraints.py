"""Every constraint, alone and combined, against brute force through every engine that takes it."""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import partial

import brute
import constrained
import networkx as nx
import numpy as np
import pytest
from constrained import COUNTS, LISTS, WEIGHTS, random_constraints, random_graph, structures

import halves
from halves.methods.engines import ENGINES
from halves.questions import routes, selections

ROUNDS = 24


def by_every_engine(count, *arguments, **keywords):
    """The result from each engine that doesn't refuse."""
    for method in ["auto", *(engine.name for engine in ENGINES)]:
        with suppress(halves.MethodError):
            plan = halves.explain(count, *arguments, method=method, threads=1, **keywords)
            result = plan.run()
            yield plan.engine, result


@pytest.mark.parametrize("kind", COUNTS)
def test_counts(kind, monkeypatch):
    engines = Counter()
    for seed in range(2 * ROUNDS // 3):
        chance = random.Random(seed)
        few = chance.choice([routes.FEW_REQUIRED, 0]) if kind == "matchings" else routes.FEW_REQUIRED
        monkeypatch.setattr(selections, "FEW_REQUIRED", few)
        graph = random_graph(chance, kind, chance.choice(WEIGHTS))
        asked, weight = random_constraints(chance, kind, graph), chance.choice([None, "w"])
        expected = brute.tally(
            [edges for _, edges in structures(kind, graph, asked)], brute.edge_weights(graph, weight)
        )
        size = max(len(expected) - chance.randint(1, 2), 0)
        wanted = {size: sum(expected[size : size + 1]), range(chance.randint(0, 1), 9): None, range(2, 4): None}
        for method in ["search/listing", *["subsets"] * ("chordless" not in asked)]:
            assert LISTS[kind](graph, weight=weight, method=method, **asked) == expected, (seed, method)
        k = chance.choice(list(wanted))
        for engine, count in by_every_engine(COUNTS[kind], graph, k, weight=weight, **asked):
            assert count == (wanted[k] if k == size else sum(expected[k.start : k.stop])), (seed, engine)
            engines.update(name.partition("/")[0] for name in engine.split("+"))
    assert {"search", "halves", "frontier", "subsets"} <= engines.keys()


@pytest.mark.parametrize("kind", ["paths", "cycles"])
def test_many_required_vertices_and_edges(kind):
    found = 0
    for seed in range(ROUNDS // 2):
        chance = random.Random(seed)
        graph = random_graph(chance, kind, chance.choice(WEIGHTS[:3]), (6, 6))
        asked = random_constraints(chance, kind, graph) | {"through": chance.sample(list(graph), 5)}
        asked = {name: value for name, value in asked.items() if name not in ("avoid", "chordless")}
        expected = brute.tally([edges for _, edges in structures(kind, graph, asked)], brute.edge_weights(graph, "w"))
        assert LISTS[kind](graph, weight="w", method="search/backtracking", **asked) == expected, seed
        assert COUNTS[kind](graph, range(1, 9), weight="w", method="subsets", **asked) == sum(expected), seed
        found += bool(expected)
    assert found > 3


@pytest.mark.parametrize(
    ("kind", "per"),
    [("cycles", "vertex"), ("cycles", "edge"), *(("paths", per) for per in ("vertex", "edge", "start", "pair"))],
)
def test_censuses(kind, per):
    census = halves.path_census if kind == "paths" else halves.cycle_census
    for seed in range(ROUNDS // 2):
        chance = random.Random(seed)
        graph = random_graph(chance, kind, chance.choice(WEIGHTS))
        asked, weights = random_constraints(chance, kind, graph), brute.edge_weights(graph, "w")
        keys = {"edge": [len(weights)], "pair": [len(graph)] * 2}.get(per, [len(graph)])
        expected = np.zeros([7, *keys], object)
        for vertices, edges in structures(kind, graph, asked, both_ways=per in ("start", "pair")):
            own = {"vertex": vertices, "edge": edges, "start": vertices[:1], "pair": [(vertices[0], vertices[-1])]}
            for key in own[per]:
                expected[len(edges)][key] += constrained.weight_of(edges, weights)
        for method in ["search/listing", *["halves"] * ("chordless" not in asked)]:
            counts = census(graph, 6, per=per, weight="w", method=method, threads=1, **asked).counts
            assert counts.tolist() == expected.tolist(), (seed, method)


def test_covers_with_colours_and_multiplicities():
    engines, found = set(), 0
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        sets, asked = constrained.random_cover(chance, chance.choice(WEIGHTS))
        expected = sum(constrained.weight_of(cover, asked["weights"]) for cover in constrained.covers(sets, asked))
        for engine, count in by_every_engine(halves.count_exact_covers, sets, **asked):
            assert count == expected, (seed, engine)
            engines.add(engine.partition("/")[0])
        found += bool(expected)
    assert {"search", "frontier"} <= engines
    assert found > ROUNDS // 3


def test_identical_pieces_count_once():
    cells = [(row, column) for row in range(2) for column in range(5)]
    places = [["domino", a, b] for a, b in nx.grid_2d_graph(2, 5).edges]
    assert halves.count_exact_covers(places, [*cells, "domino"], multiplicities={"domino": 5}) == 8


def test_chordless_cycles_are_those_of_networkx():
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        graph = random_graph(chance, "cycles", [1], (4, 9))
        graph.remove_edges_from([edge for edge in list(graph.edges) if chance.random() < 0.4])
        graph = nx.DiGraph(graph) if graph.is_directed() else nx.Graph(graph)
        assert halves.cycle_counts(graph, chordless=True) == brute.tally(nx.chordless_cycles(graph)), seed


def test_slices_of_a_listing_add_up():
    graph = nx.gnp_random_graph(30, 0.25, seed=1)
    asked = {"source": 0, "target": 1, "through": [2]}
    assert halves.count_paths(graph, range(10), method="search/listing", **asked) == halves.count_paths(
        graph, range(10), method="halves", **asked
    )


def priced(graph, chance):
    """With parallel edges, weights, and costs of few digits, many, or more than fit a word."""
    graph = (nx.MultiDiGraph if graph.is_directed() else nx.MultiGraph)(graph)
    graph.add_edges_from(chance.sample(list(graph.edges()), 3))
    weights, digits = chance.choice(WEIGHTS), chance.choice([0, 2, 6, 22])
    for *_, data in graph.edges(data=True):
        data.update(c=Fraction(chance.randint(0, 3 * 10**digits), 10**digits), w=chance.choice(weights))
    return graph


def agrees_with_listing(method, count, *arguments, **keywords):
    """Whether there was anything to count."""
    own, listed = (count(*arguments, method=each, threads=1, **keywords) for each in (method, "search/listing"))
    own, listed = (getattr(each, "counts", each) for each in (own, listed))
    assert np.array_equal(own, listed), (arguments[1:], keywords)
    return bool(np.any(listed))


@pytest.mark.parametrize("kind", COUNTS)
def test_halves_that_are_many_enough_for_the_kernel(kind):
    found = 0
    for seed in range(ROUNDS // 2):
        chance, size = random.Random(seed), 4 if kind == "matchings" else 6 + seed % 2 + (kind == "cycles")
        directed = kind != "matchings" and seed % 3 == 0
        graph = priced(nx.gnp_random_graph(22, 0.27 if kind == "paths" else 0.35, seed=seed, directed=directed), chance)
        asked = random_constraints(chance, kind, graph, 0.2) | {"cost": "c", "max_cost": Fraction(3 * size, 2)}
        asked |= {"chordless": False} if "chordless" in asked else {}
        counts = [COUNTS[kind], LISTS[kind]]
        for per in {"paths": ["vertex", "edge", "start"], "cycles": ["vertex", "edge"]}.get(kind, []):
            counts.append(partial(halves.path_census if kind == "paths" else halves.cycle_census, per=per))
        weight = chance.choice([None, "w"])
        found += agrees_with_listing(
            "halves/constrained", counts[seed % len(counts)], graph, size, weight=weight, **asked
        )
    assert found > 6


@pytest.mark.parametrize("kind", COUNTS)
def test_lists_of_costs_that_meet_in_the_middle(kind):
    found = 0
    for seed in range(ROUNDS // 3):
        chance = random.Random(seed)
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5))
        graph = priced(graph.to_directed() if kind != "matchings" and seed % 3 == 0 else graph, chance)
        asked = random_constraints(chance, kind, graph, 0.2) | {"cost": "c", "max_cost": chance.randint(9, 18)}
        asked |= {"chordless": False} if "chordless" in asked else {}
        count, k = chance.choice(
            [(COUNTS[kind], range(chance.choice([0, 4]), 30)), (COUNTS[kind], 8), (LISTS[kind], 9)]
        )
        found += agrees_with_listing(
            "frontier/within-cost", count, graph, k, weight=chance.choice([None, "w"]), **asked
        )
    assert found > 3


def test_many_multiplicities_are_counted_without_listing():
    cells = [(row, ~column) for row in range(7) for column in range(7)]
    plan = halves.explain(halves.count_exact_covers, cells, multiplicities=dict.fromkeys(range(-7, 7), 3))
    assert (plan.method, plan.run()) == ("frontier", 68938800)  # OEIS A001501


def test_long_routes_that_wall_themselves_in():
    grid = nx.grid_2d_graph(5, 5)
    asked = {"source": (0, 0), "target": (4, 4), "method": "search/listing"}
    assert halves.count_paths(grid, range(25), **asked) == 8512
    assert halves.count_paths(grid, range(25), through=list(grid), **asked) == 104
    assert halves.count_cycles(grid, range(26), method="search/listing") == 9349


def test_decimal_costs_are_exact(tmp_path):
    (tmp_path / "roads.csv").write_text("source,target,km\na,b,0.1\nb,c,0.2\na,c,0.30000000000000000001\n")
    roads = halves.read_graph(tmp_path / "roads.csv")
    assert halves.path_counts(roads, source="a", target="c", cost="km", max_cost=0.3) == [0, 0, 1]
    edges = iter([(0, 1, {"km": 0.1}), (1, 2, {"km": 0.2}), (2, 3, {"km": 0.2})])
    assert halves.count_paths(edges, 2, cost="km", max_cost=Fraction(3, 10)) == 1


def test_many_graphs_take_constraints():
    graphs = [nx.cycle_graph(4), nx.complete_graph(4)]
    assert halves.count_each(halves.count_cycles, graphs, 4, chordless=True) == [1, 0]
    assert halves.count_each(halves.count_paths, graphs, 1, through=iter([0])) == [2, 3]
    assert halves.count_each(halves.count_paths, graphs, 1, at_most=5) == [4, 5]


def test_a_checkpoint_knows_the_constraints(tmp_path):
    graph, options = nx.petersen_graph(), {"checkpoint": tmp_path / "saved"}
    first = halves.count_paths(graph, 5, through=[0], **options)
    assert halves.count_paths(graph, 5, through=[0], **options) == first
    with pytest.raises(halves.InputError, match="another question"):
        halves.count_paths(graph, 5, through=[0, 1], **options)
    with pytest.raises(halves.InputError, match="another question"):
        halves.count_paths(graph, 5, through=[0], at_most=9, method="halves", **options)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"through": ["z"]}, ValueError, "required vertex 'z' is not a vertex"),
        ({"avoid": "ab"}, TypeError, "must be a collection"),
        ({"through": ["a"], "avoid": ["a"]}, ValueError, "'a' is both required and avoided"),
        ({"source": "a", "avoid": ["a"]}, ValueError, "both required and avoided"),
        ({"through_edges": [("a", "b")], "avoid": ["b"]}, ValueError, "both required and avoided"),
        ({"through_edges": [("a", "c")]}, ValueError, r"edge \('a', 'c'\) is not in the graph"),
        ({"through_edges": ("a", "b")}, TypeError, "pairs of vertices"),
        ({"source": "a", "sources": ["b"]}, ValueError, "not both"),
        ({"cost": "km"}, ValueError, "go together"),
        ({"max_cost": 3}, ValueError, "go together"),
        ({"cost": "toll", "max_cost": 3}, ValueError, r"\('b', 'c'\) has no cost called 'toll'"),
        ({"cost": "climb", "max_cost": 3}, ValueError, r"must not be negative.*\('a', 'b'\)"),
        ({"cost": "km", "max_cost": -1}, ValueError, "0 or more"),
        ({"cost": "km", "max_cost": float("nan")}, ValueError, "0 or more"),
        ({"cost": "km", "max_cost": "3"}, TypeError, "must be a number"),
        ({"chordless": "yes"}, TypeError, "True or False"),
        ({"chordless": True, "method": "halves"}, halves.MethodError, "search/listing"),
        ({"at_most": 2, "weight": "km"}, ValueError, "doesn't go with weights"),
        ({"at_most": -1}, ValueError, "negative"),
    ],
)
def test_bad_constraints(keywords, error, message):
    graph = nx.Graph([("a", "b", {"km": 1, "toll": 1, "climb": -1}), ("b", "c", {"km": 2, "climb": 1})])
    with pytest.raises(error, match=message):
        halves.count_paths(graph, 2, **keywords)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"multiplicities": {"x": 2}}, ValueError, "not a primary element"),
        ({"multiplicities": {"a": (2, 1)}}, ValueError, "at least 2 and at most 1"),
        ({"multiplicities": {"a": 1.5}}, TypeError, "must be an integer"),
        ({"colours": [{"a": 1}, None]}, ValueError, "not a secondary element"),
        ({"colours": [None, {"x": 1}]}, ValueError, "doesn't hold"),
        ({"colours": [None]}, ValueError, "colours for 1 members"),
        ({"colours": {"x": 1}}, TypeError, "for each member"),
    ],
)
def test_bad_colours_and_multiplicities(keywords, error, message):
    with pytest.raises(error, match=message):
        halves.count_exact_covers(["ax", "a"], secondary="x", **keywords)
