import multiprocessing
import os
import platform
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import networkx as nx
import pytest
import toys

import halves
from halves.model.errors import MemoryLimitError
from halves.model.work import Slice, SliceGroup, Slices
from halves.runtime import executor
from halves.runtime.batches import Batches
from halves.runtime.tally import Tally
from halves.runtime.worker import Station, parcel_of


@pytest.fixture(scope="module", params=["threads", "processes"])
def pool(request):
    processes = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
    with (ThreadPoolExecutor if request.param == "threads" else processes)(2) as pool:
        yield pool


def test_a_real_count(pool):
    assert halves.path_counts(nx.petersen_graph(), 4, executor=pool) == [10, 15, 30, 60, 120]


@pytest.mark.parametrize("seconds", [0.0, 1e-3])
def test_each_slice_counts_once(pool, seconds):
    assert toys.run(toys.job(toys.powers, 300, seconds), executor=pool) == toys.sum_of_powers(300)


def test_a_worker_unpacks_the_input_once(pool, tmp_path):
    assert toys.run(toys.job(toys.Traced(tmp_path), 50), executor=pool) == toys.sum_of_powers(50)
    assert set(Counter(process for _, process in toys.marks(tmp_path, "unpacked")).values()) == {1}


def test_a_limit_stops_running_batches_and_leaves_nothing(pool, tmp_path, monkeypatch):
    (tmp_path / "leases").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "leases"))
    while not toys.marks(tmp_path, "began"):
        with pytest.raises(halves.LimitError, match="time limit"):
            toys.run(toys.gated_job(tmp_path, 0), executor=pool, time_limit=0.2)
    assert toys.run(toys.job(toys.powers), executor=pool) == toys.sum_of_powers(8)
    toys.wait_until(lambda: toys.marks(tmp_path, "began") == toys.marks(tmp_path, "ended"))
    assert not executor._kept
    assert not list((tmp_path / "leases").iterdir())


def test_a_batch_that_arrives_after_its_count_has_ended_stops(pool, tmp_path):
    order = executor.Order(str(tmp_path / "gone"), (platform.node(), os.getpid()), None, 2)
    job = toys.job(toys.spin)
    with pytest.raises(InterruptedError):
        pool.submit(executor.run_batch, order, [job.slices[0]], parcel_of(job)).result(timeout=120)
    executor._forget_old_inputs()


def test_a_slice_may_have_all_of_a_workers_memory_but_no_more(pool):
    options = {"executor": pool, "memory_limit": 10**6}
    assert toys.run(toys.job(partial(toys.hungry, 10**6)), **options) == toys.sum_of_powers(8)
    with pytest.raises(MemoryLimitError):
        toys.run(toys.job(partial(toys.hungry, 10**6 + 1)), **options)


def test_an_executor_that_is_shut_down_ends_the_count(tmp_path):
    with ThreadPoolExecutor(1) as pool:
        toys.meanwhile(
            lambda: toys.marks(tmp_path, "began") and pool._work_queue.qsize(),
            lambda: pool.shutdown(wait=False, cancel_futures=True),
        )
        with pytest.raises(halves.HalvesError, match="shut down"):
            toys.run(toys.gated_job(tmp_path, 0), executor=pool)


def test_a_worker_of_another_release_refuses_before_it_unpacks():
    with pytest.raises(halves.HalvesError, match=r"needs halves 0\.0\.1"):
        Station("0.0.1", b"no pickle").run([Slice((0,), 1)], None, 1, lambda: False)


def test_short_slices_are_grouped_and_long_ones_go_alone():
    slices = Slices([SliceGroup((0,), 3, 300), SliceGroup((1,), 1000, 10)])
    batches, grouped = Batches(Tally(slices)), []
    while dealt := batches.deal({"a": 1, "b": 1}):
        for worker, batch in dealt:
            grouped.append(batch.slices)
            batches.take_back(worker, batch)
    assert grouped[:3] == [(0,), (1,), (2,)]
    assert len(grouped[3]) > 100 > 10 >= len(grouped[-1])
    assert sorted(index for batch in grouped for index in batch) == list(range(1003))


def test_a_worker_gets_enough_long_slices_for_its_threads_and_no_more():
    batches, held = Batches(Tally(Slices([SliceGroup((), 1000, 1e5)]))), Counter()
    while dealt := batches.deal({"small": 1, "large": 16}):
        held.update({worker: len(batch.slices) for worker, batch in dealt})
    assert held["small"] == 1
    assert 16 <= held["large"] <= 48


def test_batches_that_spread_over_a_workers_threads_share_them(tmp_path):
    def run(first):
        slices = [Slice((index,), 1) for index in range(first, first + 4)]
        return station.run(slices, 10**6, 3, lambda: False, spread=True)

    station = Station(*parcel_of(toys.gated_job(tmp_path, 0)))
    with ThreadPoolExecutor(2) as pool:
        sums = pool.map(run, [0, 4])
        toys.wait_until(lambda: len(toys.marks(tmp_path, "began")) >= 3 and len(toys.counting_threads()) == 6)
        assert len(toys.marks(tmp_path, "began")) == 3
        (tmp_path / "go").touch()
        assert sum(sums).tolist() == toys.sum_of_powers(8)
