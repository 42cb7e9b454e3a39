"""A problem as the driver takes it: leaves, each with a few options, and the rules by which options go together.

A solution takes one option of every leaf. It weighs the product of their weights, and its degree is the sum of theirs.
See cpp/frontier/problems.hpp for what the fields mean.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halves.model.problems import Sizes
from halves.model.rows import Indices, Integers, Longs, Rows


class Leaves(NamedTuple):
    scopes: Rows
    starts: Longs
    choices: Indices
    degrees: Indices
    weights: NDArray[np.uint64]

    @classmethod
    def of(cls, scopes: Rows, owners: ArrayLike, choices: ArrayLike, degrees: ArrayLike, weights: Integers) -> Self:
        """From the leaf that owns each option, in rising order, and that option's choice, degree and weight."""
        starts = np.searchsorted(np.asarray(owners), np.arange(len(scopes) + 1)).astype(np.int64)
        return cls(scopes, starts, np.asarray(choices, np.int32), np.asarray(degrees, np.int32), _packed(weights))


class Degrees(NamedTuple):
    """Those that are wanted. Unless they are `graded`, none are kept and every solution counts, as of degree 0."""

    low: int = 0
    high: int = 0
    graded: bool = False
    stride: int = 1  # 2 if each state's degrees are all even or all odd


class Packing(NamedTuple):
    needs: Indices
    capacities: Indices
    primary: NDArray[np.uint8]
    least_need: int = 0


class Route(NamedTuple):
    order: int
    directed: bool
    cycles: bool
    spanning: bool
    limited: bool


class Reaches(NamedTuple):
    rows: Rows
    kinds: Indices
    wires: NDArray[np.uint8]


class Specification(NamedTuple):
    leaves: Leaves
    rules: Packing | Route
    degrees: Degrees
    limbs: int  # of 64 bits; the totals are right modulo so many
    children: Indices = np.empty(0, np.int32)  # the decomposition: the heavy and the light child of each join
    reaches: Reaches | None = None

    def levelled(self, unused: int) -> Self:
        """The same if each part that is left out weighs so much, which is as if the weights had that denominator."""
        if unused == 1:
            return self
        leaves, sizes = self.leaves, np.diff(self.leaves.starts)
        weights = unpacked(leaves.weights, len(leaves.weights) // len(leaves.choices))
        is_part = np.add.reduceat(leaves.degrees, leaves.starts[:-1]) > 0
        weights[np.repeat(is_part, sizes) & (leaves.degrees == 0)] *= unused
        limbs = self.limbs + int(is_part.sum()) * unused.bit_length() // 64 + 1
        return self._replace(leaves=leaves._replace(weights=_packed(weights)), limbs=limbs)


def windows(sizes: Sizes, least: int, most: int, stride: int = 1) -> list[Degrees]:
    """What to count, if solutions have from `least` to `most` degrees: the first, less the second if there is one.

    Keeping no degrees is much quicker, so for a total the few solutions that are too small are counted apart.
    """
    if not sizes.summed or sizes.high < most or sizes.low > max(3, most // 3):
        return [Degrees(sizes.low, sizes.high, True, stride)]
    return [Degrees(), Degrees(least, sizes.low - 1, True, stride)][: 1 + (sizes.low > least)]


def limbs_for(magnitude: int) -> int:
    return magnitude.bit_length() // 64 + 1


def unpacked(words: NDArray[np.uint64], limbs: int) -> Integers:
    """Python integers, from rows of limbs in two's complement."""
    if limbs == 1:
        return words.view(np.int64).astype(object)
    raw, size = words.astype("<u8").tobytes(), 8 * limbs
    numbers = (int.from_bytes(raw[at : at + size], "little", signed=True) for at in range(0, len(raw), size))
    return np.fromiter(numbers, object, len(words) // limbs)


def _packed(numbers: Integers) -> NDArray[np.uint64]:
    if numbers.dtype != object:
        return numbers.astype(np.int64).view(np.uint64)
    size = 8 * limbs_for(int(np.abs(numbers).max()))
    raw = b"".join(int(each).to_bytes(size, "little", signed=True) for each in numbers.tolist())
    return np.frombuffer(raw, "<u8").astype(np.uint64)
