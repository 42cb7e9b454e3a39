"""Runs slices on threads of this process. The calling thread only watches, so that it can be interrupted."""

import threading
import time
from collections.abc import Callable, Sequence

from halves._native.control import Control
from halves.model.errors import LimitError, MemoryLimitError
from halves.model.work import Job, Midway, Sums
from halves.runtime.memory import Allowance
from halves.runtime.tally import Tally
from halves.runtime.units import size_text

# Called every TICK seconds with the predicted seconds of each slice that is running, and the share of it that is done.
# It raises to stop them.
Watch = Callable[[Sequence[tuple[float, float]]], None]

TICK = 0.05
BRIEF_SECONDS = 0.005  # a job predicted to be quicker than this is tried without a thread
BRIEF_POLLS = 40  # loops poll every few milliseconds at least, so this bounds a mispredicted slice


def try_briefly(job: Job, tally: Tally, memory: int) -> bool:
    """Runs slices in the calling thread, which is deaf to Ctrl-C meanwhile. Gives up as soon as that takes long."""
    end = time.monotonic() + 2 * BRIEF_SECONDS
    for index in tally.waiting():
        if time.monotonic() > end:
            return False
        try:
            tally.add([index], job.count(job.slices[index].key, Control(memory, 1, BRIEF_POLLS)))
        except (InterruptedError, MemoryError):
            return False
    return True


class SliceThreads:
    """The threads that finish a tally. None is left when `run` returns or raises."""

    def __init__(
        self,
        job: Job,
        tally: Tally,
        allowance: Allowance,
        threads_in_slice: int,
        midway_of: Callable[[int], Midway] | None = None,
    ) -> None:
        self._job, self._tally, self._allowance, self._threads_in_slice = job, tally, allowance, threads_in_slice
        self._midway_of, self._waiting, self._turn = midway_of, tally.waiting(), threading.Lock()
        self._running: dict[Control, float] = {}
        self._failures: list[BaseException] = []
        self._stopped = False
        self._ended = threading.Semaphore(0)

    def run(self, size: int, watch: Watch) -> None:
        threads: list[threading.Thread] = []
        try:
            self._start(threads, size)
            for _ in threads:
                while not self._ended.acquire(timeout=TICK):
                    watch([(seconds, control.progress) for control, seconds in self._running.copy().items()])
        finally:
            self._stop()
            for thread in threads:
                if thread.is_alive():
                    thread.join()
        if self._failures:
            del self._failures[1:]  # these only followed from the first
            raise self._failures.pop()

    def _start(self, threads: list[threading.Thread], size: int) -> None:
        """As many as the system allows."""
        while len(threads) < size:
            threads.append(threading.Thread(target=self._work, name="halves"))
            try:
                threads[-1].start()
            except RuntimeError:
                threads.pop()
                if not threads:
                    raise LimitError("the system has no room for another thread") from None
                return

    def _stop(self) -> None:
        self._stopped = True
        for control in self._running.copy():
            control.stop()

    def _work(self) -> None:
        try:
            while (index := self._next()) is not None:
                self._tally.add([index], self._count(index))
        except BaseException as failure:
            if not self._stopped:
                self._failures.append(failure)
            self._stop()
        finally:
            self._ended.release()

    def _next(self) -> int | None:
        with self._turn:
            return next(self._waiting, None)

    def _count(self, index: int) -> Sums:
        """Tries the slice with its share of the memory, and then alone with all of it."""
        piece, everything = self._tally.slices[index], self._allowance.total
        share = self._allowance.share_for(piece.memory)
        sums = self._attempt(index, share, after_failure=False)
        if sums is None and share < everything:
            sums = self._attempt(index, everything, after_failure=True)
        if sums is None:
            need = f"about {size_text(piece.memory)}, which is " if piece.memory > everything else ""
            raise MemoryLimitError(f"the count needs {need}more than the {size_text(everything)} of memory left for it")
        return sums

    def _attempt(self, index: int, share: int, *, after_failure: bool) -> Sums | None:
        piece, control = self._tally.slices[index], Control(share, self._threads_in_slice)
        self._running[control] = piece.seconds  # before the flag is read, so that a stop can't fall between the two
        try:
            with self._allowance.holding(share, lambda: self._stopped):
                if self._midway_of and self._job.count_in_stages:
                    sums = self._job.count_in_stages(piece.key, control, self._midway_of(index))
                else:
                    sums = self._job.count(piece.key, control)
        except MemoryError:
            return None
        finally:
            del self._running[control]
        self._allowance.learn(control.peak, after_failure=after_failure)
        return sums
