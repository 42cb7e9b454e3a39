"""Hands slices to an executor in batches, and adds up what comes back."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from time import monotonic

from halves.model.errors import HalvesError
from halves.model.work import Slice, Sums
from halves.runtime.tally import Tally
from halves.runtime.threads import TICK, Watch

# Starts a batch. A result of None means that the worker lacks the input, and then the second argument is True.
Submit = Callable[[list[Slice], bool], Future[Sums | None]]
Batch = tuple[int, ...]

SHORTEST_BATCH, LONGEST_BATCH = 0.1, 20.0  # seconds: long beside handing one out, and little for a stop to lose
PATIENCE = 3.0  # seconds without a result, after which a worker may have hung
_BATCHES_PER_CORE = 3  # into which what is left would be cut


def batches_of(tally: Tally, cores: int) -> Iterator[Batch]:
    """Guided self-scheduling: batches shrink with what is left, so they are few, and all cores end together."""
    left, batch, seconds = tally.seconds_left, list[int](), 0.0
    shortest = min(SHORTEST_BATCH, left / (8 * _BATCHES_PER_CORE * cores))
    for index in tally.waiting():
        own = tally.slices[index].seconds
        if batch and seconds + own >= min(max(left / (_BATCHES_PER_CORE * cores), shortest), LONGEST_BATCH):
            yield tuple(batch)
            left, batch, seconds = left - seconds, [], 0.0
        batch.append(index)
        seconds += own
    if batch:
        yield tuple(batch)


def run_batches(
    tally: Tally, submit: Submit, cores: int, window: int, watch: Watch, regroup: Callable[[], bool] | None = None
) -> None:
    """Keeps up to `window` batches submitted until all are done. If anything raises, the rest are cancelled.

    When results stop coming, `regroup` tells whether other workers are free. They then get the same batches too, and
    the first result of each is taken.
    """
    fresh, again = ((batch, False) for batch in batches_of(tally, cores)), deque[tuple[Batch, bool]]()
    running: dict[Batch, list[Future[Sums | None]]] = {}
    ended: SimpleQueue[tuple[Batch, Future[Sums | None]]] = SimpleQueue()
    patience, last_news = PATIENCE, monotonic()

    def start(batch: Batch, with_input: bool) -> None:
        running.setdefault(batch, []).append(future := submit([tally.slices[index] for index in batch], with_input))
        future.add_done_callback(lambda _: ended.put((batch, future)))

    try:
        while tally.left:
            watch([])
            pause = monotonic() + TICK
            while monotonic() < pause and (again or len(running) < window):
                if (order := again.popleft() if again else next(fresh, None)) is None:
                    break
                start(*order)
            for batch, future in _drained(ended, TICK * (monotonic() < pause)):
                if future not in running.get(batch, ()):
                    continue
                if future.cancelled():
                    raise HalvesError("the executor dropped a part of the count; it was shut down, or lost")
                if (sums := future.result()) is None:
                    again.append((batch, True))
                else:
                    tally.add(batch, sums)
                    patience, last_news = PATIENCE, monotonic()
                for twin in running.pop(batch):
                    twin.cancel()
            if regroup and monotonic() > last_news + patience:
                if regroup():
                    again.extend((batch, False) for batch in running)
                    patience *= 4  # they may only be slow
                last_news = monotonic()
    finally:
        for futures in running.values():
            for future in futures:
                future.cancel()


def _drained(
    ended: SimpleQueue[tuple[Batch, Future[Sums | None]]], patience: float
) -> list[tuple[Batch, Future[Sums | None]]]:
    try:
        return [ended.get(timeout=patience), *(ended.get() for _ in range(ended.qsize()))]
    except Empty:
        return []
