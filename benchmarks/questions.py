"""Measures what constraints and samples cost against the count, and how good estimates are.

python benchmarks/questions.py constraints DATA
python benchmarks/questions.py estimates DATA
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
from functools import partial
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


def timed(count: Callable[..., Any], *arguments: Any, repeats: int = 3, **keywords: Any) -> str:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        count(*arguments, **keywords)
        times.append(time.perf_counter() - began)
    return f"{statistics.median(times):.2f} s"


def football(flags: argparse.Namespace) -> "nx.Graph[int]":
    return nx.read_edgelist(flags.data / "made/football.edges", nodetype=int)


def constraints(flags: argparse.Namespace) -> None:
    """An edge takes 1 to 5 minutes, and is from 0.5 to 5 km long, with three decimals."""
    chance, teams, grid = random.Random(0), football(flags), nx.grid_2d_graph(8, 8)
    for *_, data in [*teams.edges(data=True), *grid.edges(data=True)]:
        data.update(minutes=chance.randint(1, 5), km=round(chance.uniform(0.5, 5), 3))
    corners = partial(count_paths, grid, range(64), source=(0, 0), target=(7, 7))
    cases: dict[str, tuple[partial[Any], int]] = {
        "Football, paths, k = 10": (partial(count_paths, teams, 10), 25),
        "Football, cycles, k = 10": (partial(count_cycles, teams, 10), 25),
        "Football, paths per edge, k = 8": (partial(halves.path_census, teams, 8, per="edge"), 22),
        "8 × 8 grid, corner to corner": (corners, 100),
        "8 × 8 grid, all matchings": (partial(count_matchings, grid, range(33)), 50),
    }
    print("count\tbound\tplain\tthrough 6\tminutes\tkm")
    for name, (count, most) in cases.items():
        asked = [
            {},
            {"through": list(count.args[0])[3:60:10]},
            *({"cost": cost, "max_cost": most} for cost in ("minutes", "km")),
        ]
        print(name, most, *(timed(count, threads=1, **each) for each in asked), sep="\t", flush=True)


def samples(flags: argparse.Namespace) -> None:
    triples = random.Random(0).sample(list(itertools.combinations(range(26), 3)), 600)
    cases: list[Case] = [
        ("Football, k = 10", count_paths, [football(flags), 10], {}),
        ("12 × 12 grid", count_paths, [nx.grid_2d_graph(12, 12), range(144)], {"source": (0, 0), "target": (11, 11)}),
        ("Hamiltonian paths", count_paths, [nx.gnp_random_graph(20, 0.5, seed=1), 19], {"method": "halves"}),
        ("Cycles", count_cycles, [football(flags), 12], {"method": "halves"}),
        ("Packings", count_packings, [triples, 8], {"method": "halves"}),
    ]
    print("structures\tcount\t1,000 samples")
    for name, count, arguments, keywords in cases:
        drawing = timed(halves.sample, count, *arguments, size=1000, **keywords)
        print(name, timed(count, *arguments, **keywords), drawing, sep="\t", flush=True)


def estimates(flags: argparse.Namespace) -> None:
    """The number of 36-step walks is from OEIS A001412."""
    points = [point for point in itertools.product(range(-36, 37), repeat=3) if sum(map(abs, point)) <= 36]
    ball = nx.Graph(
        (point, (*point[:axis], point[axis] + 1, *point[axis + 1 :])) for point in points for axis in range(3)
    )
    teams = football(flags)
    cases: list[tuple[str, list[Any], dict[str, Any], int]] = [
        ("Football, k = 12", [teams, 12], {}, truth := int(count_paths(teams, 12))),
        ("The same by search", [teams, 12], {"method": "search"}, truth),
        ("Cubic lattice", [ball.subgraph(points).copy(), 36], {"source": (0, 0, 0)}, 2941370856334701726560670),
    ]
    print("paths\ttime\terror\thalf-width")
    for name, arguments, keywords, truth in cases:
        began, guess = time.perf_counter(), halves.estimate(count_paths, *arguments, seed=1, **keywords)
        errors = abs(guess.value / truth - 1), (guess.high - guess.low) / truth / 2
        print(name, f"{time.perf_counter() - began:.1f} s", *(f"{each:.2%}" for each in errors), sep="\t", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    for part in constraints, samples, estimates:
        (own := commands.add_parser(part.__name__)).add_argument("data", type=Path)
        own.set_defaults(run=part)
    own = commands.add_parser("coverage")
    own.add_argument("--seeds", type=int, default=100)
    own.add_argument("--seconds", type=float, default=0.1, help="for each estimate")
    own.add_argument("--only", default="", help="counts whose name has this text")
    own.set_defaults(run=coverage)
    flags = parser.parse_args()
    flags.run(flags)


if __name__ == "__main__":
    main()
