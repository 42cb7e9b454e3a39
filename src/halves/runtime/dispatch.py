"""Hands batches of slices to the workers of an executor or a cluster, and adds up what comes back."""

from collections.abc import Hashable, Mapping, Sequence
from concurrent.futures import Future
from itertools import cycle
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Protocol

from halves.model.errors import HalvesError
from halves.model.work import Slice, Sums
from halves.runtime.batches import Batch, Batches
from halves.runtime.tally import Tally
from halves.runtime.threads import TICK, Watch

Result = Future[Sums | None]

PATIENCE = 3.0  # seconds without a result, after which a worker may have hung


class Workers(Protocol):
    def threads(self) -> Mapping[Hashable, int]:
        """Of each worker that there is now."""

    def submit(self, worker: Hashable, slices: list[Slice], with_input: bool, /) -> Result:
        """A result of None means that the worker lacks the input."""

    def idle(self) -> Sequence[Hashable]:
        """Those that could stand in for one that has hung."""


def run_batches(tally: Tally, workers: Workers, watch: Watch) -> None:
    """Until all are done. If anything raises, the rest are cancelled.

    When results stop coming, idle workers get the outstanding batches too, and the first result of each is taken.
    """

    def start(worker: Hashable, batch: Batch, with_input: bool = False) -> None:
        result = workers.submit(worker, [tally.slices[index] for index in batch.slices], with_input)
        running.setdefault(batch, (worker, []))[1].append(result)
        result.add_done_callback(lambda _: ended.put((batch, result)))

    def take(batch: Batch, result: Result) -> None:
        worker, copies = running[batch]
        if result.cancelled():
            raise HalvesError("the executor dropped a part of the count; it was shut down, or lost")
        if (sums := result.result()) is None:
            return start(worker, batch, with_input=True)
        tally.add(batch.slices, sums)
        batches.take_back(worker, batch)
        del running[batch]
        for copy in copies:
            copy.cancel()
        return None

    batches, patience, last_news = Batches(tally), PATIENCE, monotonic()
    running: dict[Batch, tuple[Hashable, list[Result]]] = {}
    ended: SimpleQueue[tuple[Batch, Result]] = SimpleQueue()
    try:
        while tally.left:
            watch([])
            for worker, batch in (dealt := batches.deal(workers.threads())):
                start(worker, batch)
                watch([])
            for batch, result in _drained(ended, 0 if dealt else TICK):
                if batch in running:
                    take(batch, result)
                    patience, last_news = PATIENCE, monotonic()
            if running and monotonic() > last_news + patience:
                for worker, batch in zip(cycle(idle := workers.idle()), list(running), strict=False):
                    start(worker, batch)
                patience, last_news = patience * (4 if idle else 1), monotonic()  # they may only be slow
    finally:
        for _, copies in running.values():
            for copy in copies:
                copy.cancel()


def _drained(ended: SimpleQueue[tuple[Batch, Result]], patience: float) -> list[tuple[Batch, Result]]:
    try:
        return [ended.get(timeout=patience), *(ended.get() for _ in range(ended.qsize()))]
    except Empty:
        return []
