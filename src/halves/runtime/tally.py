"""The finished slices of a job, and their sum."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from halves.model.work import Slices, Sums


class Finished(NamedTuple):
    slices: int = 0  # bit i is set if slice i is in the sum
    sums: Sums | None = None


NOTHING = Finished()


class Tally:
    """Safe for threads. `finished` changes in one step, so no interruption can part a sum from its list of slices."""

    def __init__(self, slices: Slices, finished: Finished = NOTHING) -> None:
        self.slices, self.finished = slices, finished
        self._lock = threading.Lock()
        self.seconds_left = (
            sum(slices[index].seconds for index in self.waiting()) if finished.slices else slices.seconds
        )

    @property
    def left(self) -> int:
        return len(self.slices) - self.finished.slices.bit_count()

    @property
    def sums(self) -> Sums:
        """The sum of all slices."""
        if self.finished.sums is None or self.left:
            raise AssertionError("a job ended with slices left; this is a fault in halves")
        return self.finished.sums

    def share_done(self, under_way: float = 0) -> float:
        """By predicted time, with so many seconds of the slices that are running."""
        return min(max(1 - (self.seconds_left - under_way) / self.slices.seconds, 0), 1) if self.slices.seconds else 0

    def waiting(self) -> Iterator[int]:
        """The slices that are left now, costliest first."""
        marks = f"{self.finished.slices:b}"[::-1]
        return (index for index in self.slices.costliest_first() if marks[index : index + 1] != "1")

    def add(self, indices: Sequence[int], sums: Sums) -> None:
        """Takes in the sum of these slices, unless any of them is in already."""
        bits = sum(1 << index for index in indices)
        with self._lock:
            slices, before = self.finished
            if not slices & bits:
                self.finished = Finished(slices | bits, sums if before is None else np.add(before, sums))
                self.seconds_left -= sum(self.slices[index].seconds for index in indices)
