"""The options that every count takes."""

import math
import operator
import os
import sys
import time
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, TypedDict

from halves.model.numbers import digits
from halves.runtime.machine import usable_cores
from halves.runtime.memory import Limit, affordable_threads
from halves.runtime.units import as_bytes, as_seconds

_MOST_THREADS = 4096
_ANSWER_SECONDS = 0.5  # for a scheduler to tell its size


class Options(TypedDict, total=False):
    """Keyword arguments that every count takes. None of them changes the result, and None means the default.

    method
        "auto", the default, takes the engine that is predicted to be quickest. A method such as "halves", or one of its
        engines such as "halves/stems", can be forced, and raises `MethodError` if it can't do the count.
    threads
        By default, one for each core that the process may use.
    memory_limit
        Bytes, or text such as "2GB", for the whole process. If the process holds more than that already, the limit is
        on what the count adds. The default is 80% of the memory of the machine or its container. A count slows down,
        or changes its engine, to keep within the limit, and raises `LimitError` if it can't. Counts that run at the
        same time in one process share the default.
    time_limit
        Seconds, a timedelta, or text such as "10m" or "1h30m", from the call. Past it, `LimitError` is raised. For a
        plan, the clock stands still between `explain` and `run`.
    progress
        Whether to show progress on standard error, once the count has run for a second. By default, on a terminal.
    checkpoint
        A file in which to save progress. The same call resumes from it. `InputError` is raised, and the file is left
        as it is, if it is damaged, belongs to another count, or is in use by another run.
    executor
        A `concurrent.futures.Executor` or a Dask `Client` to do the work, in place of local threads. It is left open.
        `memory_limit` then holds for each of its processes.
    """

    method: str
    threads: int | None
    memory_limit: int | str | None
    time_limit: float | str | timedelta | None
    progress: bool | None
    checkpoint: str | os.PathLike[str] | None
    executor: Any


@dataclass(frozen=True)
class Settings:
    """Options, checked and with their defaults filled in."""

    method: str
    threads: int
    cores: int  # that the slices are spread over: the threads, or the executor's
    memory: int  # bytes that the engines may plan on
    limit: Limit
    memory_limit: int | None = None  # as it was given, for workers elsewhere
    deadline: float = math.inf  # by `time.monotonic`
    progress: bool | None = None
    checkpoint: Path | None = None
    executor: Any = None
    rounds: bool = False  # the result is rounded to floats, and never falls when the answer to a part rises


def settings_of(options: Options) -> Settings:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    memory_limit = as_bytes(given["memory_limit"]) if "memory_limit" in given else None
    checkpoint = _path(given["checkpoint"]) if "checkpoint" in given else None
    limit = Limit.of(memory_limit)
    threads = affordable_threads(_threads(given["threads"]) if "threads" in given else usable_cores())
    deadline = time.monotonic() + as_seconds(given.get("time_limit", math.inf))
    executor = _executor(given["executor"]) if "executor" in given else None
    return Settings(
        method=_of_type("method", given.get("method", "auto"), str, "a name"),
        threads=threads,
        cores=_cores(executor, threads),
        limit=limit,
        memory_limit=memory_limit,
        deadline=deadline,
        progress=_of_type("progress", given.get("progress"), bool | None, "True, False or None"),
        checkpoint=checkpoint,
        executor=executor,
        memory=limit.room(limit.held_before, threads),
    )


def is_dask_client(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def _of_type(name: str, value: Any, kind: Any, wanted: str) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {wanted}, not {value!r}")
    return value


def _threads(threads: Any) -> int:
    if isinstance(threads, bool) or not hasattr(threads, "__index__"):
        raise TypeError(f"threads must be an integer, not {threads!r}")
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {digits(operator.index(threads))}")
    return min(operator.index(threads), _MOST_THREADS)


def _path(checkpoint: Any) -> Path:
    return Path(_of_type("checkpoint", checkpoint, str | os.PathLike, "the name of a file")).expanduser()


def _executor(executor: Any) -> Any:
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}")
    if is_dask_client(executor) and executor.asynchronous:
        raise ValueError("executor must not be an asynchronous Dask client")
    return executor


def _cores(executor: Any, threads: int) -> int:
    if not is_dask_client(executor):
        return int(getattr(executor, "_max_workers", None) or threads)
    try:
        return sum(executor.nthreads(callback_timeout=_ANSWER_SECONDS).values()) or threads
    except (OSError, AttributeError):  # the count itself will report a cluster that is lost or closed
        return threads
