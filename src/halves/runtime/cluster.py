"""Runs a job on a Dask cluster. Dask does the scheduling, and runs a batch again if its worker dies."""

import asyncio
import pickle
import uuid
import warnings
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from typing import Any

import distributed

import halves
from halves.model.errors import HalvesError
from halves.model.work import Job, Slice, Sums
from halves.runtime.dispatch import run_batches
from halves.runtime.settings import Settings
from halves.runtime.tally import Tally
from halves.runtime.threads import TICK, Watch
from halves.runtime.worker import Station, check_release, parcel_of

_WINDOW = 4096  # batches that the scheduler knows of at once: enough to fill, or to grow, a large cluster
_WORKER_SHARE = 0.75  # of a worker's own memory limit; Dask pauses it at 0.8
_ANSWER_SECONDS = 2
_LOST = "the cluster dropped a part of the count; it was shut down, or lost"


class Cluster:
    """Runs the jobs of one count. It waits for no worker without watching, since any of them may have hung."""

    def __init__(self, settings: Settings, watch: Watch) -> None:
        self._client, self._settings, self._watch = settings.executor, settings, watch
        self._checked = False

    def run(self, job: Job, tally: Tally) -> None:
        try:
            if not self._checked:  # refuses a wrong release before any work is done; a later worker checks its own
                self._free_workers()
                self._checked = True
            self._run(job, tally)
        except Exception as error:
            if isinstance(error, HalvesError) or self._client.status == "running":
                raise
            raise HalvesError(_LOST) from error

    def _run(self, job: Job, tally: Tally) -> None:
        def send_input() -> None:
            # As the result of a task, the input goes to each worker once, and is made again if all that hold it die.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                stations.append(client.submit(Station, *parcel, key=_new_key("input"), **placing))

        def submit(slices: list[Slice], _with_input: bool) -> Future[Sums | None]:
            arguments = stations[-1], pickle.dumps(slices), self._settings.memory_limit
            task = client.submit(count_slices, *arguments, key=_new_key("slices"), **placing)
            return asyncio.run_coroutine_threadsafe(_result_of(task), client.loop.asyncio_loop)

        def regroup() -> bool:
            """The worker that has hung may be the only one with the input, so that is sent anew."""
            if free := self._free_workers():
                placing.update(workers=free, allow_other_workers=True)
                send_input()
            return bool(free)

        client, parcel = self._client, parcel_of(job)
        stations: list[Any] = []
        placing: dict[str, Any] = {}
        send_input()
        try:
            run_batches(tally, submit, self._settings.cores, _WINDOW, self._watch, regroup)
        finally:
            for station in stations:
                station.release()

    def _free_workers(self) -> list[str]:
        """Those that answer, and have a thread to spare."""
        asking = asyncio.run_coroutine_threadsafe(_answers(self._client), self._client.loop.asyncio_loop)
        while not wait([asking], TICK).done:
            self._watch([])
        answers = asking.result()
        for address, answer in answers.items():
            release = answer[0] if isinstance(answer, tuple | list) else None
            check_release(release, halves.__version__, f"the worker at {address}")
        return [address for address, (_, is_free) in answers.items() if is_free]


def count_slices(station: Station, slices: bytes, memory_limit: int | None) -> Sums:
    """Runs on a worker."""
    worker = distributed.get_worker()
    task = worker.get_current_task()

    def cancelled() -> bool:
        state = worker.state.tasks.get(task)
        return state is None or state.state == "cancelled"

    limits = [memory_limit, int(_WORKER_SHARE * (worker.memory_manager.memory_limit or 0))]
    limit = min(filter(None, limits), default=None)
    return station.run(pickle.loads(slices), limit, worker.state.nthreads, cancelled)


async def _result_of(task: Any) -> Sums | None:
    """Runs in the client's own loop, so that the caller never waits on the network."""
    try:
        sums: Sums = await task
    except distributed.KilledWorker as error:
        raise HalvesError("one part of the count was on several workers that died; see their logs") from error
    except CancelledError as error:
        raise HalvesError(_LOST) from error
    finally:
        task.release()
    return sums


def _new_key(kind: str) -> str:
    return f"halves-{kind}-{uuid.uuid4().hex}"


async def _answers(client: Any) -> dict[str, Any]:
    """For each worker that answers in time: its release and whether it is free, or the error that it met."""

    def answer(dask_worker: Any) -> tuple[str, bool]:  # a local function is sent whole, so it runs without halves
        return __import__("halves").__version__, dask_worker.state.executing_count < dask_worker.state.nthreads

    async def ask(address: str) -> None:
        with suppress(TimeoutError):
            asking = client.run(answer, workers=[address], on_error="return")
            answers.update(await asyncio.wait_for(asking, _ANSWER_SECONDS))

    answers: dict[str, Any] = {}
    await asyncio.gather(*map(ask, await client.nthreads()))
    return {address: found for address, found in answers.items() if not isinstance(found, OSError)}  # it has just left
