"""Measures the planner: `auto` against the best forced method, and predicted against real time.

    python benchmarks/planner.py CASES.tsv FOLDER --groups paths narrow --limit 60

CASES.tsv has the columns group, arguments (of the `halves` command) and answer. Its paths are relative to FOLDER.
Every run is a process on one thread, timed by its CPU time less that of starting. A forced method matters only if
it is quick enough to make `auto` miss its mark, so it is stopped as soon as it can't be.
"""

import argparse
import csv
import json
import math
import resource
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from halves.methods.engines import METHODS

FACTOR, MARGIN = 2, 0.2  # `auto` may take this many times the best method's time, plus these seconds
PREDICTION_FACTOR, LEAST_JUDGED_SECONDS = 4, 1
ONE_EDGE = "0 1\n"  # standard input, for the run that times the start


class Run(NamedTuple):
    seconds: float  # infinite if it was stopped, or refused
    output: str


class Command(NamedTuple):
    folder: Path
    start_seconds: float = 0

    def run(self, words: list[str], limit: float) -> Run:
        """Stops at a limit on CPU time, so that a busy machine changes little."""
        timer = f"signal.setitimer(signal.ITIMER_PROF, {limit + self.start_seconds})"
        program = f"import runpy, signal; {timer}; runpy.run_module('halves', run_name='__main__')"
        before = children_seconds()
        done = subprocess.run(
            [sys.executable, "-c", program, *words],
            input=ONE_EDGE,
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )
        seconds = max(children_seconds() - before - self.start_seconds, 0)
        return Run(math.inf, "") if done.returncode else Run(seconds, done.stdout.strip())


class Outcome(NamedTuple):
    method: str
    predicted: float
    seconds: float
    better: str | None  # a forced method that makes `auto` miss its mark
    better_seconds: float
    wrong: bool


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Command, case: dict[str, str], limit: float) -> Outcome:
    words = [*shlex.split(case["arguments"]), "--threads", "1"]
    plan = json.loads(command.run([*words, "--explain", "--json"], limit).output or "{}")
    auto = command.run(words, limit)
    answers = {auto.output, case["answer"]}
    better, mark = None, (min(auto.seconds, limit) - MARGIN) / FACTOR
    for method in METHODS:
        if mark > 0 and (forced := command.run([*words, "--method", method], mark)).seconds < mark:
            better, mark = method, forced.seconds
            answers.add(forced.output)
    wrong = len(answers - {"", "?"}) > 1
    return Outcome(plan.get("method", "?"), plan.get("predicted_seconds", math.nan), auto.seconds, better, mark, wrong)


def summary(outcomes: list[Outcome]) -> str:
    judged = [outcome for outcome in outcomes if outcome.better or outcome.seconds < math.inf]
    near_best = sum(not outcome.better for outcome in judged)
    ratios = [
        outcome.predicted / outcome.seconds for outcome in outcomes if LEAST_JUDGED_SECONDS < outcome.seconds < math.inf
    ]
    close = sum(1 / PREDICTION_FACTOR <= ratio <= PREDICTION_FACTOR for ratio in ratios)
    return (
        f"auto within {FACTOR} x the best method + {MARGIN} s: {near_best} of {len(judged)}"
        f" ({len(outcomes) - len(judged)} more did not finish)\n"
        f"predicted within {PREDICTION_FACTOR} x: {close} of {len(ratios)} runs over {LEAST_JUDGED_SECONDS} s\n"
        f"wrong answers: {sum(outcome.wrong for outcome in outcomes)}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--groups", nargs="+", help="by default, all")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth case")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds for one run")
    options = parser.parse_args()
    with options.cases.open(newline="") as table:
        cases = [
            row for row in csv.DictReader(table, delimiter="\t") if row["group"] in (options.groups or [row["group"]])
        ]

    trivial = ["paths", "-", "-k", "1"]
    command = Command(options.folder)
    command = command._replace(start_seconds=min(command.run(trivial, 10).seconds for _ in range(3)))
    outcomes = []
    for case in cases[:: options.every]:
        outcomes.append(outcome := measure(command, case, options.limit))
        miss = f"; {outcome.better} takes {outcome.better_seconds:.2f} s" if outcome.better else ""
        print(
            f"{outcome.seconds:7.2f} s, predicted {outcome.predicted:8.2g}, by {outcome.method:9} {case['arguments']}"
            f"{miss}{'; WRONG' * outcome.wrong}",
            flush=True,
        )
    print(summary(outcomes))
    return any(outcome.wrong for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
