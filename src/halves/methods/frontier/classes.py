"""A family seen through its twins: elements that can be swapped without changing it form a class.

A member's kind is the number of elements that it takes from each class. All members of a kind exist and weigh the same,
so only the number of free elements in each class matters. In a graph, classes that are twins in turn are joined, which
makes any complete multipartite graph a single class.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves.model.network import Network
from halves.model.problems import Family
from halves.model.rows import Indices, pair_keys
from halves.symmetry.twins import twins_of

_MOST_PAIRS = 2 * 10**6  # of elements within members, for twins that occur together
_MOST_JOINED_EDGES = 2 * 10**7  # over all rounds of joining

Words = NDArray[np.uint64]


class Block(NamedTuple):
    """`size` interchangeable elements, or else earlier blocks with edges of this weight between any two of them."""

    size: int
    parts: tuple[int, ...] = ()
    weight: int = 0


class Kind(NamedTuple):
    needs: dict[int, int]  # elements from each block
    weight: int


class Classes(NamedTuple):
    """The blocks in `roots` are the classes. Those in `primary` must be used up."""

    blocks: list[Block]
    roots: list[int]
    primary: frozenset[int]
    kinds: list[Kind]


def classes_of(family: Family, primary: int) -> Classes | None:
    """None if there are no twins."""
    if primary in (0, family.universe) and (family.members.sizes == 2).all():
        return _graph_classes(family, covered=primary > 0)
    leaders = _likely_leaders(family, primary)
    if (leaders == np.arange(family.universe)).all():
        return None
    return _checked_classes(family, primary, leaders)


def _graph_classes(family: Family, *, covered: bool) -> Classes | None:
    tails, heads = family.members.items.reshape(-1, 2).T
    network = Network(family.universe, tails, heads, directed=False, weights=family.weights)
    twins = twins_of(network)
    if not twins.exist:
        return None
    blocks, roots, work = [Block(1)], [0] * network.order, 0
    while twins.exist and work < _MOST_JOINED_EDGES:
        groups = [tuple(roots[vertex] for vertex in group) for group in twins.members]
        roots = list(range(len(blocks), len(blocks) + len(groups)))
        for parts, weight in zip(groups, twins.inner_weights.tolist(), strict=True):
            joined = Block(sum(blocks[part].size for part in parts), parts, weight)
            blocks.append(joined if len(parts) > 1 else blocks[parts[0]])
        network = twins.quotient
        twins = twins_of(network)
        work += len(network.tails) + 20 * network.order
    weights = [1] * len(network.tails) if network.weights is None else network.weights.tolist()
    edges = zip(network.tails.tolist(), network.heads.tolist(), weights, strict=True)
    kinds = [Kind({roots[tail]: 1, roots[head]: 1}, weight) for tail, head, weight in edges]
    return Classes(blocks, roots, frozenset(roots if covered else ()), kinds)


def _likely_leaders(family: Family, primary: int) -> Indices:
    """For each element its least twin, by hashes. Twins u and v leave the same remainders in members without both."""
    members, elements = family.members, np.arange(family.universe, dtype=np.int32)
    marks = _mixed(members.items.astype(np.uint64))
    totals = np.add.reduceat(marks, members.starts[:-1])
    if family.weights is not None:
        totals += _mixed(~(family.weights % (2**61 - 1)).astype(np.uint64))
    remainders = _mixed(totals[members.owners] - marks)
    links = (elements < primary).astype(np.uint64)
    np.add.at(links, members.items, remainders)
    _, firsts, groups = np.unique(links, return_index=True, return_inverse=True)
    leaders: Indices = firsts[groups].astype(np.int32)

    later = members.starts[1:][members.owners] - np.arange(len(marks)) - 1
    if later.sum() <= _MOST_PAIRS:
        left = np.repeat(np.arange(len(marks)), later)
        right = left + 1 + np.arange(len(left)) - np.repeat(np.cumsum(later) - later, later)
        degrees = np.bincount(members.items)[members.items]
        left, right = (side[degrees[left] == degrees[right]] for side in (left, right))
        pairs, groups = np.unique(pair_keys(members.items[left], members.items[right]), return_inverse=True)
        low, high = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
        excess = links[high] - links[low]
        np.add.at(excess, groups, remainders[left] - remainders[right])
        np.minimum.at(leaders, high[excess == 0], low[excess == 0])
    return leaders


def _mixed(words: Words) -> Words:
    for factor in (0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93, 0x9E3779B97F4A7C15):
        words = (words + np.uint64(1)) * np.uint64(factor)
        words ^= words >> np.uint64(32)
    return words


def _checked_classes(family: Family, primary: int, leaders: Indices) -> Classes | None:
    """The classes, unless a hash has misled: each kind must have all its possible members, and one weight."""
    names, classes, sizes = np.unique(leaders, return_inverse=True, return_counts=True)
    if ((leaders < primary) != (np.arange(family.universe) < primary)).any():
        return None
    weights = [1] * len(family.members) if family.weights is None else family.weights.tolist()
    blocks = [Block(size) for size in sizes.tolist()]
    kinds = []
    for (taken, weight), count in Counter(
        zip(map(tuple, family.members.renamed(classes)), weights, strict=True)
    ).items():
        needs = Counter(taken)
        if count != math.prod(math.comb(blocks[block].size, need) for block, need in needs.items()):
            return None
        kinds.append(Kind(needs, weight))
    return Classes(blocks, list(range(len(blocks))), frozenset(np.flatnonzero(names < primary).tolist()), kinds)
