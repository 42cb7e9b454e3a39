"""Archives, workbooks, Parquet, arrays and JSON."""

import io
import json
import sys
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy

import halves
from halves.formats import as_graph, limits

EDGES = [["source", "target", "km"], ["a", "b", 0.1], ["b", "c", 2]]


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def written(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


def test_a_zip_gives_its_one_data_file(read):
    extras = {"net/README": "x y", "__MACOSX/net/._a.sif": "\0", "net/.DS_Store": "\0", "net/about.html": "<html>"}
    assert read(zipped(extras | {"net/a.sif": "a pp b c\n"})) == "a-b a-c"
    assert read(zipped({"book.xlsx": workbook(one=EDGES, two=[[1, 2]])}), part="two") == "1-2"
    both = zipped({"d/one.txt": "1 2\n", "d/two.txt": "3 4\n"})
    assert read(both, part="two.txt") == "3-4"
    with pytest.raises(halves.InputError, match=r"give --part one of 'd/one.txt', 'd/two.txt'"):
        read(both)
    with pytest.raises(halves.InputError, match="has no part 'one'"):
        read("1 2\n", part="one")


def test_workbooks(read):
    titled = [[], [None, "My roads"], [], *([None, *row] for row in EDGES)]
    assert read(workbook(roads=titled, Notes=[["by me"]]), weight=True) == "a-b:0.1 b-c:2"
    assert read(workbook(Nodes=[["id"], ["a"]], Edges=EDGES)) == "a-b b-c"
    assert read(workbook(pasted=[["1,2"], ["2,3"]])) == "1-2 2-3"
    assert read(workbook(m=[[None, "a", "b"], ["a", False, True], ["b", False, False]])) == "a>b"
    for content, message in [
        (workbook(one=EDGES, two=EDGES), "--part one of 'one', 'two'"),
        (workbook(one=[[1, "=A1+1"]]), "no saved value"),
        (workbook(one=[*EDGES, ["c"]]), "sheet 'one', line 4"),
        (workbook(), "no sheet with data"),
        (workbook(one=EDGES)[:-30], "damaged or cut off"),
    ]:
        with pytest.raises(halves.InputError, match=message):
            read(content)


def test_parquet(read, saved, monkeypatch):
    frame = pd.DataFrame(EDGES[1:], columns=EDGES[0])
    assert read(frame.to_parquet(), weight="km") == read(frame.set_index("source").to_parquet(), weight="km")
    lists = pd.DataFrame({"name": ["P", "Q"], "members": [[1, 2], []]}).to_parquet()
    assert list(halves.read_sets(saved(lists))) == [{"1", "2"}, set()]
    content = frame.to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(halves.InputError, match=r"halves\[parquet\]"):
        read(content)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_sparse_matrices(read, edges_of, layout):
    matrix = np.random.default_rng(1).integers(0, 3, (6, 6)) * np.tri(6, k=1, dtype=int)
    content = written(scipy.sparse.save_npz, scipy.sparse.coo_array(matrix).asformat(layout))
    assert read(content, weight=True) == edges_of(as_graph(matrix, True))
    assert read(content, weight=True, two_mode=True) == edges_of(halves.from_biadjacency(matrix, weight=True))


def test_arrays_are_never_unpickled(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    array = np.array([[Trap(), 1]], object)
    for content in written(np.save, array), written(np.savez, array):
        with pytest.raises(halves.InputError, match="pickled"):
            read(content)
    assert not (tmp_path / "sprung").exists()


def test_limits_hold_in_containers(read, monkeypatch):
    claim = written(np.save, np.eye(9)).replace(b"(9, 9), }" + b" " * 12, b"(9999999, 9999999), }")
    with pytest.raises(halves.InputError, match="announces the shape"):
        read(claim)
    monkeypatch.setattr(limits, "FREE_SWELLING", 2**16)
    constant = pd.DataFrame({"source": [1] * 10**6, "target": 2})
    for content in (
        zipped({"a": "1 2\n" * 10**6}),
        written(np.savez_compressed, np.zeros((999, 999))),
        constant.to_parquet(),
    ):
        with pytest.raises(halves.InputError, match="unpacks to over"):
            read(content)
    monkeypatch.setattr(limits, "MOST_IMPLIED", 100)
    with pytest.raises(halves.InputError, match="more cells than the limit"):
        read(workbook(wide=[[1, 2], {"XFD": 1}]))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("form", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
def test_json_of_networkx(saved, edges_of, kind, form):
    graph = kind()
    graph.add_node("lone")
    graph.add_weighted_edges_from(np.random.default_rng(5).integers(1, 6, (20, 3)).tolist())
    found = halves.read_graph(saved(json.dumps(form(graph))), weight=True)
    assert (edges_of(found), len(found.labels)) == (edges_of(as_graph(graph, "weight")), len(graph))


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 2}]}', "a-b:2"),
        ('[{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b", "weight": 2}}]', "a-b:2"),
        (
            '{"graph": {"directed": true, "nodes": {"a": {}}, "edges": [{"source": "a", "target": "b", "w": 2}]}}',
            "a>b:2",
        ),
        ('{"directed": true, "name": "g", "edges": [["a", "b", 2]]}', "a>b:2"),
        ('{"a": {"b": 2}, "b": {"a": 2}}', "a-b:2"),
        ('{"src": ["a", "b"], "dst": ["b", "c"], "km": [2, 3]}', "a-b:2 b-c:3"),
    ],
)
def test_other_json(read, content, edges):
    assert read(content, weight=True) == edges


def test_json_keeps_what_it_declares(saved):
    family = halves.read_sets(saved('{"universe": [1, 2, 3, 4], "secondary": [2], "sets": [[1, 2], [3]]}'))
    assert (family.labels, family.secondary, halves.count_exact_covers(family)) == (["1", "2", "3", "4"], {1}, 0)
