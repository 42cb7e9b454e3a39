"""Packings and exact covers in which twins are one element, whose state is the number of them in use.

Taking j members of each kind, which together use u of a class's n elements, can be done in

    the product over the classes of n! / (n − u)!  ·  the product over the kinds of 1 / (j! · (its needs' factorials)^j)

ways. So each kind is a leaf with an option for each j, and each class one with an option for each n − u. The fractions
are cleared, and divided out at the end.

Time and memory follow the product of the open classes' sizes, not 2 to their sum.
Source: exponential generating functions.
"""

import math
from functools import partial

import numpy as np

from halves.arithmetic.bounds import bound
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.frontier import driver
from halves.methods.frontier.classes import Block, Classes, classes_of
from halves.methods.frontier.specification import Degrees, Leaves, Packing, Specification, limbs_for, windows
from halves.methods.frontier.transfer_matrix import along, space_of
from halves.model.errors import MethodError
from halves.model.problems import Covers, Packings
from halves.model.rows import Rows
from halves.model.work import Job
from halves.runtime.limits import poll

_MOST_KINDS = 0.7  # as a share of the members
_MOST_TERMS = 10**8


def offer(problem: Packings | Covers, budget: Budget) -> Offer:
    budget.give_way({"input item": 100 * len(problem.family.members.items), "call": 40})
    classes = _classes(problem)
    if classes is None or len(classes.kinds) > _MOST_KINDS * len(problem.family.members):
        raise MethodError("the elements have too few twins")
    driver.admit(len(classes.kinds) + len(classes.roots), budget)
    high = _high(problem)
    terms = sum(_terms(block, classes.blocks, high) for block in set(classes.blocks))
    budget.give_way({"residue": terms})
    if terms > _MOST_TERMS:
        raise MethodError("its classes of twins are too large")
    offered = driver.offer(space_of(_specifications(problem)[0]), budget)
    return offered._replace(work=costs.total(offered.work, {"residue": terms}))


def job(problem: Packings | Covers, plan: JobPlan) -> Job:
    specifications, divisor = _specifications(problem)
    summed = isinstance(problem, Packings) and problem.sizes.summed
    return driver.job(
        along(specifications, plan.parameters["decomposition"]), plan, summed, partial(driver.divided, divisor)
    )


@shared
def _classes(problem: Packings | Covers) -> Classes | None:
    return classes_of(problem.family, problem.primary if isinstance(problem, Covers) else 0)


def _high(problem: Packings | Covers) -> int:
    return problem.sizes.high if isinstance(problem, Packings) else problem.family.universe


@shared
def _specifications(problem: Packings | Covers) -> tuple[list[Specification], int]:
    """And the number that their totals are too large by."""
    classes, high = _classes(problem), _high(problem)
    assert classes is not None
    names = {block: name for name, block in enumerate(classes.roots)}
    sizes, inner = [classes.blocks[block].size for block in classes.roots], _inner_matchings(classes.blocks, high)
    needs: list[dict[int, int]] = [{}]
    options, divisor = [(0, 0, 0, 1)], 1  # each a leaf, a choice, a degree and a weight

    def add_leaf(needed: dict[int, int], choices: list[tuple[int, int, int]]) -> None:
        poll()
        options.extend((len(needs), *choice) for choice in choices)
        needs.append(needed)

    for kind in classes.kinds:
        most = min(high, *(sizes[names[block]] // need for block, need in kind.needs.items()))
        orders = math.prod(map(math.factorial, kind.needs.values()))
        weights = [kind.weight**j * math.perm(most, most - j) * orders ** (most - j) for j in range(most + 1)]
        add_leaf(
            {names[block]: need for block, need in kind.needs.items()}, [(j, j, each) for j, each in enumerate(weights)]
        )
        divisor *= weights[0]
    largest = max(problem.family.members.sizes.tolist())
    primary = [size > 1 or block in classes.primary for block, size in zip(classes.roots, sizes, strict=True)]
    for block, size in zip(classes.roots, sizes, strict=True):
        # No more than `reach` elements are ever used, so (size − reach)! cancels.
        reach = min(size, high * largest)
        within = [(2 * j, j, ways * math.perm(size - 2 * j, reach - 2 * j)) for j, ways in enumerate(inner[block])]
        add_leaf({names[block]: 1}, within)
        if size > 1 and block not in classes.primary:
            add_leaf({names[block]: 1}, [(size - used, 0, math.perm(size, used)) for used in range(reach + 1)])
            divisor *= within[0][2]
    scopes = Rows.of_lists(needs)
    owners, choices, degrees, weights = map(list, zip(*options, strict=True))
    leaves = Leaves.of(scopes, owners, choices, degrees, np.array(weights, object))
    amounts = np.array([each[name] for each in needs for name in sorted(each)], np.int32)
    packing = Packing(amounts, np.array(sizes, np.int32), np.array(primary, np.uint8))
    wanted = [Degrees()] if isinstance(problem, Covers) else windows(problem.sizes, 0, problem.family.most_members)
    return [Specification(leaves, packing, each, limbs_for(divisor * bound(problem))) for each in wanted], divisor


def _terms(block: Block, blocks: list[Block], high: int) -> float:
    """About the work of finding its inner matchings, in operations on short integers."""
    if not block.weight:
        return 0
    sizes = [min(blocks[part].size, high) for part in block.parts]
    return (
        min(block.size, high)
        * sum((size // 2 + 1) * (size + 1) for size in sizes)
        / 4
        * (1 + min(block.size, high) / 300)
    )


def _inner_matchings(blocks: list[Block], high: int) -> list[list[int]]:
    """For each block, the weight of the matchings of each size within it."""
    known: dict[Block, list[int]] = {}
    for block in blocks:
        if block not in known:
            counts, size = [1], 0
            for part in (blocks[index] for index in block.parts):
                counts = _joined((counts, size), (known[part], part.size), block.weight, high)
                size += part.size
            known[block] = counts
    return [known[block] for block in blocks]


def _joined(left: tuple[list[int], int], right: tuple[list[int], int], weight: int, high: int) -> list[int]:
    """Two sides with a and b free vertices have C(a, j) C(b, j) j! matchings of j edges between them."""
    sums = [0] * (1 + min(high, (left[1] + right[1]) // 2 if weight else len(left[0]) + len(right[0]) - 2))
    for i, one in enumerate(left[0]):
        poll()
        for k, other in enumerate(right[0]):
            term, a, b = one * other, left[1] - 2 * i, right[1] - 2 * k
            for j in range(min(len(sums) - i - k, 1 + min(a, b) if weight else 1)):
                sums[i + k + j] += term
                term = term * ((a - j) * (b - j) * weight) // (j + 1)
    return sums
