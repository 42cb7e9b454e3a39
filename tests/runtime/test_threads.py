import itertools
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest
import toys

import halves
from halves.model.errors import MemoryLimitError
from halves.model.work import SliceGroup, Slices
from halves.runtime import machine, memory
from halves.runtime.runner import Runner
from halves.runtime.settings import settings_of
from halves.runtime.tally import Tally

LIMIT = 1_200_000  # less than the process holds, so all of it goes to the slices


@pytest.mark.parametrize("threads", [1, 2, 7, 100])
@pytest.mark.parametrize("seconds", [0.0, 1e-5, 1.0])
def test_each_slice_counts_once(threads, seconds):
    assert toys.run(toys.job(toys.powers, 40, seconds), threads=threads) == toys.sum_of_powers(40)


def test_words_wrap_and_a_slices_own_array_is_not_changed():
    kept = np.array([2**63 + 1], np.uint64)
    assert toys.run(toys.job(lambda *_: kept, 4)) == [4]
    assert kept[0] == 2**63 + 1


def test_a_slice_that_comes_twice_counts_once():
    tally = Tally(Slices([SliceGroup((), 2, 2)]))
    for index in [0, 0, 1, 0]:
        tally.add([index], np.array([10**index], object))
    assert tally.sums.tolist() == [11]


def test_costly_slices_go_first():
    toys.calls.clear()
    toys.run(
        replace(toys.job(toys.powers), slices=Slices([SliceGroup((cost,), 1, cost) for cost in [2, 9, 4]])), threads=1
    )
    assert toys.calls == [9, 4, 2]


@pytest.mark.parametrize(("seconds", "here"), [(1e-6, True), (1.0, False)])
def test_only_a_tiny_job_runs_in_the_calling_thread(seconds, here):
    caller = threading.get_ident()
    assert toys.run(toys.job(lambda *_: np.array([threading.get_ident() == caller], object), 1, seconds)) == [here]


