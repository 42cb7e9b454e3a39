"""The cores and the memory that this process may use. A container, or a batch job, has less than its machine."""

import math
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

_PAGE = resource.getpagesize()
# The files of a control group, in versions 2 and 1: a limit, the use, and the prefix of the entries in memory.stat.
# Past memory.high a process isn't killed, but it is throttled until it hardly moves.
_MEMORY_FILES = [
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
]
_PAGE_CACHE = ("active_file", "inactive_file")  # which the kernel gives up on demand
_STACK, _ARENA = 8 << 20, 64 << 20  # that a thread maps; glibc only reserves the arena, so it isn't data
_UNTOUCHED = 1.05  # not all that is mapped gets used

_set_aside: dict[int, int] = {}  # the user's own limits, while `data_limit` stands in their place


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, core_quota()))


@cache
def core_quota(root: str = "/") -> float:
    quota = math.inf
    for group in _groups("cpu", root):
        words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if len(words) == 2 and words[0].isdigit():
            quota = min(quota, int(words[0]) / int(words[1]))
    return quota


@cache
def total_memory(root: str = "/") -> int:
    return min([os.sysconf("SC_PHYS_PAGES") * _PAGE, *(limit for limit, *_ in _memory_limits(root))])


def mappable_memory(threads: int) -> float:
    """What `ulimit -v` and `ulimit -d` leave once so many threads have started. They count pages never touched, too."""
    stack, _ = resource.getrlimit(resource.RLIMIT_STACK)
    stack, left = stack if stack > 0 else _STACK, math.inf
    for kind, entry, each in [
        (resource.RLIMIT_AS, "VmSize:", stack + _ARENA),
        (resource.RLIMIT_DATA, "VmData:", stack),
    ]:
        if (limit := _set_aside.get(kind, resource.getrlimit(kind)[0])) > 0:
            left = min(left, limit - _mapped_memory(entry) - threads * each)
    return max(left, 0)


@contextmanager
def data_limit(size: int) -> Iterator[None]:
    """Has Linux refuse this process memory past this size. That binds every thread, so only the command uses it."""
    before, mapped = resource.getrlimit(resource.RLIMIT_DATA), _mapped_memory("VmData:")
    cap = mapped + max(int(_UNTOUCHED * size) - held_memory(), 0)
    if not mapped or 0 <= before[0] <= cap:
        yield
        return
    _set_aside[resource.RLIMIT_DATA] = before[0]
    try:
        resource.setrlimit(resource.RLIMIT_DATA, (cap, before[1]))
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)
        _set_aside.clear()


def _mapped_memory(entry: str) -> int:
    return 1024 * (_entry(Path("/proc/self/status"), entry) or 0)


def free_memory(root: str = "/") -> int:
    """What could be taken now, with all that other programs hold."""
    kilobytes = _entry(Path(root, "proc/meminfo"), "MemAvailable:")
    free = total_memory(root) if kilobytes is None else 1024 * kilobytes
    for limit, usage, prefix in _memory_limits(root):
        cached = sum(_entry(usage.with_name("memory.stat"), prefix + entry) or 0 for entry in _PAGE_CACHE)
        used = sum(map(int, _words(usage))) - cached
        free = min(free, max(limit - used, 0))
    return free


def held_memory() -> int:
    """What this process holds now or, where the system doesn't tell, the most that it has held."""
    if pages := _words("/proc/self/statm"):
        return int(pages[1]) * _PAGE
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


@cache
def _memory_limits(root: str) -> list[tuple[int, Path, str]]:
    return [
        (int(word), group / usage, prefix)
        for group in _groups("memory", root)
        for limit, usage, prefix in _MEMORY_FILES
        for word in _words(group / limit)
        if word.isdigit() and int(word) < 2**62
    ]


def _groups(controller: str, root: str) -> Iterator[Path]:
    """The folder of this process's control group, and those above it, whose limits bind it too."""
    for line in _text(Path(root, "proc/self/cgroup")).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            for each in [group, *group.parents]:
                yield Path(root, "sys/fs/cgroup", controllers and controller, each)


def _entry(path: Path, name: str) -> int | None:
    words = _words(path)
    return int(words[words.index(name) + 1]) if name in words else None


def _words(path: Path | str) -> list[str]:
    return _text(path).split()


def _text(path: Path | str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
