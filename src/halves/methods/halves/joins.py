"""One join of two sides for each of many vertices: the middles of paths, or the roots of cycles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul
from typing import Self

from halves._native.control import Control
from halves._native.halves import Share, Tuning
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.halves import native
from halves.methods.halves.native import Side
from halves.methods.halves.orbits import Times
from halves.methods.slicing import ranges_in_parts, slice_count
from halves.model.rows import Indices
from halves.model.work import Key, SliceGroup

Kernel = Callable[[Side, Side, Indices, Share, int, Tuning, Control], list[int]]


@dataclass(frozen=True, eq=False)
class Joins:
    """The sum over `starts` of `times` × the join of the two sides is the count, `divisor` times over."""

    kernel: Kernel
    left: Side
    right: Side  # `left` itself if the halves are alike
    starts: Indices
    times: Times
    divisor: int

    def converted(self, convert: native.Conversion) -> Self:
        left = self.left.converted(convert)
        return replace(self, left=left, right=left if self.right is self.left else self.right.converted(convert))

    def count(self, key: Key, modulus: int, control: Control) -> list[int]:
        first, end, part, parts = key
        own, share = self.converted(native.modulo(modulus)), Share(part, parts)
        sums = self.kernel(own.left, own.right, self.starts[first:end], share, modulus, native.TUNING, control)
        return [int(sum(map(mul, sums, self.times[first:end].tolist()))) % modulus]


@dataclass(frozen=True, eq=False)
class Load:
    """The estimate of some Joins, with an amount for each start. Each part of a join repeats its listing."""

    listing: Work
    joining: Work
    memory: int
    order: int  # of the network

    @cached_property
    def work(self) -> Work:
        return costs.total(self.listing, self.joining)

    @property
    def seconds(self) -> float:
        return float(costs.seconds(self.work))

    def groups(self, moduli: Moduli, cores: int) -> list[SliceGroup]:
        count = slice_count(self.seconds, len(moduli), costs.seconds({"input item": self.order}))
        repeated = costs.seconds(self.listing)
        return ranges_in_parts(repeated + costs.seconds(self.joining), repeated, count, cores)