@pytest.mark.parametrize(("threaded", "expected"), [(True, [3, LIMIT]), (False, [1, LIMIT // 3])])
def test_a_threaded_slice_gets_all_threads_and_memory(threaded, expected):
    job = toys.job(lambda _, control: np.array([control.threads, control.memory], object), 5, threaded=threaded)
    assert toys.run(job, threads=3, memory_limit=LIMIT) == [5 * each for each in expected]


class Ledger:
    """A count that needs the given memory for each slice, and records what is granted at once."""

    def __init__(self, needs):
        self.needs, self.granted, self.most, self.lock = needs, [], 0, threading.Lock()

    def __call__(self, key, control):
        with self.lock:
            self.granted.append(control.memory)
            self.most = max(self.most, sum(self.granted))
        time.sleep(0.002)
        with self.lock:
            self.granted.remove(control.memory)
        return toys.hungry(self.needs[key[0]], key, control)


@pytest.mark.parametrize("predicted", [0, LIMIT // 3, LIMIT])
def test_running_slices_never_get_more_than_the_limit_together(predicted):
    needs = [LIMIT // parts for parts in [1, 9, 2, 9, 3, 9, 9, 1, 9, 9]]
    ledger = Ledger(needs)
    assert toys.run(toys.job(ledger, 10, memory=predicted), threads=4, memory_limit=LIMIT) == toys.sum_of_powers(10)
    assert ledger.most == LIMIT


def test_shares_follow_what_slices_turn_out_to_need():
    allowance = memory.Allowance(1200, 4)
    allowance.learn(300, after_failure=False)
    assert allowance.share_for(0) == 300
    allowance.learn(350, after_failure=True)
    assert allowance.share_for(0) == 600
    allowance.learn(100, after_failure=False)
    assert allowance.share_for(0) == 300


@pytest.mark.parametrize("seconds", [1e-6, 1.0])
def test_a_job_that_cannot_fit_says_so_and_another_can_take_its_place(seconds):
    with Runner(settings_of({"memory_limit": LIMIT, "threads": 2}), toys.QUESTION, 1) as runner:
        with pytest.raises(MemoryLimitError, match=r"about 5 MB, which is more than the 1\.2 MB"):
            runner.run(toys.job(partial(toys.hungry, 5 * 10**6), seconds=seconds, memory=5 * 10**6))
        assert runner.run(toys.job(toys.powers)).tolist() == toys.sum_of_powers(8)


def test_slices_start_again_in_less_room_when_other_programs_take_the_memory(monkeypatch):
    state = {"held": 0, "free": 10**9}
    monkeypatch.setattr(machine, "held_memory", lambda: state["held"])
    monkeypatch.setattr(memory, "held_memory", lambda: state["held"])
    monkeypatch.setattr(memory, "free_memory", lambda: state["free"])
    monkeypatch.setattr(memory, "reserve", lambda: 10**6)

    def count(key, control):
        if control.memory > 10**8:
            state.update(held=10**8, free=0)
            try:
                toys.spin(key, control)
            finally:
                state.update(held=0, free=10**8)
        return toys.powers(key, control)

    assert toys.run(toys.job(count), threads=1) == toys.sum_of_powers(8)
    assert state["free"] == 10**8


@pytest.mark.parametrize("seconds", [1e-6, 1.0, 1e40])
def test_the_time_limit_stops_a_count_and_leaves_no_thread(seconds):
    with pytest.raises(halves.LimitError, match=r"time limit .* 0\.0% done \(0 of 8 slices\)"):
        toys.run(toys.job(toys.spin, seconds=seconds), time_limit="100ms", threads=3)
    assert not toys.counting_threads()
    assert toys.run(toys.job(toys.powers)) == toys.sum_of_powers(8)


def test_ctrl_c_stops_slices_that_run_and_slices_that_wait_for_memory(tmp_path):
    job = toys.job(partial(toys.gated, tmp_path, 0), memory=LIMIT // 2)
    toys.meanwhile(lambda: len(toys.marks(tmp_path, "began")) == 2, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        toys.run(job, threads=4, memory_limit=LIMIT)
    assert not toys.counting_threads()
    assert len(toys.marks(tmp_path, "began")) == len(toys.marks(tmp_path, "ended")) == 2


def test_a_fault_in_one_slice_stops_the_others_and_is_raised():
    with pytest.raises(ZeroDivisionError):
        toys.run(toys.job(lambda key, control: 1 // 0 if key[0] == 2 else toys.spin(key, control)), threads=3)
    assert not toys.counting_threads()


def test_counts_from_several_threads_at_once_keep_apart():
    def count(order):
        if order % 3 == 0:
            with pytest.raises(halves.LimitError):
                toys.run(toys.job(toys.spin), time_limit=0.05)
        return halves.count_paths(nx.complete_graph(order), 3), toys.run(toys.job(toys.powers, order), threads=2)

    orders = range(4, 16)
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(count, orders))
    assert results == [(n * (n - 1) * (n - 2) * (n - 3) // 2, toys.sum_of_powers(n)) for n in orders]


def test_counts_that_run_at_once_share_the_default_memory(monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: 10**15)
    job = toys.job(lambda _, control: np.array([control.memory], object), 1)
    (alone,) = toys.run(job)
    with Runner(settings_of({}), toys.QUESTION, 1):
        assert 0.45 * alone < toys.run(job)[0] < 0.55 * alone
        assert toys.run(job, memory_limit=LIMIT) == [LIMIT]


def test_a_count_that_began_alone_gives_up_half_when_memory_runs_short(monkeypatch):
    def count(key, control):
        shares.append(control.memory)
        if len(shares) == 1:
            monkeypatch.setattr(memory, "held_memory", memory.default_limit)
            exits.enter_context(memory.Limit(memory.default_limit(), 0, False).in_use())
            toys.spin(key, control)
        return toys.powers(key, control)

    shares = []
    monkeypatch.setattr(memory, "free_memory", lambda: 10**15)
    with ExitStack() as exits:
        assert toys.run(toys.job(count, 1)) == toys.sum_of_powers(1)
    assert 0.45 * shares[0] < shares[1] < 0.55 * shares[0]


def test_a_count_goes_on_with_the_threads_that_could_be_started(monkeypatch):
    def start(thread):
        if next(started) >= allowed:
            raise RuntimeError("can't start new thread")
        real_start(thread)

    real_start, started, allowed = threading.Thread.start, itertools.count(), 2
    monkeypatch.setattr(threading.Thread, "start", start)
    assert toys.run(toys.job(toys.powers), threads=8) == toys.sum_of_powers(8)
    with pytest.raises(halves.LimitError, match="another thread"):
        toys.run(toys.job(toys.powers), threads=8)
