"""Races halves against other tools on the same inputs, and exits with 1 if their answers differ.

    python benchmarks/race.py DATA                         the counts of cases.py
    python benchmarks/race.py DATA --suites wide --plot    draws docs/images/race.png

Each run is a process of its own. Its time is that of the count, without imports and reading; its memory is the peak
of the whole process. Graphillion tries several edge orders and xcover both its solvers, and only the best run counts.
"""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import race_plot
from cases import SUITES, Case, Ladder
from entrants import COMPILER, GRAPHILLION_ORDERS, backtracked, timed
from measure import Limits, Run, agree, print_head, print_row

TOOLS_OF_SUITE = {
    "wide": ["halves", "backtracking", "igraph", "rustworkx", "networkx", "graphillion"],
    "narrow": ["halves", "graphillion"],
    "covers": ["halves", "xcover"],
}
TOOLS = list(dict.fromkeys(tool for tools in TOOLS_OF_SUITE.values() for tool in tools))
SETTLED_SECONDS = 0.2  # the variant that wins a case this long is the only one tried further up the ladder


class Race:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.limits, self.threads = Limits(options.limit, options.memory * 1e9), options.threads
        self.variants = {"halves": ["auto"], "graphillion": options.orders, "xcover": ["list", "diagram"]}
        self.folder = folder

    def attempt(self, tool: str, case: Case, variant: str, limits: Limits) -> Run:
        if tool == "backtracking":
            return backtracked(case, self.folder, limits)
        return timed(tool, case, variant, limits, self.threads)

    def best(self, tool: str, case: Case, variants: list[str]) -> tuple[str, Run]:
        """A variant is stopped once it has taken longer than an earlier one."""
        runs, limits = {}, self.limits
        for variant in variants:
            runs[variant] = result = self.attempt(tool, case, variant, limits)
            if not result.failure:
                limits = limits._replace(seconds=min(result.seconds, limits.seconds))
        agree(*(result.answer for result in runs.values() if not result.failure))
        return min(runs.items(), key=lambda item: (bool(item[1].failure), item[1].seconds))

    def climb(self, ladder: Ladder, tools: list[str]) -> Iterator[tuple[Case, dict[str, tuple[str, Run]]]]:
        running = {tool: self.variants.get(tool, [""]) for tool in tools}
        for case in ladder:
            if not running:
                return
            results = {tool: self.best(tool, case, variants) for tool, variants in running.items()}
            yield case, results
            running = {
                tool: [variant] if result.seconds > SETTLED_SECONDS else running[tool]
                for tool, (variant, result) in results.items()
                if not result.failure
            }

    def table(self, ladders: list[Ladder], tools: list[str]) -> Iterator[race_plot.Record]:
        print_head(["Case", *tools, "Count"])
        for case, results in (step for ladder in ladders for step in self.climb(ladder, tools)):
            cells = dict.fromkeys(tools, "")
            for tool, (variant, result) in results.items():
                chosen = len(self.variants.get(tool, ())) > 1 and not result.failure
                cells[tool] = f"{result} ({variant})" if chosen else str(result)
                yield (
                    {"tool": tool, "variant": variant, "limit": self.limits.seconds} | case._asdict() | result._asdict()
                )
            answers = [result.answer for _, result in results.values() if not result.failure]
            agree(*answers)
            print_row([case, *cells.values(), next(iter(answers), "") + " (one tool)" * (len(answers) == 1)])


def is_installed(tool: str) -> bool:
    found = shutil.which(COMPILER) if tool == "backtracking" else find_spec(tool)
    if not found:
        print(f"skipping {tool}: {COMPILER if tool == 'backtracking' else 'it'} is not installed", file=sys.stderr)
    return bool(found)


def wanted(ladder: Ladder, options: argparse.Namespace) -> Ladder:
    named = [case for case in ladder if any(text in f"{case}." for text in options.only)]
    return [case._replace(file=str(options.data / case.file)) for case in named]


def race(options: argparse.Namespace, folder: Path) -> list[race_plot.Record]:
    runner, installed = Race(options, folder), list(filter(is_installed, options.tools))
    records: list[race_plot.Record] = []
    for suite in options.suites:
        ladders = [wanted(ladder, options) for ladder in SUITES[suite]]
        if missing := {case.file for ladder in ladders for case in ladder if not Path(case.file).exists()}:
            sys.exit(f"no such file: {', '.join(sorted(missing))}; see docs/benchmarks.md")
        if any(ladders) and (tools := [tool for tool in TOOLS_OF_SUITE[suite] if tool in installed]):
            records += [{"suite": suite, **record} for record in runner.table(ladders, tools)]
    return records


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("data", type=Path)
    add("--suites", nargs="+", choices=TOOLS_OF_SUITE, default=list(TOOLS_OF_SUITE))
    add("--only", nargs="+", default=[""], metavar="TEXT", help="cases whose name holds one of these; '.' ends a name")
    add("--tools", nargs="+", choices=TOOLS, default=TOOLS)
    add("--orders", nargs="+", choices=GRAPHILLION_ORDERS, default=GRAPHILLION_ORDERS, help="Graphillion's")
    add("--threads", type=int, default=1, help="for halves and Graphillion; the others have one")
    add("--limit", type=float, default=10, help="seconds for one run (default: 10)")
    add("--memory", type=float, default=4, help="gigabytes for one run (default: 4)")
    add("--plot", type=Path, nargs="?", const=race_plot.IMAGE, metavar="PNG", help="draws the wide suite")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        records = race(options, Path(folder))
    if not records:
        sys.exit("nothing to race: no case and tool match")
    if options.plot:
        race_plot.draw(records, options.plot)


if __name__ == "__main__":
    main()
