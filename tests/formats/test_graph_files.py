"""The formats that declare their graphs."""

import networkx as nx
import numpy as np
import pytest
import scipy
from sample_files import GRAPHS

import halves
from halves.formats import as_graph

UNMEASURED = "edges", "csv", "pajek", "smiles", "adjlist", "lgl", "dl"
MARKET = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("p 3\ne 1 2\n", "1-2"),
        ("p sp 3 2\nn 1 s\na 1 2 9\na 3 2 9\n", "1>2 3>2"),
        ("p edge 3 2\ne 1 2\na 2 3\n", "1>2 2>1 2>3"),
        ("p edge 3 1\ne 1 2\ne 2 1\n", "1-2"),
        ("c PACE\np tw 3 2\n1 2\n2 3\n", "1-2 2-3"),
        ("4 2\n\n3\n% a comment\n2 4\n3\n", "2-3 3-4"),
        ("3 2 110 2\n1 7 7 2\n1 7 7 1 3\n1 7 7 2\n", "1-2 2-3"),
        (MARKET + "coordinate real general\n3 3 3\n1 2 1.5\n2 1 1.5\n2 3 0.0\n", "1-2"),
        (MARKET + "coordinate real general\n2 2 2\n1 2 1\n2 1 2\n", "1>2 2>1"),
        (MARKET + "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", "1>2 2>1"),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges :1\n2 3 1 c Blue\n3 3\n", "1>2 2>3 3>2 3>3"),
        ("*vertices 3\n*arcs\n*edgeslist\n1 2 3\n2\n", "1-2 1-3"),
        ("*Vertices 2\n1 a\n2 b\n*Matrix\n0 1\n1 0\n", "a-b"),
        ("*Vertices 3 1\n*Matrix\n1 1\n", "1-2 1-3"),
        ('*Network n\n*Vertices 2\n1 "a"\n2 "a"\n*Arcs\n7: 2 1\n*Partition p\n*Vertices 2\n1\n1\n', "2>1"),
        ('graph [ node [ id 1 label "&#233;]" ] edge [ source 1 target 1 ] directed 1 ]', "é]>é]"),
        ("graph [ multigraph 1 node [ id 1 ] node [ id 2 ]" + " edge [ source 1 target 2 ]" * 2 + " ]", "1-2 1-2"),
        (
            '\n<g:graphml><g:graph edgedefault="directed"><g:node id="a"><g:data><g:edge/></g:data></g:node>'
            '<g:edge source="a" target="b"/><g:edge source="b" target="c" directed="false"/></g:graph></g:graphml>',
            "a>b b>c c>b",
        ),
        (
            '<gexf><graph defaultedgetype="directed"><edge source="a" target="b"/>'
            '<edge source="b" target="c" type="mutual"/></graph></gexf>',
            "a>b b>c c>b",
        ),
        ("&BP?\n", "0>1 1>2"),
        ('/* x */ strict DiGraph "G" { a:p:n->{b "c" + "d"}->e [label=<<b>x -- y</b>>]; k=v }', "a>b a>cd b>e cd>e"),
        ("graph { subgraph s { 1--2 } subgraph s { -3.5 } x -- subgraph s {} // y -- z\n}", "-3.5-x 1-2 1-x 2-x"),
        ('digraph{a,b->"\\"c";node[shape=box]}', 'a>"c b>"c'),
        ("dl n=3 format=nodelist1 labels embedded data:\nann bob cy\nBob Ann\n", "ann>bob ann>cy bob>ann"),
        ("DL N = 3, FORMAT = LOWERHALF\nDIAGONAL ABSENT\nLABELS:\na,b\nc\nDATA:\n1\n0 1\n", "a-b b-c"),
        ("dl nr=1 nc=2\nrow labels:\na\ncolumn labels embedded\ndata:\nx y\n1 1\n", "a-x a-y"),
        ("dl n=2\nlabels embedded\ndata:\na b\nb 1 0\na 0 1\n", "a-b"),
        ("# a\nb 2\nc 3\n# b\nc 4\n", "a-b a-c b-c"),
        ("a 2\nb {}\nc {}\nb 1\na {}\nc 0\n", "a>b a>c b>a"),
        (MARKET + "coordinate pattern general\n2 2 3\n1 2\n2 1\n1 2\n", "1-2"),
        ("% sym positive\n1 2 2\n2 3\n", "1-2 1-2 2-3"),
    ],
)
def test_dialects(read, content, edges):
    assert read(content) == edges


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g", "p edge 3 4\ne 1 2\ne 2 3\n", "line 1: the header announces 4 edges, but the file has 2"),
        ("g", "p edge 3 1\ne 1 2\ne 2 3\n", "line 1: the header announces 1 edges"),
        ("g", "p edge 3 1\ne 1 4\n", "line 2: expected a vertex from 1 to 3, but found '4'"),
        ("g", "p edge 3 1\ne 1 2\nt 1 0\n", "line 3: expected a vertex"),
        ("g", "p edge 3 1\ne 1 2\nq 1\n", "line 3: unexpected line"),
        ("g", "e 1 2\ne 2 3\n", "line 1: .* must start with"),
        ("g.graph", "3 2\n2\n1 3\n", "line 3: vertex 2 has the neighbour 3"),
        ("g.graph", "2 2\n2\n1\n", "announces 2 edges"),
        ("g.graph", "2 1\n2\n1\n1\n", "line 4: .* one more"),
        ("g", MARKET + "coordinate pattern general\n2 3 1\n1 2\n", "square.*--two-mode"),
        ("g", MARKET + "coordinate complex general\n2 2 1\n1 2 0 1\n", "'complex' is not supported"),
        ("g", "*Vertices 2\n1 a\n", "cut off"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", "line 3: expected a vertex"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3: no node has the id '2'"),
        ("g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node"),
        ("g", "<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: <hyperedge>"),
        ("g", "<graphml><graph/>\n<graph/></graphml>", "line 2: .* second graph"),
        ("g", '<graphml><graph edgedefault="both"/></graphml>', "edgedefault must be"),
        ("g", "graph {\na -> b }", "line 2: expected `--`"),
        ("g", "digraph { a -> b [dir=none] }", "--directed or --undirected"),
        ("g", "graph { a } graph { b }", "second graph"),
        ("g", "dl n=2 format=edgelist1 data:\n1 3\n", "line 2: '3' is not among the 2 vertices"),
        ("g.sif", "a pp b\nc pp\n", "line 2: expected"),
        ("g.alist", "2 2\n1 1\n1 1\n1 1\n1\n2\n2\n1\n", "different matrices"),
        ("g", "% sym positive\n1 2 99999999999\n", "limit"),
        ("g.g6", "Cx?\n", "4 vertices take 1 letters"),
        ("g.g6", "Cx\nCx\n", "more than one graph"),
    ],
)
def test_faults_are_named(read, name, content, message):
    with pytest.raises(halves.InputError, match=message):
        read(content, name)


