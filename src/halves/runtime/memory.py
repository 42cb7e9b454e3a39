"""From a limit on the process to an allowance for each slice."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from halves.runtime.machine import free_memory, held_memory, mappable_memory, total_memory

DEFAULT_SHARE = 0.8  # of the memory of the machine or container
_UNCHARGED = 8 << 20  # stacks, the progress bar, and small blocks that malloc keeps
_NEARLY = 0.9
_PATIENCE = 0.05  # seconds between looks at the stop flag, while waiting for memory


def default_limit() -> int:
    return int(DEFAULT_SHARE * total_memory())


class Limit(NamedTuple):
    """A limit on the whole process or, if that held more already, on what the count adds to it."""

    size: int
    held_before: int
    given: bool

    @classmethod
    def of(cls, size: int | None) -> Self:
        return cls(size or default_limit(), held_memory(), size is not None)

    @property
    def ceiling(self) -> int:
        """The most that the process may hold."""
        return self.size + self.held_before * (self.held_before >= self.size)

    def room(self, held: int, threads: int) -> int:
        """What the slices on so many threads may take, beside what the process holds."""
        room = self.size if self.held_before >= self.size else max(self.size - held - _UNCHARGED, self.size // 16)
        return int(min(room, DEFAULT_SHARE * mappable_memory(threads)))

    def present_room(self, threads: int) -> int:
        """The same, given what other programs and other counts need."""
        sharers, free = self._sharers(), free_memory()
        held = min(limit.held_before for limit in sharers) if len(sharers) > 1 else held_memory()
        return min(self.room(held, threads) // max(len(sharers), 1), max(free - 2 * reserve(), free // 2))

    def is_crowded(self, room: int, held_at_start: int) -> bool:
        """Whether others have taken memory that slices were promised, when they were given this room."""
        held, sharers = held_memory(), len(self._sharers())
        if sharers > 1 and room * sharers > self.size and held > _NEARLY * self.size:
            return True
        return held - held_at_start > reserve() > free_memory()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        _in_use.append(self)
        try:
            yield
        finally:
            _in_use.remove(self)

    def _sharers(self) -> "list[Limit]":
        """The counts that run in this process under the default limit share it."""
        return [] if self.given else [limit for limit in _in_use.copy() if not limit.given]


_in_use: list[Limit] = []


def affordable_threads(wanted: int) -> int:
    """Under `ulimit -v` or `-d`, threads may take up to half of what is left."""
    while wanted > 1 and mappable_memory(wanted) < mappable_memory(0) / 2:
        wanted = wanted * 3 // 4
    return wanted


def reserve() -> int:
    """With less memory free than this, the system may soon kill a process."""
    return min(total_memory() // 32, 512 << 20)


class Allowance:
    """The memory that the slices of one job share in one process, where up to `threads` of them could run at once."""

    def __init__(self, total: int, threads: int) -> None:
        self.total, self._threads = total, threads
        self._spare = total
        self._lesson = 0  # what slices have turned out to need, once a prediction has failed
        self._line = threading.Lock()  # keeps a large share from being overtaken for ever by small ones
        self._returned = threading.Condition()

    def share_for(self, need: int) -> int:
        """An even share among as many slices as fit."""
        fitting = self.total // max(need, self._lesson, 1)
        return self.total // max(min(fitting, self._threads), 1)

    def learn(self, peak: int, *, after_failure: bool) -> None:
        """Slices come in falling order of cost, so the last one's peak is a fair guess at the next one's."""
        guess = peak + peak // 2
        self._lesson = guess if after_failure else min(self._lesson, guess)

    @contextmanager
    def holding(self, share: int, stopped: Callable[[], bool]) -> Iterator[None]:
        """Waits until the share is spare. Raises InterruptedError if `stopped` comes true first."""
        with self._line, self._returned:
            while self._spare < share and not stopped():
                self._returned.wait(_PATIENCE)
            if stopped():
                raise InterruptedError("the slice was stopped")
            self._spare -= share
        try:
            yield
        finally:
            with self._returned:
                self._spare += share
                self._returned.notify()
