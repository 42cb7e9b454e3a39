"""One join of two sides for each of many vertices: the middles of paths, or the roots of cycles."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from operator import mul

import numpy as np

from halves._native.control import Control
from halves._native.halves import Share, Tuning
from halves.methods.halves import native
from halves.methods.halves.native import Side
from halves.methods.halves.orbits import Times
from halves.methods.slicing import ranges_of
from halves.model.rows import Floats, Indices
from halves.model.work import Key, Slice

_SET_UP_SECONDS = 1e-8  # for each vertex of the graph, in every slice
_SET_UP_SHARE = 0.05
# Each share of one sum lists its halves anew. So a sum is shared only if it is a large part of the whole, and threads
# would idle, or if it is so long that a cluster would wait for it and a checkpoint would lose much.
_SHARED_FROM = 0.25  # seconds
_FEWEST_SLICES, _MOST_SHARES = 4, 256
_SHORT_SLICE, _LONGEST_SLICE = 1.0, 120  # seconds
_RELISTING_SHARE = 0.03  # of the whole, which it is worth to have short slices


@dataclass(frozen=True, eq=False)
class Joins:
    """The sum over `starts` of `times` × the join of the two sides, over `divisor`."""

    join: Callable[[Side, Side, Indices, Share, int, Tuning, Control], list[int]]
    left: Side
    right: Side  # `left` itself if the halves are alike
    starts: Indices
    times: Times
    divisor: int
    seconds: Floats = field(compare=False)  # for each start
    listing_seconds: Floats = field(compare=False)  # the part of those that every share repeats
    memory: int = field(compare=False)

    @cached_property
    def total_seconds(self) -> float:
        return float(self.seconds.sum())

    def slices(self, target_seconds: float) -> list[Slice]:
        target = max(target_seconds, len(self.left.inner.neighbours) * _SET_UP_SECONDS / _SET_UP_SHARE)
        slices, share_seconds = [], self._share_seconds()
        for (first, end), seconds, _ in ranges_of(self.seconds, math.ceil(self.total_seconds / target)):
            longest = float(self.seconds[first:end].max())
            for_threads = min(_FEWEST_SLICES * longest / self.total_seconds, math.sqrt(longest / _SHARED_FROM))
            shares = int(max(min(max(for_threads, longest / share_seconds), seconds / target, _MOST_SHARES), 1))
            slices += [Slice((first, end, index, shares), seconds / shares, self.memory) for index in range(shares)]
        return slices or [Slice((0, 0, 0, 1), 0)]

    def _share_seconds(self) -> float:
        """About the shortest shares that are worth their listing."""
        seconds, worth = _SHORT_SLICE, _RELISTING_SHARE * self.total_seconds
        while seconds < _LONGEST_SLICE:
            if (np.clip(self.seconds // seconds - 1, 0, _MOST_SHARES) * self.listing_seconds).sum() <= worth:
                break
            seconds *= 1.5
        return min(seconds, _LONGEST_SLICE)

    def count(self, key: Key, modulus: int, control: Control) -> int:
        first, end, index, shares = key
        left = self.left.reduced(modulus)
        right = left if self.right is self.left else self.right.reduced(modulus)
        sums = self.join(left, right, self.starts[first:end], Share(index, shares), modulus, native.TUNING, control)
        return int(sum(map(mul, sums, self.times[first:end].tolist()))) % modulus
