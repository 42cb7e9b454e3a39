import io
import math
import sys
from datetime import timedelta

import networkx as nx
import numpy as np
import pytest

import halves
from halves.runtime import machine, memory, progress, units
from halves.runtime.settings import settings_of


@pytest.mark.parametrize(
    ("given", "expected"),
    [("2GB", 2 * 10**9), ("150 mb", 150 * 10**6), ("1.5GiB", 3 * 2**29), ("4G", 4 * 10**9), ("123", 123), (1e9, 10**9)],
)
def test_sizes(given, expected):
    assert settings_of({"memory_limit": given}).memory_limit == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [("10m", 600), ("1h 30min", 5400), ("2.5", 2.5), ("250ms", 0.25), (timedelta(days=1), 86400), (np.int8(3), 3)],
)
def test_times(given, expected):
    assert units.as_seconds(given) == expected


@pytest.mark.parametrize(
    ("name", "error", "values"),
    [
        ("threads", ValueError, [0, -1]),
        ("threads", TypeError, [1.5, "2", True]),
        ("memory_limit", ValueError, [0, -1, "", "lots", "2XB", "-2GB", "1,5GB", math.nan]),
        ("memory_limit", TypeError, [True, [1]]),
        ("time_limit", ValueError, [0, -1, "soon", "1h30", "1:30", math.nan]),
        ("time_limit", TypeError, [True, 1j]),
        ("progress", TypeError, ["yes"]),
        ("checkpoint", TypeError, [1, True]),
        ("executor", TypeError, ["tcp://127.0.0.1:8786", 4]),
        ("method", TypeError, [1]),
        ("thread", TypeError, [1]),
    ],
)
def test_bad_options_are_refused_at_the_call(name, error, values):
    for value in values:
        with pytest.raises(error, match=name.replace("_", " ")):
            halves.count_paths(nx.path_graph(2), 0, **{name: value})


def test_none_means_the_default_and_every_option_is_documented():
    assert halves.count_paths(nx.path_graph(2), 1, **dict.fromkeys(halves.Options.__annotations__)) == 1
    assert all(f"{name}\n" in halves.Options.__doc__ for name in halves.Options.__annotations__)


def test_the_limit_allows_for_what_the_process_holds():
    assert 50 * 10**6 < memory.Limit(10**8, 0, True).room(4 * 10**7, 1) < 60 * 10**6
    assert memory.Limit(10**8, 0, True).room(10**10, 1) < 10**7
    assert memory.Limit(10**8, 10**10, True).room(10**10, 1) == 10**8


VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/step",
    "sys/fs/cgroup/jobs/cpu.max": "150000 100000",
    "sys/fs/cgroup/jobs/memory.max": "5000",
    "sys/fs/cgroup/jobs/memory.current": "3000",
    "sys/fs/cgroup/jobs/memory.stat": "anon 2000\nactive_file 600\ninactive_file 400",
    "sys/fs/cgroup/jobs/step/cpu.max": "max 100000",
    "sys/fs/cgroup/jobs/step/memory.max": "max",
}
THROTTLED = VERSION_2 | {"sys/fs/cgroup/jobs/memory.max": "9000", "sys/fs/cgroup/jobs/memory.high": "5000"}
VERSION_1 = {  # as in a container, which sees its own group at the top
    "proc/self/cgroup": "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n1:name=systemd:/",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "150000",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "5000",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "3000",
    "sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 300\ntotal_active_file 700",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2, THROTTLED])
def test_a_containers_limits_are_found(tmp_path, files):
    for name, text in (files | {"proc/meminfo": "MemTotal: 99 kB\nMemAvailable: 50 kB"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    root = str(tmp_path)
    assert (machine.core_quota(root), machine.total_memory(root), machine.free_memory(root)) == (1.5, 5000, 3000)


def test_a_system_without_those_files_has_the_whole_machine(tmp_path):
    assert machine.core_quota(str(tmp_path)) == math.inf
    assert machine.free_memory(str(tmp_path)) == machine.total_memory(str(tmp_path)) >= machine.total_memory()


@pytest.mark.parametrize(
    ("wanted", "terminal", "shown"),
    [(None, True, True), (None, False, False), (True, False, True), (False, True, False)],
)
def test_progress_appears_after_a_second_with_the_time_left(monkeypatch, wanted, terminal, shown):
    screen, clock = io.StringIO(), [0.0]
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    display = progress.Display(wanted)
    display.update(0.5, resumed=0.5)
    assert not screen.getvalue()
    clock[0] = 10.0
    display.update(0.625, resumed=0.5)
    display.close()
    assert ("62.5% in 10 s, about 30 s left" in screen.getvalue()) == shown
