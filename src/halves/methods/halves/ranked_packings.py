"""Packings in halves, in a universe so small that the halves fill much of the space of all sets.

The cut and the sum over t are those of packings.py. But each family is an array with a cell for every set that is
small enough, so nothing is hashed, and the Disjoint Sum is a trimmed zeta transform: see cpp/halves/ranked.

Time: about C(n, mk/2) times the members with one rarest element, for members of m elements. Memory: C(n, mk/2) words.
Source: the paper's Theorems 1 and 4.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves._native.halves import join_ranked_packings
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.halves.packings import by_rarest_element, moduli_of
from halves.methods.sampling import distinct
from halves.methods.slicing import modular_job, ranges_of, slice_count
from halves.model.errors import MethodError
from halves.model.problems import Family, Packings
from halves.model.rows import Floats, Longs, Rows
from halves.model.work import Job, Key

MOST_ELEMENTS = 63

_MOST_CELLS = 2**29  # ranks have 32 bits, and a pass over one array can't be interrupted


class _Cut(NamedTuple):
    early: int
    terms: Work  # for each t
    repeated: Work  # by the slice with the highest t, and less of it by the others
    cells: float

    @property
    def work(self) -> Work:
        return costs.total(self.terms, self.repeated)


def offer(problem: Packings, budget: Budget) -> Offer:
    return offer_in(problem, budget, partial(moduli_of, problem), cell_bytes=8)


def offer_in(problem: Packings, budget: Budget, moduli_for: Callable[[int], Moduli], cell_bytes: int) -> Offer:
    """For numbers of this size, and moduli that depend on how many members are early."""
    size = problem.sizes.high
    if np.count_nonzero(np.bincount(problem.family.members.items)) > MOST_ELEMENTS:
        raise MethodError(f"it takes at most {MOST_ELEMENTS} elements")
    model = _model_of(problem.family)
    earlies = [early for early in range(size // 3, min(size, model.universe)) if model.may_fit(early)]
    cuts = [model.cut(early, size - early) for early in earlies]
    if not (cuts := [cut for cut in cuts if cut.cells <= _MOST_CELLS]):
        raise MethodError("its arrays would be too large")
    cut = min(cuts, key=lambda cut: (max(cell_bytes * cut.cells, budget.memory), costs.seconds(cut.work)))
    moduli, memory = moduli_for(cut.early), int(cell_bytes * cut.cells) + 2**20
    terms, repeated = costs.seconds(cut.terms), costs.seconds(cut.repeated)
    count = max(slice_count(terms.sum(), len(moduli), repeated), min(budget.cores, slice_count(terms.sum())))

    def plan() -> JobPlan:
        groups = [group._replace(seconds=group.seconds + repeated) for group in ranges_of(terms, count)]
        return JobPlan(groups, memory, moduli, {"early": cut.early})

    most_cores = len(moduli) * max((terms.sum() + repeated) / (terms.max() + repeated), 2)
    return Offer(costs.total(cut.work, {"call": 4}, times=len(moduli)), memory, plan, most_cores=most_cores)


def job(problem: Packings, plan: JobPlan) -> Job:
    early = plan.parameters["early"]
    return modular_job(partial(_count, by_rarest_element(problem.family), early, problem.sizes.high - early), plan)


class _Model:
    """Each array has an entry for each t. Members are taken as random sets."""

    def __init__(self, members: Rows) -> None:
        self._own = np.bincount(members.items[members.starts[1:] - 1])
        self.universe, self._size = len(self._own), int(members.sizes.max())
        self._tops = np.arange(self.universe)
        self._clash = float(((np.bincount(members.items) / len(members)) ** 2).sum())
        self._cells = np.cumsum(
            [[math.comb(top, size) for size in self._tops] for top in self._tops], axis=1, dtype=float
        )

    def may_fit(self, early: int) -> bool:
        return bool(self._up_to(early * (self._size - 1))[-max(early, 1)] <= _MOST_CELLS)

    def cut(self, early: int, late: int) -> _Cut:
        room, tops = self.universe - early, self._tops
        below = np.cumsum(self._own) - self._own
        above = self._own.sum() - below - self._own
        sweeps = [
            self._step(above, count, count * (self._size - 1), tops < self.universe - count) for count in range(early)
        ]
        sweeps += [
            self._step(below, count, count * self._size, tops < room - late + count + 1) for count in range(late - 1)
        ]
        joined = (tops < room) & (self._own > 0)
        lengths = early * (self._size - 1), late * self._size - 1
        both = joined * (self._up_to(lengths[0]) + self._up_to(lengths[1]))
        terms = dict(self._step(below, late - 1, (late - 1) * self._size, joined))
        terms |= {"ranked sum": both * min(lengths), "ranked branch": joined * self._up_to(min(lengths))}
        terms["ranked cell"] = terms["ranked cell"] + both
        kept = sum(self._up_to(count * (self._size - 1))[-count] for count in range(1, early + 1))
        kept += 2 * self._up_to((late - 1) * self._size)[room - 1]
        return _Cut(early, terms, costs.total(*sweeps, {"ranked cell": 2 * kept}), kept + both.max())

    def _up_to(self, size: int) -> Floats:
        cells: Floats = self._cells[:, min(size, self.universe - 1)]
        return cells

    def _step(self, members: Longs, count: int, length: int, taken: NDArray[np.bool_]) -> Work:
        """To add each member to the packings of `count` out of so many members, whose sets have up to this length."""
        packings = np.prod([np.maximum(members - before, 0) / (before + 1) for before in range(count)], axis=0)
        sets = distinct(packings * math.exp(-self._clash * count * (count - 1) / 2), self._up_to(length))
        tries = taken * self._own * sets
        fitting = np.maximum(1 - length / (self._tops + 1), 1 / (self._tops + 1)) ** (self._size - 1)
        return {"ranked cell": taken * self._up_to(length), "ranked try": tries, "ranked union": tries * fitting}


@shared
def _model_of(family: Family) -> _Model:
    return _Model(by_rarest_element(family).members)


def _count(family: Family, early: int, late: int, key: Key, modulus: int, control: Control) -> list[int]:
    weights = reduced(family.weights, modulus)
    return [join_ranked_packings(family.members, weights, early, late, key[0], key[1], modulus, control)]
