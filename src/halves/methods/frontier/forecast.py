"""What a trial says of a decomposition, and how to cut it into slices.

A slice fixes the use of some slots, each over a stretch of joins that leave it alone, as the indices of a tensor
network are sliced. Slices share out the work within those stretches, and repeat all the rest.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from halves._native import frontier
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget
from halves.methods.frontier.specification import Specification
from halves.methods.slicing import MOST_SLICES
from halves.model.rows import Floats, Indices

_SPARE_CUTS = 4  # for a slice that turns out too large
_LARGEST_SHARE = 1.3  # of the states, as a multiple of an even one
_NODE_BYTES = 400
_DOUBT = 3  # a table that is predicted to be up to so many times too large may still fit


class Cuts(NamedTuple):
    places: Indices  # a node and a slot for each; the first `used` make the slices
    used: int
    work: Work  # of all slices
    memory: int


@dataclass(frozen=True, eq=False)
class Forecast:
    work: Work  # for each node
    sizes: Floats  # the bytes of each node's table
    children: Indices
    stretches: Indices  # rows of a first node, a last node and a slot
    uses: int  # that a slot can have
    exact: bool
    known: bool  # False if the trial's states died out before most of the work
    moves: float
    spent: float  # seconds, on the trial

    @cached_property
    def seconds(self) -> float:
        return float(costs.seconds(costs.total(self.work)))

    def scaled(self, states: float, lengths: float = 1) -> "Forecast":
        """For so many times the states, each with so many times the lengths."""
        factors = {"frontier join": 1, "frontier limb": states * lengths}
        work = {unit: amounts * factors.get(unit, states) for unit, amounts in self.work.items()}
        return replace(self, work=work, sizes=self.sizes * states * lengths, exact=False, moves=self.moves * states)

    def cuts(self, budget: Budget, *, kept: bool = False) -> Cuts:
        """The fewest that fit in memory, and then those that would get an executor's cores done sooner."""
        shares, sizes = np.ones(len(self.sizes)), self.sizes.copy()  # of one slice
        seconds, places, stages = costs.seconds(self.work), list[int](), list[Cuts]()
        firsts, lasts, slots = self.stretches.T
        unused, walls = np.ones(len(slots), bool), []
        while True:
            count, memory = self.uses ** len(stages), self._memory(sizes, kept=kept)
            work = costs.total({unit: amounts @ shares for unit, amounts in self.work.items()}, times=count)
            stages.append(Cuts(self.children[:0], len(stages), work, memory))
            walls.append(costs.seconds(work) * (1 / budget.cores + budget.apart / count))
            fitting = [stage for stage in stages if stage.memory <= budget.memory] or stages[:1]
            best = min(fitting, key=lambda stage: walls[stage.used] * 1.1**stage.used)
            if (
                best.used + _SPARE_CUTS < len(stages) and best.memory <= budget.memory
            ) or count * self.uses > MOST_SLICES:
                break
            running = np.cumsum(np.append(seconds * shares, 0))
            gains = (running[lasts + 1] - running[firsts]) * unused
            if memory > budget.memory or not budget.apart:
                peak = np.argmax(sizes)
                gains *= (firsts <= peak) & (peak <= lasts)
            if not gains.any():
                break
            first, last, slot = self.stretches[chosen := np.argmax(gains)].tolist()
            places += [first, slot]
            unused[chosen] = False
            shares[first + 1 : last + 2] /= self.uses
            sizes[first : last + 1] *= _LARGEST_SHARE / self.uses
        if stages[0].memory < _DOUBT * budget.memory and walls[best.used] > _DOUBT * walls[0]:
            best = stages[0]
        return best._replace(places=np.array(places[: 2 * (best.used + _SPARE_CUTS)], np.int32))

    def _memory(self, sizes: Floats, *, kept: bool) -> int:
        heavy, light = sizes[self.children.reshape(-1, 2).T]
        peak = (1.5 * np.maximum(sizes[-len(heavy) :], heavy) + 4 * light).max()
        return int(min(peak + kept * (sizes.sum() / 4 + 2 * peak), costs.ENDLESS)) + _NODE_BYTES * len(sizes) + 2**18


def forecast_of(specification: Specification, sample: int, most_moves: float) -> tuple[Forecast | None, float]:
    """None if its tables have too many slots, or it takes more than so many moves; and the seconds that this took."""
    children = specification.children
    setting_up = costs.seconds({"call": 6, "frontier join": len(children) / 2})
    if (found := frontier.trial(specification, sample, most_moves)) is None:
        return None, setting_up
    amounts, exact, guessed, stretches, uses, words = found
    states, sizes, moves, limbs, ends = np.minimum(amounts.reshape(-1, 5), costs.ENDLESS).T
    leaves, nodes = len(children) // 2 + 1, len(states) - 1  # the last row is for the trial itself
    inputs = np.zeros((2, nodes + 1))
    inputs[:, leaves:-1], inputs[0, -1] = states[children.reshape(-1, 2)[: nodes - leaves].T], states[-1]
    work = {
        "frontier join": np.arange(nodes + 1) >= leaves,
        "frontier state": inputs[0] * (1 + specification.degrees.graded),
        "frontier option": inputs[1],
        "frontier twin move" if specification.reaches else "frontier move": moves * (1 + words / 8),
        "frontier limb": limbs,
        "frontier bounded end": ends,
    }
    spent = (
        setting_up
        + costs.seconds({unit: each[-1] for unit, each in work.items()})
        + costs.seconds({"frontier join": nodes - leaves})
    )
    if nodes <= len(children):
        return None, spent
    work, total = {unit: each[:-1] for unit, each in work.items()}, moves[:-1].sum() + 1
    return Forecast(
        work, sizes[:-1], children, stretches.reshape(-1, 3), uses, exact, guessed < total / 3, total, spent
    ), spent
