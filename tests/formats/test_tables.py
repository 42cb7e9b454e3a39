"""Edge lists, CSV and matrices as people save them."""

import csv
import io
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import halves
from halves.formats.text.cells import Cells, Dialect
from halves.formats.text.document import Text

PAW = "1-2 1-3 2-3 3-4"
NAMED = "Ann Lee-Bob Ray Ann Lee-Cy Bob Ray-Cy Cy-Di"


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n3 1\n3 4",
        "  1   2 \n\n2\t3\n \n3 1 # a remark\n% note\n3 4\n",
        "1\t2\n2\t3\n3\t1\n3 4\n",
        "1\t\t2\n2\t\t3\n3\t\t1\n3\t\t4\n",
        "1, 2\n2, 3\n3, 1\n3, 4\n",
        "1|2\n2|3\n3|1\n3|4\n",
        "1,2,\n2,3,\n,,\n3,1,\n3,4,\n",
        ",1,2\n,2,3\n,3,1\n,3,4\n",
        "1 2 0,5\n2 3 1,5\n3 1 2,5\n3 4 1,5\n",
        "1 2\t5\n2 3\t5\n3 1\t6\n3 4\t7\n",
        "1 2\n2 3 0.5\n3 1\n3 4 2\n",
        "1 2 {}\n2 3 {'weight': 4, 'a': 'b c'}\n3 1 {}\n3 4 {}\n",
        "1 -- 2\n2 -- 3\n3 -- 1\n3 -- 4\n",
        "1,2,x;y\n2,3,x;z\n3,1,y;z\n3,4,x;y\n",
        "sep=;\nfrom;to\n1;2\n2;3\n3;1\n3;4\n",
        "left right\n1 2\n2 3\n3 1\n3 4\n",
        "A network from here to there\n\n1 2\n2 3\n3 1\n3 4\n",
        "My network\nleft right\n1 2\n2 3\n3 1\n3 4\n",
        "Nodes: 4\n1 2\n2 3\n3 1\n3 4\n",
        "https://example.org/data\n# Nodes: 4 Edges: 4\n1 2\n2 3\n3 1\n3 4\n",
        "4 4 4\n1 2\n2 3\n3 1\n3 4\n",
        "4 4\n1 2 9\n2 3 9\n3 1 9\n3 4 9\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,1\n3,3,4\n",
        "Unnamed: 0,a,b\n0,1,2\n1,2,3\n5,3,1\n7,3,4\n",
        '"from" "to"\n"1" 1 2\n"2" 2 3\n"3" 3 1\n"4" 3 4\n',
        "w,v,u\n7,1,2\n7,2,3\n7,3,1\n7,3,4\n",
        "# weight,source,target\n7,1,2\n7,2,3\n7,3,1\n7,3,4\n",
        "```text\n1 2\n2 3\n3 1\n3 4\n```\n",
        "1\xa02\n2\xa03\n3\xa01\n3\xa04\n",
        "1 2\n2 1\n2 3\n3 2\n3 1\n1 3\n3 4\n4 3\n",
        "1 2\n2 3\n#2 4\n3 1\n3 4\n",
    ],
)
def test_numbered_vertices(read, content):
    assert read(content) == PAW


