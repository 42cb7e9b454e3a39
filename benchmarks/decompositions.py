"""Times whole commands on networks of small treewidth, and on the instances of ICGCA 2023.

    python benchmarks/decompositions.py DATA trees
    python benchmarks/decompositions.py DATA long --limit 300 --shuffled
    python benchmarks/decompositions.py DATA icgca --limit 60

With --shuffled it counts in copies with other labels and another order of the edges, which get other decompositions.
"""

import argparse
import random
import statistics
import tempfile
from pathlib import Path

from measure import HALVES, Limits, print_head, print_row, run

POWER, ROADS, BOOKS = "made/power.edges", "graphs/pajek/EuroRoad.net", "made/polbooks.edges"
NETWORKS = {
    "trees": [("matchings", POWER), ("matchings", ROADS), ("cycles", ROADS)],
    "long": [("cycles", BOOKS), ("paths", ROADS), ("paths", BOOKS), ("cycles", POWER)],
}


def shuffled(file: Path, folder: Path) -> Path:
    import halves

    graph, chance = halves.read_graph(file), random.Random(0)
    names = chance.sample(range(len(graph.labels)), len(graph.labels))
    lines = [f"{names[tail]} {names[head]}\n" for tail, head in zip(graph.tails, graph.heads, strict=True)]
    chance.shuffle(lines)
    (copy := folder / f"{file.stem}.edges").write_text("".join(lines))
    return copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("part", choices=[*NETWORKS, "icgca"])
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="counts whose name holds one of these")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one count (default: 60)")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--shuffled", action="store_true")
    options = parser.parse_args()
    if options.shuffled and options.part == "icgca":
        parser.error("a shuffled copy would lose an instance's ends and limit")
    instances = [("paths", str(file.relative_to(options.data))) for file in options.data.glob("icgca/*/*.col")]
    times = []
    print_head(["Count", "Time and memory", "Answer"])
    with tempfile.TemporaryDirectory() as folder:
        for kind, name in NETWORKS.get(options.part) or sorted(instances):
            if any(text in f"{kind} {name}" for text in options.only):
                file = shuffled(options.data / name, Path(folder)) if options.shuffled else options.data / name
                result = run([*HALVES, kind, file, "--total", "--threads", options.threads], Limits(options.limit))
                print_row([f"{kind} {name}", result, result.answer])
                times.append(float("inf") if result.failure else result.seconds)
    if not times:
        parser.error("no count matches")
    print(f"\n{sum(each < options.limit for each in times)} of {len(times)} finish,", end=" ")
    print(f"{sum(each < 10 for each in times)} in under 10 s; the median takes {statistics.median(times):.2g} s")


if __name__ == "__main__":
    main()
