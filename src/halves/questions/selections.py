"""Selections of members as plain packings and exact covers.

Each function takes one constraint out, and hands what is left to the next.
"""

import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from halves.model.constrained import Selections
from halves.model.errors import MethodError
from halves.model.problems import Covers, Family, Packings, Sizes
from halves.model.rows import Integers, Rows, uniques
from halves.planner.shrink import Split
from halves.questions.terms import FEW_REQUIRED, formula, graded, linear, mapped, signed_subsets, within_cost
from halves.structure.families import merged

_MOST_SELECTOR_ITEMS = 10**6


def reduced_selections(problem: Selections, *, lightly: bool = False) -> Split:
    """Raises MethodError if only a listing can count them. `lightly` takes out the colours alone."""
    if not (problem.is_cover or problem.is_exclusive):
        raise MethodError("it can't tell sizes apart with colours or multiplicities")
    if lightly:
        return Split.into(uncoloured(problem))
    return within_cost(uncoloured(problem), _with_multiplicities if problem.is_cover else _through)


def _through(problem: Selections) -> Split:
    """Packings that hold the required elements."""
    required, elements = np.flatnonzero(problem.least).tolist(), np.arange(len(problem.least))
    if len(required) > FEW_REQUIRED:
        return graded(problem, problem.holders(problem.least > 0), (len(required),) * 2, _packings)
    subsets = signed_subsets(required)
    return linear(
        [(sign, _packings(problem.only(problem.holders(np.isin(elements, out)) == 0))) for sign, out in subsets]
    )


def _packings(problem: Selections) -> Split:
    sizes, is_empty = problem.sizes, problem.members.sizes == 0
    whole = Family(len(problem.least), problem.members, problem.weights)
    family = merged(whole.take(np.flatnonzero(problem.usable & ~is_empty)))
    empty = np.flatnonzero(problem.usable & is_empty)
    # Empty members make up any shortfall, so smaller packings of the others matter too, each size on its own.
    low, high = max(sizes.low - len(empty), 1), min(sizes.high, family.most_members)

    def combine(answers: list[Integers]) -> Integers:
        counts, left = {0: 1} | dict(enumerate(answers[0].tolist() if answers else [], low)), len(empty)
        for weight, copies in Counter(
            [1] * left if problem.weights is None else problem.weights[empty].tolist()
        ).items():
            left -= copies
            counts = _with_empty_members(counts, weight, copies, sizes.low - left, sizes.high)
        table = np.zeros((sizes.width, 1), object)
        for size, count in counts.items():
            if size >= sizes.low:
                table[sizes.slot(size), 0] += count
        return table

    others = Sizes(low, high, sizes.summed and low < high and not len(empty))
    return Split([Packings(family, others)] if low <= high else [], combine)


def _with_empty_members(counts: dict[int, int], weight: int, copies: int, low: int, high: int) -> dict[int, int]:
    """The counts of the sizes from `low` to `high`, once there are so many more empty members of this weight."""
    result: defaultdict[int, int] = defaultdict(int)
    for size, count in counts.items():
        fewest, most = max(low - size, 0), min(copies, high - size)
        term = count * math.comb(copies, fewest) * weight**fewest if fewest <= most else 0
        for taken in range(fewest, most + 1):
            result[size + taken] += term
            term = term * weight * (copies - taken) // (taken + 1)
    return result


def uncoloured(problem: Selections) -> Selections:
    """Gives each coloured element a choice of new members, each of which rules out all colours but one.

    If no colour is used, any of the m would do, so one more that rules out all weighs 1 − m. An element for each colour
    and *slot* says who is ruled out. Members have the same slot only if they exclude each other anyway.
    """
    if problem.colours is None:
        return problem
    members, universe = problem.members, len(problem.least)
    rows, slots = [set(row) for row in members], np.arange(universe, universe + len(members))
    exclusive = ((problem.least == 1) & (problem.most == 1))[members.items]
    np.minimum.at(slots, members.owners[exclusive], members.items[exclusive])
    uses: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for element, member, colour in np.c_[members.items, members.owners, problem.colours].tolist():
        uses[element].append((member, colour))
    coloured, weights, room = uniques(members.items[problem.colours > 0]), [], _MOST_SELECTOR_ITEMS
    for element in coloured.tolist():
        pairs = dict.fromkeys((colour, slots[member]) for member, colour in uses[element] if colour)
        names = {pair: name for name, pair in enumerate(pairs, universe)}
        universe += len(names)
        if (room := room - len(names) * len({colour or -member for member, colour in uses[element]})) < 0:
            raise MethodError("there are too many colours")
        for member, colour in uses[element]:
            rows[member] ^= {element, names[colour, slots[member]]} if colour else set(names.values())
        kept = [0, *dict.fromkeys(colour for colour, _ in names)]
        rows += [{element, *(name for (other, _), name in names.items() if other != colour)} for colour in kept]
        weights += [2 - len(kept), *[1] * (len(kept) - 1)]
    least = np.pad(problem.least, (0, universe - len(problem.least)))
    least[coloured] = 1
    return _with_members(replace(problem, colours=None), rows, weights, least)


def _with_multiplicities(problem: Selections) -> Split:
    """An element that several members may hold becomes a degree of their weights."""
    shared = np.flatnonzero(problem.most > 1)
    if not len(shared):
        return _covers(problem)
    is_it = np.arange(len(problem.most)) == shared[0]
    window = int(problem.least[shared[0]]), int(problem.most[shared[0]])
    return graded(_without(problem, is_it), problem.holders(is_it), window, _with_multiplicities)


def _covers(problem: Selections) -> Split:
    if len(loose := np.flatnonzero(problem.usable & (problem.holders(problem.least > 0) == 0))):
        # Each of these gets a required element of its own, which a new member covers in its absence.
        own = dict(zip(loose.tolist(), range(len(problem.least), len(problem.least) + len(loose)), strict=True))
        rows = [{*row, own[member]} if member in own else {*row} for member, row in enumerate(problem.members)]
        rows += [{element} for element in own.values()]
        problem = _with_members(problem, rows, [1] * len(loose), np.r_[problem.least, [1] * len(loose)])
    members = problem.members.renamed(np.argsort(np.argsort(problem.least == 0, kind="stable")))
    family = Family(len(problem.least), members, problem.weights).take(np.flatnonzero(problem.usable))
    covers = Covers(family, int(np.count_nonzero(problem.least)))
    covered = np.count_nonzero(np.bincount(covers.family.members.items)[: covers.primary])
    if not covered or covered < covers.primary:
        return formula(lambda: np.array([[int(not covers.primary)]]))
    return mapped(Split.into(Covers(merged(covers.family), covers.primary)), lambda count: count[:, None])


def _with_members(problem: Selections, rows: list[set[int]], new_weights: list[int], least: Integers) -> Selections:
    """These rows stand for the old members and then for new ones. New elements can be held once."""
    old_weights = np.ones(len(problem.members), np.int64) if problem.weights is None else problem.weights
    return replace(
        problem.with_sizes(0, problem.sizes.high + len(new_weights)),
        members=Rows.of_lists(rows),
        usable=np.r_[problem.usable, np.ones(len(new_weights), bool)],
        weights=np.r_[old_weights, new_weights],
        least=least.astype(np.int32),
        most=np.pad(problem.most, (0, len(least) - len(problem.most)), constant_values=1),
    )


def _without(problem: Selections, elements: Integers) -> Selections:
    members = problem.members.only(np.flatnonzero(~elements[problem.members.items]))
    return replace(problem, members=members, least=problem.least * ~elements, most=problem.most * ~elements)
