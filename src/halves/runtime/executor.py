"""Runs a job on a `concurrent.futures` executor, which can neither reach a given worker nor stop a running task.

So a worker that lacks the input says so, is sent it, and keeps it. And the count holds a lease, an empty temporary
file: a worker that could see the file stops its batch when the file is gone.
"""

import multiprocessing
import os
import platform
import tempfile
import uuid
from collections.abc import Hashable
from concurrent.futures import Executor
from typing import NamedTuple

from halves.model.work import Job, Slice, Sums
from halves.runtime.dispatch import Result, run_batches
from halves.runtime.memory import default_limit
from halves.runtime.settings import Settings
from halves.runtime.tally import Tally
from halves.runtime.threads import Watch
from halves.runtime.worker import Station, parcel_of

_MOST_KEPT = 4  # inputs that a worker keeps for counts whose lease it can't see


class Order(NamedTuple):
    lease: str
    caller: tuple[str, int]  # its host and process
    memory_limit: int | None
    workers: int


class _Kept(NamedTuple):
    station: Station
    leased: bool
    at_home: bool  # in the caller's own process, where the workers are threads that share one allowance


_kept: dict[tuple[int, str], _Kept] = {}  # by process too, because a forked worker inherits its parent's


class _Pool(NamedTuple):
    """The executor decides which of its workers gets a batch, so they are told apart only to be counted."""

    executor: Executor
    order: Order
    parcel: tuple[str, bytes]

    def threads(self) -> dict[Hashable, int]:
        return dict.fromkeys(range(2 * self.order.workers), 1)  # twice, so that a batch is always waiting

    def submit(self, _worker: Hashable, slices: list[Slice], with_input: bool, /) -> Result:
        return self.executor.submit(run_batch, self.order, slices, self.parcel if with_input else None)

    def idle(self) -> list[Hashable]:
        return []


def run_on_executor(job: Job, tally: Tally, settings: Settings, watch: Watch) -> None:
    parcel, workers = parcel_of(job), settings.cores
    with tempfile.NamedTemporaryFile(prefix=f"halves-{uuid.uuid4().hex}-") as lease:
        order = Order(lease.name, (platform.node(), os.getpid()), settings.memory_limit, workers)
        home = os.getpid(), lease.name
        try:
            _kept[home] = _Kept(Station(*parcel), leased=True, at_home=True)
            run_batches(tally, _Pool(settings.executor, order, parcel), watch)
        finally:
            _kept.pop(home, None)


def run_batch(order: Order, slices: list[Slice], parcel: tuple[str, bytes] | None) -> Sums | None:
    """Runs on a worker."""
    key = os.getpid(), order.lease
    kept = _kept.get(key)
    if kept is None:
        if parcel is None:
            return None
        _forget_old_inputs()
        kept = _kept.setdefault(key, _Kept(Station(*parcel), _can_see_lease(order), at_home=False))
    limit = order.memory_limit or default_limit() // (1 if kept.at_home else order.workers)
    threads = order.workers if kept.at_home else 1
    return kept.station.run(slices, limit, threads, lambda: kept.leased and not os.path.exists(order.lease))


def _can_see_lease(order: Order) -> bool:
    """The count may have ended before its first batch arrives, so a missing lease alone doesn't tell."""
    parent = multiprocessing.parent_process()
    near = [(platform.node(), process) for process in (os.getpid(), parent and parent.pid)]
    return order.caller in near or os.path.exists(order.lease)


def _forget_old_inputs() -> None:
    for age, (key, kept) in enumerate(reversed(_kept.copy().items())):
        if not (os.path.exists(key[1]) if kept.leased else age < _MOST_KEPT):
            _kept.pop(key, None)
