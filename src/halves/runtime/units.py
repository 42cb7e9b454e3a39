"""Sizes and times as people write them."""

import math
import numbers
import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from halves.model.numbers import shown

_BYTES = {"": 1, "b": 1} | {
    prefix + suffix: base**power
    for power, prefix in enumerate("kmgt", 1)
    for suffix, base in [("", 1000), ("b", 1000), ("i", 1024), ("ib", 1024)]
}
_SECONDS = {"": 1, "ms": 0.001} | {
    name: seconds
    for names, seconds in [
        ("s sec second seconds", 1),
        ("m min minute minutes", 60),
        ("h hr hour hours", 3600),
        ("d day days", 86400),
    ]
    for name in names.split()
}
_TERM = r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)\s*"


def as_bytes(size: object) -> int:
    """
    >>> as_bytes("2GB"), as_bytes("1.5 KiB")
    (2000000000, 1536)
    """
    return math.ceil(min(_amount(size, _BYTES, "the memory limit", "a number of bytes, or a size such as 2GB"), 2**62))


def as_seconds(time: object) -> float:
    """
    >>> as_seconds("1h30m"), as_seconds(timedelta(minutes=2))
    (5400.0, 120.0)
    """
    given = time.total_seconds() if isinstance(time, timedelta) else time
    return _amount(given, _SECONDS, "the time limit", "a number of seconds, or a time such as 90s, 10m or 1h30m")


def size_text(size: float) -> str:
    power = min(int(math.log10(max(size * 1.0005, 1))) // 3, 5)
    return f"{size / 1000**power:.3g} {['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'][power]}"


def time_text(seconds: float) -> str:
    for name, unit in [("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * unit:
            return f"{seconds / unit:.3g} {name}"
    return f"{math.ceil(seconds)} s"


def _amount(given: object, units: Mapping[str, float], what: str, form: str) -> float:
    if isinstance(given, bool) or not isinstance(given, str | numbers.Real):
        raise TypeError(f"{what} must be {form}, not {shown(given)}")
    amount = _parsed(given.lower(), units) if isinstance(given, str) else _as_float(given)
    if not amount > 0:
        raise ValueError(f"{what} must be above zero: {form}, not {shown(given)}")
    return amount


def _as_float(number: Any) -> float:
    return float(number) if not abs(number) > 1e300 else math.inf if number > 0 else -math.inf


def _parsed(text: str, units: Mapping[str, float]) -> float:
    """The sum of the terms, or NaN if the text is anything else. Only a term on its own may lack a unit."""
    terms = re.findall(_TERM, text)
    known = all(unit in units and (unit or len(terms) == 1) for _, unit in terms)
    if not known or re.sub(_TERM, "", text):
        return math.nan
    return sum(float(number) * units[unit] for number, unit in terms)
