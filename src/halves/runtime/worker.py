"""What runs on a worker of an executor or a cluster."""

import io
import pickle
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import halves
from halves.model.errors import HalvesError
from halves.model.work import Job, Slice, SliceGroup, Slices, Sums
from halves.runtime.memory import Allowance, Limit
from halves.runtime.tally import Tally
from halves.runtime.threads import SliceThreads


def check_release(found: str | None, wanted: str, worker: str = "a worker") -> None:
    """Another release may slice a count differently, and then the sum would be wrong."""
    if found != wanted:
        has = f"halves {found}" if found else "no halves"
        raise HalvesError(f"{worker} has {has}, but this count needs halves {wanted} on every worker")


class _Batch(Slices):
    def __init__(self, slices: Sequence[Slice]) -> None:
        super().__init__([SliceGroup((), 1, piece.seconds) for piece in slices])
        self._slices = slices

    def __getitem__(self, index: int) -> Slice:
        return self._slices[index]


class Station:
    """A job's input on one worker, and the memory that the job's batches share there."""

    def __init__(self, release: str, packed: bytes) -> None:
        self._release, self._packed = release, packed
        self._lock = threading.Lock()
        self._job: Job | None = None
        self._allowance = Allowance(0, 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._release, self._packed)

    def run(
        self,
        slices: Sequence[Slice],
        memory_limit: int | None,
        threads: int,
        abandoned: Callable[[], bool],
        spread: bool = False,
    ) -> Sums:
        """The sum of a batch of slices, on a worker that runs up to `threads` slices at once.

        The batch takes one of them, or if `spread` as many as other batches leave.
        """

        def watch(_: object) -> None:
            if abandoned():
                raise InterruptedError("the count was stopped")

        watch([])
        job, tally = self._unpacked(memory_limit, threads), Tally(_Batch(slices))
        SliceThreads(job, tally, self._allowance, threads if job.threaded else 1).run(
            min(threads, len(slices)) if spread and not job.threaded else 1, watch
        )
        return tally.sums

    def _unpacked(self, memory_limit: int | None, threads: int) -> Job:
        with self._lock:
            if self._job is None:
                check_release(halves.__version__, self._release)
                job: Job = pickle.loads(self._packed)
                self._allowance = Allowance(
                    Limit.of(memory_limit).present_room(threads), 1 if job.threaded else threads
                )
                self._job = job
            return self._job


def parcel_of(job: Job) -> tuple[str, bytes]:
    """The arguments of the job's Station. The job stays packed until the worker's release has been checked."""
    packed = io.BytesIO()
    _Packer(packed).dump(replace(job, slices=Slices([]), finish=_unfinished, count_in_stages=None))
    return halves.__version__, packed.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Compiled functions go by name, as other functions do."""
        return value.__name__ if type(value).__name__ == "nb_func" else NotImplemented


def _unfinished(sums: Sums) -> Sums:
    return sums
