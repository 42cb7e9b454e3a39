"""Measures how often an estimate's interval holds the truth, and what a thousand samples cost against the count.

python benchmarks/questions.py coverage --seeds 100 --seconds 0.1
python benchmarks/questions.py samples DATA
"""

import argparse
import itertools
import random
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx

import halves
from halves import count_cycles, count_exact_covers, count_matchings, count_packings, count_paths
from halves.api.explain import question_of
from halves.questions.estimating import estimated

Case = tuple[str, Callable[..., Any], list[Any], dict[str, Any]]


def known_counts() -> Iterator[Case]:
    """Counts of every kind that can be done exactly."""
    chance, grid = random.Random(0), nx.grid_2d_graph
    graphs = {
        "random": nx.gnp_random_graph(60, 0.12, seed=1),
        "directed": nx.gnp_random_graph(60, 0.12, seed=1, directed=True),
        "hubs": nx.barabasi_albert_graph(300, 2, seed=1),
        "novel": nx.les_miserables_graph(),
        "grid": grid(8, 8),
    }
    for name, graph in graphs.items():
        for *_, data in graph.edges(data=True):
            data.update(weight=chance.choice([0.5, 1, 2.5]), minutes=chance.randint(1, 4))
        yield f"paths, {name}", count_paths, [graph, 24 if name == "grid" else 9], {}
        yield f"cycles, {name}", count_cycles, [graph, 30 if name == "grid" else 9], {}
    plain, corners = graphs["random"], {"source": (0, 0), "target": (7, 7)}
    yield "paths, weighted", count_paths, [plain, 7], {"weight": "weight"}
    yield "paths, two ends", count_paths, [plain, 11], {"sources": [0, 1], "target": 2}
    yield "paths, waypoints", count_paths, [plain, 9], {"through": [3, 4], "avoid": [5]}
    yield "paths, within a cost", count_paths, [plain, 9], {"cost": "minutes", "max_cost": 16}
    yield "paths, chordless", count_paths, [plain, 10], {"chordless": True}
    yield "paths, corner to corner", count_paths, [graphs["grid"], range(64)], corners
    yield "paths, straight across", count_paths, [graphs["grid"], 20], corners
    yield "paths, Hamiltonian", count_paths, [grid(6, 6), 35], {}
    yield "paths, all", count_paths, [grid(7, 7), range(49)], {}
    yield "cycles, through an edge", count_cycles, [plain, 10], {"through_edges": [next(iter(plain.edges))]}
    yield "cycles, all", count_cycles, [graphs["grid"], range(65)], {}
    yield "matchings, few", count_matchings, [plain, 4], {}
    yield "matchings, many", count_matchings, [grid(12, 12), 55], {}
    yield "matchings, all", count_matchings, [grid(14, 14), range(99)], {}
    yield "matchings, perfect", count_matchings, [grid(14, 14), 98], {}
    yield "matchings, weighted", count_matchings, [graphs["grid"], range(33)], {"weight": "weight"}
    yield "matchings, permanent", count_matchings, [nx.bipartite.random_graph(22, 22, 0.3, seed=1), 22], {}
    triples = chance.sample(list(itertools.combinations(range(21), 3)), 300)
    queens = [[("row", r), ("column", c), r + c, f"{r - c}"] for r in range(11) for c in range(11)]
    kings = [[(r + i, c + j) for i in range(2) for j in range(2)] for r in range(10) for c in range(10)]
    yield "packings, triples", count_packings, [triples, 5], {}
    yield "packings, kings", count_packings, [kings, 20], {}
    yield "covers, triples", count_exact_covers, [triples], {}
    yield "covers, queens", count_exact_covers, [queens], {"secondary": [item for row in queens for item in row[2:]]}
    places = [[*edge, "across" if edge[0][0] == edge[1][0] else "down"] for edge in grid(8, 8).edges]
    yield "covers, multiplicities", count_exact_covers, [places], {"multiplicities": {"across": 12, "down": 20}}


def coverage(flags: argparse.Namespace) -> None:
    """It calls the probes directly, because `estimate` would find the exact count."""
    time.monotonic = time.process_time  # so that other work on the machine takes nothing from an estimate
    print("count\theld\tunreliable\theld if reliable\tmedian half-width")
    for name, count, arguments, keywords in known_counts():
        if flags.only not in name:
            continue
        truth, held, widths = count(*arguments, **keywords), [], []
        question = question_of("estimate", count, arguments, keywords | {"threads": 1})
        problem = replace(question.problem, sizes=replace(question.problem.sizes, summed=True))
        for seed in range(flags.seeds):
            settings = replace(question.settings, deadline=time.monotonic() + flags.seconds)
            ((_, low, high),) = estimated(problem, question.scale.denominator, settings, random.Random(seed))
            held.append(low <= truth <= high)
            widths.append(float(high - low) / truth / 2)
        trusted = [inside for inside, width in zip(held, widths, strict=True) if width < float("inf")]
        share = f"{statistics.mean(trusted):.0%}" if trusted else ""
        print(f"{name}\t{sum(held)}\t{len(held) - len(trusted)}\t{share}\t{statistics.median(widths):.1%}", flush=True)


def samples(flags: argparse.Namespace) -> None:
    cases: list[tuple[str, list[Any], dict[str, Any]]] = [
        ("football", [halves.read_graph(flags.data / "made/football.edges"), 10], {}),
        ("12 × 12 grid", [nx.grid_2d_graph(12, 12), range(144)], {"source": (0, 0), "target": (11, 11)}),
    ]
    print("paths\tcount\t1,000 samples")
    for name, arguments, ends in cases:
        times: list[list[float]] = [[], []]
        for _ in range(3):
            began = time.perf_counter()
            count_paths(*arguments, **ends)
            between = time.perf_counter()
            halves.sample(count_paths, *arguments, size=1000, **ends)
            times[0].append(between - began)
            times[1].append(time.perf_counter() - between)
        print(name, *(f"{statistics.median(each):.2f} s" for each in times), sep="\t")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    first, second = commands.add_parser("coverage"), commands.add_parser("samples")
    first.add_argument("--seeds", type=int, default=100)
    first.add_argument("--seconds", type=float, default=0.1, help="for each estimate")
    first.add_argument("--only", default="", help="counts whose name has this text")
    first.set_defaults(run=coverage)
    second.add_argument("data", type=Path)
    second.set_defaults(run=samples)
    flags = parser.parse_args()
    flags.run(flags)


if __name__ == "__main__":
    main()
