"""Samples from each way of drawing them, against the chances that brute force gives."""

import random
from collections import Counter

import brute
import constrained
import networkx as nx
import pytest
from constrained import COUNTS, POSITIVE_WEIGHTS, random_constraints, random_graph, structures, weight_of
from scipy.stats import binomtest, chi2

import halves
from halves.questions import drawing, rejection, tables

SIZE = 1000
ROUNDS = 8


def is_fair(seen, weights):
    """Pearson's test, which a fair sampler fails once in a million."""
    total, size = sum(weights.values()), sum(seen.values())
    expected = {key: float(weight * size / total) for key, weight in weights.items() if weight}
    rare = [key for key in expected if expected[key] < 5]
    cells = [(seen[key], mean) for key, mean in expected.items() if mean >= 5]
    cells.append((sum(seen[key] for key in rare), sum(expected[key] for key in rare)))
    statistic = sum((count - mean) ** 2 / max(mean, 5) for count, mean in cells)
    return seen.keys() <= expected.keys() and chi2.sf(statistic, len(cells)) > 1e-6


def shape(kind, graph, structure):
    """What tells a sample from others, whatever its start and sense. Parallel edges look alike."""
    pair = tuple if graph.is_directed() else frozenset
    if kind == "matchings":
        return frozenset(map(pair, structure))
    steps = zip(structure, structure[1:] + structure[: kind == "cycles"], strict=False)
    return frozenset(structure), frozenset(map(pair, steps))


@pytest.fixture(params=["listing", "rejection", "tables", "branching"])
def method(request, monkeypatch):
    """The method that draws in this way. The test fails if it never did."""
    used = Counter()
    owner, name = {
        "listing": (drawing._Drawer, "_listed"),
        "rejection": (rejection.Rejection, "_is_kept"),
        "tables": (tables.Tables, "_structures"),
        "branching": (drawing, "branches"),
    }[request.param]
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: used.update([name]) or original(*arguments))
    if request.param == "rejection":  # with rough chances, and through all the relaxations
        monkeypatch.setattr(rejection, "_PRECISION", 2)
        monkeypatch.setattr(rejection, "_LEAST_STEPS", 4 * SIZE)
    if request.param == "tables":  # with tilted weights wherever a draw is rejected
        monkeypatch.setattr(tables, "_FAIR_SHARE", 1)
        monkeypatch.setattr(tables, "_MOST_TILTINGS", 2)
    if request.param == "branching":  # two choices deep, and not just one
        at_once = drawing._Drawer.at_once

        def later(drawer, problem, size, methods):
            return at_once(drawer, problem, size, methods if size < SIZE / 20 else {"subsets"})

        monkeypatch.setattr(drawing._Drawer, "at_once", later)
    yield {"listing": "search/listing", "rejection": "halves", "tables": "frontier", "branching": "search"}[
        request.param
    ]
    assert used


@pytest.mark.parametrize("kind", COUNTS)
def test_structures_come_in_proportion_to_weight(kind, method):
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        graph = random_graph(chance, kind, chance.choice(POSITIVE_WEIGHTS), (4, 5))
        asked, ends = random_constraints(chance, kind, graph, 0.25), list(graph.edges())
        if method != "search/listing":
            asked.pop("chordless", None)
        weight, sizes = chance.choice([None, "w"]), chance.choice([range(9), range(2, 4), range(3, 4), range(1, 3)])
        weights, expected = brute.edge_weights(graph, weight) or [1] * len(ends), Counter()
        for vertices, edges in structures(kind, graph, asked):
            if len(edges) in sizes:
                structure = [ends[edge] for edge in edges] if kind == "matchings" else list(vertices)
                expected[shape(kind, graph, structure)] += weight_of(edges, weights)
        keywords = asked | {"weight": weight, "method": method, "size": SIZE, "seed": seed, "threads": 1}
        if not expected:
            with pytest.raises(ValueError, match="nothing to sample"):
                halves.sample(COUNTS[kind], graph, sizes, **keywords)
            continue
        samples = halves.sample(COUNTS[kind], graph, sizes, **keywords)
        assert len(samples) == SIZE
        assert is_fair(Counter(shape(kind, graph, sample) for sample in samples), expected), seed
        assert is_fair(Counter(shape(kind, graph, sample) for sample in samples[:200]), expected), seed
        for sample in samples[:50] if kind == "paths" else []:
            assert sample[0] in asked.get("sources", graph)
            assert sample[-1] in asked.get("targets", graph)


@pytest.mark.parametrize("kind", ["paths", "cycles"])
def test_chordless_routes_by_rejection(kind, monkeypatch):
    monkeypatch.setattr(drawing, "_BRIEF_SECONDS", 0)
    monkeypatch.setattr(drawing, "_PATIENT_SECONDS", 30)
    monkeypatch.setattr(drawing._Drawer, "_listed", None)
    drawn = 0
    for seed in range(2 * ROUNDS):
        chance = random.Random(seed)
        graph = random_graph(chance, kind, [1], (5, 7))
        asked = random_constraints(chance, kind, graph, 0.15) | {"chordless": True}
        if expected := Counter(shape(kind, graph, list(vertices)) for vertices, _ in structures(kind, graph, asked)):
            samples = halves.sample(COUNTS[kind], graph, range(9), method="search", size=SIZE, seed=seed, **asked)
            assert is_fair(Counter(shape(kind, graph, sample) for sample in samples), expected), seed
            drawn += 1
    assert drawn > ROUNDS


