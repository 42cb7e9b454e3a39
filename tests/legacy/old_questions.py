"""The questions of the files in checkpoints/. Run as a script under release b463501, this writes those files."""

import hashlib
import itertools
import json
import random
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np

import halves
from halves import count_cycles, count_exact_covers, count_packings, count_paths, packing_counts, path_counts
from halves._native.control import Control
from halves.runtime.runner import Runner

FOLDER = Path(__file__).parent / "checkpoints"


def scattered(order, chance, seed=0, kind=nx.Graph):
    draw = random.Random(seed).random  # the one method whose numbers Python promises to keep
    pairs = itertools.permutations if kind is nx.DiGraph else itertools.combinations
    return kind([pair for pair in pairs(range(order), 2) if draw() < chance])


def weighted(graph, unit=1, least=1):
    graph = graph.copy()
    nx.set_edge_attributes(graph, {(u, v): (least + (3 * u + 5 * v) % 7) * unit for u, v in graph.edges}, "w")
    return graph


def sets(count, size, universe, seed=0):
    draw = random.Random(seed).random
    return [tuple(sorted(range(universe), key=lambda _: draw())[:size]) for _ in range(count)]


def grid(rows, columns, wrapped=False):
    return nx.Graph(
        (row * columns + column, down % rows * columns + right % columns)
        for row, column in itertools.product(range(rows), range(columns))
        for down, right in [(row + 1, column), (row, column + 1)]
        if wrapped or (down < rows and right < columns)
    )


def joined(*graphs):
    """Side by side."""
    return nx.Graph((1000 * i + u, 1000 * i + v) for i, graph in enumerate(graphs) for u, v in graph.edges)


def doubled(graph):
    """With a twin for each vertex."""
    return nx.Graph((2 * u + i, 2 * v + j) for u, v in graph.edges for i in (0, 1) for j in (0, 1))


def valued(count, size, universe, seed):
    return {frozenset(each): HUGE * (each[0] - 2) for each in sets(count, size, universe, seed)}


def ask(count, method, *arguments, **keywords):
    return count, arguments, keywords | {"method": method}


HUGE, W, EVERY = 3**45, {"weight": "w"}, 1000
ACYCLIC = nx.DiGraph((min(edge), max(edge)) for edge in scattered(40, 0.4).edges)
BEADS = nx.Graph((3 * i + u, 3 * i + v) for i in range(40) for u, v in itertools.combinations(range(4), 2))
CLIQUES = nx.Graph([*joined(nx.complete_graph(7), nx.complete_graph(7)).edges, (0, 1000), (1, 1001)])
SIGNED = [(i % 7 - 3) * HUGE for i in range(120)]

