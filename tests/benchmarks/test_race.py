"""The race's harness: it compares answers and keeps its limits. No time is judged."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


def script(name, *words):
    return subprocess.run([sys.executable, BENCHMARKS / name, *words], capture_output=True, text=True, check=False)


def test_tools_agree_on_a_published_network_that_was_converted(tmp_path):
    petersen = nx.relabel_nodes(nx.petersen_graph(), "team {}".format)
    nx.write_gml(petersen, tmp_path / "football.gml")
    filled = script("data.py", tmp_path)
    assert "made/power.edges needs power.gml" in filled.stdout, filled.stderr
    assert "football" not in filled.stdout
    tools = ["halves", "igraph", "rustworkx", "networkx"]
    done = script("race.py", tmp_path, "--limit", "60", "--only", "football paths, k = 2.", "--tools", *tools)
    assert done.returncode == 0, done.stderr
    *_, row = done.stdout.splitlines()
    assert (row.count(" MB"), row.split("|")[-2]) == (len(tools), " 30 ")


def test_every_input_of_the_benchmarks_is_generated_or_has_a_source(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    data, page = import_module("data"), (BENCHMARKS.parent / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    texts = " ".join(file.read_text(encoding="utf-8") for file in BENCHMARKS.glob("*.*"))
    made = set(re.findall(r"\b(?:made|large)/[\w-]+\.\w+", texts))
    assert "made/grid-8.edges" in made
    assert made <= {*(f"made/{name}" for name in data.GENERATED), *data.PUBLISHED}
    assert [name for name in data.PUBLISHED.values() if f"`{name}`" not in page] == []


def test_different_answers_end_a_benchmark(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    with pytest.raises(SystemExit, match="the answers differ"):
        import_module("measure").agree("2", "3")


@pytest.mark.parametrize(
    ("program", "limits", "failure"),
    [
        ("import signal; signal.pause()", {"seconds": 0.05}, "out of time"),
        ("import signal; held = b'x' * 10**8; signal.pause()", {"memory": 5e7, "seconds": 60}, "out of memory"),
        ("print(1); raise SystemExit('broken')", {}, "failed with status 1: broken"),
    ],
)
def test_a_stopped_run_has_no_answer(monkeypatch, program, limits, failure):
    monkeypatch.syspath_prepend(BENCHMARKS)
    measure = import_module("measure")
    result = measure.run([sys.executable, "-c", program], measure.Limits(**limits))
    assert (result.answer, result.failure) == ("", failure)
