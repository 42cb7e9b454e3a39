"""Which slices go to which worker, and when. A batch runs on all the threads of its worker."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from halves.runtime.tally import Tally

SHORTEST_BATCH, LONGEST_BATCH = 0.1, 20.0  # seconds for each thread: long beside handing it out, and little to lose
_BATCHES_LEFT = 3  # for each worker, if all that is left were cut like the next batch
_PREFETCHED_BELOW = 2.0  # seconds; a worker with less than this in hand gets its next batch already


class Batch(NamedTuple):
    slices: tuple[int, ...]
    seconds: float


class Batches:
    """Guided self-scheduling: batches shrink with what is left, so they are few, and all workers end together."""

    def __init__(self, tally: Tally) -> None:
        self._slices, self._waiting = tally.slices, tally.waiting()
        self._next, self._whole = next(self._waiting, None), tally.seconds_left
        self._left = self._whole
        self._in_hand: defaultdict[Hashable, list[Batch]] = defaultdict(list)

    def deal(self, workers: Mapping[Hashable, int]) -> list[tuple[Hashable, Batch]]:
        """One more batch for each of the workers, given with their threads, that might soon be idle."""
        dealt, cores = [], sum(workers.values())
        for worker in sorted(workers, key=lambda worker: len(self._in_hand[worker])):
            if self._next is not None and self._wants_more(self._in_hand[worker], workers[worker]):
                dealt.append((worker, batch := self._cut(workers[worker], cores)))
                self._in_hand[worker].append(batch)
        return dealt

    def take_back(self, worker: Hashable, batch: Batch) -> None:
        self._in_hand[worker].remove(batch)

    @staticmethod
    def _wants_more(in_hand: list[Batch], threads: int) -> bool:
        if sum(len(batch.slices) for batch in in_hand) < 2 * threads - 1:
            return True
        return len(in_hand) == 1 and in_hand[0].seconds < _PREFETCHED_BELOW * threads

    def _cut(self, threads: int, cores: int) -> Batch:
        shortest = min(SHORTEST_BATCH, self._whole / (8 * _BATCHES_LEFT * cores))
        most = threads * min(max(self._left / (_BATCHES_LEFT * cores), shortest), LONGEST_BATCH)
        slices: list[int] = []
        seconds = 0.0
        while self._next is not None and (not slices or seconds + self._slices[self._next].seconds < most):
            slices.append(self._next)
            seconds, self._next = seconds + self._slices[self._next].seconds, next(self._waiting, None)
        self._left -= seconds
        return Batch(tuple(slices), seconds)
