import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.model.rows import Longs, Rows

LANE_ROWS: int
PRIME_BITS: int
LARGEST_ORDER: int

def pfaffian(columns: Rows, entries: NDArray[np.uint64], prime: int, control: Control, /) -> int: ...
def glynn_sum(matrix: Longs, order: int, first: int, end: int, prime: int, kernel: str, control: Control, /) -> int: ...
