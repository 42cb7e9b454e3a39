"""Joins by orbits, on graphs whose middles have large stabilisers. Backtracking is the judge."""

from functools import cache

import networkx as nx
import pytest
from engines import forced, job_of, offer_of, problem_of, run

import halves

ENGINE = "halves/symmetric"

pytestmark = pytest.mark.usefixtures("with_symmetry")


def by_axis(graph, weights):
    axes = {(u, v): next(at for at in range(len(u)) if u[at] != v[at]) for u, v in graph.edges}
    nx.set_edge_attributes(graph, {edge: weights[axis] for edge, axis in axes.items()}, "w")
    return graph


def torus(*sides):
    return nx.grid_graph(sides, periodic=True)


def wheel_of_two_rims(spokes):
    graph = nx.circular_ladder_graph(spokes)
    graph.add_edges_from(("hub", vertex) for vertex in range(spokes))
    return graph


CASES = {
    "even": (torus(5, 5, 5), 10, {}),
    "odd": (torus(4, 4, 4), 9, {}),
    "part of a large group": (nx.hypercube_graph(5), 11, {}),
    "stabilisers of several orders": (nx.grid_graph([5, 5, 5]), 8, {}),
    "from": (nx.grid_graph([5, 5, 5]), 10, {"source": (2, 2, 2)}),
    "between": (nx.grid_graph([5, 5, 5]), 12, {"source": (0, 0, 0), "target": (4, 4, 4)}),
    "directed": (nx.paley_graph(19), 7, {}),
    "signed": (by_axis(torus(5, 5, 5), [2, 2, -3]), 7, {"weight": "w"}),
    "two words": (by_axis(torus(4, 6), [3, 3]), 22, {"weight": "w"}),
    "one word only without the group": (by_axis(torus(5, 5, 5), [25, 25, 25]), 8, {"weight": "w"}),
    "many moduli": (by_axis(torus(5, 5, 5), [2**12, 2**12, 3]), 10, {"weight": "w"}),
    "an orbit of 32": (wheel_of_two_rims(32), 10, {}),
    "long halves": (nx.circular_ladder_graph(20), 36, {}),
}


@cache
def by_search(name):
    graph, k, keywords = CASES[name]
    return halves.count_paths(graph, k, method="search", **keywords)


def problem_for(name):
    graph, k, keywords = CASES[name]
    return problem_of(halves.count_paths, graph, k, **keywords)


def plan_for(name):
    return offer_of(ENGINE, problem_for(name)).plan()


@pytest.mark.parametrize("name", CASES)
def test_whole(name):
    assert plan_for(name).parameters["subgroup"] is not None
    assert run(job_of(ENGINE, problem_for(name)), memory=2**30)[0] == [by_search(name)]


def test_the_cases_take_each_kind_of_modulus():
    kinds = {(moduli.first_bits, moduli.primes > 0) for moduli in (plan_for(name).moduli for name in CASES)}
    assert kinds >= {(64, False), (128, False), (64, True)}
    assert len(plan_for("one word only without the group").moduli) == 1


@pytest.mark.usefixtures("tuning")
@pytest.mark.parametrize("name", ["even", "odd", "many moduli"])
def test_any_tuning(name):
    assert run(job_of(ENGINE, problem_for(name)), memory=2**30)[0] == [by_search(name)]


@pytest.mark.usefixtures("in_parts")
@pytest.mark.parametrize("name", CASES)
def test_in_shares(name):
    graph, k, keywords = CASES[name]
    assert len(job_of(ENGINE, problem_for(name)).slices) > 5
    assert forced(ENGINE, halves.count_paths, graph, k, threads=2, **keywords) == by_search(name)


@pytest.mark.parametrize("share", [2, 4])
@pytest.mark.parametrize("name", ["even", "odd", "part of a large group", "many moduli", "an orbit of 32"])
def test_less_memory_gives_the_same_count(name, share):
    job = job_of(ENGINE, problem_for(name))
    allowed = max(run(job, memory=2**30)[1] // share, 80_000)  # the least is for ranking and listing
    counts, peak = run(job, memory=allowed)
    assert counts == [by_search(name)]
    assert peak <= allowed
