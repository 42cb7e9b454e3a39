import errno
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import toys
from hypothesis import given, settings
from hypothesis import strategies as st

import halves
from halves.model.problems import Sizes
from halves.runtime import checkpoint, checkpoint_file
from halves.runtime.checkpoint_file import Entry, Saved, Stage
from halves.runtime.digest import digest
from halves.runtime.runner import Label, Runner
from halves.runtime.settings import settings_of
from halves.runtime.tally import Finished

HERE = Path(__file__).parent


@pytest.fixture
def path(tmp_path):
    return tmp_path / "count.checkpoint"


def slices_saved(path):
    saved = checkpoint_file.read(path)
    return sum(job.finished.slices.bit_count() for job in saved.entries.values()) if saved else 0


def interrupted(job, path, **options):
    """Runs a job on one thread until its fourth slice."""

    class Calls(list):
        def append(self, key):
            if key == 3:
                raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(toys, "calls", Calls())
        with pytest.raises(KeyboardInterrupt) as caught:
            toys.run(job, checkpoint=path, threads=1, **options)
    toys.calls.clear()
    return caught.value


@pytest.mark.parametrize("seconds", [1e-6, 1.0])
def test_a_resumed_count_does_only_what_is_left(path, seconds):
    job = toys.job(toys.powers, seconds=seconds)
    assert interrupted(job, path).__notes__ == [f"the same count resumes from {path}"]
    for _ in range(2):
        assert toys.run(job, checkpoint=path, threads=3, memory_limit="1GB") == toys.sum_of_powers(8)
        assert sorted(toys.calls) == [3, 4, 5, 6, 7]
    assert os.listdir(path.parent) == [path.name]


def test_a_count_resumes_after_kill_9(path, tmp_path):
    script = f"import toys; toys.run(toys.gated_job({str(tmp_path)!r}, 5), checkpoint={str(path)!r}, threads=2)"
    with subprocess.Popen([sys.executable, "-c", script], cwd=HERE.parent) as process:
        try:
            toys.wait_until(lambda: slices_saved(path) == 5)
        finally:
            process.kill()
    (tmp_path / "go").touch()
    toys.calls.clear()
    assert toys.run(toys.gated_job(tmp_path, 5), checkpoint=path, threads=1) == toys.sum_of_powers(8)
    assert toys.calls == [5, 6, 7]


def test_a_time_limit_saves_every_job_so_far(path, tmp_path):
    def count(**options):
        with Runner(settings_of({"checkpoint": path, **options}), toys.QUESTION, 12) as runner:
            jobs = {"first": toys.job(toys.powers, 4), "second": toys.gated_job(tmp_path, 0)}
            return [runner.run(job, Label(1, name)).tolist() for name, job in jobs.items()]

    while slices_saved(path) < 4:
        with pytest.raises(halves.LimitError):
            count(time_limit=0.1)
    (tmp_path / "go").touch()
    toys.calls.clear()
    assert count() == [toys.sum_of_powers(4), toys.sum_of_powers(8)]
    assert len(toys.calls) == 8


def test_work_by_another_method_is_kept_but_not_used(path):
    count = partial(halves.count_paths, nx.petersen_graph(), 5, checkpoint=path)
    assert count(method="search") == 180
    with pytest.warns(UserWarning, match="another method or release"):
        assert count(method="halves") == 180
    assert [entry.has_work for entry in checkpoint_file.read(path).entries.values()] == [True, True]


def test_the_checkpoint_of_another_question_is_refused_and_untouched(path):
    graph = nx.petersen_graph()
    assert halves.count_paths(graph, 3, checkpoint=path) == 60
    before = path.read_bytes()
    for other in [
        partial(halves.count_paths, graph, 4),
        partial(halves.count_paths, graph, 3, source=0),
        partial(halves.count_cycles, graph, 3),
        partial(halves.count_paths, nx.circular_ladder_graph(5), 3),
    ]:
        with pytest.raises(halves.InputError, match=r"count\.checkpoint is the checkpoint of another question"):
            other(checkpoint=path)
    assert path.read_bytes() == before


def test_any_damage_is_refused_and_untouched(path):
    interrupted(toys.job(toys.powers), path)
    good = path.read_bytes()
    flipped = [good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :] for at in range(len(good))]
    for bad in [*flipped, *(good[:end] for end in range(0, len(good), 7)), good + b"\n", b"1 2\n2 3\n"]:
        path.write_bytes(bad)
        with pytest.raises(halves.InputError, match=r"count\.checkpoint is .* left as it is"):
            toys.run(toys.job(toys.powers), checkpoint=path)
        assert path.read_bytes() == bad


def test_a_later_format_is_named(path):
    path.write_bytes(b"halves checkpoint 99\n")
    with pytest.raises(halves.InputError, match="format 99"):
        toys.run(toys.job(toys.powers), checkpoint=path)


