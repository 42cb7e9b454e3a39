"""A file that one run at a time may replace.

The lock is on the file itself and passes to each new version of it, so there is no lock file, and a killed run leaves
no lock. Whatever goes wrong, and whenever the process is killed, the file is either the old version or the new one.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from weakref import WeakSet


class LockedFile:
    """Raises BlockingIOError, here or when it first writes a file that doesn't exist yet, if another run has it."""

    def __init__(self, path: Path) -> None:
        self._path, self._held = path.resolve(), None
        _open_files.add(self)
        with suppress(FileNotFoundError):
            if self._path.is_file():
                self._held = _locked(self._path, os.O_RDWR if os.access(path, os.W_OK) else os.O_RDONLY)

    def close(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            os.close(held)

    @contextmanager
    def replacing(self) -> Iterator[BinaryIO]:
        """Writes a draft beside the file, and renames it. The draft has a fixed name, so kills leave one at most."""
        draft = self._path.with_name(self._path.name + ".draft")
        held = _locked(draft, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW)
        try:
            if self._held is None and self._path.exists():
                raise BlockingIOError(f"another run has made {self._path}")
            with open(held, "wb", closefd=False) as file:
                file.truncate(0)
                yield file
            os.fsync(held)
            draft.replace(self._path)
        except BaseException:
            draft.unlink(missing_ok=True)
            os.close(held)
            raise
        self.close()
        self._held = held


def _locked(path: Path, flags: int) -> int:
    while True:
        descriptor = os.open(path, flags, 0o666)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise
        except OSError:  # some cluster file systems have no locks
            return descriptor
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)  # it was replaced in between


def _close_all() -> None:
    """A forked worker that outlived the count would keep its lock."""
    for file in _open_files:
        file.close()


_open_files: WeakSet[LockedFile] = WeakSet()
os.register_at_fork(after_in_child=_close_all)
