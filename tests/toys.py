"""Jobs that count nothing real, for testing the runtime. They are in a module so that other processes can load them."""

import os
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np

from halves.model.problems import Sizes
from halves.model.work import Job, SliceGroup, Slices
from halves.runtime.runner import Label, Runner
from halves.runtime.settings import settings_of

QUESTION = [Sizes(1, 2)]
calls = []  # the key of each slice that `powers` has counted in this process


def job(count, slices=8, seconds=1.0, memory=0, threaded=False):
    return Job(count, Slices([SliceGroup((), slices, slices * seconds)], memory), np.copy, threaded)


def run(job, question=QUESTION, name="toy", **options):
    with Runner(settings_of(options), question, job.slices.seconds) as runner:
        return runner.run(job, Label(job.slices.seconds, name)).tolist()


def powers(key, control):
    """A slice that is missed, or counted twice, shows in the sum."""
    calls.append(key[0])
    return np.array([3 ** key[0], -(10**50)], object)


def sum_of_powers(slices):
    return [3**slices // 2, -slices * 10**50]


def spin(key, control):
    """Never ends by itself."""
    while True:
        control.poll()
        time.sleep(0.001)


def gated(folder, free, key, control):
    """Like `powers`, but all except the first `free` slices wait for a file `go`. Each leaves marks as it goes."""
    Path(folder, f"began-{key[0]}-{os.getpid()}").touch()
    try:
        while key[0] >= free and not Path(folder, "go").exists():
            control.poll()
            time.sleep(0.002)
    finally:
        Path(folder, f"ended-{key[0]}-{os.getpid()}").touch()
    return powers(key, control)


def gated_job(folder, free, slices=8):
    return job(partial(gated, str(folder), free), slices)


def marks(folder, kind):
    """The slice and the process of each mark."""
    return {tuple(map(int, path.name.split("-")[1:])) for path in Path(folder).glob(f"{kind}-*")}


class Traced:
    """A count that leaves a mark each time that it is unpacked."""

    def __init__(self, folder):
        self.folder = str(folder)

    def __setstate__(self, state):
        self.folder = state["folder"]
        Path(self.folder, f"unpacked-{time.monotonic_ns()}-{os.getpid()}").touch()

    def __call__(self, key, control):
        return powers(key, control)


def hungry(need, key, control):
    if control.memory < need:
        raise MemoryError
    return powers(key, control)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def meanwhile(condition, action):
    """Takes the action in another thread as soon as the condition holds."""
    thread = threading.Thread(target=lambda: (wait_until(condition), action()), daemon=True)
    thread.start()
    return thread


def counting_threads():
    return [thread for thread in threading.enumerate() if thread.name == "halves"]
