"""The limits on time and memory, for the phases in which no slice is running: shrinking, planning and finishing."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from halves.model.errors import LimitError, MemoryLimitError
from halves.runtime.machine import held_memory
from halves.runtime.memory import Limit

_LOOK_INTERVAL = 0.005  # seconds between looks at the memory


class Guard:
    def __init__(self, phase: str, deadline: float, limit: Limit) -> None:
        self.phase, self._deadline, self._limit = phase, deadline, limit
        self._next_look = time.monotonic() + _LOOK_INTERVAL
        self.spare = max(limit.ceiling - limit.held_before, 0)

    def check(self) -> None:
        now = time.monotonic()
        if now >= self._deadline:
            raise LimitError(f"the time limit was reached while {self.phase}")
        if now >= self._next_look:
            self._next_look = now + _LOOK_INTERVAL
            self.spare = max(self._limit.ceiling - held_memory(), 0)
            if self._limit.given and not self.spare:
                raise MemoryLimitError(f"the memory limit was reached while {self.phase}")


_guard: ContextVar[Guard | None] = ContextVar("guard", default=None)


def poll() -> None:
    """Raises LimitError if a limit has been passed. A loop that may take long calls this at each turn."""
    if guard := _guard.get():
        guard.check()


def spare_memory() -> int:
    """What a compiled loop may take in this phase."""
    guard = _guard.get()
    return guard.spare if guard else 2**62


@contextmanager
def guarded(phase: str, deadline: float, limit: Limit) -> Iterator[None]:
    token = _guard.set(Guard(phase, deadline, limit))
    try:
        yield
    except MemoryError:
        raise MemoryLimitError(f"the memory ran out while {phase}") from None
    finally:
        _guard.reset(token)