@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee,Bob Ray\nBob Ray,Cy\nCy,Ann Lee\nCy,Di\n",
        "Ann Lee\tBob Ray\nBob Ray\tCy\nCy\tAnn Lee\nCy\tDi\n",
        '"Ann Lee" "Bob Ray"\n"Bob Ray" Cy\nCy "Ann Lee"\nCy Di\n',
        'Friends\n\n"Source" ; "Target"\n" Ann Lee ";Bob Ray\nBob Ray;Cy\nCy;Ann Lee\nCy;Di\n',
        "Exported,2020-01-01\nNote,Target,Source\nx,Ann Lee,Bob Ray\n,Bob Ray,Cy\ny,Cy,Ann Lee\nz,Cy,Di\n",
        "who,whom,days\nAnn Lee,Bob Ray,1\nBob Ray,Cy,2\nCy,Ann Lee,3\nCy,Di,4\n",
        "0,Ann Lee,Bob Ray\n1,Bob Ray,Cy\n2,Cy,Ann Lee\n3,Cy,Di\n",
        "node1,node2\nAnn Lee,Bob Ray\nBob Ray,Cy\nCy,Ann Lee\nCy,Di\n",
        'source,target,note\nAnn Lee,Bob Ray,"two\nlines"\nBob Ray,Cy,"a ""b"""\nCy,Ann Lee,\nCy,Di,\n',
    ],
)
def test_named_vertices(read, content):
    assert read(content) == NAMED


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("007 7\n7 NA\nNA 7.0\n", "007-7 7-NA 7.0-NA"),
        ("a b\nc d\n", "a-b c-d"),
        ("c d\ne f\np q\n", "c-d e-f p-q"),
        ("C N\nC O\n", "C-N C-O"),
        ("alice bob\n", "alice-bob"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("s 1\n1 2\n2 t\n", "1-2 1-s 2-t"),
        ("source a\na target\nsource target\n", "a-source a-target source-target"),
        ("0,0 0,1\n0,1 1,1\n", "0,0-0,1 0,1-1,1"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("#a #b\n#b c\nc #a\n# a comment\n", "#a-#b #a-c #b-c"),
        ("source,target\n#tag,ann\nann,bob\n", "#tag-ann ann-bob"),
        ("#a #b\n#b #c\n", "#a-#b #b-#c"),
        ("%C3%85land\tOslo\nOslo\tRome\n", "%C3%85land-Oslo Oslo-Rome"),
        ("#my trips\nOslo Rome\n#Oslo Bern\nRome Bern\n", "Bern-Rome Oslo-Rome"),
        ("a b 5\nc d\nd e\n", "a-b c-d d-e"),
        ("0 1 2\n1 2 3\n0 2 5\n", "0-1 0-2 1-2"),
        ("1 -> 2\n2 -> 3\n", "1>2 2>3"),
        ("# Directed graph\n1 2\n2 1\n", "1>2 2>1"),
        ("% asym unweighted\n1 2\n", "1>2"),
        ("% sym positive\n1 2\n1 2\n", "1-2 1-2"),
        ("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n", "L1-R1 L1-R2 L2-R1"),
        ("Target,Source,Type\na,b,Directed\nb,c,Undirected\n", "b>a b>c c>b"),
        ("0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2"),
        ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", "a>b b>c"),
        (",a,b,c\na,0,2,\nb,2,0,1\nc,,1,0\n", "a-b b-c"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1 1-2"),
    ],
)
def test_tables_that_could_mislead(read, content, edges):
    assert read(content) == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n3\n4 5\n", "line 2: '3' does not have the two ends"),
        ("source,target\na,b\nb,\n", "line 3: .* does not have the two ends"),
        ("source,target\na,b\nLee, Ann,b\n", "line 3: .* has 3 cells"),
        ("1 2 5\n2 3 5\n3 4 5\n4 1", "line 4: .* cut off"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quotation mark is never closed"),
        ("person,friend\nann,bob\nbob,cy\n", "line 1: .*--header.*--no-header"),
        ("4 3\n3 2\n1 2\n1 3\n", "line 1: .*--header.*--no-header"),
        ("0 2 3\n2 0 4\n3 4 0\n", "--format matrix.*--format edges"),
        (",0,1\n0,5,6\n1,6,7\n", "--format matrix.*--format edges"),
        ("Ann Lee Bob Ray\nBob Ray Ann Day\n", "--ends 1 3.*--ends 2 4"),
        ("Rome Paris\nParis New York\nRome Oslo\n", "line 2: .* needs quotes"),
        ("1 2 3 4\n2 3\n3 4\n4 5\n", "line 1"),
        ("1 2;\n2 3;\n", "punctuation"),
        ("source,target\nid,id\n1,2\n2,3\n3,1\n", "line 2: .* second header"),
        ("target,weight\na,1\nb,2\n", "looks like a value"),
        ("0,5,6\n1,5,7\n2,6,7\n3,7,8\n4,8,5\n", "--ends 1 2.*--ends 2 3"),
        ("source,target\na,b\nsource,target\nb,c\n", "line 3: .* repeats the header"),
        ("source,target\na,b\n#a,c\n", "line 3: '#a' may start a comment or an edge"),
        ("1,2\n#N/A,3\n", "line 2: .* spreadsheet error"),
        ("# Nodes: 4 Edges: 4\n1 2\n2 3\n", "line 1: the header announces 4 edges, but the file has 2"),
        ("% sym unweighted\n% 1 3 3\n1 2\n2 3\n", "line 2: the header announces 1 edges"),
        ("a b\nfrom to\nb c\n", "line 2: .*--header.*--no-header"),
        ("some lines of prose\nthat end\n", "line 1"),
        ("source,target\n", "no edges"),
        ("<!DOCTYPE html>\n<html lang=en>\n", "HTML"),
    ],
)
def test_doubts_and_faults_are_named(read, content, message):
    with pytest.raises(halves.InputError, match=message):
        read(content)


