"""How large the tables of the dynamic programmes get. Only estimates rest on this, never a count."""

import numpy as np

from halves.arithmetic.moduli import Moduli
from halves.model.rows import Floats

_CACHED_ENTRIES = 30_000
_UNCACHED_COST = 2.5
_ITEMS_PER_ENTRY = 24  # integers of a key that cost as much as the rest of an entry
_MOST_LOG = 500  # keeps every estimate finite


def value_bytes(moduli: Moduli) -> int:
    return moduli.first_bits // 8


def binomials(n: int, most: int) -> Floats:
    """C(n, 0) to C(n, most), roughly."""
    below = np.arange(most)
    return running_products(np.maximum(n - below, 1e-300) / (below + 1))


def running_products(factors: Floats) -> Floats:
    """The products of the first 0, 1, 2, ... factors."""
    products: Floats = np.exp(np.minimum(np.cumsum(np.log(np.append(1.0, factors))), _MOST_LOG))
    return products


def entry_costs(entries: Floats, lengths: Floats) -> Floats:
    """Of adding to hash tables with so many keys of these lengths, against a small table of short keys."""
    return np.where(entries > _CACHED_ENTRIES, _UNCACHED_COST, 1) + lengths / _ITEMS_PER_ENTRY


def table_bytes(entries: Floats, lengths: Floats) -> int:
    """The peak of two hash tables, which grow by doubling."""
    return int(3 * float((entries * (48 + 4 * lengths)).max(initial=0)))
