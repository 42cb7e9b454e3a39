import collections
import math
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy
from rdkit import Chem

import halves
from halves.formats import as_family, as_graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_libraries_agree_and_keep_their_order(edges_of, kind):
    graph = kind()
    graph.add_nodes_from([3, 9, 1])
    graph.add_weighted_edges_from(np.random.default_rng(4).integers(0, 6, (30, 3)).tolist())
    found = as_graph(graph, "weight")
    edges = zip(found.tails, found.heads, found.weights, strict=True)
    assert found.labels == list(graph)
    assert [(found.labels[u], found.labels[v], w) for u, v, w in edges] == list(graph.edges(data="weight"))
    assert as_graph(graph).weights is None
    assert edges_of(as_graph(igraph.Graph.from_networkx(graph, vertex_attr_hashable="name"), "weight")) == edges_of(
        found
    )
    numbered = nx.convert_node_labels_to_integers(graph)
    assert edges_of(as_graph(rustworkx.networkx_converter(numbered), "weight")) == edges_of(
        as_graph(numbered, "weight")
    )


def test_rustworkx_with_a_removed_node(edges_of):
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list([(0, 1, 5), (1, 2, 6), (2, 3, 7)])
    graph.remove_node(1)
    assert as_graph(graph).labels == [0, 2, 3]
    assert edges_of(as_graph(graph, "weight")) == "2-3:7"


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.dok_array])
def test_matrices(edges_of, kind):
    assert edges_of(as_graph(kind(np.array([[1, 2], [2, 0]])), "weight")) == "0-0:1 0-1:2"
    assert edges_of(as_graph(kind(np.array([[0, 2], [3, 0]])))) == "0>1 1>0"
    assert edges_of(as_graph(kind(np.array([[False, True], [False, False]])))) == "0>1"


