"""Shrinking a family: dropping the elements that decide nothing, and taking the members that a cover can't avoid."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from halves._native.structure import first_equal_rows
from halves.model.problems import Covers, Family, Packings
from halves.model.rows import Integers, Rows, uniques
from halves.planner.shrink import Split
from halves.structure.families import merged

_MOST_ROUNDS = 8  # each is a pass over the family, and a long chain gives up only its ends to one

Mask = NDArray[np.bool_]


def needless_elements(problem: Packings | Covers) -> Split | None:
    """Drops each element whose conflicts another one causes too, and merges the members that become equal."""
    original = family = problem.family
    primary = problem.primary if isinstance(problem, Covers) else 0
    for _ in range(_MOST_ROUNDS):
        needed = _needed(family, primary)
        if needed.all():
            break
        family, primary = merged(restricted(family, needed)), int(needed[:primary].sum())
    if family is original:
        return None
    if isinstance(problem, Covers):
        return Split.into(Covers(family, primary))
    if np.ptp(original.members.sizes) == 0:
        family = _padded(family)
    return _with_family(problem, family) if family.universe < original.universe else None


def forced_members(problem: Covers) -> Split | None:
    """Takes each member that is alone in holding a primary element, and drops those that it meets."""
    family, primary, factor = problem.family, problem.primary, 1
    for round_number in range(_MOST_ROUNDS + 1):
        members = family.members
        degrees = np.bincount(members.items, minlength=family.universe)
        if not primary or not degrees[:primary].all():
            return _known(0 if primary else factor)
        forced = uniques(members.owners[(degrees[members.items] == 1) & (members.items < primary)])
        if not len(forced) or round_number == _MOST_ROUNDS:
            break
        uses = np.bincount(members.take(forced).items, minlength=family.universe)
        if uses.max() > 1:
            return _known(0)
        factor *= 1 if family.weights is None else math.prod(family.weights[forced].tolist())
        apart = np.flatnonzero(np.add.reduceat(uses[members.items], members.starts[:-1]) == 0)
        family, primary = restricted(family.take(apart), uses == 0), int((uses[:primary] == 0).sum())
    if family is problem.family:
        return None
    return Split([Covers(family, primary)], lambda answers: answers[0].astype(object) * factor)


def restricted(family: Family, kept: Mask) -> Family:
    """The members without the other elements. The kept ones are numbered anew, in the same order."""
    members = family.members
    stays = kept[members.items]
    sizes = np.bincount(members.owners[stays], minlength=len(members))
    return Family(int(kept.sum()), Rows.of_sizes(sizes, (np.cumsum(kept) - 1)[members.items[stays]]), family.weights)


def _known(count: int) -> Split:
    return Split([], lambda _: np.array([count], object))


def _needed(family: Family, primary: int) -> Mask:
    """Of elements that always occur together the first is needed, which is primary if any is."""
    members = family.members
    degrees = np.bincount(members.items, minlength=family.universe)
    holders = members.transposed(family.universe)
    needed: Mask = (first_equal_rows(holders) == np.arange(family.universe)) & (degrees > 0)
    # An element in one member alone is needed only to be covered, or to keep that member from being empty.
    shares = np.maximum.reduceat(degrees[members.items], members.starts[:-1]) > 1
    private = (degrees[members.items] == 1) & (members.items >= primary) & shares[members.owners]
    needed[members.items[private]] = False
    return needed


def _padded(family: Family) -> Family:
    """Members of one size again, which some methods need, by giving the smaller ones elements of their own."""
    sizes = family.members.sizes
    padding = np.arange(sizes.max()) >= sizes[:, None]
    table = np.empty(padding.shape, np.int32)
    table[~padding] = family.members.items
    universe = family.universe + int(padding.sum())
    table[padding] = np.arange(family.universe, universe)
    return Family(universe, Rows.of_sizes(np.full(len(sizes), sizes.max()), table.ravel()), family.weights)


def _with_family(problem: Packings, family: Family) -> Split:
    """The same question about an equivalent family, whose bound on the size of a packing may be another."""
    sizes, most = problem.sizes, family.most_members
    every_size = sizes.summed and sizes.high >= problem.family.most_members
    asked = replace(sizes, high=most if every_size else min(sizes.high, most))

    def combine(answers: list[Integers]) -> Integers:
        counts = np.zeros(sizes.width, object)
        for answer in answers:
            counts[: len(answer)] = answer.astype(object)
        return counts

    return Split([Packings(family, asked)] if asked.low <= asked.high else [], combine)
