import csv
import io
import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import halves
from halves.cli import records
from halves.model.numbers import digits


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("paths kite.edges -k 2", "8\n"),
        ("paths kite.edges -k 0", "4\n"),
        (f"paths kite.edges -k {10**30}", "0\n"),
        ("paths kite.edges", "1\t5\n2\t8\n3\t6\n"),
        ("paths kite.edges --up-to 4", "1\t5\n2\t8\n3\t6\n4\t0\n"),
        ("paths kite.edges --up-to 0 --total", "0\n"),
        ("paths kite.edges --up-to 2 --total", "13\n"),
        ("paths kite.edges --total", "19\n"),
        ("paths kite.edges --source b --target d", "1\t0\n2\t2\n3\t2\n"),
        ("paths kite.edges --directed -k 3", "4\n"),
        ("paths question.col --total", "2\n"),
        ("paths question.col -k 3", "2\n"),
        ("paths question.col --target 3", "1\t1\n2\t1\n"),
        ("paths weighted.csv -k 2 --weight", "6\n"),
        ("paths weighted.csv --weight -k 2", "6\n"),
        ("paths weighted.csv --weight cost -k 2", "35\n"),
        ("cycles kite.edges", "1\t0\n2\t0\n3\t2\n4\t1\n"),
        ("cycles question.col --total", "3\n"),
        ("matchings kite.edges", "0\t1\n1\t5\n2\t2\n"),
        ("matchings kite.edges --total", "8\n"),
        ("packings family.sets", "0\t1\n1\t5\n2\t3\n"),
        ("packings family.sets -k 2 --distinct", "2\n"),
        ("covers family.sets", "3\n"),
        ("disjoint-sum family.sets", "6\n"),
        ("disjoint-sum family.sets --quiet kite.edges", "5\n"),
        ("cycles kite.edges --per vertex -k 3", "vertex,3\na,2\nb,1\nc,2\nd,1\n"),
        ("paths weighted.csv --per start --total", "start,total\na,2\nb,2\nc,2\n"),
        ("paths many.g6 -k 2", "1\t3\n2\t12\n3\t2\n"),
        ("cycles many.g6 --up-to 4", "1\t0\t0\t1\t0\n2\t0\t0\t4\t3\n3\t0\t0\t0\t0\n"),
        ("paths many.g6 -k 1 --source 0", "1\t2\n2\t3\n3\t1\n"),
    ],
)
def test_standard_output_holds_the_result_alone(run, line, expected):
    assert run(line)[:2] == (0, expected)


def test_one_line_says_what_was_read_unless_quiet(run):
    [line] = run("paths kite.edges -k 2").err.splitlines()
    assert "4 vertices, 5 edges, undirected" in line
    assert "from the file: source 2, target 4, up to 2" in run("paths question.col").err
    assert run("paths question.col --quiet").err == ""


