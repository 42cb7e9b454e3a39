"""The sweep over classes of twins: a state is the number of free elements in each open class.

Taking j members of a kind that needs n of a class's f free elements can be done in f! / ((f − jn)! n!^j) ways for that
class; the ways of all its classes multiply, and are divided by j!. The states form an array with an axis for each open
class, and one for the size. Time and memory follow the product of the open classes' sizes, not 2 to their sum.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from halves._native.control import Control
from halves._native.set_sweep import narrow_order
from halves.methods.engine import JobPlan, Offer
from halves.methods.frontier.set_classes import Block, Classes, Kind
from halves.methods.frontier.set_sweep import finish, kept_sizes
from halves.model.problems import Covers, Packings
from halves.model.rows import Integers, Rows
from halves.model.work import Job, Key, SliceGroup, Sums

_ENTRY_SECONDS = 8e-8  # to multiply and add one entry of an array
_CALL_SECONDS = 2e-5  # for each such pass over an array
_ENTRY_BYTES = 200
_MOST_ENTRIES = 4 * 10**6  # a pass over more would delay a stop
_ORDER_EFFORT = 1000  # for each class of each kind


class _Stage(NamedTuple):
    opens: list[int]
    kind: Kind | None
    closes: list[int]


def class_offer(problem: Packings | Covers, classes: Classes) -> Offer | None:
    """None if too many large classes would be open at once."""
    _, high = kept_sizes(problem)
    stages = list(_stages(classes))
    seconds = sum(_joining_seconds(block, classes.blocks) for block in set(classes.blocks))
    most_entries, states, elements = 0, 1, 0
    for opens, kind, closes in stages:
        states *= math.prod(classes.blocks[block].size + 1 for block in opens)
        elements += sum(classes.blocks[block].size for block in opens)
        entries = states * (1 + min(high, elements))
        if entries > _MOST_ENTRIES:
            return None
        passes = len(opens) + (0 if kind is None else _most_copies(kind, classes.blocks, high))
        seconds += passes * _CALL_SECONDS + (1 + passes / 3) * entries * _ENTRY_SECONDS
        most_entries = max(most_entries, entries)
        states //= math.prod(classes.blocks[block].size + 1 for block in closes)
    memory = _ENTRY_BYTES * most_entries
    return Offer({"nanosecond": 1e9 * seconds}, memory, lambda: JobPlan([SliceGroup((), 1, seconds)], memory))


def class_job(problem: Packings | Covers, classes: Classes, plan: JobPlan) -> Job:
    low, high = kept_sizes(problem)
    count = partial(_count, classes, list(_stages(classes)), low, high, plan.memory)
    return Job(count, plan.slices, partial(finish, problem, high))


def _stages(classes: Classes) -> Iterator[_Stage]:
    """The kinds in a narrow order. A class is open from the first that needs it to the last."""
    left = Counter(block for kind in classes.kinds for block in kind.needs)
    yield from (_Stage([block], None, [block]) for block in classes.roots if block not in left)
    if not left:
        return
    names = {block: name for name, block in enumerate(left)}
    rows = Rows.of_lists([[names[block] for block in kind.needs] for kind in classes.kinds])
    steps, *_ = narrow_order(rows, len(names), 0, min(_ORDER_EFFORT * len(rows.items), 10**7))
    unopened = set(left)
    for kind in (classes.kinds[index] for index in np.argsort(steps, kind="stable")):
        opens = [block for block in kind.needs if block in unopened]
        unopened.difference_update(opens)
        left.subtract(kind.needs.keys())
        yield _Stage(opens, kind, [block for block in kind.needs if not left[block]])


def _most_copies(kind: Kind, blocks: list[Block], high: int) -> int:
    most = min(blocks[block].size // need for block, need in kind.needs.items())
    return min(most, high or most)


def _joining_seconds(block: Block, blocks: list[Block]) -> float:
    if not block.weight or not block.parts:
        return 0.0
    terms = sum(block.size * (blocks[part].size // 2 + 1) * blocks[part].size for part in block.parts) / 4
    return _ENTRY_SECONDS * terms * (3 + block.size / 100)


def _count(classes: Classes, stages: list[_Stage], low: int, high: int, memory: int, _: Key, control: Control) -> Sums:
    if memory > 2 * control.memory:
        raise MemoryError
    inner = _inner_matchings(classes.blocks, high, control)
    counts, axes = np.ones(1, object), list[int]()
    for opens, kind, closes in stages:
        for block in opens:
            counts = _opened(counts, classes.blocks[block].size, inner[block], high, control)
            axes.insert(0, block)
        if kind is not None:
            counts = _taken(counts, axes, kind, _most_copies(kind, classes.blocks, high), high, control)
        for block in closes:
            counts = counts.take(0, axes.index(block)) if block in classes.primary else counts.sum(axes.index(block))
            axes.remove(block)
    return np.concatenate([counts, np.zeros(high + 1 - len(counts), object)])[low:]


def _inner_matchings(blocks: list[Block], high: int, control: Control) -> list[list[int]]:
    """For each block, the weight of the matchings of each size within it."""
    known: dict[Block, list[int]] = {}
    for block in blocks:
        if block in known:
            continue
        counts, size = [1], 0
        for part in (blocks[index] for index in block.parts):
            counts = _joined((counts, size), (known[part], part.size), block.weight, high or block.size, control)
            size += part.size
        known[block] = counts
    return [known[block] for block in blocks]


def _joined(
    left: tuple[list[int], int], right: tuple[list[int], int], weight: int, high: int, control: Control
) -> list[int]:
    """Two sides with a and b free vertices have C(a, j) C(b, j) j! matchings of j edges between them."""
    sums = [0] * (1 + min(high, (left[1] + right[1]) // 2 if weight else len(left[0]) + len(right[0]) - 2))
    for i, one in enumerate(left[0]):
        control.poll()
        for k, other in enumerate(right[0]):
            term, a, b = one * other, left[1] - 2 * i, right[1] - 2 * k
            for j in range(min(len(sums) - i - k, 1 + min(a, b) if weight else 1)):
                sums[i + k + j] += term
                term = term * ((a - j) * (b - j) * weight) // (j + 1)
    return sums


def _grown(counts: Integers, gain: int, high: int) -> int:
    """The length of the size axis after gaining so many members."""
    return min(int(counts.shape[-1]) + gain, high + 1)


def _add_shifted(sums: Integers, counts: Integers, factor: Integers | int, shift: int) -> None:
    kept = counts[..., : sums.shape[-1] - shift]
    sums[..., shift : shift + kept.shape[-1]] += kept * factor


def _opened(counts: Integers, size: int, inner: list[int], high: int, control: Control) -> Integers:
    """The states with a new first axis, for a class within which `inner[j]` matchings have used 2j elements."""
    result = np.zeros((size + 1, *counts.shape[:-1], _grown(counts, len(inner) - 1, high)), object)
    for edges, ways in enumerate(inner):
        control.poll()
        _add_shifted(result[size - 2 * edges], counts, ways, edges if high else 0)
    return result


def _taken(counts: Integers, axes: list[int], kind: Kind, most: int, high: int, control: Control) -> Integers:
    """The states after taking any number of members of a kind."""
    result = np.zeros((*counts.shape[:-1], _grown(counts, most, high)), object)
    result[..., : counts.shape[-1]] = counts
    for copies in range(1, most + 1):
        control.poll()
        takes = [copies * kind.needs.get(block, 0) for block in axes]
        ways = [
            np.array([math.perm(free, take) for free in range(take, length)] if take else [1], object)
            for take, length in zip(takes, counts.shape, strict=False)
        ]
        orders = math.factorial(copies) * math.prod(math.factorial(need) ** copies for need in kind.needs.values())
        factor = reduce(np.multiply.outer, ways)[..., None] // orders * kind.weight**copies
        target = result[tuple(slice(length - take) for take, length in zip(takes, counts.shape, strict=False))]
        _add_shifted(target, counts[tuple(slice(take, None) for take in takes)], factor, copies if high else 0)
    return result
