"""Which sizes a call asks for, and the form in which it wants their counts."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from halves.arithmetic.weights import Scale
from halves.model.inputs import Number
from halves.model.numbers import digits
from halves.model.problems import Sizes

_LONGEST_LIST = 10**8


@dataclass(frozen=True)
class Request:
    """The sizes from `low` to `high`, as one number or, if `listed`, as a list. No `high` means as far as they go."""

    low: int
    high: int | None
    listed: bool

    @classmethod
    def of_size(cls, k: int | range) -> Self:
        if not isinstance(k, range):
            size = whole_number("k", k)
            return cls(size, size, listed=False)
        if k.step != 1:
            raise ValueError(f"a range of sizes must have step 1, not {digits(k.step)}")
        return cls(whole_number("k", k.start), k.stop - 1, listed=False)

    @classmethod
    def up_to(cls, name: str, maximum: int | None) -> Self:
        high = None if maximum is None else whole_number(name, maximum)
        if high is not None and high > _LONGEST_LIST:
            raise ValueError(f"{name} is too large for a list with an entry for each size; leave it out to get all")
        return cls(0, high, listed=True)

    def within(self, most: int, scale: Scale) -> Sizes:
        """The sizes up to `most`, beyond which nothing exists, or else the one size after that."""
        high = most if self.high is None else min(self.high, most)
        if self.low > high:
            return Sizes(most + 1, most + 1)
        # Each size has its own power of the denominator, so only whole weights can be summed early.
        return Sizes(self.low, high, summed=self.low < high and not self.listed and scale.denominator == 1)

    def present(self, counts: Mapping[int, int], scale: Scale) -> Any:
        """The result, from the counts by size with scaled weights. Sizes that are missing count 0."""
        wanted = {
            size: scale.exact(count, size)
            for size, count in counts.items()
            if count and self.low <= size and (self.high is None or size <= self.high)
        }
        if not self.listed:
            return scale.present(sum(wanted.values()))
        result: list[Number] = [scale.present(0)] * (1 + (max(wanted, default=-1) if self.high is None else self.high))
        for size, value in wanted.items():
            result[size] = scale.present(value)
        return result


def whole_number(name: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {digits(operator.index(value))}")
    return operator.index(value)