def test_sparse_entries_add_up_and_zeros_are_no_edges(edges_of):
    matrix = scipy.sparse.coo_array(([1, 2, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    assert edges_of(as_graph(matrix, "weight")) == "0>1:3"
    assert matrix.nnz == 3


def test_molecules_have_only_heavy_atoms(edges_of):
    molecule = Chem.AddHs(Chem.MolFromSmiles("[2H]OC=O"))
    assert edges_of(as_graph(molecule, "order")) == "1-2:1.0 2-3:2.0"


def test_iterables_of_edges(edges_of):
    assert edges_of(as_graph(iter([(1, 2), [2, 1], frozenset([2, "a"])]))) == "1-2 2-a"
    assert edges_of(as_graph([(1, 2, Fraction(1, 3)), (2, 3, {"cost": 4})], "cost")) == "1-2:1/3 2-3:4"
    assert edges_of(as_graph(nx.path_graph(3).edges)) == "0-1 1-2"
    assert as_graph([]).labels == []


def test_edge_table(edges_of):
    frame = pd.DataFrame({"b": [1, 2, 2], "a": [2, 1, 3], "cost": [0.5, 0.5, 3.0]})
    assert edges_of(halves.from_edge_table(frame, "a", "b", directed=True)) == "1>2 2>1 3>2"
    assert edges_of(halves.from_edge_table(frame, "a", "b", multigraph=True)) == "1-2 1-2 2-3"
    assert halves.count_paths(halves.from_edge_table(frame, "a", "b"), 2, weight="cost") == 1.5
    with pytest.raises(ValueError, match="one column called 'source'"):
        halves.from_edge_table(frame)
    for missing in math.nan, None, pd.NA:
        with pytest.raises(ValueError, match=r"edge 1 .* for one of its ends"):
            halves.from_edge_table(pd.DataFrame({"source": [1, 2], "target": [2, missing]}))


def test_edge_index(edges_of):
    assert edges_of(halves.from_edge_index(np.array([[0, 1], [1, 2]]))) == "0>1 1>2"
    assert edges_of(halves.from_edge_index([[0, 1], [1, 2]], directed=False)) == "0-1 1-2"
    assert edges_of(halves.from_edge_index([[0, 1], [1, 0]], weights=[2, 2], multigraph=True)) == "0-1:2"
    assert edges_of(halves.from_edge_index([[0, 1], [1, 0]], directed=True)) == "0>1 1>0"
    assert len(halves.from_edge_index([[], []], num_nodes=3).labels) == 3
    for array, message in ([[0, 1]] * 3, "shape"), ([[0], [-1]], "at least 0"), ([[0], [5]], "below 3"):
        with pytest.raises(ValueError, match=message):
            halves.from_edge_index(array, num_nodes=3)


@pytest.mark.parametrize("value", [None, math.nan, math.inf, np.float32("nan"), "3"])
def test_a_bad_weight_names_its_edge(value):
    for graph in nx.Graph([("a", "b", {"w": 1}), ("b", "c", {"w": value})]), [("a", "b", 1), ("b", "c", value)]:
        with pytest.raises((ValueError, TypeError), match=r"the edge \('b', 'c'\)"):
            as_graph(graph, "w")


@pytest.mark.parametrize(
    ("thing", "message"),
    [
        ("graph.txt", "read_graph"),
        (Path("graph.txt"), "read_graph"),
        (pd.DataFrame({"x": list("aab"), "y": list("bcc"), "z": list("cba")}), "from_edge_table"),
        (np.zeros((2, 5)), "from_edge_index"),
        (np.array([[0, math.nan], [1, 0]]), "finite"),
        ({"a": ["b"], "b": ["c"], "c": []}, "networkx.Graph or DiGraph"),
        ({"a": 1}, "a list for each key"),
        (["1 2"], "pair of vertices"),
        ([[0, 2, 3], [2, 0, 5], [3, 5, 0]], "adjacency matrix"),
        ([(1, 2, 3, 4)], "an edge must be"),
        (nx.DiGraph([(1, 2)]).edges, "the graph itself"),
        (7, "not int"),
    ],
)
def test_what_is_not_a_graph(thing, message):
    with pytest.raises((ValueError, TypeError), match=message):
        as_graph(thing)


@pytest.mark.parametrize(
    "thing", ["sets.txt", {"name": [1]}, scipy.sparse.eye_array(3), [1, 2], [[[1]]], nx.path_graph("ab"), 7]
)
def test_what_is_not_a_family(thing):
    with pytest.raises(TypeError, match=r"family of sets|a member must"):
        as_family(thing)


def test_families():
    assert list(as_family(iter([[1, 1, 2], "ab", ()]))) == [{1, 2}, {"a", "b"}, set()]


@pytest.mark.parametrize(
    "form",
    [
        nx.to_dict_of_lists,
        nx.to_dict_of_dicts,
        nx.to_pandas_adjacency,
        nx.to_pandas_edgelist,
        lambda graph: graph.adj,
        lambda graph: [list(graph[v]) for v in graph],
        lambda graph: [set(graph[v]) for v in graph],
        lambda graph: [(v, *graph[v]) for v in graph],
        lambda graph: list(nx.to_dict_of_lists(graph).items()),
        lambda graph: nx.to_numpy_array(graph).tolist(),
        lambda graph: nx.to_pandas_adjacency(graph).to_dict(),
        lambda graph: nx.to_pandas_edgelist(graph).itertuples(),
        *(lambda graph, to=to: nx.to_pandas_edgelist(graph).to_dict(to) for to in ("dict", "list", "records")),
    ],
)
def test_nested_lists_mappings_and_frames(edges_of, form):
    graph = as_graph(form(nx.petersen_graph()))
    assert edges_of(graph) == edges_of(as_graph(nx.petersen_graph()))
    assert set(graph.labels) == set(range(10))


def test_tables_have_weights(edges_of):
    graph = nx.Graph([("a", "b", {"weight": Fraction(1, 3)}), ("b", "c", {"weight": 10**30})])
    for table in nx.to_dict_of_dicts(graph), nx.to_pandas_edgelist(graph):
        assert edges_of(as_graph(table, "weight")) == f"a-b:1/3 b-c:{10**30}"


def test_rounding_and_repeats_give_no_direction(edges_of):
    assert edges_of(as_graph(np.array([[0, 0.1 + 0.2], [0.3, 0]]))) == "0-1"
    assert edges_of(halves.from_edge_index([[0, 1, 0], [1, 0, 1]])) == "0-1"
    for matrix in np.array([[0, 1], [1 + 1e-7, 0]]), np.array([[0, 1, 1e-17], [1, 0, 0], [0, 0, 0]]):
        with pytest.raises(ValueError, match="but for rounding"):
            as_graph(matrix)


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame, scipy.sparse.csr_array])
def test_biadjacency_and_incidence(edges_of, kind):
    graph = halves.from_biadjacency(kind([[1, 0, 2], [3, 4, 0]]))
    assert (edges_of(graph), halves.count_matchings(graph, 2, weight="weight")) == ("0-2 0-4 1-2 1-3", 4 + 6 + 8)
    family = halves.from_incidence(kind([[1, 0, 1, 0], [0, 0, 0, 0]]), secondary=[3])
    assert (list(family), list(family.labels), family.secondary) == ([{0, 2}, set()], [0, 1, 2, 3], {3})
    with pytest.raises(ValueError, match="only 0 and 1, not 2"):
        halves.from_incidence(kind([[1, 2]]))
    with pytest.raises(ValueError, match="not a column"):
        halves.from_incidence(kind([[1, 1]]), secondary=[2])


def test_families_from_tables():
    members = [{0, 2}, {1}]
    assert list(as_family([[1, 0, 1], [0, 1, 0]])) == list(as_family([[0, 2], [1, None]])) == members
    assert list(as_family(pd.DataFrame([[0, 2], [1, math.nan], [2, 5]]))) == [*members, {2, 5}]
    assert list(as_family(pd.DataFrame({"set": list("PPQ"), "element": [0, 2, 1]}))) == members
    assert list(as_family(pd.DataFrame({"x": [True, False], "y": [True, True]}))) == [{"x", "y"}, {"y"}]
    assert halves.count_exact_covers([{"a", "d1"}, {"a"}], secondary="d1") == 2


def test_sets_give_the_same_problem_in_every_process():
    script = """
from itertools import combinations
from halves.formats import as_family, as_graph
pairs = list(map(frozenset, combinations("abcde", 2)))
for family in set(pairs), [{x for x in pairs if letter in x} for letter in "abcde"]:
    print(as_family(family).members.items.tolist())
for graph in set(pairs), pairs, set(combinations("abcde", 2)), {"a": set("bcd")}:
    print(as_graph(graph).labels, as_graph(graph).heads.tolist())
"""
    runs = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": x}) for x in "12"
    )
    assert len(set(runs)) == 1


def test_a_set_of_members_keeps_its_weights_and_indices():
    family = {"ab", "bc", "cd", "de", "ef", "af", "abc"}
    weights = [ord(member[0]) for member in family]
    assert halves.packing_counts(family, weights=weights) == halves.packing_counts(list(family), weights=weights)
    assert halves.sample(halves.count_exact_covers, family - {"af"}) == [
        [place for place, member in enumerate(family - {"af"}) if member in ("ab", "cd", "ef")]
    ]


def test_named_tuples_and_parallel_neighbours(edges_of):
    road = collections.namedtuple("Road", "start end km")
    assert edges_of(as_graph([road(1, 2, 5), road(2, 3, 6)], "weight")) == "1-2:5 2-3:6"
    assert edges_of(as_graph(nx.to_dict_of_dicts(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])))) == "0-1 0-1 1-2"
