"""The counts of the race. Their files are in the folder that data.py fills."""

from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    kind: str  # paths, matchings, covers, or edges (just read the file and count them)
    file: str  # an edge list with vertices from 0, or a DLX file
    k: int | None = None  # None sums all sizes
    ends: tuple[int, ...] = ()  # source and target, or neither
    up_to: bool = False  # counts every size up to k, and answers with the last
    weighted: bool = False  # by the file's third column

    def __str__(self) -> str:
        ends = " from {} to {}".format(*self.ends) if self.ends else ""
        return f"{Path(self.file).stem} {self.kind}{ends}" + ("" if self.k is None else f", k = {self.k}")


Ladder = list[Case]  # ever harder cases: a tool that fails at one is spared the rest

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
SUITES = {
    "wide": [[Case("paths", "made/football.edges", k) for k in range(2, 14)]],
    "narrow": [[case] for case in NARROW],
    "covers": [[case] for case in COVERS],
}
