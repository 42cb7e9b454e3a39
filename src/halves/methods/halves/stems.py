"""Paths from their stems: the halves without their last steps. See cpp/halves/stems.

Two disjoint stems make a path of k − 2 edges. Let a and b be the numbers of ways to step from its two ends to a vertex
that is not on it. Then ab counts the paths of k edges around it, and the cycles in which both steps meet:

    paths of k edges = the sum over pairs of stems of ab − k × cycles of k edges.

All pairs are taken, which vector instructions make cheap, and there are fewer stems than halves by the branching. It
suits graphs without weights, up to some ten thousand stems at a middle vertex.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from halves._native.control import Control
from halves._native.halves import join_stems
from halves.methods.halves import cost
from halves.methods.halves.arms import Arm
from halves.methods.halves.joins import Joins
from halves.methods.halves.meetings import Meeting
from halves.model.work import Key, Slice

MOST_STEPS = 8

_TILE = 128  # columns
_MOST_WAYS, _HEAVIEST_ROW = 127, 2**13
_MIDDLE_SECONDS = 0.5e-6  # for each step
_STEM_SECONDS = 30e-9  # for each vertex of a stem, the middle too
_WAY_SECONDS = 5e-9  # for each last step of a column
_SWEEP_SECONDS = 3e-9  # for each row and tile
_STEM_BYTES, _VERTEX_BYTES = 150, 600


@dataclass(frozen=True, eq=False)
class LessCycles:
    with_cycles: Joins
    cycles: Joins
    length: int

    @property
    def total_seconds(self) -> float:
        return self.with_cycles.total_seconds + self.cycles.total_seconds

    @property
    def memory(self) -> int:
        return max(self.with_cycles.memory, self.cycles.memory)

    @property
    def divisor(self) -> int:
        return self.with_cycles.divisor

    def slices(self, target_seconds: float) -> list[Slice]:
        parts = enumerate([self.with_cycles, self.cycles])
        return [piece._replace(key=(i, *piece.key)) for i, part in parts for piece in part.slices(target_seconds)]

    def count(self, key: Key, modulus: int, control: Control) -> int:
        if key[0] == 0:
            return self.with_cycles.count(key[1:], modulus, control)
        times = self.length * self.divisor // self.cycles.divisor
        return -times * self.cycles.count(key[1:], modulus, control) % modulus


def by_stems(meeting: Meeting, back: Arm, cycles: Callable[[int], Joins], rival_seconds: float) -> LessCycles | None:
    """The way for paths of two edges more than the meeting's, if it can be done and might beat its rival."""
    columns, rows, middles, times, divisor = meeting
    if min(columns.side.steps, rows.side.steps) < 1 or meeting.steps > MOST_STEPS:
        return None
    clustering, first_weights = meeting.clustering, rows.side.first.weights
    row_count = rows.paths[middles] * clustering
    if first_weights is not None:
        row_count *= 1 + first_weights.max() // _HEAVIEST_ROW
    ways = back.walks.paths(columns.side.steps + 1)[middles] * clustering
    column_count = np.maximum(columns.paths[middles] * clustering, ways / _MOST_WAYS)
    sweeps = row_count * (column_count / _TILE + 0.5) / (2 if rows is columns else 1)
    listed = row_count + (rows is not columns) * column_count
    listing = (listed * _STEM_SECONDS + _MIDDLE_SECONDS) * (1 + meeting.steps)
    seconds = np.minimum(listing + ways * _WAY_SECONDS + sweeps * _SWEEP_SECONDS, cost.ENDLESS)
    if seconds.sum() >= rival_seconds:
        return None
    most = float(listed.max(initial=0))
    memory = int(most * _STEM_BYTES + min(most, len(rows.paths)) * _VERTEX_BYTES)
    joins = Joins(join_stems, rows.side, columns.side, middles, times, divisor, seconds, listing, memory)
    length = columns.side.steps + rows.side.steps + 2
    return LessCycles(joins, cycles(length), length)
