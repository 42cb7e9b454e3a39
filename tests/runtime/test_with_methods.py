"""Checkpoints and clocks, through the public functions."""

import os
import subprocess
import sys
import time

import pytest

import halves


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
