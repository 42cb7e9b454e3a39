"""Paths from a source are moved to pass through it only where that is right."""

import networkx as nx
import pytest
from engines import forced, offer_of, problem_of

import halves
from halves.methods.halves import meetings
from halves.methods.halves.joins import Load
from halves.symmetry import automorphisms
from halves.symmetry.lattices import is_deep_in_lattice


def striped(graph):
    nx.set_edge_attributes(graph, {(u, v): 2 if u[0] == v[0] else -3 for u, v in graph.edges}, "w")
    return graph


def lacking(edge):
    graph = nx.grid_2d_graph(21, 21)
    graph.remove_edge(*edge)
    return graph


def with_central_source(graph):
    return graph, min(nx.barycenter(graph))


def grandparents(depth):
    """A binary tree in which each vertex is also joined to its grandparent. Far from the root and the leaves all
    vertices look alike, but a vertex has one parent and two children, so moving a path changes the count."""
    vertices = range(2, 2**depth)
    return nx.Graph([(v, v // 2) for v in vertices] + [(v, v // 4) for v in vertices if v > 3])


CASES = {
    "square": (nx.grid_2d_graph(21, 21), (10, 10), 10, True),
    "weighted": (striped(nx.grid_2d_graph(21, 21)), (10, 10), 9, True),
    "cubic": (nx.grid_graph([15, 15, 15]), (7, 7, 7), 7, True),
    "honeycomb": (*with_central_source(nx.hexagonal_lattice_graph(12, 12)), 9, True),
    "torus": (nx.grid_2d_graph(5, 7, periodic=True), (0, 0), 12, True),
    "one step too near the edge": (nx.grid_2d_graph(19, 19), (9, 9), 10, False),
    "a far edge missing": (lacking([(10, 19), (10, 20)]), (10, 10), 10, False),
    "two kinds of vertex": (nx.complete_bipartite_graph(5, 7), 0, 7, False),
    "not unimodular": (grandparents(13), 2**6, 3, False),
}


@pytest.mark.usefixtures("with_symmetry")
@pytest.mark.parametrize("engine", ["halves/each-middle", "halves/symmetric"])
@pytest.mark.parametrize("name", CASES)
def test_the_count_is_right_and_moved_only_deep_in_a_lattice(engine, name, monkeypatch):
    graph, source, k, is_deep = CASES[name]
    keywords = {"source": source, "weight": "w" if name == "weighted" else None}
    problem, centred = problem_of(halves.count_paths, graph, k, **keywords), meetings._centred
    known = automorphisms(problem.network, problem.ends, 10)
    assert is_deep_in_lattice(problem.network, problem.source, k, known, 10) == is_deep

    monkeypatch.setattr(meetings, "_centred", lambda problem, orbits, _: centred(problem, orbits, 10))
    monkeypatch.setattr(Load, "seconds", property(lambda load: len(load.listing["middle step"])))  # fewest middles
    assert (offer_of(engine, problem).plan().parameters["centre"] is not None) == is_deep
    expected = halves.count_paths(graph, k, method="search", **keywords)
    assert forced(engine, halves.count_paths, graph, k, **keywords) == expected