def test_a_name_that_cannot_be_written_fails_at_once(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere/count'"):
        toys.run(toys.job(toys.spin), checkpoint=tmp_path / "nowhere" / "count")
    with pytest.raises(halves.InputError, match="not a regular file"):
        toys.run(toys.job(toys.spin), checkpoint=tmp_path)


@pytest.mark.parametrize("from_the_start", [True, False])
def test_a_full_disk_loses_neither_the_count_nor_the_last_checkpoint(path, monkeypatch, from_the_start):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if not from_the_start:
        interrupted(toys.job(toys.powers), path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(UserWarning, match="No space left") as caught:
        assert toys.run(toys.job(toys.powers), checkpoint=path) == toys.sum_of_powers(8)
    assert len(caught) == 1
    assert (slices_saved(path), len(os.listdir(path.parent))) == ((0, 0) if from_the_start else (3, 1))


@pytest.mark.parametrize("existing", [False, True])
def test_a_file_in_use_is_refused_before_and_after_it_is_replaced(path, existing):
    if existing:
        interrupted(toys.job(toys.powers), path)
    with Runner(settings_of({"checkpoint": path}), toys.QUESTION, 1) as runner:
        for name in "ab":
            with ThreadPoolExecutor(1) as other, pytest.raises(halves.InputError, match="in use by another run"):
                other.submit(toys.run, toys.job(toys.powers), checkpoint=path).result()
            runner.run(toys.job(toys.powers), Label(1, name))
            runner._checkpoint.save()
    assert toys.run(toys.job(toys.powers), checkpoint=path) == toys.sum_of_powers(8)


def test_of_runs_that_start_together_only_one_gets_the_file(path):
    def enter(_):
        together.wait()
        try:
            with Runner(settings_of({"checkpoint": path}), toys.QUESTION, 1):
                together.wait()
                return True
        except halves.InputError:
            together.wait()
            return False

    together = threading.Barrier(4)
    for _ in range(20):
        with ThreadPoolExecutor(4) as pool:
            assert sum(pool.map(enter, range(4))) == 1
        path.unlink()


def staged(key, control, midway):
    """Adds up 1 to 9, a stage at a time."""
    state = midway.restore() or [np.zeros(2, np.int64)]
    for stage in range(state[0][0] + 1, 10):
        toys.calls.append(stage)
        state[0] += 1, stage
        midway.reached(lambda: state)
    return state[0][1:].astype(object)


def test_a_slice_resumes_from_its_last_stage(path, monkeypatch):
    monkeypatch.setattr(checkpoint, "time", SimpleNamespace(monotonic=count(step=1000).__next__, thread_time=float))
    monkeypatch.setattr(checkpoint.Checkpoint, "_due", property(lambda _: 0, lambda *_: None), raising=False)
    job = replace(toys.job(None, 1, threaded=True), count_in_stages=staged)
    interrupted(job, path)
    assert toys.run(job, checkpoint=path) == [45]
    assert toys.calls == [3, 4, 5, 6, 7, 8, 9]
    assert [entry.stage for entry in checkpoint_file.read(path).entries.values()] == [None]


@settings(max_examples=25)
@given(
    st.lists(st.integers(0, 2**64 - 1)).map(partial(np.array, dtype=np.uint64))
    | st.lists(st.integers() | st.sampled_from([127, 128, -128, -129, 7**9000])).map(partial(np.array, dtype=object)),
    st.integers(1, 2**17 - 1),
)
def test_sums_are_read_as_they_were_written(tmp_path_factory, sums, finished):
    path = tmp_path_factory.getbasetemp() / "round-trip"
    plan = {
        "plain": [1, None, "x"],
        "nested": {"table": np.arange(6, dtype=np.int32).reshape(2, 3)},
        "none": np.ones(0),
    }
    entries = {"a": Entry({}, 3), "b": Entry(plan, 17, Finished(finished, sums), Stage(4, [np.array([True])]))}
    with path.open("wb") as file:
        checkpoint_file.write(file, Saved("question", entries))
    found = checkpoint_file.read(path).entries
    assert found["a"] == entries["a"]
    assert repr((found["b"].plan, found["b"].stage)) == repr((plan, entries["b"].stage))
    assert found["b"].finished.slices == finished
    assert (found["b"].finished.sums.dtype, found["b"].finished.sums.tolist()) == (sums.dtype, sums.tolist())


def test_values_that_differ_in_anything_have_different_digests():
    values = [np.arange(4), np.arange(4).reshape(2, 2), [0, 1, 2, 3], [[0, 1], [2, 3]], [[0], [1, 2, 3]], 1, 1.0, "1"]
    values += [b"1", None, Sizes(1, 2), Sizes(1, 2, True), np.array([2**70])]
    assert len(set(map(digest, values))) == len(values)


def test_digests_ignore_the_layout_of_arrays():
    assert digest(np.arange(8, dtype=">i4")[::2]) == digest(np.array([0, 2, 4, 6]))


def test_a_checkpoint_of_format_1_is_read_whole():
    (entry,) = checkpoint_file.read(HERE / "format-1-toy.checkpoint").entries.values()
    assert (entry.slices, entry.finished.slices, entry.finished.sums.tolist()) == (8, 0b111, toys.sum_of_powers(3))


def test_a_real_checkpoint_of_format_1_is_known_as_its_questions(path):
    path.write_bytes((HERE / "format-1-petersen.checkpoint").read_bytes())
    # It is older than the release, and names no method, so nothing tells what its sum must be divided by.
    with pytest.warns(UserWarning, match="can't be used now"):
        assert halves.count_paths(nx.petersen_graph(), 9, checkpoint=path) == 120
    with pytest.raises(halves.InputError, match="another question"):
        halves.count_paths(nx.petersen_graph(), 8, checkpoint=path)
