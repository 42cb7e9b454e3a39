"""Fills a folder with the inputs of the benchmarks. A file that is there already is kept.

    python benchmarks/data.py DATA

Lattices, boards and random inputs are generated. A published network is looked for anywhere in DATA, under the name
that it is published with, and is written again as a simple undirected graph with vertices from 0.
"""

import argparse
import random
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations, product
from pathlib import Path

Rows = Iterable[Iterable[object]]


def random_graph(order: int, size: int) -> Rows:
    """Draws `size` edges, of which a few repeat. None is a loop."""
    chance = random.Random(0).random
    for _ in range(size):
        tail, step = int(chance() * order), 1 + int(chance() * (order - 1))
        yield tail, (tail + step) % order


def random_sets(universe: int, size: int, count: int) -> Rows:
    return sorted(random.Random(0).sample(list(combinations(range(universe), size)), count))


def lattice(points: Iterable[tuple[int, ...]], first: Iterable[tuple[int, ...]] = ()) -> Rows:
    """The edges between points that are one step apart. Those of `first` get the least numbers."""
    points = list(points)
    number = {point: index for index, point in enumerate(dict.fromkeys([*first, *points]))}
    for point in points:
        for axis, place in enumerate(point):
            if (head := (*point[:axis], place + 1, *point[axis + 1 :])) in number:
                yield number[point], number[head]


def grid(side: int) -> Rows:
    """Row by row. Vertices 0 and 1 are opposite corners."""
    return lattice(product(range(side), repeat=2), [(0, 0), (side - 1, side - 1)])


def cubic_ball(radius: int) -> Rows:
    """The points of the cubic lattice within so many steps of the origin, which is vertex 0."""
    span = sorted(range(-radius, radius + 1), key=abs)
    return lattice(point for point in product(span, repeat=3) if sum(map(abs, point)) <= radius)


def aztec_diamond(order: int) -> Rows:
    span = range(-order, order)
    return lattice((x, y) for x, y in product(span, repeat=2) if abs(x + 0.5) + abs(y + 0.5) <= order)


def queens(side: int) -> Rows:
    return ([f"r{y}", f"c{x}", f"a{y + x}", f"b{y - x + side - 1}"] for y, x in product(range(side), repeat=2))


def menage(couples: int) -> Rows:
    return (
        (guest, couples + seat) for guest, seat in product(range(couples), repeat=2) if (seat - guest) % couples > 1
    )


def network(file: Path) -> Rows:
    import halves

    try:
        graph = halves.read_graph(file, directed=False)
    except halves.InputError as error:
        raise SystemExit(error) from None
    return sorted({(min(edge), max(edge)) for edge in zip(graph.tails, graph.heads, strict=True) if edge[0] != edge[1]})


def with_minutes(file: Path) -> Rows:
    """As CSV, with a random cost for each edge."""
    chance = random.Random(0)
    return [["source,target,minutes"], *([f"{tail},{head},{chance.randint(1, 4)}"] for tail, head in network(file))]


def five_letter_words(file: Path) -> Rows:
    return (sorted(word) for word in file.read_text().split() if len(word) == len(set(word)) == 5)


FAMILIES = [(26, 3, 600), (30, 3, 2000), (32, 4, 3000), (40, 3, 5000), (50, 2, 600)]
GENERATED = {
    **{f"grid-{side}.edges": partial(grid, side) for side in [8, 10, 12, 40]},
    **{f"cubic-ball-{radius}.edges": partial(cubic_ball, radius) for radius in [20, 28]},
    **{"sets-{}-{}-{}.sets".format(*shape): partial(random_sets, *shape) for shape in FAMILIES},
    "aztec-30.edges": partial(aztec_diamond, 30),
    "complete-22.edges": lambda: combinations(range(22), 2),
    "cube-6.edges": lambda: lattice(product([0, 1], repeat=6)),
    "gnp-40.edges": partial(random_sets, 40, 2, 228),
    "menage-28.edges": partial(menage, 28),
    "queens-10.sets": partial(queens, 10),
}
PUBLISHED = {
    "made/football.edges": "football.gml",
    "made/football-minutes.csv": "football.gml",
    "made/dolphins.edges": "dolphins.gml",
    "made/lesmis.edges": "lesmis.gml",
    "made/power.edges": "power.gml",
    "made/polbooks.edges": "political-books-network.graphml",
    "made/usair.edges": "USAir97.net",
    "made/email.edges": "out.arenas-email",
    "made/jazz.edges": "out.arenas-jazz",
    "made/celegans.edges": "celegans_metabolic.graph",
    "made/hepth.edges": "hep-th.graph",
    "made/pgp.edges": "PGPgiantcompo.graph",
    "made/grqc.edges": "ca-GrQc.txt",
    "made/five-letter-words.sets": "words_alpha_five.txt",
    "large/facebook.edges": "facebook_combined.txt",
    "large/enron.edges": "email-Enron.txt",
    "large/caida.edges": "as-caida20070917.txt",
}
CONVERTERS = {".edges": network, ".csv": with_minutes, ".sets": five_letter_words}


def write(file: Path, rows: Rows) -> str:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(".draft")  # or an interrupted run would leave half a file to be kept
    with draft.open("w") as lines:
        lines.writelines(" ".join(map(str, row)) + "\n" for row in rows)
    return str(draft.replace(file))


def fill(folder: Path) -> Iterator[str]:
    """Gives the published files that are missing."""
    for name, rows in GENERATED.items():
        if not (folder / "made" / name).exists():
            write(folder / "made" / name, rows())
    for name, published in PUBLISHED.items():
        if (folder / name).exists():
            continue
        if found := sorted(folder.rglob(f"{published}*")):
            write(folder / name, CONVERTERS[Path(name).suffix](found[0]))
        else:
            yield f"{name} needs {published}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    print(*fill(parser.parse_args().data), sep="\n")