@pytest.mark.parametrize("key", [key for key in GRAPHS if key[0] not in UNMEASURED], ids=str)
def test_a_file_that_declares_its_extent_is_refused_if_cut_off(read, key):
    content = GRAPHS[key]
    with pytest.raises(halves.InputError, match=r"line \d"):
        read(":~?" if key[0] == "sparse6" else content[: len(content) * 5 // 6 - 1], f"g.{key[1]}")


def test_repeats_that_a_format_defines(read):
    assert read(MARKET + "coordinate integer symmetric\n3 3 4\n2 1 2\n2 1 3\n3 1 1\n3 1 -1\n", weight=True) == "1-2:5"
    assert read("% sym positive\n1 2 2\n", weight=True) == "1-2:2"
    gexf = """<gexf><graph><attributes class="edge"><attribute id="0" title="Weight"/></attributes>
    <edge source="a" target="b" weight="2"><attvalues><attvalue for="0" value="2.0" end="5"/>
    <attvalue for="0" value="{}" startopen="5"/></attvalues></edge></graph></gexf>"""
    assert read(gexf.format(2), weight=True) == "a-b:2"
    with pytest.raises(halves.InputError, match="different at different times"):
        read(gexf.format(3), weight=True)


def test_xml_opens_no_other_file(saved, read):
    other = saved("b", "other.txt").as_uri()
    body = '<graphml><graph><node id="a&e;">&e;</node></graph></graphml>'
    for doctype in f'[<!ENTITY e SYSTEM "{other}">]', f'SYSTEM "{other}"', '[<!ENTITY e "b">]':
        with pytest.raises(halves.InputError, match="entities are not supported"):
            read(f"<!DOCTYPE graphml {doctype}>{body}")


def test_icgca_question_is_only_a_default(saved):
    graph = halves.read_graph(saved(GRAPHS["dimacs", "col"]))
    assert (graph.source, graph.target, graph.max_length) == ("1", "4", 3)
    assert halves.count_paths(graph, 1) == 4


def test_isolated_vertices_are_kept(saved):
    assert halves.read_graph(saved("4 1\n2\n1\n\n\n", "g.graph")).labels == ["1", "2", "3", "4"]
    labels = halves.read_graph(saved("p edge 90000000 0\n")).labels
    assert (len(labels), labels[-1], list(labels[1:3])) == (90_000_000, "90000000", ["2", "3"])


def test_symmetric_storage_gives_both_arcs(read):
    assert read("2 1\n2\n1\n", "g.graph", directed=True) == "1>2 2>1"
    assert read("2 1\n2\n1\n", "g.graph", multigraph=True) == "1-2"
    assert read("p edge 2 1\ne 2 1\n", directed=True) == "2>1"


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, edges_of, write, kind):
    rng, graph = np.random.default_rng(2), kind()
    for tail, head, weight in rng.integers(1, 9, (40, 3)).tolist():
        graph.add_edge(f"é <{tail}>", f"é <{head}>", weight=weight / 4)
    write(graph, tmp_path / "graph")
    found = halves.read_graph(tmp_path / "graph", weight=True, multigraph=True)
    assert edges_of(found) == edges_of(as_graph(graph, "weight"))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("sign", [0, 1, -1])
def test_what_scipy_writes(tmp_path, dense, sign):
    matrix = np.random.default_rng(3).integers(0, 3, (7, 7))
    matrix = matrix + sign * matrix.T
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix if dense else scipy.sparse.coo_array(matrix))
    graph, found = halves.read_graph(tmp_path / "m.mtx", weight=True), np.zeros_like(matrix)
    found[graph.tails, graph.heads] = graph.weights
    assert graph.directed == (sign != 1)
    assert (found if graph.directed else np.maximum(found, found.T)).tolist() == matrix.tolist()


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_six_bit_formats(saved, edges_of, encode):
    orders = [1, 2, 3, 4, 8, 16, 17, 62, 63, 64]
    graphs = [nx.gnm_random_graph(order, size, seed=size) for order in orders for size in (0, 1, 2, 3, 5, 40)]
    found = halves.read_graphs(saved(b"".join(map(encode, graphs))))
    assert [(len(graph.labels), edges_of(graph)) for graph in found] == [
        (len(g), edges_of(as_graph(g))) for g in graphs
    ]


