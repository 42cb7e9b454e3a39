import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.sampling import Forecast, SearchTree
from halves.model.rows import Indices, Rows

_Wanted = tuple[int | None, int | None, int, int]  # source, target, low, high

NO_TARGET: int
BACK_TO_START: int

def count(
    tree: SearchTree,
    outgoing: NDArray[np.uint64],
    incoming: NDArray[np.uint64],
    depth: int,
    part: int,
    parts: int,
    modulus: int,
    control: Control,
    /,
) -> list[int]: ...
def count_by_blocks(
    arcs: Rows,
    members: Rows,
    tops: Indices,
    weights: NDArray[np.uint64],
    wanted: _Wanted,
    modulus: int,
    control: Control,
    /,
) -> list[int]: ...
def count_acyclic(
    arcs: Rows, weights: NDArray[np.uint64], wanted: _Wanted, modulus: int, control: Control, /
) -> list[int]: ...
def probe(tree: SearchTree, population: float, /) -> Forecast: ...
