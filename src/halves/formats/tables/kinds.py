"""The types of cells, and of columns."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from halves.formats.text.document import is_whole
from halves.formats.text.weights import SIGNS, is_number

ARROWS = {"->": True, "-->": True, "=>": True, "→": True, "--": False, "<->": False}  # whether each is directed
MISSING = {"na", "n/a", "nan", "<na>", "none", "null", "inf", "infinity", "∞", "?"}
TRUTHS = [("true", "false"), ("yes", "no"), ("wahr", "falsch"), ("vrai", "faux"), ("verdadero", "falso")]

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|(19|20)\d\d-[01]\d"
_DAY += rf"|(\d\d?[- ])?{_MONTH}[- ]\d[\d, ]*"
_TIME = r"\d\d?:\d\d[\d:.]*( ?[ap]m|z| ?utc|[-+][\d:]+)?"


class Kind(Enum):
    """In rising order of generality: a column has the last kind that any of its cells has."""

    EMPTY = auto()
    MISSING = auto()
    ARROW = auto()
    TRUTH = auto()
    WHOLE = auto()
    NUMBER = auto()
    DATE = auto()
    ATTRIBUTES = auto()
    NAME = auto()


LABELS = Kind.WHOLE, Kind.NAME
NUMBERS = Kind.WHOLE, Kind.NUMBER


def kind_of(word: str) -> Kind:
    return Kind.WHOLE if is_whole(word) else _kind_of(word[:100].lower())


@lru_cache(4096)
def _kind_of(word: str) -> Kind:
    if not word:
        return Kind.EMPTY
    if word in MISSING:
        return Kind.MISSING
    if word in ARROWS:
        return Kind.ARROW
    if any(word in pair for pair in TRUTHS):
        return Kind.TRUTH
    if word[0] == "{" and (word == "{}" or ":" in word):
        return Kind.ATTRIBUTES
    if word in SIGNS or is_number(word.replace("−", "-")):
        return Kind.NUMBER if whole_value(word) is None else Kind.WHOLE
    return Kind.DATE if re.fullmatch(f"({_DAY})([ t]{_TIME})?|{_TIME}", word) else Kind.NAME


def column_kind(cells: Iterable[str]) -> Kind:
    return max(map(kind_of, set(cells)), key=lambda kind: kind.value, default=Kind.EMPTY)


def whole_value(word: str) -> str | None:
    """The digits of a whole number, which may have passed through a float: 7 for 7.0 and 7.000e+00."""
    if digits := re.fullmatch(r"(-?[0-9]++)(\.0*+)?", word):
        return digits[1]
    if re.fullmatch(r"-?[0-9](\.[0-9]++)?[eE]\+[01]?[0-9]", word) and float(word).is_integer():
        return str(int(float(word)))
    return None


def shape_of(label: str) -> str:
    """What labels of one series, such as a, b, c or n1, n2, n3, have in common."""
    return re.sub(r"\d+", "0", re.sub(r"^[A-Z](?![^\W\d])", "A", re.sub(r"^[a-z](?![^\W\d])", "a", label)))


def style_of(label: str) -> tuple[bool, ...]:
    """What labels from one source tend to have in common."""
    return len(label) > 1, label.lower() == label.upper(), label[0].isupper(), bool(re.search(r"\d", label))


def is_key(cells: list[str]) -> bool:
    return len(set(cells) - {""}) == len(cells)


def is_counter(cells: list[str], firsts: Iterable[int] = (0, 1)) -> bool:
    return any(all(whole_value(cell) == str(number) for number, cell in enumerate(cells, first)) for first in firsts)
