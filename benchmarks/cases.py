"""The inputs of the race: files of a data folder, or generated ones where there is none."""

import random
from itertools import product
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    kind: str  # paths, matchings, covers, or edges (just read the file and count them)
    file: str  # an edge list with vertices from 0, or a DLX file
    k: int | None = None  # None sums all sizes
    ends: tuple[int, ...] = ()  # source and target, or neither
    up_to: bool = False  # counts every size up to k, and answers with the last

    def __str__(self) -> str:
        ends = " from {} to {}".format(*self.ends) if self.ends else ""
        return f"{Path(self.file).stem} {self.kind}{ends}" + ("" if self.k is None else f", k = {self.k}")


Ladder = list[Case]  # ever harder cases: a tool that fails at one is spared the rest
Suites = dict[str, list[Ladder]]

WIDE_LENGTHS = {
    "football": range(2, 14),
    "dolphins": range(6, 15, 4),
    "jazz": range(3, 7),
    "email": range(4, 9, 2),
    "power": range(8, 15, 3),
}
NARROW = [
    Case("matchings", "graphs/edges/C60.edges"),
    Case("matchings", "graphs/edges/C60.edges", 15),
    Case("matchings", "made/grid-12.edges"),
    Case("matchings", "made/grid-12.edges", 72),
    Case("paths", "made/grid-12.edges", ends=(0, 1)),
    Case("paths", "made/grid-10.edges", 99),
    Case("paths", "made/grid-8.edges"),
    Case("paths", "made/complete-22.edges", 21),
]
COVERS = [Case("covers", f"sets/dlx/pentomino_{board}.xc") for board in ["3_20", "4_15"]]


def suites_in(data: Path) -> Suites:
    wide = [[Case("paths", f"made/{name}.edges", k) for k in lengths] for name, lengths in WIDE_LENGTHS.items()]
    suites = {"wide": wide, "narrow": [[case] for case in NARROW], "covers": [[case] for case in COVERS]}
    return {
        name: [[case._replace(file=str(data / case.file)) for case in ladder] for ladder in ladders]
        for name, ladders in suites.items()
    }


def generated_suites(folder: Path) -> Suites:
    network, grid = write_random_graph(folder / "random.edges", 100, 500), _write_grid(folder / "grid-8.edges", 8)
    narrow = [Case("matchings", grid), Case("matchings", grid, 32), Case("paths", grid, ends=(0, 63))]
    return {
        "wide": [[Case("paths", network, k) for k in range(2, 12)]],
        "narrow": [[case] for case in [*narrow, Case("paths", grid, 63), Case("paths", grid)]],
        "covers": [[Case("covers", _write_queens(folder / "queens-11.xc", 11))]],
    }


def write_random_graph(file: Path, order: int, size: int) -> str:
    """Draws `size` edges, of which a few repeat. None is a loop."""
    chance = random.Random(0).random
    with file.open("w") as lines:
        for _ in range(size):
            tail, step = int(chance() * order), 1 + int(chance() * (order - 1))
            lines.write(f"{tail} {(tail + step) % order}\n")
    return str(file)


def write_cubic_ball(file: Path, radius: int) -> str:
    """The points of the cubic lattice within so many steps of the origin, which is vertex 0."""
    span = sorted(range(-radius, radius + 1), key=abs)
    points = [point for point in product(span, repeat=3) if sum(map(abs, point)) <= radius]
    number = {point: index for index, point in enumerate(points)}
    steps = [((x, y, z), head) for x, y, z in points for head in [(x + 1, y, z), (x, y + 1, z), (x, y, z + 1)]]
    file.write_text("".join(f"{number[tail]} {number[head]}\n" for tail, head in steps if head in number))
    return str(file)


def _write_grid(file: Path, side: int) -> str:
    across = [(cell, cell + 1) for cell in range(side * side) if (cell + 1) % side]
    down = [(cell, cell + side) for cell in range(side * side - side)]
    file.write_text("".join(f"{tail} {head}\n" for tail, head in sorted(across + down)))
    return str(file)


def _write_queens(file: Path, side: int) -> str:
    lines = [f"{line}{number}" for line in "rc" for number in range(side)]
    diagonals = [f"{slope}{number}" for slope in "ab" for number in range(2 * side - 1)]
    squares = [f"r{y} c{x} a{y + x} b{y - x + side - 1}\n" for y, x in product(range(side), repeat=2)]
    file.write_text(" ".join([*lines, "|", *diagonals]) + "\n" + "".join(squares))
    return str(file)
