"""The Disjoint Sum, and the trimmed zeta transform that it rests on."""

import cmath
import time
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count
from typing import Any, NamedTuple, Unpack

import numpy as np

from halves.api.explain import counted
from halves.api.simplify import lean_family
from halves.arithmetic.weights import scaled
from halves.formats import as_family
from halves.formats.labels import stable_text
from halves.formats.objects import may_be_table
from halves.formats.sets.members import family_of
from halves.model.errors import LimitError, MethodError
from halves.model.inputs import SetFamily
from halves.model.problems import DisjointPairs, Family
from halves.model.rows import Integers, Rows
from halves.planner.plan import Plan
from halves.runtime.settings import Options, settings_of

ValuedSets = Mapping[Any, Any] | Iterable[Iterable[Hashable]] | SetFamily

_NUMBERS = {int, bool, float, Fraction, Decimal, np.bool_}


class _Side(NamedTuple):
    labels: Sequence[Hashable]
    members: Rows
    values: Sequence[Any] | None  # None means that all are 1
    numeric: bool


@counted
def disjoint_sum(alpha: ValuedSets, beta: ValuedSets, **options: Unpack[Options]) -> Plan[Any]:
    """The sum of `alpha[A] * beta[B]` over all pairs of disjoint sets A and B.

    Each side is a mapping from sets to values, or a collection of sets that are worth 1 each, so that two collections
    give the number of disjoint pairs. A set is any iterable of hashable elements, and the values of equal sets add up.

    Integers and fractions give the exact sum, and floats give it rounded once. Values from any other ring are combined
    in Python, on one thread, by their own `+`, `-` and `*`, with `alpha`'s always on the left; of the options only
    `time_limit` then applies. For the options, see `halves.Options`.

    >>> disjoint_sum({"ab": 2, "c": 3}, {"a": 5, "cd": 7})
    29
    >>> disjoint_sum([{1, 2}, {3}], [{1}, {4}])
    3
    """
    settings = settings_of(options)
    left = _side(alpha)
    right = left if beta is alpha else _side(beta)
    universe, right_members = _in_terms_of(left.labels, right)
    if not (left.numeric and right.numeric):
        if settings.method not in ("auto", "halves"):
            raise MethodError(f"only the method 'halves' sums over a ring, not {settings.method!r}")
        seconds_left = settings.deadline - time.monotonic()
        return Plan([], settings, lambda _: _over_ring(left, right._replace(members=right_members), seconds_left))
    left_weights, left_scale = scaled(left.values)
    right_weights, right_scale = (left_weights, left_scale) if right is left else scaled(right.values)
    pairs = DisjointPairs(Family(universe, left.members, left_weights), Family(universe, right_members, right_weights))
    scale = left_scale.times(right_scale)

    def present(answers: list[Integers]) -> Any:
        return scale.present(scale.exact(sum(int(answer[0]) for answer in answers), 1))

    return Plan([pairs] if len(left.members) and len(right.members) else [], settings, present)


def zeta_transform(alpha: ValuedSets) -> dict[frozenset[Hashable], Any]:
    """For each set X that lies within some set of `alpha`, the sum of the values of all the sets that contain X.

    `alpha` is as for `disjoint_sum`, and so are the numbers; another ring needs only `+`. No other X is ever visited.

    >>> hat = zeta_transform({"ab": 2, "b": 3})
    >>> len(hat), hat[frozenset("a")], hat[frozenset("b")]
    (4, 2, 5)
    """
    from halves import paper

    side = _side(alpha, needs=["add"])
    integers, scale = scaled(side.values if side.numeric else None)
    table = _table(side if integers is None else side._replace(values=integers.tolist()))
    hat = paper.zeta_transform({frozenset(side.labels[i] for i in members): value for members, value in table.items()})
    return {x: scale.present(scale.exact(value, 1)) for x, value in hat.items()} if side.numeric else hat


def _side(sets: ValuedSets, needs: Iterable[str] = ("add", "sub", "mul")) -> _Side:
    family = _family(list(sets) if isinstance(sets, Mapping) else sets)
    family._check_plain()
    values = list(sets.values()) if isinstance(sets, Mapping) else family.weights
    # A subclass of a number may be a ring of its own, such as residues.
    kinds = set(map(type, () if values is None else values))
    others = [kind for kind in kinds - _NUMBERS if not issubclass(kind, np.integer | np.floating)]
    for kind in others:
        if not all(hasattr(kind, f"__{name}__") for name in needs) or issubclass(kind, str | bytes | list | tuple):
            raise TypeError(f"a value must be a number or have +, - and *, but one is a {kind.__name__}")
    for value in values if others and values is not None else ():
        if isinstance(value, float | complex) and not cmath.isfinite(value):
            raise ValueError(f"a value must be finite, not {value}")
    return _Side(family.labels, family.members, values, numeric=not others)


def _family(sets: Iterable[Iterable[Hashable]] | SetFamily) -> SetFamily:
    """As `as_family`, but without a Python step for each plain set: those would take longer than the sum itself."""
    if (
        not isinstance(sets, list)
        or not set(map(type, sets)) <= {frozenset, set, tuple, list, str}
        or may_be_table(sets)
    ):
        return lean_family(as_family(sets))
    met: defaultdict[Hashable, int] = defaultdict(count().__next__)
    sizes = np.fromiter(map(len, sets), np.intp, len(sets))
    elements = np.fromiter(map(met.__getitem__, chain.from_iterable(sets)), np.int32, int(sizes.sum()))
    labels = sorted(met, key=stable_text)  # an order that a checkpoint meets again in another process
    names = np.argsort([met[label] for label in labels])
    return family_of(labels, len(sets), np.repeat(np.arange(len(sets)), sizes), names[elements])


def _in_terms_of(labels: Sequence[Hashable], side: _Side) -> tuple[int, Rows]:
    """The size of the joint universe, which begins with `labels`, and the side's sets as indices into it."""
    if side.labels == labels:
        return len(labels), side.members
    index = {label: number for number, label in enumerate(labels)}
    names = np.array([index.setdefault(label, len(index)) for label in side.labels], np.int32)
    return len(index), side.members.renamed(names)


def _table(side: _Side) -> dict[tuple[int, ...], Any]:
    from halves.paper.depth_first import merged

    values = [1] * len(side.members) if side.values is None else side.values
    return merged(zip(map(tuple, side.members), values, strict=True))


def _over_ring(left: _Side, right: _Side, seconds: float) -> Any:
    from halves.paper.depth_first import ring_sum

    deadline = time.monotonic() + seconds

    def poll() -> None:
        if time.monotonic() > deadline:
            raise LimitError("the time limit was reached before the sum was done")

    return ring_sum(_table(left), _table(right), poll)
