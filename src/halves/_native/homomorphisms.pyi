from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.walks.program import Pass
from halves.methods.walks.ranked import Ranked
from halves.model.rows import Floats, Indices, Longs

LANES: int
FORMS: list[str]

def as_doubles(table: NDArray[np.uint64], modulus: int) -> Floats: ...
def add_products(
    graph: Ranked,
    tables: Sequence[NDArray[np.uint64]],
    operands: Indices,
    coefficient: int,
    first: int,
    end: int,
    modulus: int,
    control: Control,
) -> None: ...
def run(
    graph: Ranked,
    step: Pass,
    roots: Indices,
    tables: Sequence[NDArray[np.uint64]],
    doubles: Sequence[Floats],
    part: int,
    parts: int,
    modulus: int,
    form: str,
    held: int,
    threads: int,
    control: Control,
) -> None: ...
def measure(graph: Ranked, step: Pass, roots: Indices, batches: Longs) -> Longs: ...
