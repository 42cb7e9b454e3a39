"""Signals that end the command in good order, so that its checkpoint is saved."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import halves

_LONGEST_ALARM = 10**8  # seconds; some systems refuse more
_RING_AGAIN = 0.2  # Python drops an exception that is raised inside a finalizer


class Terminated(KeyboardInterrupt):
    """SIGTERM, which is how batch systems end a job."""


class _Overdue(BaseException):
    """Not an Exception, so that no reader takes it for a fault in its file."""


@contextmanager
def terminable() -> Iterator[None]:
    def terminate() -> None:
        if not isinstance(sys.exception(), Terminated):  # GNU timeout sends two, and threads must still be waited for
            raise Terminated

    with _handling(signal.SIGTERM, terminate):
        yield


@contextmanager
def alarm(seconds: float) -> Iterator[None]:
    """Raises LimitError after this long. Counts watch the clock themselves; this is for reading and planning."""

    def ring() -> None:
        if not isinstance(sys.exception(), halves.LimitError | _Overdue | KeyboardInterrupt):  # or it is ending already
            raise _Overdue

    if seconds > _LONGEST_ALARM or not _in_main_thread():
        yield
        return
    with _handling(signal.SIGALRM, ring):
        try:
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3), _RING_AGAIN)
            yield
        except _Overdue:
            raise halves.LimitError("the time limit was reached while reading or planning") from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def _handling(number: signal.Signals, handler: Callable[[], None]) -> Iterator[None]:
    if not _in_main_thread():
        yield
        return
    before = signal.signal(number, lambda *_: handler())
    try:
        yield
    finally:
        signal.signal(number, before)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
