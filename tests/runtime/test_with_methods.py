"""Every method's jobs can be saved, resumed and sent to another process."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import networkx as nx
import pytest

import halves
from halves.methods import METHODS
from halves.runtime import checkpoint_file

TRIPLES = list(combinations(range(9), 3))[::2]
COUNTS = {
    "Paths": (halves.path_counts, nx.frucht_graph(), 5),
    "Cycles": (halves.cycle_counts, nx.frucht_graph(), 7),
    "Packings": (halves.packing_counts, TRIPLES, 3),
    "Covers": (halves.count_exact_covers, TRIPLES),
    "DisjointPairs": (halves.disjoint_sum, TRIPLES, TRIPLES[1:]),
    "PathCensus": (halves.path_census, nx.frucht_graph(), 5),
    "CycleCensus": (halves.cycle_census, nx.frucht_graph(), 7),
}


@pytest.mark.parametrize(("method", "kind"), [(name, kind) for name in METHODS for kind in METHODS[name]])
@pytest.mark.usefixtures("digests_without_floats")
def test_a_second_run_finds_the_first_ones_work(method, kind, tmp_path):
    def count(**options):
        function, *arguments = COUNTS[kind]
        result = function(*arguments, method=method, **options)
        return result.counts.tolist() if isinstance(result, halves.Census) else result

    expected, path = count(), tmp_path / "checkpoint"
    with ThreadPoolExecutor(2) as pool:
        assert count(executor=pool, checkpoint=path) == expected
    saved = path.read_bytes()
    assert checkpoint_file.read(path).jobs
    assert count(executor=pool, checkpoint=path, threads=3, memory_limit="20MB") == expected  # the pool is shut
    assert path.read_bytes() == saved


def test_sets_of_text_are_the_same_question_in_another_process(tmp_path):
    """Python orders such a set differently in each process."""
    sets = "[set(word) for word in 'quick brown fox jumps over the lazy dog'.split()]"
    script = f"import halves; print(halves.count_packings({sets}, 2, checkpoint={str(tmp_path / 'checkpoint')!r}))"
    for seed in "12":
        assert (
            subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
            == b"20\n"
        )


@pytest.mark.parametrize(
    ("call", "expected"),
    [((halves.count_paths, [(0, 1), (1, 2), (2, 3)], 2), 2), ((halves.disjoint_sum, {"a": 1j}, {"b": 2}), 2j)],
)
def test_the_clock_stands_still_while_a_plan_waits(call, expected, monkeypatch):
    plan, clock = halves.explain(*call, time_limit="1h"), time.monotonic
    for hours in 2, 4:
        monkeypatch.setattr(time, "monotonic", lambda hours=hours: clock() + 3600 * hours)
        assert plan.run() == expected
