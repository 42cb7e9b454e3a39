"""A count that is known only roughly."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

from halves.model.inputs import Number


@dataclass(frozen=True, repr=False)
class Estimate:
    """A count's `value`, and an interval from `low` to `high` that holds the true count 95% of the time.

    If the count was quick enough to do, it is `exact`. If the probes were too few or too uneven to judge their own
    error, it is not `reliable`: the value may be far off, and the interval has no upper end.
    """

    value: Number
    low: Number
    high: Number
    exact: bool = False

    @property
    def reliable(self) -> bool:
        return self.high != math.inf

    def __repr__(self) -> str:
        return f"<Estimate: {self}>"

    def __str__(self) -> str:
        value, low, high = self._texts()
        if self.exact:
            return f"exactly {value}"
        if self.reliable:
            return f"about {value} (95% interval {low} to {high})"
        if not self.value:
            return "unknown: no probe succeeded, so the count may be 0 or large"
        floor = f", and probably over {low}" if self.low > 0 else ""
        return f"unreliable: the probes were too few or too uneven; perhaps {value}{floor}"

    def _texts(self) -> tuple[str, str, str]:
        """The value and the interval, rounded outwards. Only an exact count is in plain digits."""
        if self.exact:
            whole = isinstance(self.value, int)
            text = str(_context(MAX_EMAX).create_decimal(self.value) if whole else self.value)  # type: ignore[arg-type]
            return text, text, text
        return _short(self.value, ROUND_HALF_EVEN), _short(self.low, ROUND_FLOOR), _short(self.high, ROUND_CEILING)


def _short(number: Number, rounding: str) -> str:
    if abs(number) == math.inf:
        return str(number)
    return f"{_context(5, rounding).divide(*number.as_integer_ratio()):.4e}" if number else "0e+0"


def _context(digits: int, rounding: str = ROUND_HALF_EVEN) -> Context:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX)
