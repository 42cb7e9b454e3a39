"""Counting exact covers."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from halves.api.explain import counted
from halves.api.packings import Sets, member_weights
from halves.api.question import Question
from halves.api.request import Request, whole_number
from halves.api.simplify import lean_family
from halves.arithmetic.weights import Scale, integer_array
from halves.formats import as_family
from halves.model.constrained import Mask, Selections
from halves.model.inputs import Number, SetFamily
from halves.model.problems import Sizes
from halves.model.rows import Indices, uniques
from halves.runtime.settings import Options, settings_of

Multiplicity = int | tuple[int, int] | range


@counted
def count_exact_covers(
    sets: Sets,
    universe: Iterable[Hashable] | None = None,
    secondary: Iterable[Hashable] = (),
    *,
    weights: Iterable[Number] | None = None,
    multiplicities: Mapping[Any, Multiplicity] | None = None,
    colours: Iterable[Mapping[Any, Hashable] | None] | None = None,
    at_most: int | None = None,
    **options: Unpack[Options],
) -> Question[Number]:
    """The number of ways to choose members of `sets` that hold each element of `universe` exactly once.

    An element of `secondary` may be held once or not at all, whether or not `universe` lists it. Without `universe`,
    all other elements must be covered; with it, an element that is in neither is an error. Equal members are different
    members, and one with no primary element is never used. With `weights`, one for each member, a cover counts as the
    product of its members' weights. With `at_most`, the result is no more than that, and comes as soon as so many are
    known to exist. For the options, see `halves.Options`.

    `multiplicities` maps a primary element to the number of members that must hold it, or to (least, most), or to a
    range. `colours` has for each member a mapping from some of its secondary elements to colours: members that agree on
    an element's colour may share it. A family read from a DLX file brings its own universe, and all of these.

    >>> count_exact_covers(["ab", "cd", "ac", "bd", "abc"])
    2
    >>> count_exact_covers(["ab", "cd", "ac", "bd", "abc"], secondary="d")
    3
    >>> count_exact_covers(["ab", "ac", "a"], multiplicities={"a": (2, 3)})
    2
    """
    settings, family = settings_of(options), as_family(sets)
    if universe is None and isinstance(secondary, tuple) and not secondary and not multiplicities:
        family = lean_family(family)
    integers, scale = member_weights(family, weights)
    labels, is_primary = _elements(family, universe, secondary)
    least, most = _bounds(family, labels, is_primary, multiplicities)
    problem = Selections(
        sizes=Sizes(0, len(family) + 1, summed=True),
        usable=np.ones(len(family), bool),
        weights=integers,
        members=family.members,
        least=least,
        most=most,
        colours=_colours(family, is_primary, colours),
        is_cover=True,
    )
    problem, divisor = problem.only((problem.holders(is_primary) > 0) & (problem.holders(most == 0) == 0)), 1
    fewest = problem.holders(is_primary)[problem.usable].min(initial=len(labels) + 1)
    problem = problem.with_sizes(0, max(min(int(most[is_primary].sum() // fewest), len(family)), 1))
    if scale.denominator > 1 and (least != most)[is_primary].any():
        problem = replace(problem, sizes=replace(problem.sizes, summed=False), is_cover=False)
    elif scale.denominator > 1:
        problem, divisor = _levelled(problem, scale.denominator)
        scale = Scale(scale.kind)
    question: Question[Number] = Question.by_size(
        problem, settings, scale, family._as_given, Request(0, None, False), at_most
    )
    if divisor == 1:
        return question
    return replace(question, divisor=divisor, present=lambda count: scale.present(Fraction(int(count[0, 0]), divisor)))


def _elements(
    family: SetFamily, universe: Iterable[Hashable] | None, secondary: Iterable[Hashable]
) -> tuple[list[Hashable], Mask]:
    """The family's elements and then any others of the universe, and which of them are primary."""
    if isinstance(secondary, str) and secondary in family.labels:  # one name, not a run of letters
        secondary = [secondary]
    optional, labels = {*secondary, *(family.labels[element] for element in family.secondary)}, list(family.labels)
    if universe is None:
        return labels, np.array([label not in optional for label in labels], bool)
    required = set(universe) - optional
    for element in uniques(family.members.items).tolist():
        if (label := labels[element]) not in required and label not in optional:
            raise ValueError(f"a member holds {label!r}, which is neither in the universe nor secondary")
    labels += sorted(required.difference(labels), key=repr)
    return labels, np.array([label in required for label in labels], bool)


def _bounds(
    family: SetFamily, labels: list[Hashable], is_primary: Mask, given: Mapping[Hashable, Multiplicity] | None
) -> tuple[Indices, Indices]:
    """The least and the most members that hold each element."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"multiplicities must map elements to numbers, not be a {type(given).__name__}")
    least, most = is_primary.astype(np.int32), np.ones(len(labels), np.int32)
    asked = {labels[element]: bounds for element, bounds in family.multiplicities.items()} | dict(given or {})
    primaries = {label: index for index, label in enumerate(labels) if is_primary[index]} if asked else {}
    for label, bounds in asked.items():
        if label not in primaries:
            raise ValueError(f"{label!r} has a multiplicity, but is not a primary element")
        name = f"the multiplicity of {label!r}"
        if isinstance(bounds, range) and bounds.step == 1:
            bounds = bounds.start, bounds.stop - 1
        pair = bounds if isinstance(bounds, tuple | list) and len(bounds) == 2 else (bounds, bounds)
        low, high = (whole_number(name, bound) for bound in pair)
        if low > high:
            raise ValueError(f"{name} is at least {low} and at most {high}")
        least[primaries[label]], most[primaries[label]] = min(low, len(family) + 1), min(high, len(family) + 1)
    return least, most


def _colours(
    family: SetFamily, is_primary: Mask, given: Iterable[Mapping[Hashable, Hashable] | None] | None
) -> Indices | None:
    """A number for the colour of each of the members' items, or 0."""
    colours = family.colours
    if given is not None:
        given = list(given)
        if not all(isinstance(own, Mapping | None) for own in given):
            raise TypeError("colours must have a mapping from elements to colours for each member")
        if len(given) != len(family):
            raise ValueError(f"there are colours for {len(given)} members, but the family has {len(family)}")
        given = given if family.places is None else [given[place] for place in family.places]
        numbers: dict[Hashable, int] = {None: 0}
        items = []
        for index, (member, own) in enumerate(zip(family.members, given, strict=True)):
            held = [family.labels[element] for element in member]
            if strays := [label for label in own or () if label not in held]:
                raise ValueError(f"member {index} has a colour for {strays[0]!r}, which it doesn't hold")
            items += [numbers.setdefault((own or {}).get(label), len(numbers)) for label in held]
        colours = np.array(items, np.int32)
    if colours is None or not colours.any():
        return None
    for element in family.members.items[(colours > 0) & is_primary[family.members.items]][:1]:
        raise ValueError(f"{family.labels[element]!r} has a colour, but is not a secondary element")
    return colours


def _levelled(problem: Selections, denominator: int) -> tuple[Selections, int]:
    """Covers differ in size, but all hold the same primary elements: so let those carry the denominator."""
    held = problem.holders(problem.least > 0) * problem.usable
    unit = max(int(np.gcd.reduce(held, initial=0)), 1)
    assert problem.weights is not None
    pairs = zip(problem.weights.tolist(), np.maximum(held // unit - 1, 0).tolist(), strict=True)
    weights = integer_array([weight * denominator**power for weight, power in pairs])
    return replace(problem, weights=weights), denominator ** (int(problem.least.sum()) // unit)