def test_flags_settle_doubts(read):
    assert read("person,friend\nann,bob\n", header=True) == "ann-bob"
    assert read("person,friend\nann,bob\n", header=False) == "ann-bob friend-person"
    assert read("4 3\n1 2\n2 3\n1 3\n", header=True) == "1-2 1-3 2-3"
    assert read("4 3\n1 2\n2 3\n1 3\n", header=False) == PAW
    assert read("0 2 3\n2 0 4\n3 4 0\n", format="matrix", weight=True) == "0-1:2 0-2:3 1-2:4"
    assert read("0 2 3\n2 0 4\n3 4 0\n", format="edges") == "0-2 3-4"


def test_direction_and_repeats(read):
    content = "1 2\n2 1\n1 2\n2 2\n"
    assert read(content) == "1-2 2-2"
    assert read(content, directed=True) == "1>2 2>1 2>2"
    assert read(content, multigraph=True) == "1-2 1-2 1-2 2-2"
    assert read("# Directed graph\n" + content, directed=False) == "1-2 2-2"


def test_summary(saved):
    graph = halves.read_graph(saved("# Directed graph\nBob bob\nbob Bob\nBob bob\nbob bob\n"))
    assert graph.summary() == (
        "snap: 2 vertices, 3 arcs, directed, 1 loop, 1 repeat merged; "
        "every arc has its reverse: --undirected makes each pair one edge; "
        "the labels 'Bob' and 'bob' look alike but are kept apart"
    )


@pytest.mark.parametrize(
    ("words", "values"),
    [
        (["2", "-0.5", "1/3", "1e3"], [2, -0.5, Fraction(1, 3), 1000.0]),
        (["1,5", "1.234,5", "1 000", "2,125"], [1.5, 1234.5, 1000, 2.125]),
        (["1,234", "2.5", "1,000,000.5"], [1234, 2.5, 1000000.5]),
        (["1.234", "7"], [1.234, 7]),
        (["1" + "0" * 5000], [10**5000]),
    ],
    ids=["plain", "decimal comma", "thousands comma", "point", "long"],
)
def test_weights_keep_their_kind(saved, words, values):
    content = "from;to;cost\n" + "".join(f"a;b{index};{word}\n" for index, word in enumerate(words))
    weights = halves.read_graph(saved(content), weight=True).weights
    assert [(type(weight), weight) for weight in weights] == [(type(value), value) for value in values]


