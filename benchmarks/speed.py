"""Figures of halves on its own. Name the parts to run; each time is the least of --repeats runs.

startup     a trivial command
threads     the gain from two threads, against that from two separate processes
vertices    time against vertices, in random graphs of the same mean degree
lengths     an odd length against the geometric mean of its neighbours, and all lengths against the last alone
floor       a count, against merely visiting its half paths by compiled backtracking
floats      float weights, against whole ones from 1 to 9
lattice     self-avoiding walks on the cubic lattice, once each and on all cores, against the published counts
reading     a long edge list, against networkx.read_edgelist, which runs once
"""

import argparse
import math
import random
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cases import Case
from data import cubic_ball, random_graph, write
from entrants import backtracked, read_edges, timed
from measure import HALVES, Limits, Run, agree, finished, print_head, print_row, run

MEAN_DEGREE = 4  # of the graphs of `vertices`
EDGES_PER_VERTEX = 10  # of the graphs of `reading`
CUBIC_WALKS = {  # OEIS A001412
    20: 49917327838734,
    21: 235710090502158,
    22: 1111781983442406,
    23: 5245988215191414,
    24: 24730180885580790,
    25: 116618841700433358,
    26: 549493796867100942,
    27: 2589874864863200574,
    28: 12198184788179866902,
}


class Parts:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options, self.folder = options, folder
        self.limits = Limits(options.limit, options.memory * 1e9)
        self.graph = options.graph or write(folder / "random.edges", random_graph(100, 500))

    def least(self, attempt: Callable[[], Run]) -> Run:
        return min((finished(attempt()) for _ in range(self.options.repeats)), key=lambda result: result.seconds)

    def count(self, case: Case, threads: int = 1) -> Run:
        """Without starting and reading."""
        return self.least(lambda: timed("halves", case, self.options.method, self.limits, threads))

    def startup(self) -> None:
        file = write(self.folder / "tiny.edges", random_graph(10, 15))
        print_head(["Command", "Run"])
        print_row(["python -c pass", self.least(lambda: run([sys.executable, "-c", "pass"], self.limits))])
        print_row(["halves paths", self.least(lambda: run([*HALVES, "paths", file, "-k", 3], self.limits))])

    def threads(self) -> None:
        case = Case("paths", self.graph, self.options.k or 11)

        def side_by_side() -> Run:
            with ThreadPoolExecutor(2) as pool:
                both = [pool.submit(timed, "halves", case, self.options.method, self.limits) for _ in range(2)]
            return max((finished(each.result()) for each in both), key=lambda result: result.seconds)

        alone, threaded, separate = self.count(case), self.count(case, threads=2), self.least(side_by_side)
        agree(alone.answer, threaded.answer, separate.answer)
        by_threads, by_processes = alone.seconds / threaded.seconds, 2 * alone.seconds / separate.seconds
        print_head(["Case", "One thread", "Two threads", "Two whole counts at once", "Gains", "Threads / processes"])
        gains = f"{by_threads:.2f} and {by_processes:.2f}"
        print_row([case, alone, threaded, separate, gains, f"{by_threads / by_processes:.0%}"])

    def vertices(self) -> None:
        k, before = self.options.k or 6, None
        print_head(["Vertices", f"Paths of {k} edges, mean degree {MEAN_DEGREE}", "Time / that of the row above"])
        for order in self.options.sizes or [10**3, 10**4, 10**5, 10**6]:
            file = write(self.folder / "sparse.edges", random_graph(order, order * MEAN_DEGREE // 2))
            result = self.count(Case("paths", file, k))
            print_row([f"{order:,}", result, f"{result.seconds / before.seconds:.1f}" if before else ""])
            before = result

    def lengths(self) -> None:
        odd = (self.options.k or 9) | 1
        runs = {k: self.count(Case("paths", self.graph, k)) for k in [odd - 1, odd, odd + 1]}
        print_head(["k", "Alone", "All lengths up to k", "All / alone"])
        for k, alone in runs.items():
            every = self.count(Case("paths", self.graph, k, up_to=True))
            agree(alone.answer, every.answer)
            print_row([k, alone, every, f"{every.seconds / alone.seconds:.2f}"])
        mean = math.sqrt(runs[odd - 1].seconds * runs[odd + 1].seconds)
        print(f"\nk = {odd} takes {runs[odd].seconds / mean:.2f} times the geometric mean of its neighbours.")

    def floor(self) -> None:
        case = Case("paths", self.graph, self.options.k or 10)
        halves = case._replace(k=(case.k + 1) // 2 + 1)  # the backtracking never visits a last edge
        count, floor = self.count(case), self.least(lambda: backtracked(halves, self.folder, self.limits))
        print_head(["Case", "Count", "Visiting the halves", "Ratio"])
        print_row([case, count, floor, f"{count.seconds / floor.seconds:.1f}"])

    def floats(self) -> None:
        chance, runs = random.Random(0), []
        for weight in (lambda: chance.randint(1, 9)), chance.random:
            file = write(self.folder / "weighted.edges", ((*edge, weight()) for edge in read_edges(self.graph)))
            runs.append(self.count(Case("paths", file, self.options.k or 10, weighted=True)))
        print_head(["Whole weights", "Floats", "Ratio"])
        print_row([*runs, f"{runs[1].seconds / runs[0].seconds:.1f}"])

    def lattice(self) -> None:
        print_head(["Steps", "Whole command", "Walks"])
        for steps in [steps for steps in CUBIC_WALKS if steps >= (self.options.k or 0)]:
            file = write(self.folder / "ball.edges", cubic_ball(steps))
            result = run([*HALVES, "paths", file, "--source", 0, "-k", steps], self.limits)
            print_row([steps, result, result.answer])
            if result.failure:
                return
            agree(result.answer, str(CUBIC_WALKS[steps]))

    def reading(self) -> None:
        print_head(["Edges", "halves", "NetworkX", "NetworkX / halves, time", "NetworkX / halves, memory"])
        for size in self.options.sizes or [10**6]:
            case = Case("edges", write(self.folder / "long.edges", random_graph(size // EDGES_PER_VERTEX, size)))
            ours, theirs = self.count(case), timed("networkx", case, "", self.limits)
            if not theirs.failure:
                agree(ours.answer, theirs.answer)
            ratios = theirs.seconds / ours.seconds, theirs.peak / ours.peak
            print_row([f"{size:,}", ours, theirs, *("" if theirs.failure else f"{ratio:.1f}" for ratio in ratios)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add(
        "parts",
        nargs="+",
        choices=["startup", "threads", "vertices", "lengths", "floor", "floats", "lattice", "reading"],
    )
    add("--graph", help="the file for threads, lengths, floor and floats; by default a random graph")
    add(
        "--k",
        type=int,
        help="by default 11 for threads, 6 for vertices, 9 for lengths, 10 for floor and floats, from 20 for lattice",
    )
    add("--sizes", type=int, nargs="+", help="vertices for vertices, edges for reading")
    add("--method", default="halves")
    add("--repeats", type=int, default=3)
    add("--limit", type=float, default=120, help="seconds for one run (default: 120)")
    add("--memory", type=float, default=8, help="gigabytes for one run (default: 8)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts = Parts(options, Path(folder))
        for part in options.parts:
            getattr(parts, part)()


if __name__ == "__main__":
    main()
