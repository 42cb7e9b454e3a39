"""Counting exact covers."""

from collections.abc import Hashable, Iterable
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from halves.api.explain import counted
from halves.api.packings import Sets, member_weights
from halves.api.simplify import distinct_family
from halves.arithmetic.weights import integer_array
from halves.formats import as_family
from halves.model.inputs import Number, SetFamily
from halves.model.problems import Covers
from halves.model.rows import Integers, Rows
from halves.planner.plan import Plan
from halves.runtime.settings import Options, settings_of


@counted
def count_exact_covers(
    sets: Sets,
    universe: Iterable[Hashable] | None = None,
    secondary: Iterable[Hashable] = (),
    *,
    weights: Iterable[Number] | None = None,
    **options: Unpack[Options],
) -> Plan[Number]:
    """The number of ways to choose members of `sets` that hold each element of `universe` exactly once.

    An element of `secondary` may be held once or not at all, whether or not `universe` lists it. Without `universe`,
    all other elements must be covered; with it, an element that is in neither is an error. A family read from a DLX
    file brings its own of both. Equal members are different members, and one with no primary element is never used.
    With `weights`, one for each member, a cover counts as the product of its members' weights. For the options, see
    `halves.Options`.

    >>> count_exact_covers(["ab", "cd", "ac", "bd", "abc"])
    2
    >>> count_exact_covers(["ab", "cd", "ac", "bd", "abc"], secondary="d")
    3
    """
    settings = settings_of(options)
    family = as_family(sets)
    integers, scale = member_weights(family, weights)
    is_primary, strangers = _primary_elements(family, universe, secondary)
    primary = int(is_primary.sum())
    members = family.members.renamed(np.argsort(np.argsort(~is_primary, kind="stable")))
    primaries_held = np.bincount(members.owners[members.items < primary], minlength=len(members))
    usable = np.flatnonzero(primaries_held)
    members = members.take(usable)
    if strangers or _covered(members, primary) < primary:
        return Plan([], settings, lambda _: scale.present(0))
    if not primary:
        return Plan([], settings, lambda _: scale.present(1))
    if integers is not None:
        integers = _levelled(integers[usable], primaries_held[usable], scale.denominator)
    factors = primary // int(np.gcd.reduce(primaries_held))
    problem = Covers(distinct_family(len(family.labels), members, integers), primary)
    return Plan([problem], settings, lambda answers: scale.present(scale.exact(int(answers[0][0]), factors)))


def _primary_elements(
    family: SetFamily, universe: Iterable[Hashable] | None, secondary: Iterable[Hashable]
) -> tuple[NDArray[np.bool_], bool]:
    """Which of the family's elements are primary, and whether there are more that it doesn't know."""
    if isinstance(secondary, str) and secondary in family.labels:  # one name, not a run of letters
        secondary = [secondary]
    optional = {*secondary, *(family.labels[element] for element in family.secondary)}
    if universe is None:
        return np.array([label not in optional for label in family.labels], bool), False
    required = set(universe) - optional
    for element in np.unique(family.members.items).tolist():
        if (label := family.labels[element]) not in required and label not in optional:
            raise ValueError(f"a member holds {label!r}, which is neither in the universe nor secondary")
    is_primary = np.array([label in required for label in family.labels], bool)
    return is_primary, len(required) > int(is_primary.sum())


def _covered(members: Rows, primary: int) -> int:
    return int(np.count_nonzero(np.bincount(members.items)[:primary]))


def _levelled(weights: Integers, primaries_held: NDArray[np.intp], denominator: int) -> Integers:
    """Covers differ in size, but all hold the same primary elements: so let those carry the denominator."""
    if denominator == 1:
        return weights
    powers = primaries_held // np.gcd.reduce(primaries_held) - 1
    pairs = zip(weights.tolist(), powers.tolist(), strict=True)
    return integer_array([weight * denominator**power for weight, power in pairs])
