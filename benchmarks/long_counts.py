"""Measures what docs/long-counts.md promises. Each part runs alone, and exits with 1 if an answer differs.

python benchmarks/long_counts.py DATA memory        peak memory and time under a quarter of the unlimited peak
python benchmarks/long_counts.py DATA limits        the worst overruns of 200 MB and 3 s, for counts of all sizes
python benchmarks/long_counts.py DATA kills         kill -9 at random moments, each resumed
python benchmarks/long_counts.py DATA checkpoint    what saving progress costs
python benchmarks/long_counts.py DATA dask          two one-thread Dask workers against two local threads
"""

import argparse
import json
import os
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import measure
from measure import agree

MEMORY_CASES = [
    "packings made/sets-40-3-5000.sets -k 4",
    "packings made/sets-26-3-600.sets -k 6",
    "packings made/sets-26-3-600.sets -k 8",
    "packings made/sets-30-3-2000.sets -k 6",
    "packings made/sets-50-2-600.sets -k 6",
    "paths made/cubic-ball-20.edges --source 0 -k 20",
]
SHORT_CASE, LONG_CASE = "paths made/football.edges -k 12", "paths made/email.edges -k 10"
LEAST_LIMIT = 150 * 10**6
HELD_BYTES, HELD_SECONDS = 200 * 10**6, 3
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def command(case, *flags):
    return [
        *measure.HALVES,
        *shlex.split(case),
        "--quiet",
        *([] if "--method" in case else ["--method", "halves"]),
        *map(str, flags),
    ]


def start(case, *flags):
    return subprocess.Popen(command(case, *flags), stdout=subprocess.PIPE, text=True)


def run(case, *flags):
    return measure.finished(measure.run(command(case, *flags)))


def memory(options, _folder):
    print("| Count | Unlimited | Limit | Peak | Peak / limit | Time / unlimited |\n|---|---|---|---|---|---|")
    for case in [options.case] if options.case else MEMORY_CASES:
        free = run(case)
        limit = max(free.peak // 4, LEAST_LIMIT)
        held = run(case, "--memory-limit", limit)
        agree(free.answer, held.answer)
        sizes = f"{free.peak / 1e6:.0f} MB, {free.seconds:.1f} s | {limit / 1e6:.0f} MB | {held.peak / 1e6:.0f} MB"
        print(f"| `{case}` | {sizes} | {held.peak / limit:.2f} | {held.seconds / free.seconds:.2f} |", flush=True)


def limits(options, _folder):
    """Every count of all sizes, on every file. Most are hopeless, and must stop in good order."""
    files = sorted(path for folder in options.folders for path in Path(folder).iterdir())
    for kind, extension in {"paths": "", "cycles": "", "matchings": "", "packings": ".sets", "covers": ".sets"}.items():
        runs = {
            file: measure.run([*measure.HALVES, kind, file, "--memory-limit", HELD_BYTES, "--time-limit", HELD_SECONDS])
            for file in files
            if (file.suffix == ".sets") == bool(extension)
        }
        slowest, largest = (max(runs, key=lambda file: getattr(runs[file], field)) for field in ["seconds", "peak"])
        faults = [f"{file}: {run}" for file, run in runs.items() if run.failure and "status 3" not in run.failure]
        late, over = runs[slowest].seconds - HELD_SECONDS, runs[largest].peak / HELD_BYTES
        print(f"{kind}, {len(runs)} files: ends {late:+.2f} s from the time limit at worst ({slowest}),", end=" ")
        print(f"and takes {over:.0%} of the memory limit ({largest})", *faults, sep="\n  ", flush=True)


def kills(options, folder):
    """Whenever the count gets to its end between two kills, it is checked and begun anew."""
    case, checkpoint, chance = options.case or SHORT_CASE, folder / "checkpoint", random.Random(0)
    whole, killed, finished = run(case), 0, 0
    longest_life = run(case, "--explain").seconds + max(whole.seconds / 5, 1)
    while killed < options.kills or checkpoint.exists():
        with start(case, "--checkpoint", checkpoint, "--threads", chance.randint(1, 3)) as process:
            try:
                process.wait(chance.uniform(0, longest_life) if killed < options.kills else None)
            except subprocess.TimeoutExpired:
                process.kill()
                killed += 1
                continue
            agree(whole.answer, process.stdout.read().strip())
        finished += 1
        checkpoint.unlink()
    print(f"`{case}`: {killed} kills over {finished} counts, each of which ended in {whole.answer}")


def checkpoint(options, folder):
    """The two runs of a pair go at once, on one thread each, so that the machine's changing speed hits both alike."""
    case, costs = options.case or SHORT_CASE, []
    with ThreadPoolExecutor(2) as pool:
        for turn in range(options.repeats):
            plain = pool.submit(run, case, "--threads", 1)
            saved = pool.submit(run, case, "--threads", 1, "--checkpoint", folder / str(turn))
            agree(plain.result().answer, saved.result().answer)
            costs.append(saved.result().seconds / plain.result().seconds - 1)
    spread = f"from {min(costs):+.1%} to {max(costs):+.1%} in {len(costs)} pairs"
    print(f"`{case}`, {plain.result().seconds:.1f} s: a checkpoint costs {statistics.median(costs):+.1%}, {spread}")


def dask(options, folder):
    case = options.case or LONG_CASE
    local = run(case, "--threads", 2)
    with cluster(folder, workers=2) as address:
        remote = run(case, "--scheduler", address)
    agree(local.answer, remote.answer)
    times = f"two threads {local.seconds:.1f} s, two Dask workers {remote.seconds:.1f} s"
    print(f"`{case}`: {times}, which is {local.seconds / remote.seconds:.0%} of the speed")


@contextmanager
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


def main():
    parts = {part.__name__: part for part in [memory, limits, kills, checkpoint, dask]}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that the cases' file names start from")
    parser.add_argument("part", choices=parts)
    parser.add_argument("--case", help=f"another count, such as '{SHORT_CASE}'")
    parser.add_argument("--folders", nargs="+", default=["made", "large"], help="within DATA, for limits")
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--repeats", type=int, default=15, help="pairs of runs, with a checkpoint and without")
    options = parser.parse_args()
    os.chdir(options.data)
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](options, Path(folder))


if __name__ == "__main__":
    main()
