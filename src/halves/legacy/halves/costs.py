"""What the Disjoint Sum was thought to cost."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halves.model.problems import Sizes
from halves.model.rows import Floats

ENDLESS = 1e30
PRIME_BITS = 31


def join_seconds(left: ArrayLike, right: ArrayLike, length: float) -> Floats:
    both, fewer = np.add(left, right), np.minimum(left, right)
    split = both * 7e-9 * np.maximum(fewer / 1500, 1) ** min(0.035 * length, 1)
    seconds: Floats = np.minimum(split, both * 7e-9 + np.multiply(left, right) * 4e-12)
    return seconds * max(length, 1) * (8 if length > 16 else 1)


def join_bytes(sets: float, length: float) -> int:
    return int(min(sets, ENDLESS) * (32 + 6 * length))


def term_shares(uses: Floats) -> Floats:
    uses = uses + 1
    return np.concatenate([[1 + uses.sum() / 8], uses * (0.3 + np.cumsum(uses) / max(uses.sum(), 1))])


def distinct(draws: Floats | float, kinds: Floats | float) -> Floats:
    return np.asarray(draws * kinds / np.maximum(draws + kinds - 1, 1))


def binomial(total: float, chosen: float) -> float:
    if not 0 <= chosen <= total:
        return 0.0
    return math.exp(
        min(math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1), math.log(ENDLESS))
    )


def all_sizes_seconds(sizes: Sizes, seconds_of: Callable[[int], float]) -> float:
    total = pair = 0.0
    for priced, size in enumerate(reversed(sizes.each), 1):
        seconds = seconds_of(size)
        total, pair = total + seconds, seconds + (0 if priced % 2 else pair)
        if priced % 2 == 0 and pair < total / 8:
            break
        if priced == 8:
            return total + pair * (len(sizes.each) - priced) / 4
    return total
