"""Fits the table of costs to measured counts, and with --write puts it in src/halves/methods/costs.py.

    python benchmarks/fit_costs.py DATA --times times.json

The counts are those of fitted_counts.txt, each by the engine that it names. The fit is least squares on the logarithm
of predicted over measured time, with a weak pull towards the present costs, which holds units that the counts don't
tell apart. The pull is towards the table as it stands, so fit once, and not again and again.
"""

import argparse
import math
import os
import re
from collections import defaultdict
from pathlib import Path

import numpy as np
from engine_runs import Run, Runs, cases_in
from scipy.optimize import least_squares

from halves.methods import costs

PULL = 0.25
# These decide only short counts.
NOT_FITTED = ("nanosecond", "plan", "call", "input item", "table cell", "residue", "frontier join", "frontier option")


def fitted(runs: list[Run]) -> dict[str, float]:
    def errors(shifts):
        return np.concatenate([np.log(fixed + amounts @ (present * np.exp(shifts))) - np.log(measured), PULL * shifts])

    units = sorted({unit for run in runs for unit in run.work}.difference(NOT_FITTED))
    present = np.array([costs.NANOSECONDS[unit] for unit in units])
    amounts = np.array([[run.work.get(unit, 0) * 1e-9 for unit in units] for run in runs])
    fixed = np.array([costs.seconds({unit: run.work.get(unit, 0) for unit in NOT_FITTED}) for run in runs])
    measured = np.array([run.counting for run in runs])
    values = present * np.exp(least_squares(errors, np.zeros(len(units)), loss="soft_l1").x)
    return {unit: float(f"{value:.2g}") for unit, value in zip(units, values, strict=True)}


def rewrite(table: dict[str, float]) -> None:
    def line(match):
        return f'"{match[1]}": {table[match[1]]:g},' if match[1] in table else match[0]

    path = Path(costs.__file__)
    path.write_text(re.sub(r'"([^"]+)": [\d.e+_-]+,', line, path.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that the counts' file names start from")
    parser.add_argument("--times", type=Path, required=True, help="a file that keeps what has been measured")
    parser.add_argument("--only", default="", help="fit the engines whose names hold this text")
    parser.add_argument("--limit", type=float, default=15, help="CPU seconds for one count")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    cases, store = cases_in(Path(__file__).with_name("fitted_counts.txt")), Runs(options.times.resolve())
    os.chdir(options.data)
    runs = {}
    for line in cases:
        case, engine = line.split(" --method ")
        if options.only in engine and (run := store.of(case, engine, options.limit)) and run.seconds < math.inf:
            runs[line] = run
    table = fitted([run for run in runs.values() if run.known])
    before = {line: run.predicted for line, run in runs.items()}
    costs.NANOSECONDS.update(table)
    ratios = defaultdict(list)
    for line, run in runs.items():
        ratios[run.engine].append(ratio := run.predicted / run.counting)
        print(
            f"{run.counting:6.2f} s, predicted × {before[line] / run.counting:5.2f} before, × {ratio:5.2f} now: {line}"
        )
    for engine, each in ratios.items():
        print(f"{engine}: {len(each)} counts, predicted × {min(each):.2f} to × {max(each):.2f}")
    print(table)
    if options.write:
        rewrite(table)


if __name__ == "__main__":
    main()
