"""Paths and cycles as the programmes over vertex sets take them."""

from typing import NamedTuple, Self

from halves._native.subsets import BACK_TO_START, NOWHERE
from halves.model.network import Network
from halves.model.problems import Cycles, Paths, Sizes


class Route(NamedTuple):
    """Sizes count the vertices that are not fixed ends, or the root of a cycle."""

    network: Network
    source: int
    target: int
    sizes: Sizes
    divisor: int

    @classmethod
    def of(cls, problem: Paths | Cycles) -> Self:
        network, sizes = problem.network, problem.sizes
        if isinstance(problem, Cycles):
            source, target, shift = NOWHERE, BACK_TO_START, -1
        else:
            source, target = (NOWHERE if end is None else end for end in (problem.source, problem.target))
            shift = 1 - (source != NOWHERE) - (target != NOWHERE)
        return cls(network, source, target, Sizes(sizes.low + shift, sizes.high + shift, sizes.summed), problem.senses)

    @property
    def free(self) -> int:
        return self.network.order - (self.source != NOWHERE or self.target == BACK_TO_START) - (self.target >= 0)

    @property
    def steps(self) -> int:
        """The most edges of a path, without the one that reaches a target."""
        return self.sizes.high - (self.source == self.target == NOWHERE)
