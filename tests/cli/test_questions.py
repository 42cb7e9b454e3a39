import json
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ("paths kite.edges -k 1 --source b --target a --target c", "2"),
        ("paths kite.edges --total --source b --target d --through a --through c", "2"),
        ("paths kite.edges -k 2 --avoid a", "1"),
        ("cycles kite.edges --total --through-edge a c", "2"),
        ("cycles kite.edges --total --chordless", "2"),
        ("matchings kite.edges -k 1 --through a", "3"),
        ("paths weighted.csv --total --weight --cost cost --max-cost 11.5", "5"),
        ("paths question.col --total --target 1 --target 3", "4"),
        ("paths kite.edges -k 1 --source b --per vertex", "vertex,1\na,1\nb,2\nc,1\nd,0"),
        ("paths kite.edges --at-most 6", "1\t5\n2\t6\n3\t6"),
        ("covers family.sets --at-most 2", "2"),
        ("cycles many.g6 --total --through 0", "1\t1\n2\t6\n3\t0"),
        ("paths kite.edges -k 2 --source b --target d --avoid a --sample 2", "b\tc\td\nb\tc\td"),
        ("matchings kite.edges -k 2 --through-edge a b --sample 1", "a b\tc d"),
        ("paths kite.edges -k 3 --estimate", "exactly 6"),
        ("cycles kite.edges --estimate", "1\texactly 0\n2\texactly 0\n3\texactly 2\n4\texactly 1"),
    ],
)
def test_answers(run, line, output):
    assert run(line)[:2] == (0, f"{output}\n")


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("p q r | x y\np q x y:A\np r x:A y\np x:B\nq x:A\nr y:B\n", 1),
        ("p q | x\np x:A\nq x:A\nq x:B\nq x:A\n", 2),
        ("2|a b\na\na\na b\nb\n", 3),
        ("// a dialect\na[1:2] b\na\na\na b\nb\n", 6),
    ],
)
def test_colours_and_multiplicities_in_files(run, content, count):
    Path("puzzle.dlx").write_text(content)
    assert run("covers puzzle.dlx").out == f"{count}\n"
    assert run("packings puzzle.dlx -k 1").status == run("disjoint-sum puzzle.dlx").status == 2


def test_members_of_other_colours_are_distinct(run):
    Path("puzzle.dlx").write_text("p q | x\np x:A\np x:A\nq x:B\nq x:A\n")
    assert run("covers puzzle.dlx --distinct").out == "1\n"


def test_json_has_the_new_arguments(run):
    counted = json.loads(run("paths weighted.csv -k 1 --through a --cost cost --max-cost 5.5 --at-most 9 --json").out)
    asked = {"through": ["a"], "cost": "cost", "max_cost": "5.5", "at_most": 9}
    assert (counted["question"].items() >= asked.items(), counted["count"]) == (True, "1")
    sampled = json.loads(run("covers family.sets --sample 40 --seed 1 --json").out)
    assert (sampled["question"]["sample"], sampled["question"]["seed"]) == (40, 1)
    assert set(map(tuple, sampled["samples"])) == {(0, 2), (1, 3), (2, 4)}
    estimated = json.loads(run("cycles kite.edges -k 3 --estimate --json").out)["estimate"]
    assert estimated == {"value": "2", "low": "2", "high": "2", "exact": True, "reliable": True}


@pytest.mark.parametrize("command", ["paths", "cycles", "matchings"])
def test_a_sample_is_drawn_on_its_graph(run, command):
    assert run(f"{command} kite.edges --through b --sample 1 --seed 0 --plot sample.svg").status == 0
    assert ">b</text>" in Path("sample.svg").read_text()
    assert "in kite.edges, through b" in Path("sample.svg").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("paths kite.edges --through z", "'z' is not a vertex"),
        ("paths kite.edges --max-cost 3", "--cost and --max-cost"),
        ("paths weighted.csv --cost cost --max-cost far", "must be a number"),
        ("paths weighted.csv --cost cost --max-cost nan", "0 or more"),
        ("paths weighted.csv --cost km --max-cost 3", "--cost one of"),
        ("paths kite.edges --per vertex --estimate", "--per"),
        ("paths kite.edges --sample 1 --estimate", "not allowed with"),
        ("paths kite.edges --seed 1", "--seed goes with"),
        ("cycles kite.edges -k 2 --sample 1", "nothing to sample"),
        ("packings family.sets --sample 1 --plot a.png", "--plot"),
        ("paths many.g6 --estimate", "holds several"),
    ],
)
def test_bad_questions(run, line, words):
    ended = run(line, "--quiet")
    assert (ended.status, ended.out, words in ended.err) == (2, "", True), ended.err