# Each name begins with the method, and each value is (function, arguments, keywords).
QUESTIONS = {
    "search-acyclic": lambda: ask(path_counts, "search", weighted(ACYCLIC, HUGE), 6, **W),
    "search-blocks": lambda: ask(count_paths, "search", weighted(BEADS, HUGE, -2), range(9, 13), **W),
    "search-paths": lambda: ask(path_counts, "search", scattered(70, 0.15), 6),
    "search-ends": lambda: ask(
        count_paths, "search", weighted(scattered(40, 0.3), HUGE, -3), 7, source=0, target=1, **W
    ),
    "search-symmetry": lambda: ask(count_paths, "search", grid(7, 7), 16),
    "search-twins": lambda: ask(count_paths, "search", doubled(scattered(16, 0.4)), 10),
    "search-cycles": lambda: ask(count_cycles, "search", scattered(40, 0.3, kind=nx.DiGraph), 8),
    "search-parts": lambda: ask(count_paths, "search", joined(grid(6, 7), scattered(20, 0.5), scattered(40, 0.3)), 6),
    "search-in-order": lambda: ask(packing_counts, "search", sets(120, 3, 40), 5),
    "search-tightest": lambda: ask(count_packings, "search", sets(200, 3, 30), 10),
    "search-covers": lambda: ask(count_exact_covers, "search", sets(120, 3, 24), weights=SIGNED),
    "search-census": lambda: ask(halves.path_census, "search", scattered(40, 0.25), 5, per="edge"),
    "halves-census": lambda: ask(halves.cycle_census, "halves", weighted(scattered(60, 0.3), 999, -2), 7, **W),
    "halves-paths": lambda: ask(path_counts, "halves", weighted(scattered(90, 0.07), 2**20, -2), 7, **W),
    "halves-ends": lambda: ask(path_counts, "halves", scattered(200, 0.04), 10, source=0, target=1),
    "halves-source": lambda: ask(count_paths, "halves", scattered(150, 0.05, kind=nx.DiGraph), range(5, 9), source=0),
    "halves-symmetry": lambda: ask(count_paths, "halves", grid(11, 11, wrapped=True), range(17, 20)),
    "halves-all-middles": lambda: ask(count_paths, "halves", scattered(34, 0.7), 8),
    "halves-stems": lambda: ask(count_paths, "halves", scattered(300, 0.025), 7),
    "halves-cycles": lambda: ask(halves.cycle_counts, "halves", scattered(200, 0.05), 8),
    "halves-orbits": lambda: ask(count_cycles, "halves", grid(9, 11, wrapped=True), range(15, 19)),
    "halves-packings": lambda: ask(packing_counts, "halves", sets(120, 3, 40), 4, weights=SIGNED),
    "halves-pairs": lambda: ask(halves.disjoint_sum, "halves", *(valued(300, 4, 30, i) for i in (0, 1))),
    "subsets-dense-paths": lambda: ask(path_counts, "subsets", weighted(scattered(12, 0.7), 2**20), **W),
    "subsets-dense-cycles": lambda: ask(halves.cycle_counts, "subsets", scattered(19, 0.6)),
    "subsets-sparse-paths": lambda: ask(count_paths, "subsets", scattered(80, 0.08), 5),
    "subsets-sparse-ends": lambda: ask(count_paths, "subsets", scattered(80, 0.1), 8, source=0, target=1),
    "subsets-sparse-cycles": lambda: ask(count_cycles, "subsets", scattered(80, 0.1), 6),
    "subsets-dense-packings": lambda: ask(packing_counts, "subsets", sets(120, 3, 15), weights=SIGNED),
    "subsets-sparse-packings": lambda: ask(packing_counts, "subsets", sets(120, 3, 70), 4),
    "polyspace-paths": lambda: ask(path_counts, "polyspace", scattered(25, 0.25), 6),
    "polyspace-ends": lambda: ask(path_counts, "polyspace", weighted(grid(3, 4), HUGE), 5, source=0, target=1, **W),
    "polyspace-packings": lambda: ask(packing_counts, "polyspace", sets(60, 2, 22), 4),
    "frontier-paths": lambda: ask(path_counts, "frontier", weighted(grid(4, 4)), source=0, target=1, **W),
    "frontier-parts": lambda: ask(count_paths, "frontier", joined(grid(5, 7), grid(5, 9), grid(5, 7)), 24),
    "frontier-path-windows": lambda: ask(count_paths, "frontier", grid(4, 5), range(3, EVERY)),
    "frontier-end-windows": lambda: ask(count_paths, "frontier", grid(4, 5), range(4, EVERY), source=0, target=1),
    "frontier-cycle-windows": lambda: ask(count_cycles, "frontier", weighted(CLIQUES), range(3, EVERY), **W),
    "frontier-arc-windows": lambda: ask(count_cycles, "frontier", CLIQUES.to_directed(), range(3, EVERY)),
    "frontier-packings": lambda: ask(halves.count_matchings, "frontier", grid(5, 5), range(EVERY)),
    "frontier-classes": lambda: ask(halves.matching_counts, "frontier", nx.complete_bipartite_graph(20, 20)),
    "frontier-covers": lambda: ask(count_exact_covers, "frontier", list(grid(6, 6).edges)),
}


# Only counts too long for a test cut a range into shares, so these have the sum of one share of each range on record.
SHARED = [f"halves-{way}" for way in ("paths", "symmetry", "stems", "cycles", "packings", "pairs")]
SHARED += ["polyspace-paths"]


def second_thirds(job, place=-2):
    """The keys have a share's index at `place`, and then the number of shares."""
    keys = [(*piece.key[:place], 1, 3, *piece.key[place:][2:]) for piece in job.slices]
    return plain(np.add.reduce([job.count(key, Control(2**30)) for key in keys]).tolist())


def plain(answer):
    """As text, or its SHA-256 if that is long."""
    text = str(answer.counts.tolist() if isinstance(answer, halves.Census) else answer)
    return text if len(text) < 80 else hashlib.sha256(text.encode()).hexdigest()


def write_all():
    """Leaves every other slice of the first job that has several, and keeps the answers of whole runs."""

    def finish_half(_runner, job, tally):
        for index in range(0, len(job.slices), 2):
            tally.add([index], job.count(job.slices[index].key, Control(2**30)))
        if len(job.slices) > 1:
            raise KeyboardInterrupt

    questions = {name: question() for name, question in QUESTIONS.items()}
    answers = {name: plain(count(*given, **keywords)) for name, (count, given, keywords) in questions.items()}
    for name in SHARED:
        count, given, keywords = questions[name]
        job = halves.explain(count, *given, **keywords)._choices[0].offer.cut()
        answers[f"shares of {name}"] = second_thirds(job, 1 if name == "halves-pairs" else -2)
    (FOLDER / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
    Runner._finish = finish_half
    for name, (count, given, keywords) in questions.items():
        (path := FOLDER / f"{name}.checkpoint").unlink(missing_ok=True)
        with suppress(KeyboardInterrupt):
            count(*given, **keywords, checkpoint=path)


if __name__ == "__main__":
    write_all()
