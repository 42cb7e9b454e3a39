"""Runs compiled loops that are not slices of a job, under the limits that `poll` keeps."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import TypeVar

from halves._native.control import Control
from halves.runtime.limits import poll

Result = TypeVar("Result")

_POLL_SECONDS = 0.01


def watched(loops: Sequence[Callable[[Control], Result]], memory: int) -> list[Result]:
    """Each loop gets a thread, so that this one is free to see a limit or an interrupt, and stop them."""
    poll()
    control = Control(memory)
    with ThreadPoolExecutor(len(loops)) as pool:
        try:
            futures = [pool.submit(copy_context().run, loop, control) for loop in loops]
            while True:
                done, running = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not running:
                    return [future.result() for future in futures]
                poll()
        finally:
            control.stop()