def test_standard_input_is_read_once(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a b\nc\n")))
    assert run("disjoint-sum -").out == "2\n"


def test_json_carries_the_question_the_method_and_counts_as_strings(run):
    assert json.loads(run("paths kite.edges --up-to 2 --source b --method search --json").out) == {
        "version": halves.__version__,
        "question": {"count": "paths", "up_to": 2, "source": "b", "files": ["kite.edges"]},
        "method": "search",
        "engine": "search/backtracking",
        "counts": {"1": "2", "2": "4"},
    }
    pairs = json.loads(run("paths weighted.csv -k 2 --per pair --json").out)
    assert (pairs["keys"], pairs["counts"]["2"][0]) == (["a", "b", "c"], ["0", "0", "1"])


def test_a_count_of_over_4300_digits_prints(run):
    Path("heavy.edges").write_text("".join(f"{n} {n + 1} {10**500}\n" for n in range(9)))
    assert run("paths heavy.edges -k 9 --weight").out == "1" + "0" * 4500 + "\n"
    assert digits(Fraction(-1, 10**4500)) == "-1/1" + "0" * 4500


def test_a_terminal_gets_a_table(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    Path("heavy.edges").write_text("a b 1000\nb c 2000\n")
    assert run("paths heavy.edges --weight").out == "length      count\n     1      3,000\n     2  2,000,000\n"


def test_explain_names_the_method_and_does_not_count(run, monkeypatch):
    monkeypatch.delattr(halves.Plan, "run")
    plan = halves.explain(halves.count_paths, halves.read_graph("kite.edges"), 3, method="search")
    assert run("paths kite.edges -k 3 --method search --explain").out.split()[0] == str(plan).split()[0]
    assert json.loads(run("paths kite.edges -k 3 --explain --json").out)["predicted_seconds"] >= 0


@pytest.mark.parametrize("at_once", [1, 2, 100])
def test_a_bad_record_is_reported_by_number_and_the_rest_go_on(run, monkeypatch, at_once):
    monkeypatch.setattr(records, "GRAPHS_AT_ONCE", at_once)
    Path("some.g6").write_text("Bw\nC\nCh\n")
    status, out, err = run("paths some.g6 -k 2")
    assert (status, out) == (2, "1\t3\n3\t2\n")
    assert "record 2" in err
    assert "1 of 3 records" in err
    document = json.loads(run("paths some.g6 -k 2 --source 3 --json").out)
    assert [(graph["record"], graph["count"]) for graph in document["graphs"]] == [(3, "1")]
    assert [error["record"] for error in document["errors"]] == [1, 2]


def test_a_census_of_many_graphs_is_one_table(run):
    rows = list(csv.reader(io.StringIO(run("cycles many.g6 --per vertex").out)))
    assert rows[0] == ["graph", "vertex", "1", "2", "3", "4"]
    assert [len(rows), rows[1], rows[4]] == [12, ["1", "0", "0", "0", "1", "0"], ["2", "0", "0", "0", "3", "3"]]


def test_labels_stay_text(run):
    label = "[red]\x1b[2J\x9b"
    Path("odd.json").write_text(json.dumps({"incidences": [{"edge": 1, "node": label}]}))
    Path("odd.csv").write_text("source,target\n=1+1,[/b]\n")
    assert r"[red]\x1b[2J\x9b" in run("info odd.json").out
    assert json.loads(run("info odd.json --json").out)["first_labels"] == [label]
    assert run("paths odd.csv -k 1 --per edge").out == "source,target,1\n'=1+1,[/b],1\n"
    for ended in [run("paths odd.csv --source", label), run("paths", label), run("paths odd.csv", f"--{label}")]:
        assert "[red]" in ended.err
        assert ended.err.replace("\n", "").isprintable()


def test_info(run):
    graph, family = (json.loads(run(f"info {file} --json").out) for file in ["question.col", "family.sets"])
    assert graph.items() >= {"vertices": 4, "edges": 5, "largest_degree": 3, "max_length": 2, "source": "2"}.items()
    assert family.items() >= {"sets": 5, "elements": 4, "largest_set": 2}.items()
    assert "directed:        no\n" in run("info kite.edges").out
    assert [line.split("\t")[0] for line in run("info many.g6").out.splitlines()] == ["1", "2", "3"]


def test_a_plot_comes_beside_the_counts(run):
    pytest.importorskip("matplotlib")
    assert run("paths kite.edges --plot counts.svg").out == "1\t5\n2\t8\n3\t6\n"
    assert "Paths in kite.edges" in Path("counts.svg").read_text()


def test_a_census_of_a_length_that_cannot_fit_needs_no_room(run):
    vast = 10**20
    assert run(f"paths kite.edges --per vertex -k {vast}").out == f"vertex,{vast}\na,0\nb,0\nc,0\nd,0\n"
    assert run(f"cycles kite.edges --per vertex --total --up-to {vast}").out == "vertex,total\na,3\nb,2\nc,3\nd,2\n"
    assert run("cycles kite.edges --per vertex -k 4").out == "vertex,4\na,1\nb,1\nc,1\nd,1\n"
    assert run(f"paths many.g6 --per start -k {vast}").out.endswith("3,3,0\n")
    assert "add --total" in run(f"paths kite.edges --up-to {vast}").err


@pytest.mark.parametrize("command", ["paths", "packings"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<!DOCTYPE html>\n<html>\n<body>Not found</body></html>\n", "HTML"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:abc\nsize 123\n", "Git LFS"),
    ],
)
def test_a_failed_download_is_not_counted(run, tmp_path, command, text, cause):
    (tmp_path / "data.txt").write_text(text)
    status, out, err = run(f"{command} data.txt")
    assert (status, out) == (2, "")
    assert cause in err


def test_a_float_result_out_of_range_is_one_line(run, tmp_path):
    (tmp_path / "heavy.edges").write_text("1 2 1e200\n2 3 1e200\n3 4 0.5\n")
    status, out, err = run("paths heavy.edges --weight --quiet")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "outside the range of a float" in err


def test_a_trivial_graph_file_is_not_taken_for_an_edge_list(run, tmp_path):
    (tmp_path / "data.tgf").write_text("1 Ann\n2 Bo\n#\n1 2\n")
    status, out, err = run("paths data.tgf")
    assert (status, out) == (2, "")
    assert "Trivial Graph Format" in err


def test_a_quoted_name_is_no_formula(run):
    Path("m.smi").write_text('CC "=2+2"\nCCC "=1"+1\n')
    assert run("paths m.smi -k 1").out == "'=2+2\t1\n'\"=1\"+1\t2\n"
