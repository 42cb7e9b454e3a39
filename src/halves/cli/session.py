"""One run of a counting command: its flags, its clock and its connection to a cluster."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import halves
from halves.cli.flags import Flags, reading_keywords
from halves.cli.question import Question, given
from halves.cli.signals import alarm
from halves.cli.text import tell
from halves.runtime.machine import data_limit, held_memory
from halves.runtime.units import as_bytes, as_seconds, size_text

_GRACE = 0.4  # seconds in which a count may stop by itself, and say how far it got


class Session(ExitStack):
    def __init__(self, flags: Flags) -> None:
        super().__init__()
        self.flags, self.reading = flags, reading_keywords(flags)
        self.files: list[str] = [flags.file]
        if flags.command == "disjoint-sum":
            self.files.append(flags.file if flags.second is None else flags.second)
        self._memory_limit = None if flags.memory_limit is None else as_bytes(flags.memory_limit)
        self._deadline = time.monotonic() + as_seconds(math.inf if flags.time_limit is None else flags.time_limit)

    def __enter__(self) -> Self:
        if self.flags.checkpoint and not self.flags.explain:  # at once, since reading and planning may take long
            from halves.runtime.locked_file import locking

            self.enter_context(locking(Path(self.flags.checkpoint).expanduser()))
        return self

    def note(self, line: str) -> None:
        if not self.flags.quiet:
            tell(line)

    def timed(self) -> AbstractContextManager[None]:
        """Holds a step to the time limit. Writing results is not such a step, so a result is never cut off."""
        return alarm(self._deadline + _GRACE - time.monotonic())

    @contextmanager
    def limited(self) -> Iterator[None]:
        """Holds reading or planning to both limits. Not every line of those watches its memory, so the system does."""
        self._check_room()
        try:
            with self.timed(), data_limit(self._memory_limit) if self._memory_limit else nullcontext():
                yield
        except MemoryError:
            raise halves.LimitError("the memory ran out while reading or planning") from None

    def options(self) -> dict[str, Any]:
        """The options for a count that starts now."""
        flags = self.flags
        executor = None if flags.scheduler is None or self.flags.explain else self._client
        self._check_room()
        return given(
            method=flags.method,
            threads=flags.threads,
            memory_limit=self._memory_limit,
            time_limit=max(self._deadline - time.monotonic(), 1e-9),
            progress=False if self.flags.quiet else None,
            checkpoint=flags.checkpoint,
            executor=executor,
        )

    def heading(self, question: Question) -> dict[str, Any]:
        """What every JSON document begins with."""
        described = question.described() | {"files": self.files} | self.reading
        return {"version": halves.__version__, "question": described}

    def _check_room(self) -> None:
        if self._memory_limit and (held := held_memory()) >= 0.98 * self._memory_limit:
            raise halves.LimitError(f"the memory limit is too low: the program and its input take {size_text(held)}")

    @cached_property
    def _client(self) -> Any:
        from halves.cli.scheduler import connected

        client = self.enter_context(connected(self.flags.scheduler))
        threads = sum(client.nthreads().values())
        self.note(f"threads on the cluster: {threads}" if threads else "the cluster has no workers yet; waiting")
        return client
