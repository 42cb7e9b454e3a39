import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.halves.constrained import Halving
from halves.methods.sampling import Forecast
from halves.methods.search.probes import Probe
from halves.methods.search.trees import Tree
from halves.model.rows import Indices
from halves.questions.rejection import Relaxation

class Findings:
    log_positive: list[float]
    log_negative: list[float]
    log_levels: list[float]
    steps: int
    found: int
    places: int
    is_whole: bool
    picked: list[tuple[list[int], int]]

class Draws:
    found: list[list[int]]
    collisions: list[int]
    too_dear: int
    moves: int
    steps: int
    fits: bool
    is_empty: bool

def draw(tree: Tree, relaxation: Relaxation, effort: tuple[int, int, int, float, int], /) -> Draws: ...
def count(
    tree: Tree,
    weights: NDArray[np.uint64],
    depth: int,
    part: int,
    parts: int,
    rows: int,
    keys: int,
    modulus: int,
    control: Control,
    /,
) -> NDArray[np.uint64]: ...
def join(
    halving: Halving,
    roots: Indices,
    part: int,
    parts: int,
    weights: NDArray[np.uint64],
    modulus: int,
    control: Control,
    /,
) -> list[int]: ...
def survey(tree: Tree, effort: float, least_population: float, /) -> Forecast: ...
def probe(tree: Tree, probe: Probe, control: Control | None = None, /) -> Findings: ...
