"""What the two programmes over the unions of packings share."""

from typing import NamedTuple

import numpy as np

from halves._native.subsets import MOST_DENSE_ELEMENTS
from halves.methods.engine import shared
from halves.methods.subsets.tables import binomials, running_products
from halves.model.problems import Family
from halves.model.rows import Floats

_MOST_LEVELS = 64  # that an estimate follows; by then it is hopeless or has died out
_MOST_COLUMNS = 128


class Unions(NamedTuple):
    """A random family with these sizes of members. Rows are for 0, 1, ... members, and columns for sizes of unions."""

    universe: int
    filled: Floats  # each column's size
    possible: Floats  # the sets of that size
    packings: Floats
    above: Floats  # the members whose top is higher than that of a set of that size


@shared
def unions_of(family: Family, size: int) -> Unions:
    sizes, count, most = family.members.sizes, len(family.members), min(size, _MOST_LEVELS)
    universe = int(np.count_nonzero(np.bincount(family.members.items)))
    largest = min(universe, most * int(sizes.max()))
    unit = -(-largest // _MOST_COLUMNS)
    filled = np.arange(0, largest + 1, unit)
    # Random sets are disjoint with the chance that all their elements differ, given that those within each set do.
    differ = running_products(1 - np.arange(largest) / universe)[filled] + 1e-100
    members = np.bincount(sizes // unit, minlength=len(filled)) / differ
    rows = [(filled == 0) * 1.0]
    for taken in range(most):
        onward = np.convolve(rows[-1], members)[: len(filled)] * (1 - taken / count) / (taken + 1)
        rows.append(np.minimum(onward, 1e150))
    above = count * (1 - filled / universe) / (1 + filled / sizes.mean())
    possible = binomials(universe, largest)[filled]
    return Unions(universe, filled.astype(np.float64), possible, np.array(rows) * differ, above)


@shared
def ordered(family: Family) -> Family:
    """The rarest elements on top, where most unions try their members, and the members in the order of their masks."""
    uses = np.bincount(family.members.items)
    members = family.members.renamed(np.argsort(np.argsort(-uses, kind="stable")))
    universe = int(np.count_nonzero(uses))
    if universe <= MOST_DENSE_ELEMENTS:
        keys = np.add.reduceat(1 << members.items.astype(np.int64), members.starts[:-1])
    else:
        keys = members.items[members.starts[1:] - 1]  # the sparse form needs only the tops in order
    return Family(universe, members, family.weights).take(np.argsort(keys, kind="stable"))
