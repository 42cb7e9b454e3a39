import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.halves.native import Side
from halves.model.rows import Indices, Rows

class Tuning:
    vector_form: str
    split_cost: float
    table_cost: float
    real_pair_cost: float
    few_columns: int
    few_pairs: int
    batch: int
    crowded_bucket: int
    merged_from: int
    merged_against: int
    dense_from: float
    level_share: int

class Share:
    def __init__(self, index: int, count: int, /) -> None: ...

class AllMiddles:
    @staticmethod
    def tabulate(a: Side, b: Side, tuning: Tuning, control: Control, /) -> AllMiddles: ...
    def terms(self, low: int, high: int, tuning: Tuning, control: Control, /) -> int: ...

def vector_forms() -> list[str]: ...
def join_paths(
    a: Side, b: Side, middles: Indices, share: Share, modulus: int, tuning: Tuning, control: Control, /
) -> list[int]: ...
def join_symmetric_paths(
    a: Side, b: Side, middles: Indices, share: Share, modulus: int, tuning: Tuning, control: Control, /
) -> list[int]: ...
def join_stems(
    a: Side, b: Side, middles: Indices, share: Share, modulus: int, tuning: Tuning, control: Control, /
) -> list[int]: ...
def join_cycles(
    a: Side, b: Side, roots: Indices, share: Share, modulus: int, tuning: Tuning, control: Control, /
) -> list[int]: ...
def join_real_packings(
    members: Rows, weights: NDArray[np.uint64], early: int, late: int, low: int, high: int, control: Control, /
) -> list[float]: ...
def join_real_paths(
    a: Side, b: Side, middles: Indices, share: Share, tuning: Tuning, control: Control, /
) -> list[float]: ...
def join_real_cycles(
    a: Side, b: Side, roots: Indices, share: Share, tuning: Tuning, control: Control, /
) -> list[float]: ...
def join_packings(
    members: Rows,
    weights: NDArray[np.uint64],
    early: int,
    late: int,
    low: int,
    high: int,
    share: Share,
    modulus: int,
    tuning: Tuning,
    control: Control,
    /,
) -> int: ...
def join_ranked_packings(
    members: Rows,
    weights: NDArray[np.uint64],
    early: int,
    late: int,
    low: int,
    high: int,
    modulus: int,
    control: Control,
    /,
) -> int: ...
def join_families(
    left: Rows,
    left_weights: NDArray[np.uint64],
    right: Rows,
    right_weights: NDArray[np.uint64],
    first_term: int,
    last_term: int,
    modulus: int,
    tuning: Tuning,
    control: Control,
    /,
) -> int: ...