def test_sparse6_keeps_parallel_edges(read):
    assert read(nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (1, 1)]))) == "0-1 0-1 1-1"


@pytest.mark.parametrize(
    "content",
    [
        "CCCCCC hexane\nC1CC open\nc1ccccc1 benzene\n",
        "SMILES Name\n[H]CCCCCC\thexane\nC(C)(C)(C)(C)C five\nc1ccccc1 benzene\n",
        'name,smiles\nhexane,CCCCCC\nnone,\n"benzene",c1ccccc1\n',
    ],
)
def test_a_bad_record_does_not_stop_the_rest(saved, content):
    hexane, error, benzene = halves.read_graphs(saved(content))
    assert (hexane.name, halves.path_counts(hexane)) == ("hexane", [6, 5, 4, 3, 2, 1])
    assert (benzene.name, halves.count_paths(benzene, 2, weight="order")) == ("benzene", 6 * 1.5**2)
    assert isinstance(error, halves.InputError)
    assert "record 2, line" in str(error)


def test_sdf_records(saved):
    whole = GRAPHS["sdf", "sdf"]
    named, nameless, error = halves.read_graphs(saved(whole + whole.removeprefix("paw") + whole[:90]))
    assert (named.name, nameless.name, len(nameless.tails)) == ("paw", None, 4)
    assert "record 3, line 34" in str(error)
