import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import networkx as nx
import pytest
import toys

import halves
from halves.cli.signals import Terminated, terminable

HALVES = [sys.executable, "-m", "halves"]
ENDLESS = "paths wide.edges -k 12 --method search --threads 1"


@pytest.fixture
def _wide(run):
    nx.write_edgelist(nx.gnm_random_graph(60, 400, seed=1), "wide.edges", data=False)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("paths missing.edges", "missing.edges"),
        ("paths .", "."),
        ("paths", "FILE"),
        ("trees kite.edges", "trees"),
        ("paths kite.edges --fast", "--fast"),
        ("paths kite.edges -k ten", "ten"),
        ("paths kite.edges -k -1", "-k: must not be negative"),
        ("paths kite.edges -k 1 --up-to 2", "not both"),
        ("paths kite.edges --source z", "'z' is not a vertex"),
        ("paths kite.edges --at-most 1 --per pair", "--per"),
        ("cycles kite.edges --per pair", "pair"),
        ("paths kite.edges --method guess", "guess"),
        ("paths kite.edges --format doc", "doc"),
        ("paths kite.edges --threads 0", "threads"),
        ("paths kite.edges --memory-limit much", "much"),
        ("paths kite.edges --time-limit 0", "time limit"),
        ("paths kite.edges --checkpoint kite.edges", "kite.edges is not a checkpoint"),
        ("paths kite.edges --checkpoint nowhere/file", "nowhere/file"),
        ("paths kite.edges --scheduler=", "address"),
        ("paths kite.edges -k 2 --plot a.png", "--plot"),
        ("paths kite.edges --plot a.doc", "a.doc"),
        ("paths many.g6 --plot a.png", "--plot"),
        ("matchings kite.edges --directed", "undirected"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line, cause):
    status, out, err = run(line, "--quiet")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.usefixtures("_wide")
@pytest.mark.parametrize(("flag", "cause"), [("--time-limit 0.2", "time limit"), ("--memory-limit 1MB", "too low")])
def test_a_limit_gives_status_3_and_no_count(run, flag, cause):
    status, out, err = run(f"{ENDLESS} {flag}")
    assert (status, out) == (3, "")
    assert cause in err


def test_the_time_limit_covers_reading(run, monkeypatch):
    monkeypatch.setattr(halves, "read_graphs", lambda *_: time.sleep(100))
    assert run("paths kite.edges --time-limit 1ms") == (
        3,
        "",
        "halves: the time limit was reached while reading or planning\n",
    )


@pytest.mark.usefixtures("_wide")
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_the_count_and_says_how_to_resume(run, number, status):
    toys.meanwhile(toys.counting_threads, lambda: os.kill(os.getpid(), number))
    ended = run(f"{ENDLESS} --checkpoint saved")
    assert ended[:2] == (status, "")
    assert ended.err.endswith("ed; the same count resumes from saved\n")


@pytest.mark.filterwarnings("default")
def test_a_warning_is_a_plain_line(run, monkeypatch):
    monkeypatch.setattr(halves.Plan, "run", lambda _: warnings.warn("this will take days", stacklevel=1) or 7)
    assert run("paths kite.edges -k 2 --quiet") == (0, "7\n", "halves: this will take days\n")


def test_a_closed_pipe_ends_the_command_in_silence(run):
    command = [*HALVES, "paths", "kite.edges", "--up-to", "100000", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"1\t5\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_no_standard_output_is_an_error(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert run("paths kite.edges") == (2, "", "halves: standard output is closed\n")


def test_a_trivial_count_imports_nothing_heavy(run):
    script = "import sys, halves.cli; halves.cli.main(['paths', 'kite.edges']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"rich", "networkx", "scipy", "distributed", "matplotlib", "pandas", "logging"} & set(loaded)


def test_every_public_name_is_found_on_first_use():
    assert [getattr(halves, name).__name__ for name in halves.__all__] == halves.__all__
    assert not hasattr(halves, "count_trees")


def test_the_manual_has_every_flag_of_the_help(run):
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text()
    assert "Exit status" in run("").out
    for command in ["paths", "packings", "info"]:
        flags = {word.strip(".,;") for word in run(f"{command} --help").out.split() if word.startswith("--")}
        assert "--format" in flags
        assert not [flag for flag in flags if flag not in manual]


def test_a_second_sigterm_does_not_cut_the_clean_up_short():
    cleaned = []

    def count():
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGTERM)
            cleaned.append(True)

    with pytest.raises(Terminated), terminable():
        count()
    assert cleaned
