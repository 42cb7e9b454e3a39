"""A file that one run at a time may replace.

The lock is on the file itself and passes to each new version of it, so there is no lock file, and a killed run leaves
no lock. Whatever goes wrong, and whenever the process is killed, the file is either the old version or the new one.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO
from weakref import WeakSet

from halves.model.errors import InputError

_DRAFT_FLAGS = os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW


class LockedFile:
    """Until the file exists, the lock is on its draft. That has a fixed name, so kills leave one at most."""

    def __init__(self, path: Path) -> None:
        self.path, self._held, self._holds_draft = path.resolve(), None, False
        self._draft = self.path.with_name(self.path.name + ".draft")
        _open_files.add(self)
        while self._held is None:
            if self.path.is_file():
                with suppress(FileNotFoundError):
                    self._held = _locked(self.path, os.O_RDWR if os.access(path, os.W_OK) else os.O_RDONLY)
            else:
                self._held, self._holds_draft = _locked(self._draft, _DRAFT_FLAGS), True
                if self.path.is_file():  # another run has just made it
                    self.close()

    def close(self, *, tidy: bool = True) -> None:
        held, self._held = self._held, None
        if held is not None:
            if self._holds_draft and tidy:
                self._draft.unlink(missing_ok=True)
            self._holds_draft = False
            os.close(held)

    @contextmanager
    def replacing(self) -> Iterator[BinaryIO]:
        """Writes the draft, and renames it."""
        held = self._held if self._holds_draft and self._held is not None else _locked(self._draft, _DRAFT_FLAGS)
        try:
            with open(held, "wb", closefd=False) as file:
                file.seek(0)
                file.truncate()
                yield file
            os.fsync(held)
            self._draft.replace(self.path)
        except BaseException:
            if held != self._held:
                self._draft.unlink(missing_ok=True)
                os.close(held)
            raise
        if held != self._held:
            self.close()
        self._held, self._holds_draft = held, False


@contextmanager
def locking(path: Path) -> Iterator[LockedFile]:
    """Raises InputError if another run has the file. A count may ask again for a lock that it has taken."""
    if (file := _taken.get()) and file.path == path.resolve():
        yield file
        return
    try:
        file = LockedFile(path)
    except BlockingIOError:
        raise InputError(f"{path} is in use by another run; wait for it, or name another checkpoint") from None
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    with ExitStack() as exits:
        exits.callback(file.close)
        exits.callback(_taken.reset, _taken.set(file))
        yield file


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
        file.close(tidy=False)


_taken: ContextVar[LockedFile | None] = ContextVar("taken", default=None)
_open_files: WeakSet[LockedFile] = WeakSet()
os.register_at_fork(after_in_child=_close_all)
