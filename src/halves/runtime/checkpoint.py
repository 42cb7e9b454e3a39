"""Keeps the plans and tallies of a count in a file, and takes them up again."""

import errno
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from halves.model.work import Slices
from halves.runtime import checkpoint_file
from halves.runtime.checkpoint_file import Entry, Saved, Stage
from halves.runtime.digest import digest
from halves.runtime.locked_file import LockedFile
from halves.runtime.tally import Tally

SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.2, 10.0  # seconds between saves; within these, OVERHEAD of the run so far
OVERHEAD = 0.01  # of one core; a sum that is slow to save is saved more seldom to keep to this
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def saved_for(path: Path, question: Sequence[object]) -> Saved:
    """What the file holds, which is nothing if it doesn't exist."""
    asked, found = digest(list(question)), checkpoint_file.read(path)
    if found and found.question != asked:
        raise checkpoint_file.refusal(path, "is the checkpoint of another question")
    return found or Saved(asked, {})


class Checkpoint:
    def __init__(self, path: Path, file: LockedFile, question: Sequence[object]) -> None:
        self._name, self._file, self._saving = path, file, threading.RLock()
        self._current: tuple[str, Tally] | None = None
        self._changed = self._failing = False
        self._began = time.monotonic()
        self._due = self._stage_due = self._began + SHORTEST_INTERVAL
        self._saved = saved_for(path, question)
        if not path.exists():
            self._create()

    @property
    def entries(self) -> dict[str, Entry]:
        return self._saved.entries

    def tally_for(self, name: str, plan: dict[str, Any], slices: Slices) -> Tally:
        """The tally of the job of this name, as far as it had got. From now on, it is saved as it grows."""
        self._catch_up()
        known = self.entries.pop(name, None)
        self.entries[name] = entry = known if known and known.has_work else Entry(plan, len(slices))
        if entry.slices != len(slices):
            raise checkpoint_file.refusal(self._name, "is a damaged checkpoint")
        self._current = name, Tally(slices, entry.finished)
        return self._current[1]

    @property
    def stage_bytes(self) -> int:
        """What the stage that is about to be restored holds until then."""
        stage = self._current and self.entries[self._current[0]].stage
        return sum(array.nbytes for array in stage.arrays) if stage else 0

    def midway_of(self, index: int) -> "_Midway":
        def restore() -> list[NDArray[Any]] | None:
            with self._saving:
                stage = self.entries[name].stage
                if stage is None or stage.slice != index:
                    return None
                self.entries[name] = self.entries[name]._replace(stage=None)  # the file has it until the next save
                return list(stage.arrays)

        def reached(state: Callable[[], Sequence[NDArray[Any]]]) -> None:
            if time.monotonic() >= self._stage_due:
                with self._saving:
                    self._catch_up()
                    entry, self._changed = self.entries[name], True
                    self.entries[name] = entry._replace(stage=Stage(index, state()))
                    self.save()
                    self.entries[name], self._changed, self._stage_due = entry._replace(stage=None), False, self._due

        assert self._current is not None
        name = self._current[0]
        return _Midway(restore, reached)

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due and self._saving.acquire(blocking=False):
            try:
                self.save()
            finally:
                self._saving.release()

    def save(self) -> None:
        """If that fails, the count goes on, and the next save tries again."""
        self._catch_up()
        if not self._changed:
            return
        began, work_before = time.monotonic(), time.thread_time()
        try:
            self._write()
            self._changed = self._failing = False
        except OSError as error:
            self._note_failure(error)
        now = time.monotonic()
        usual = min(max(OVERHEAD * (now - self._began), SHORTEST_INTERVAL), LONGEST_INTERVAL)
        self._due = now + max(usual, (time.thread_time() - work_before) / OVERHEAD, 4 * (now - began))

    def state(self) -> str:
        if self._failing:
            return f"the latest progress could not be saved in {self._name}"
        return f"the same count resumes from {self._name}"

    def _write(self) -> None:
        with self._file.replacing() as file:
            checkpoint_file.write(file, self._saved)

    def _create(self) -> None:
        """A name that can't be written is an error now, not a warning after hours."""
        try:
            self._write()
        except OSError as error:
            if error.errno not in _NO_SPACE:
                raise OSError(error.errno, error.strerror, str(self._name)) from None
            self._note_failure(error)

    def _catch_up(self) -> None:
        if self._current is not None:
            name, tally = self._current
            entry, finished = self.entries[name], tally.finished
            if entry.finished is not finished:
                is_open = entry.stage and not finished.slices >> entry.stage.slice & 1
                self.entries[name] = entry._replace(finished=finished, stage=entry.stage if is_open else None)
                self._changed = True

    def _note_failure(self, error: OSError) -> None:
        if not self._failing:
            with suppress(OSError):  # the log may be on the same full disk
                warnings.warn(f"can't save {self._name} ({error.strerror or error}); the count goes on", stacklevel=2)
        self._failing = True


class _Midway(NamedTuple):
    restore: Callable[[], list[NDArray[Any]] | None]
    reached: Callable[[Callable[[], Sequence[NDArray[Any]]]], None]
