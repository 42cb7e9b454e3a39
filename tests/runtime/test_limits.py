"""The limits hold before the first slice and after the last."""

import json
import subprocess
import sys
import warnings

import networkx as nx
import pytest

import halves
from halves.cli import main
from halves.runtime import limits, machine

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems don't enforce these limits")


def command(*words, before=""):
    line = ["bash", "-c", f'{before} exec "$@"', "-", sys.executable, "-m", "halves", *map(str, words)]
    return subprocess.run(line, capture_output=True, text=True, timeout=300)


@pytest.fixture
def network(tmp_path):
    nx.write_edgelist(nx.gnm_random_graph(60, 300, seed=1), tmp_path / "network.edges", data=False)
    return tmp_path / "network.edges"


@linux_only
@pytest.mark.parametrize("limit", ["-v 700000", "-d 200000"])
def test_many_threads_under_a_ulimit(network, limit):
    done = command("paths", network, "-k", 9, "--threads", 32, "--quiet", before=f"ulimit {limit};")
    assert (done.stderr, int(done.stdout)) == ("", halves.count_paths(halves.read_graph(network), 9))


@linux_only
def test_the_command_holds_reading_to_the_memory_limit(tmp_path):
    (tmp_path / "long.edges").write_text("".join(f"v{vertex} w{vertex}\n" for vertex in range(700_000)))
    done = command("paths", tmp_path / "long.edges", "-k", 1, "--memory-limit", "60MB")
    assert (done.returncode, done.stderr) == (3, "halves: the memory ran out while reading or planning\n")


@pytest.mark.parametrize("count", [halves.path_counts, halves.cycle_counts, halves.matching_counts])
def test_a_hopeless_count_warns_before_it_makes_a_slice(count, monkeypatch):
    monkeypatch.setattr(halves.methods.engine.Engine, "job", None)
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match=r"years.* k = \d+ would take"):
        count(nx.random_regular_graph(8, 600, seed=1))


def test_planning_stops_at_the_time_limit():
    with pytest.raises(halves.LimitError, match="time limit was reached while shrinking"):
        halves.explain(halves.path_counts, nx.petersen_graph(), time_limit=1e-9)


def test_planning_stops_at_the_memory_limit(monkeypatch):
    monkeypatch.setattr(limits, "_LOOK_INTERVAL", 0)
    monkeypatch.setattr(limits, "held_memory", lambda: 10**12)
    with pytest.raises(halves.LimitError, match="memory limit was reached while"):
        halves.explain(halves.path_counts, nx.petersen_graph(), memory_limit=machine.held_memory() + 10**9)


@pytest.mark.parametrize(
    "flags", [["-k", "3"], ["--up-to", "3"], ["-k", "3", "--json"], ["-k", "3", "--per", "vertex"]]
)
def test_counts_of_over_4300_digits_are_printed(tmp_path, capsys, flags):
    weight = "1" + "0" * 2000
    (tmp_path / "heavy.csv").write_text(
        "source,target,weight\n" + "".join(f"{u},{v},{weight}\n" for u, v in ["ab", "bc", "cd"])
    )
    assert main(["paths", str(tmp_path / "heavy.csv"), "--weight", "weight", *flags]) == 0
    assert "1" + "0" * 6000 in capsys.readouterr().out


def test_huge_numbers_appear_in_messages():
    huge, line = 10**5000, [(0, 1), (1, 2)]
    for keywords in [{"k": -huge}, {"k": range(0, 3, huge)}, {"k": 1, "threads": -huge}, {"k": 1, "time_limit": -huge}]:
        with pytest.raises(ValueError, match="must"):
            halves.count_paths(line, **keywords)
    assert halves.count_paths(line, 1, memory_limit=huge, time_limit=huge) == 2
    census = halves.path_census(nx.Graph([(0, 1, {"w": huge})]), 1, weight="w")
    assert "1" + "0" * 5000 in repr(census)


def test_a_census_as_json_is_the_same_in_pieces(network, capsys, monkeypatch):
    monkeypatch.setattr("halves.cli.report._TEXTS_AT_ONCE", 6)
    assert main(["paths", str(network), "--up-to", "2", "--per", "pair", "--json"]) == 0
    expected = halves.path_census(halves.read_graph(network), 2, per="pair").counts[1:].astype(str).tolist()
    assert list(json.loads(capsys.readouterr().out)["counts"].values()) == expected
