"""Dynamic programming over a tree decomposition, and the search for one. See cpp/frontier.

A search returns what it found (empty if all was too wide), about the logarithm of its cost, and its own work.
"""

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.methods.frontier.decomposition import Model
from halves.methods.frontier.specification import Specification
from halves.model.rows import Floats, Indices, Rows
from halves.model.work import Midway

_Found = tuple[Indices, float, int]

def sweep_order(
    rows: Rows, relevance: Floats, tags: Indices, model: Model, prefix: Indices, seed: int, rounds: int, work: int, /
) -> _Found: ...
def least_fill_order(rows: Rows, seed: int, most_width: int, /) -> _Found: ...
def eliminated(scopes: Rows, freedoms: Floats, model: Model, order: Indices, most_width: int, /) -> _Found: ...
def annealed(
    scopes: Rows, freedoms: Floats, model: Model, children: Indices, seed: int, heat: float, work: int, /
) -> _Found: ...
def trial(
    specification: Specification, most_states: int, most_moves: float, /
) -> tuple[Floats, bool, float, Indices, int, int] | None:
    """None if it is too wide. Otherwise: five amounts for each node that was reached, and then for the trial itself;
    whether they are exact; the moves that are mere guesses; the stretches, as triples;
    the uses that a slot can have; and the words of a key."""

def count(
    specification: Specification, conditions: Indices, bucket_bytes: int, control: Control, midway: Midway | None, /
) -> NDArray[np.uint64]:
    """The total of each wanted degree. The conditions are triples of a node, a slot and its use."""

def forecast_within_cost(
    specification: Specification, parts: Rows, costs: NDArray[np.uint64], /
) -> tuple[float, float]: ...
def count_within_cost(
    specification: Specification,
    parts: Rows,
    costs: NDArray[np.uint64],
    weights: NDArray[np.uint64],
    modulus: int,
    control: Control,
    /,
) -> int: ...
def census(
    specification: Specification, conditions: Indices, bucket_bytes: int, control: Control, /
) -> NDArray[np.uint64]: ...
def draw(
    specification: Specification, bucket_bytes: int, size: int, seed: int, control: Control, /
) -> Indices | None: ...
