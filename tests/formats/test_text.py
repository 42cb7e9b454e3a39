"""What holds for every format: encodings, compression, detection, limits, and no fault but InputError."""

import bz2
import gzip
import io
import lzma
import pickle
import random
import subprocess
import sys
import tracemalloc

import pytest
from sample_files import FAMILIES, GRAPHS

import halves
from halves.formats import limits, read_any

SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: (text + "\n \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


@pytest.mark.parametrize(("format", "suffix"), GRAPHS)
def test_graphs_however_saved(saved, format, suffix):
    for saving, save in SAVINGS.items():
        for name in f"g.{suffix.upper()}", "nameless":
            graph = halves.read_graph(saved(save(GRAPHS[format, suffix]), name))
            assert graph.summary().partition("; each")[0] == f"{format}: 4 vertices, 4 edges, undirected", saving
    assert halves.path_counts(graph) == [4, 4, 5, 2]
    if format not in ("snap", "adjlist", "graph6", "sparse6", "smiles", "sdf"):
        assert halves.count_paths(pickle.loads(pickle.dumps(graph)), 3, weight=True) == 5 * 6 * 8 + 5 * 7 * 8


@pytest.mark.parametrize(("format", "suffix"), FAMILIES)
def test_families_however_saved(saved, format, suffix):
    for saving, save in SAVINGS.items():
        for name in f"f.{suffix.upper()}", "nameless":
            family = halves.read_sets(saved(save(FAMILIES[format, suffix]), name))
            assert list(family) == [set("12"), set("234"), set("4")], saving
            assert family.summary().startswith(f"{format}: 3 sets, 4 elements")
    assert list(read_any(saved(FAMILIES[format, suffix], "nameless"))) == list(family)


def test_standard_input(monkeypatch, edges_of):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"p edge 2 1\na 2 1\n"))))
    assert edges_of(halves.read_graph("-")) == "2>1"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zoë", "José", "Müller"]),
        ("cp1251", ["Москва", "Санкт-Петербург", "Новосибирск"]),
        ("cp932", ["東京のソフトウェア", "大阪の表示について", "これは京都です"]),
    ],
)
def test_code_pages(saved, encoding, names):
    content = "source,target\n{0},{1}\n{1},{2}\n".format(*names)
    graph = halves.read_graph(saved(content.encode(encoding)))
    assert graph.labels == names
    assert f"read as {encoding}" in graph.summary()


def test_one_name_in_three_spellings_is_one_vertex(read):
    assert read("a é\n".encode() + "é b\n".encode("cp1252") + "e\u0301 c\n".encode()) == "a-é b-é c-é"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"1 2\n2 \x003\n", "line 2: .* binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"PK\3\4rest", "zip archive"),
        (bytes(257) + b"ustar", "tar archive"),
        ("1 2\n2 3".encode("utf-16")[:-1], "line 2: .* cut off"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-12], "cut off"),
        (lzma.compress(b"1 2\n", preset=0)[:30] + bytes(40), "damaged"),
    ],
    ids=range(8),
)
def test_what_is_not_text(read, content, message):
    with pytest.raises(halves.InputError, match=f"input.txt.*{message}"):
        read(content)


def test_bad_calls(tmp_path, saved):
    with pytest.raises(halves.InputError, match="absent: no such file"):
        halves.read_graph(tmp_path / "absent")
    with pytest.raises(halves.InputError, match="directory"):
        halves.read_sets(tmp_path)
    with pytest.raises(ValueError, match="unknown format 'svg'; choose from graphml"):
        halves.read_graph(saved("1 2"), format="svg")
    with pytest.raises(TypeError, match="directed must be True or False"):
        halves.read_graph(saved("1 2"), directed="no")
    with pytest.raises(halves.InputError, match="holds a set family"):
        halves.read_graph(saved(FAMILIES["pace", "hgr"]))
    with pytest.raises(halves.InputError, match="holds a graph"):
        halves.read_sets(saved(GRAPHS["gml", "gml"]))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.col", "p edge 99999999999 0\n"),
        ("g.col", "p edge 90000000 99999999999\ne 1 2\n"),
        ("g.graph", "90000000 1\n2\n1\n"),
        ("g.mtx", "%%MatrixMarket matrix array real general\n90000000 90000000\n1\n"),
        ("g.net", "*Vertices 90000000\n*Matrix\n1\n"),
        ("g.s6", ":~~~~~~~~\n"),
        ("g.g6", "~~??~~~~??\n"),
        ("f.hgr", "99999999999 90000000 10\n1 2\n"),
        ("g.gml", "graph [ " + "a [ " * 10_000),
        ("g.graphml", "<graphml>" + "<a>" * 10_000),
        ("g.dot", "graph " + "{" * 10_000),
        ("g.txt", "[" * 10_000),
        ("g.dl", "dl n=90000000 data:\n1\n"),
        ("f.json", '{"incidences": ' + "[" * 100_000),
    ],
    ids=range(14),
)
def test_claims_and_nesting_are_refused_in_little_memory(saved, name, content):
    reader = halves.read_sets if name.startswith("f") else halves.read_graph
    tracemalloc.start()
    try:
        with pytest.raises(halves.InputError, match=r"limit|announces|take|nested"):
            reader(saved(content, name))
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_size_limits(monkeypatch, read):
    content = b"1 2\n" * 2**19
    monkeypatch.setattr(limits, "FREE_SWELLING", 2**20)
    with pytest.raises(halves.InputError, match="unpacks to over"):
        read(gzip.compress(content))
    monkeypatch.setattr(limits, "LONGEST_ROW", 9)
    assert read("1 2\n1234 5678\n") == "1-2 1234-5678"
    with pytest.raises(halves.InputError, match="line 2: the line is longer"):
        read("1 2\n1234 56789\n")
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    with pytest.raises(halves.InputError, match="larger than the limit"):
        read(content)


