"""Measures the planner: predicted against real time, `auto` against the best engine, and what each engine is worth.

    python benchmarks/planner.py DATA --times times.json

The counts are those of judged_counts.txt, and those of fitted_counts.txt without their engines. Only those that `auto`
takes over a second to count are judged. An engine's worth is how much slower the best of the others is, on any count.
"""

import argparse
import math
import os
import sys
from collections import defaultdict
from pathlib import Path

from engine_runs import RIVAL_FACTOR, Runs, cases_in

from halves.methods.engines import ENGINES

PREDICTION_FACTOR, CHOICE_FACTOR, LEAST_SECONDS = 3, 2, 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that the counts' file names start from")
    parser.add_argument("--times", type=Path, required=True, help="a file that keeps what has been measured")
    parser.add_argument("--only", default="", help="the counts that hold this text, or unseen, or fitted")
    parser.add_argument("--limit", type=float, default=20, help="CPU seconds for one count")
    options = parser.parse_args()
    here, store = Path(__file__).resolve().parent, Runs(options.times.resolve())
    fitted = [line.split(" --method ")[0] for line in cases_in(here / "fitted_counts.txt")]
    cases = dict.fromkeys(cases_in(here / "judged_counts.txt"), "unseen") | dict.fromkeys(fitted, "fitted")
    os.chdir(options.data)

    verdicts, worth, wrong = defaultdict(list), defaultdict(float), 0
    for case, group in cases.items():
        if options.only not in f"{group} {case}" or (auto := store.of(case, "auto", options.limit)) is None:
            continue
        if auto.seconds == math.inf:
            verdicts[group].append((False, False))
            print(f"over {options.limit} s, predicted {auto.predicted:.2g} s, by {auto.engine}: {case}", flush=True)
            continue
        if auto.counting < LEAST_SECONDS and group == "fitted":
            continue
        best, *others = runs = sorted([auto, *store.rivals(case, auto)], key=lambda run: run.seconds)
        second = min([run.seconds for run in others] + [RIVAL_FACTOR * auto.seconds])
        worth[best.engine] = max(worth[best.engine], second / best.seconds)
        ratio, loss = auto.predicted / max(auto.counting, 1e-3), auto.seconds / best.seconds
        if auto.counting >= LEAST_SECONDS:
            verdicts[group].append((1 / PREDICTION_FACTOR <= ratio <= PREDICTION_FACTOR, loss <= CHOICE_FACTOR))
        wrong += (differ := len({run.answer for run in runs if run.answer}) > 1)
        notes = f"; {best.engine} is {loss:.1f} times quicker" * (best is not auto) + "; ANSWERS DIFFER" * differ
        print(
            f"{auto.planning:5.2f} + {auto.counting:5.2f} s, predicted × {ratio:5.2f}, by {auto.engine}: {case}{notes}",
            flush=True,
        )

    for group, marks in verdicts.items():
        predicted, chosen = (sum(column) for column in zip(*marks, strict=True))
        print(f"{len(marks)} {group} counts: {predicted} predicted within {PREDICTION_FACTOR} ×,", end=" ")
        print(f"{chosen} within {CHOICE_FACTOR} × the best engine")
    for engine in ENGINES:
        gain = worth.get(engine.name)
        print(f"{engine.name}: {f'at least {gain:.1f} times the next best' if gain else 'never the best'}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