@pytest.mark.parametrize("word", ["", "nan", "inf", "n/a", "1e999", "1e-999", "1/0", "1,234", "1_0"])
def test_bad_weights_matter_only_when_asked(read, word):
    content = f"from;to;weight\na;b;1\nb;c;{word}\n"
    assert read(content) == "a-b b-c"
    with pytest.raises(halves.InputError, match=r"line 3: the weight of the edge \('b', 'c'\)"):
        read(content, weight="weight")


def test_choice_of_weights(read):
    content = "source,target,cost,time\na,b,2,3\nb,a,2,4\n"
    assert read(content, weight="Cost") == "a-b:2"
    assert read(content, weight="time", multigraph=True) == "a-b:3 a-b:4"
    assert read("1 2 5 6\n2 3 7 8\n", weight="4") == "1-2:6 2-3:8"
    for weight, message in (True, "one of 'cost', 'time'"), ("size", "nothing is called"), ("time", "line 3.*was 3"):
        with pytest.raises(halves.InputError, match=message):
            read(content, weight=weight)
    with pytest.raises(halves.InputError, match="has none"):
        read("1 2\n", weight=True)


def test_a_count_can_ask_for_weights_after_the_file_is_gone(saved):
    path = saved("source,target,cost\na,b,2\nb,c,3\n")
    graph, weighted = halves.read_graph(path), halves.read_graph(path, weight="cost")
    path.unlink()
    assert halves.count_paths(graph, 2) == 1
    assert halves.count_paths(graph, 2, weight="cost") == halves.count_paths(weighted, 2) == 6


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.les_miserables_graph()], ids=["numbers", "names"])
def test_what_networkx_and_pandas_write(tmp_path, edges_of, graph):
    frame, path = nx.to_pandas_edgelist(graph), tmp_path / "graph"
    expected = edges_of(halves.formats.as_graph(graph, "weight"))
    for write in (
        lambda: nx.write_edgelist(graph, path),
        lambda: nx.write_edgelist(graph, path, delimiter=","),
        lambda: nx.write_weighted_edgelist(graph, path),
        lambda: frame.to_csv(path),
        lambda: frame.to_csv(path, sep="\t", index=False, header=False),
        lambda: frame[["weight", "target", "source"]].to_csv(path, sep=";", quoting=csv.QUOTE_ALL),
        lambda: nx.to_pandas_adjacency(graph, dtype=int).to_csv(path),
    ):
        write()
        assert edges_of(halves.read_graph(path, weight=True)) == expected


def test_matrices_that_numpy_and_pandas_write(tmp_path, edges_of):
    matrix, path = nx.to_numpy_array(nx.gnp_random_graph(210, 0.05, seed=1, directed=True)), tmp_path / "matrix"
    for write in lambda: np.savetxt(path, matrix), lambda: pd.DataFrame(matrix).to_csv(path):
        write()
        assert edges_of(halves.read_graph(path)) == edges_of(halves.formats.as_graph(matrix))


def test_a_long_list_matches_a_plain_reading(saved):
    ends = np.random.default_rng(1).integers(0, 3000, (70_000, 2)).tolist()
    rows = [tuple(f"{'a long label ' * (end % 2)}{end}" for end in pair) for pair in ends]
    graph = halves.read_graph(saved("".join(f"{tail},{head}\n" for tail, head in rows)), directed=True)
    found = [(graph.labels[tail], graph.labels[head]) for tail, head in zip(graph.tails, graph.heads, strict=True)]
    assert found == list(dict.fromkeys(rows))


@given(st.lists(st.lists(st.text('ab,"\n é', min_size=1).map(lambda cell: f"x{cell}x"), min_size=1)))
def test_cells_agree_with_the_csv_module(rows):
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    assert Cells(Text("", file.getvalue().encode()), Dialect(",")).rows() == rows


def test_decimals_can_be_exact(saved):
    graph = halves.read_graph(saved("source,target,km,weight\na,b,0.1,2\nb,c,1e-3,3\n"), weight=True)
    assert halves.formats.as_graph(graph, "km", exact=True).weights == [Fraction(1, 10), Fraction(1, 1000)]