def test_reading_imports_no_other_library(saved):
    paths = [
        str(saved(content, f"{key[0]}.{key[1]}")) for key, content in GRAPHS.items() if key[0] not in ("sdf", "smiles")
    ]
    script = (
        f"import sys, halves; [halves.read_graph(path) for path in {paths}]; halves.count_paths([(1, 2)], 1);"
        "print({'networkx', 'scipy', 'pandas', 'igraph', 'rustworkx', 'rdkit'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


FUZZ_ROUNDS = 40
SPLINTERS = [*(bytes([byte]) for byte in b'\n\n\t ,;"#%*|[]{}()<>&:/\\-.~?019e\xff'), "²".encode(), b"9" * 19, b"9" * 9]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        end = rng.choice([start, start + 1, start + rng.randrange(12), start + rng.randrange(len(data) + 1)])
        data = data[:start] + rng.choice([b"", rng.choice(SPLINTERS), data[other : other + 12]]) + data[end:]
    return data


@pytest.mark.parametrize(("format", "suffix"), [*GRAPHS, *FAMILIES])
def test_fuzz(saved, format, suffix):
    """A damaged file gives a sound result or a one-line InputError that names it."""
    rng = random.Random(format)
    for _ in range(FUZZ_ROUNDS):
        path = saved(mutated((GRAPHS | FAMILIES)[format, suffix].encode(), rng), rng.choice([f"x.{suffix}", "x"]))
        options = {"weight": rng.random() < 0.3, "header": rng.choice([None, None, True, False])}
        options["format"] = rng.choice([None, None, {"sparse6": "graph6", "printed": "json"}.get(format, format)])
        try:
            found = (halves.read_graph if (format, suffix) in GRAPHS else halves.read_sets)(path, **options)
        except halves.InputError as error:
            found = error
        if isinstance(found, halves.InputError):
            assert str(found).startswith(str(path))
            assert "\n" not in str(found)
            continue
        used = [*found.tails, *found.heads] if isinstance(found, halves.Graph) else found.members.items
        assert all(0 <= index < len(found.labels) for index in used)
        assert (found.weights is not None) == options["weight"]
        assert "\n" not in found.summary()


def test_vertices_that_are_only_claimed_take_no_memory(saved):
    graph = halves.read_graph(saved("p edge 99000000 3\ne 1 2\ne 2 3\ne 3 7\n"))
    family = halves.read_sets(saved("p hs 99000000 2\n1 2\n3 4\n"))
    halves.path_counts([(0, 1)]), halves.matching_counts([(0, 1)])  # for their imports
    tracemalloc.start()
    try:
        assert halves.path_counts(graph) == [99_000_000, 3, 2, 1]
        assert halves.path_counts(graph, source="7", avoid=["1", "88"]) == [1, 1, 1]
        assert halves.path_counts(graph, source="88") == [1]
        assert halves.sample(halves.count_paths, graph, 3, source="7") == [["7", "3", "2", "1"]]
        assert (halves.matching_counts(graph), halves.count_matchings(graph, 1, through=["88"])) == ([1, 3, 1], 0)
        assert (halves.packing_counts(family), halves.count_exact_covers(family)) == ([1, 2, 1], 0)
        assert tracemalloc.get_traced_memory()[1] < 3 * 10**7
    finally:
        tracemalloc.stop()