def test_packings(method):
    for seed in range(ROUNDS // 2):
        chance = random.Random(seed)
        sets = [chance.sample(range(7), chance.randint(seed % 2, 3)) for _ in range(8)]
        weights, sizes = chance.choices(chance.choice(POSITIVE_WEIGHTS), k=8), chance.choice([range(9), range(2, 3)])
        expected = {parts: weight_of(parts, weights) for parts in brute.packings(sets) if len(parts) in sizes}
        samples = halves.sample(
            halves.count_packings, sets, sizes, weights=weights, method=method, size=SIZE, seed=seed
        )
        assert is_fair(Counter(map(tuple, samples)), expected), seed


def test_covers(method):
    for seed in range(2 * ROUNDS):
        chance = random.Random(seed)
        sets, asked = constrained.random_cover(chance, chance.choice(POSITIVE_WEIGHTS))
        if method not in ("search/listing", "frontier"):
            asked = {name: asked[name] for name in ("universe", "secondary", "weights")}
        if expected := {cover: weight_of(cover, asked["weights"]) for cover in constrained.covers(sets, asked)}:
            samples = halves.sample(halves.count_exact_covers, sets, method=method, size=SIZE, seed=seed, **asked)
            assert is_fair(Counter(map(tuple, samples)), expected), seed


DENSE, GRID = nx.gnp_random_graph(15, 0.45, seed=1), nx.grid_2d_graph(7, 7)
nx.set_edge_attributes(GRID, {(u, v): 1 + (u[0] * v[1]) % 4 for u, v in GRID.edges}, "c")
CORNERS = {"source": (0, 0), "target": (6, 6), "method": "frontier"}


@pytest.mark.parametrize(
    ("kind", "graph", "k", "asked"),
    [
        ("paths", DENSE, 14, {"method": "halves"}),
        ("cycles", DENSE, 15, {"method": "halves"}),
        ("matchings", nx.gnp_random_graph(22, 0.3, seed=1), 11, {"method": "halves"}),
        ("paths", GRID, range(49), CORNERS | {"cost": "c", "max_cost": 40}),
        ("paths", GRID, range(49), CORNERS | {"through": list(GRID)[1::3]}),
    ],
)
def test_structures_that_seldom_come_by_chance(kind, graph, k, asked, monkeypatch):
    """Each edge is in as many of the samples as its count says."""
    monkeypatch.setattr(drawing, "branches", None)
    samples = halves.sample(COUNTS[kind], graph, k, size=SIZE, seed=1, **asked)
    held = [shape(kind, graph, sample) if kind == "matchings" else shape(kind, graph, sample)[1] for sample in samples]
    asked = asked | {"method": "auto"}
    total = COUNTS[kind](graph, k, **asked)
    for edge in list(graph.edges)[::17]:
        share = COUNTS[kind](graph, k, through_edges=[edge], **asked) / total
        assert binomtest(sum(frozenset(edge) in edges for edges in held), SIZE, share).pvalue > 1e-6, edge


def test_a_large_input_needs_no_plan(monkeypatch):
    monkeypatch.setattr(drawing, "plan_of", None)
    monkeypatch.setattr(tables, "Tables", None)
    graph = nx.circulant_graph(8000, [1, 90])
    (matching,) = halves.sample(halves.count_matchings, graph, 40, seed=1)
    assert len(matching) == 40
    assert nx.is_matching(graph, set(matching))


def test_the_test_sees_the_bias_of_a_growing_walk():
    graph, chance, seen = nx.lollipop_graph(4, 2), random.Random(0), Counter()
    while seen.total() < SIZE:
        path = [chance.choice(list(graph))]
        while len(path) < 4 and (free := [vertex for vertex in graph[path[-1]] if vertex not in path]):
            path.append(chance.choice(free))
        seen.update([shape("paths", graph, path)] * (len(path) == 4))
    paths = [list(vertices) for vertices, edges in brute.paths(graph) if len(edges) == 3]
    assert not is_fair(seen, {shape("paths", graph, path): 1 for path in paths})


@pytest.mark.parametrize(
    ("graph", "k", "ends"),
    [
        (nx.gnp_random_graph(80, 0.2, seed=1), 12, {}),
        (nx.grid_2d_graph(8, 8), range(64), {"source": (0, 0), "target": (7, 7)}),
    ],
)
def test_a_seed_gives_the_same_samples_on_any_threads(graph, k, ends):
    first, second, other = (
        halves.sample(halves.count_paths, graph, k, size=20, seed=seed, threads=threads, **ends)
        for seed, threads in [(1, 1), (1, 3), (2, 1)]
    )
    assert first == second != other
    assert all(nx.is_simple_path(graph, path) for path in first)


@pytest.mark.parametrize(
    ("count", "arguments", "keywords", "error", "message"),
    [
        (halves.count_cycles, [nx.grid_2d_graph(9, 9), 31], {}, ValueError, "nothing to sample"),
        (halves.count_paths, [nx.complete_graph(30), 30], {"chordless": True}, ValueError, "nothing to sample"),
        (halves.count_packings, [["a"], 1], {"weights": [-1]}, ValueError, "negative"),
        (halves.count_packings, [["a"], 1], {"size": -1}, ValueError, "size must not be negative"),
        (halves.count_packings, [["a"], 1], {"seed": 0.5}, TypeError, "seed must be an integer"),
        (halves.count_packings, [["a"], 1], {"at_most": 1}, ValueError, "doesn't go with at_most"),
        (halves.path_census, [[(0, 1)]], {}, TypeError, "no census"),
        (len, [[]], {}, TypeError, "counting functions"),
    ],
)
def test_bad_calls(count, arguments, keywords, error, message):
    with pytest.raises(error, match=message):
        halves.sample(count, *arguments, **keywords)
