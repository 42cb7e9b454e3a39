"""Runs a job on a Dask cluster. Each batch is meant for one worker, and Dask runs it elsewhere if that one dies."""

import asyncio
import math
import pickle
import uuid
import warnings
from collections.abc import Coroutine, Hashable
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from time import monotonic
from typing import Any

import distributed

import halves
from halves.model.errors import HalvesError
from halves.model.work import Job, Slice, Sums
from halves.runtime.dispatch import Result, run_batches
from halves.runtime.settings import Settings
from halves.runtime.tally import Tally
from halves.runtime.threads import TICK, Watch
from halves.runtime.worker import Station, check_release, parcel_of

_ROLL_CALL_SECONDS = 0.5
_WORKER_SHARE = 0.75  # of a worker's own memory limit; Dask pauses it at 0.8
_ANSWER_SECONDS = 2
_LOST = "the cluster dropped a part of the count; it was shut down, or lost"


class Cluster:
    """The workers for the jobs of one count. It waits for none of them without watching, since any may have hung."""

    def __init__(self, settings: Settings, watch: Watch) -> None:
        self._client, self._memory_limit, self._watch = settings.executor, settings.memory_limit, watch
        self._known: dict[Hashable, int] = {}
        self._silent: set[Hashable] = set()
        self._roll_call: Future[dict[Hashable, int]] | None = None
        self._next_roll_call = -math.inf
        self._parcel, self._threaded = ("", b""), False
        self._stations: list[Any] = []

    def run(self, job: Job, tally: Tally) -> None:
        try:
            if (
                self._next_roll_call < 0
            ):  # refuses a wrong release before any work is done; a later worker checks its own
                self._survey()
            self._parcel, self._threaded = parcel_of(job), job.threaded
            self._send_input(list(self.threads()))
            run_batches(tally, self, self._watch)
        except Exception as error:
            if isinstance(error, HalvesError) or self._client.status == "running":
                raise
            raise HalvesError(_LOST) from error
        finally:
            while self._stations:
                self._stations.pop().release()

    def threads(self) -> dict[Hashable, int]:
        if self._roll_call is None and monotonic() >= self._next_roll_call:
            self._roll_call = self._soon(_threads_of(self._client))
        if self._roll_call and self._roll_call.done():
            self._known, self._roll_call = self._roll_call.result(), None
            self._next_roll_call = monotonic() + _ROLL_CALL_SECONDS
        heard = self._known.keys() - self._silent or self._known.keys()
        return {worker: 1 if self._threaded else count for worker, count in self._known.items() if worker in heard}

    def submit(self, worker: Hashable, slices: list[Slice], _with_input: bool, /) -> Result:
        arguments = self._stations[-1], pickle.dumps(slices), self._memory_limit
        task = self._client.submit(count_slices, *arguments, key=_new_key("slices"), **_preferring([worker]))
        return self._soon(_result_of(task))

    def idle(self) -> list[Hashable]:
        if idle := self._survey():
            self._send_input(idle)  # the worker that has hung may be the only one to have it
        return idle

    def _send_input(self, workers: list[Hashable]) -> None:
        """As the result of a task, the input goes to each worker once, and is made again if all that hold it die."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            station = self._client.submit(Station, *self._parcel, key=_new_key("input"), **_preferring(workers))
        self._stations.append(station)

    def _survey(self) -> list[Hashable]:
        """Asks every worker, and returns those that answer and have nothing to do."""
        asking = self._soon(_answers(self._client))
        while not wait([asking], TICK).done:
            self._watch([])
        self._known, answers = asking.result()
        self._silent = self._known.keys() - answers.keys()
        for address, answer in answers.items():
            release = answer[0] if isinstance(answer, tuple | list) else None
            check_release(release, halves.__version__, f"the worker at {address}")
        return [address for address, (_, tasks) in answers.items() if not tasks]

    def _soon(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        """Runs in the client's own loop, so that the caller never waits on the network."""
        if self._client.status in ("closing", "closed"):
            coroutine.close()
            raise HalvesError(_LOST)
        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)


def count_slices(station: Station, slices: bytes, memory_limit: int | None) -> Sums:
    """Runs on a worker."""
    worker = distributed.get_worker()
    task = worker.get_current_task()

    def cancelled() -> bool:
        state = worker.state.tasks.get(task)
        return state is None or state.state == "cancelled"

    limits = [memory_limit, int(_WORKER_SHARE * (worker.memory_manager.memory_limit or 0))]
    limit = min(filter(None, limits), default=None)
    return station.run(pickle.loads(slices), limit, worker.state.nthreads, cancelled, spread=True)


async def _result_of(task: Any) -> Sums | None:
    try:
        sums: Sums = await task
    except distributed.KilledWorker as error:
        raise HalvesError("one part of the count was on several workers that died; see their logs") from error
    except CancelledError as error:
        raise HalvesError(_LOST) from error
    finally:
        task.release()
    return sums


def _preferring(workers: list[Hashable]) -> dict[str, Any]:
    return {"workers": workers, "allow_other_workers": True} if workers else {}


def _new_key(kind: str) -> str:
    return f"halves-{kind}-{uuid.uuid4().hex}"


async def _threads_of(client: Any) -> dict[Hashable, int]:
    return dict(await client.nthreads())


async def _answers(client: Any) -> tuple[dict[Hashable, int], dict[Hashable, Any]]:
    """Each worker's threads. And if it answers in time, its release and number of tasks, or the error that it met."""

    def answer(dask_worker: Any) -> tuple[str, int]:  # a local function is sent whole, so it runs without halves
        return __import__("halves").__version__, dask_worker.state.executing_count

    async def ask(address: Hashable) -> None:
        with suppress(TimeoutError):
            asking = client.run(answer, workers=[address], on_error="return")
            answers.update(await asyncio.wait_for(asking, _ANSWER_SECONDS))

    answers: dict[Hashable, Any] = {}
    await asyncio.gather(*map(ask, threads := await _threads_of(client)))
    return threads, {address: found for address, found in answers.items() if not isinstance(found, OSError)}
