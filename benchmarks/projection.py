"""Projects a long count's speed-up on a cluster, from the times of a sample of its slices on one core.

    python benchmarks/projection.py DATA "paths made/football.edges -k 16"
    python benchmarks/projection.py DATA "paths made/football.edges -k 13" --clusters 2x1 --check

The count is planned for each cluster, given as workers x threads. Each slice that isn't timed gets its prediction times
the error of one that is. The product's own dealer of batches then runs in a simulation. The time on one core leaves out
the work that parts of one slice repeat. --check also runs the count on a real cluster on loopback.
"""

import argparse
import contextlib
import heapq
import io
import json
import os
import random
import shlex
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from measure import HALVES, agree, finished, run

from halves import cli
from halves._native.control import Control
from halves.methods.engine import sharing
from halves.planner.plan import Plan
from halves.runtime import settings
from halves.runtime.batches import Batches
from halves.runtime.tally import Tally

DISPATCH_SECONDS = 0.003  # of CPU, that the scheduler was measured to spend on one batch; the client spends less
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NO_PART = (2**30 - 1, 2**30)


class PlannedError(BaseException):
    pass


def job_for(case, cores, memory):
    """The job of the costliest part, its engine, and the seconds that planning took."""

    def stop(plan):
        raise PlannedError(plan)

    began = time.process_time()
    with mock.patch.object(Plan, "run", stop), mock.patch.object(settings, "_cores", return_value=cores):
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                cli.main([*shlex.split(case), "--quiet", "--memory-limit", str(memory)])
        except PlannedError as planned:
            (plan,) = planned.args
    choice = max(plan._choices, key=lambda choice: choice.offer.seconds)
    with sharing(plan._memo):
        return choice.engine.job(choice.problem, choice.offer.plan()), choice.engine.name, time.process_time() - began


def sampled_errors(job, options):
    """Real over predicted time, for slices drawn by their share of the whole: in all, and without what they repeat."""

    def seconds_of(key):
        began = time.process_time()
        job.count(key, Control(options.memory))
        return time.process_time() - began

    slices, errors, deadline = list(job.slices), [], time.process_time() + options.seconds
    for piece in random.Random(0).choices(slices, [piece.seconds for piece in slices], k=options.samples):
        whole, parts = seconds_of(piece.key), piece.key[-1]
        repeated = min(seconds_of(piece.key[:-2] + NO_PART), whole) * (1 - 1 / parts) if parts > 1 else 0
        errors.append((whole / piece.seconds, (whole - repeated) / piece.seconds))
        if time.process_time() > deadline:
            break
    return np.array(errors)


def makespan(job, times, workers, threads):
    batches, free = Batches(Tally(job.slices)), {worker: [0.0] * threads for worker in range(workers)}
    now, ends = 0.0, []
    while True:
        for worker, batch in (dealt := batches.deal(dict.fromkeys(free, threads))):
            now, end = now + DISPATCH_SECONDS, 0.0
            for index in batch.slices:
                end = max(end, done := max(free[worker][0], now) + times[index])
                heapq.heapreplace(free[worker], done)
            heapq.heappush(ends, (end, worker, batch))
        if not dealt and not ends:
            return now
        while ends and (not dealt or ends[0][0] <= now):
            end, worker, batch = heapq.heappop(ends)
            batches.take_back(worker, batch)
            now, dealt = max(now, end), True


def project(case, workers, threads, options):
    job, engine, planning = job_for(case, workers * threads, options.memory)
    errors, predicted = sampled_errors(job, options), np.array([piece.seconds for piece in job.slices])
    times = predicted * np.random.default_rng(0).choice(errors[:, 0], len(predicted))
    plain = job_for(f"{case} --method {engine}", 1, options.memory)[0].slices.seconds
    alone = min(predicted.sum() * errors[:, 1].mean(), plain * errors[:, 0].mean())
    if job.threaded:  # taken to gain from a worker's threads in full
        times, threads = times / threads, 1
    seconds = planning + makespan(job, times, workers, threads)
    print(f"`{case}` by {engine}, {len(errors)} of {len(times):,} slices timed: {alone:,.0f} s on one core,", end=" ")
    print(f"{seconds:.1f} s on the cluster with {planning:.1f} s of planning, a speed-up of {alone / seconds:.3g}")


@contextlib.contextmanager
def cluster(folder, workers, threads=1):
    from distributed import Client

    contact = folder / "scheduler.json"
    roles = [["scheduler", "--port", "0"], *[["worker", "--nthreads", str(threads), "--no-nanny"]] * workers]
    commands = [[sys.executable, "-m", "dask", *role, *LOOPBACK, "--scheduler-file", contact] for role in roles]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        while not (contact.exists() and contact.read_text().endswith("}")):
            if processes[0].poll() is not None:
                sys.exit("the scheduler did not start")
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(workers, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def check(case, workers, threads):
    command = [*HALVES, *shlex.split(case), "--quiet"]
    local = finished(run([*command, "--threads", workers * threads]))
    with tempfile.TemporaryDirectory() as folder, cluster(Path(folder), workers, threads) as address:
        remote = finished(run([*command, "--scheduler", address]))
    agree(local.answer, remote.answer)
    print(f"measured, as a whole command: {remote.seconds:.1f} s, and {local.seconds:.1f} s on as many local threads")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that the counts' file names start from")
    parser.add_argument("cases", nargs="+", help="arguments of the command")
    parser.add_argument("--clusters", nargs="+", default=["4x25", "40x25"])
    parser.add_argument("--samples", type=int, default=30, help="slices to time")
    parser.add_argument("--seconds", type=float, default=60, help="after which no further slice is timed")
    parser.add_argument("--memory", type=int, default=4 * 10**9, help="bytes for each slice")
    parser.add_argument("--check", action="store_true")
    options = parser.parse_args()
    os.chdir(options.data)
    warnings.simplefilter("ignore")
    for case in options.cases:
        for shape in options.clusters:
            workers, threads = map(int, shape.split("x"))
            print(shape, end=": ")
            project(case, workers, threads, options)
            if options.check:
                check(case, workers, threads)


if __name__ == "__main__":
    main()
