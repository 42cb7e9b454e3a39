"""Measures what docs/long-counts.md promises. Each part runs alone, and exits with 1 if an answer differs.

python benchmarks/long_counts.py DATA memory        peak memory and time under a limit of 150 MB
python benchmarks/long_counts.py DATA limits        the worst overruns of 200 MB and 3 s, for counts of all sizes
python benchmarks/long_counts.py DATA kills         kill -9 at random moments, each resumed
"""

import argparse
import os
import random
import shlex
import subprocess
import tempfile
from pathlib import Path

import measure
from measure import agree, print_head, print_row

MEMORY_CASES = [
    "paths made/football.edges -k 12",
    "paths made/cubic-ball-20.edges --source 0 -k 20",
]
KILLED_CASE, KILLS = "paths made/football.edges -k 12", 20
MEMORY_LIMIT = 150 * 10**6
HELD_BYTES, HELD_SECONDS = 200 * 10**6, 3


def command(case, *flags):
    return [*measure.HALVES, *shlex.split(case), "--quiet", "--method", "halves", *map(str, flags)]


def start(case, *flags):
    return subprocess.Popen(command(case, *flags), stdout=subprocess.PIPE, text=True)


def run(case, *flags):
    return measure.finished(measure.run(command(case, *flags)))


def memory(_folder):
    print_head(["Count", "Unlimited", "Under the limit"])
    for case in MEMORY_CASES:
        free, held = run(case), run(case, "--memory-limit", MEMORY_LIMIT)
        agree(free.answer, held.answer)
        print_row([f"`{case}`", free, held])


def limits(_folder):
    """Every count of all sizes, on every file. Most are hopeless, and must stop in good order."""
    files = sorted(path for folder in ["made", "large"] for path in Path(folder).iterdir())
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


def kills(folder):
    """Whenever the count gets to its end between two kills, it is checked and begun anew."""
    case, checkpoint, chance = KILLED_CASE, folder / "checkpoint", random.Random(0)
    whole, killed, finished = run(case), 0, 0
    longest_life = run(case, "--explain").seconds + max(whole.seconds / 5, 1)
    while killed < KILLS or checkpoint.exists():
        with start(case, "--checkpoint", checkpoint, "--threads", chance.randint(1, 3)) as process:
            try:
                process.wait(chance.uniform(0, longest_life) if killed < KILLS else None)
            except subprocess.TimeoutExpired:
                process.kill()
                killed += 1
                continue
            agree(whole.answer, process.stdout.read().strip())
        finished += 1
        checkpoint.unlink()
    print(f"`{case}`: {killed} kills over {finished} counts, each of which ended in {whole.answer}")


def main():
    parts = {part.__name__: part for part in [memory, limits, kills]}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that the cases' file names start from")
    parser.add_argument("part", choices=parts)
    options = parser.parse_args()
    os.chdir(options.data)
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](Path(folder))


if __name__ == "__main__":
    main()
