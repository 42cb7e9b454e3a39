"""Weights from text: which column or attribute holds them, and what numbers they are."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from fractions import Fraction

from halves.formats import limits
from halves.formats.text.document import Text, is_whole, shown
from halves.model.inputs import Number

_NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+"
_FRACTION = r"([-+]?[0-9]++)/(0*+[1-9][0-9]*+)"
_GROUPED = r"[-+]?[1-9][0-9]{0,2}(?:[.' ][0-9]{3})++\.[0-9]++"
SIGNS = {"+": 1, "-": -1, "−": -1}
_USUAL_NAMES = ("weight", "weights", "value", "w")


def is_number(word: str) -> bool:
    """Whether the word is a number in any of the spellings that a weight may have."""
    return is_whole(word) or bool(re.fullmatch(f"{_NUMBER}|{_FRACTION}|{_GROUPED}", word.replace(",", ".")))


def chosen_name(text: Text | None, names: Collection[str], wanted: str | bool) -> str:
    """The column or attribute that is `wanted`. True stands for the one with a usual name, or the only one."""
    if isinstance(wanted, str) and wanted in names:
        return wanted
    for usual in [wanted.strip().casefold()] if isinstance(wanted, str) else _USUAL_NAMES:
        if matches := [name for name in names if name.casefold() == usual]:
            return matches[0]
    if not names:
        raise no_weights(text)
    if wanted is True and len(names) == 1:
        return next(iter(names))
    problem = "it is not clear which are the weights" if wanted is True else f"nothing is called {shown(wanted)}"
    message = f"{problem}; give {'--weight' if text else 'weight='} one of {', '.join(map(shown, list(names)[:20]))}"
    raise text.error(None, message) if text else ValueError(message)


def no_weights(text: Text | None) -> ValueError:
    problem = "weights were asked for, but the {} has none"
    return text.error(None, problem.format("file")) if text else ValueError(problem.format("table"))


def parsed_weights(words: Sequence[str], fault: Callable[[int, str], Exception], exact: bool = False) -> list[Number]:
    """The numbers of one column. `fault(i, problem)` is the error that the weight `words[i]` has that problem."""
    distinct = dict.fromkeys(words)
    point = _decimal_mark(distinct)
    # Beside other numbers, a lone minus is more likely a gap.
    signed = "+" in distinct or distinct.keys() <= SIGNS.keys()
    values: dict[str, Number] = {}
    for word in distinct:
        try:
            values[word] = SIGNS[word] if signed and word in SIGNS else _number(word, point, exact)
        except ValueError as problem:
            raise fault(words.index(word), str(problem)) from None
    return [values[word] for word in words]


def _decimal_mark(words: Collection[str]) -> str | None:
    """A point or a comma, or None if commas could as well be between thousands."""
    with_comma = [word for word in words if "," in word]
    if not all(_is_grouped(word.partition(".")[0], ",") for word in with_comma):
        return ","
    settled = any(word.count(",") > 1 or ("." in word and not _is_grouped(word, ".")) for word in words)
    return "." if settled or not with_comma else None


def _is_grouped(digits: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+", digits))


def _number(word: str, point: str | None, exact: bool) -> Number:
    if not word:
        raise ValueError("is missing")
    if is_whole(word):
        return int(word)
    if len(word) > limits.MOST_DIGITS:
        raise ValueError(f"is longer than the limit of {limits.MOST_DIGITS:,} digits")
    if point is None and "," in word:
        raise ValueError(f"is {shown(word)}, whose comma may mark decimals or thousands; write it without a comma")
    if ratio := re.fullmatch(_FRACTION, word):
        return Fraction(int(Decimal(ratio[1])), int(Decimal(ratio[2])))
    digits, mark, decimals = word.replace("−", "-").partition(point or ".")
    if not digits.isdigit() and _is_grouped(digits, ".,' "):
        digits = re.sub("[.,' ]", "", digits)
    elif point == "," and "." in digits:
        raise ValueError(f"is {shown(word)}, but other weights have a decimal comma")
    plain = f"{digits}.{decimals}" if mark else digits
    if not re.fullmatch(_NUMBER, plain):
        raise ValueError(f"is {shown(word)}, which is not a finite number")
    if plain.lstrip("+-").isdigit():
        return int(Decimal(plain))  # `int` alone stops at 4,300 digits
    value = float(plain)
    if math.isinf(value) or (value == 0 and re.match(r"[^eE]*[1-9]", plain)):
        raise ValueError(f"is {shown(word)}, which is outside the range of a float")
    return Fraction(Decimal(plain) if value else 0) if exact else value
