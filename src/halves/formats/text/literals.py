"""Lists, tuples, sets and dictionaries as Python and NumPy print them. Every plain value stays text."""

import re
from itertools import chain, groupby
from typing import Any

from halves.formats import limits
from halves.formats.text.decoding import plain_label
from halves.formats.text.document import Text, shown

OPENING = r"(?:(?:(?:frozen)?set|dict|list|(?:np\.)?array|matrix|tensor|Edge(?:Data)?View|AdjacencyView)?\(|[\[{])"

_ENDED = r"(?=[\s,;:)\]}]|\Z)"
_TOKEN = re.compile(
    rf"""(?P<string>'(?:[^'\\\n]|\\.){{0,999}}+'{_ENDED}|"(?:[^"\\\n]|\\.){{0,999}}+"{_ENDED})"""
    r"|(?P<comment>(?<![^\s,])(?:#+|%+|//)(?:[ \t].*+|$)|^[#%].*+)"
    rf"|(?P<opening>{OPENING}|(?:np\.\w++|Fraction|Decimal)\()|(?P<closing>[)\]}}])|(?P<mark>[,;:\n])"
    r"|(?P<word>(?:[^\s,;:()\[\]{}]|:(?=\w))++(?:\([^\s()]{0,99}+\))?)",
    re.MULTILINE,
)
_CLOSINGS = {"(": ")", "[": "]", "{": "}"}
_COLON, _BREAK = object(), object()


def parsed_lines(text: Text) -> list[tuple[int, list[Any]]]:
    """The values that start on each line, and its number. Where commas part the values, a word may hold spaces."""
    content = text.data.decode()
    commas = "," in content
    line, joinable = text.first_line, False
    lines: list[tuple[int, list[Any]]] = [(line, [])]
    opened: list[tuple[str, int, list[Any]]] = []
    for token in _TOKEN.finditer(content):
        kind, word = token.lastgroup, token[0]
        values = opened[-1][2] if opened else lines[-1][1]
        if kind == "word" and word in ("...", "…"):
            raise text.error(line, "the dots show that only a part of the data was printed")
        if kind == "word" and joinable and len(values[-1]) < limits.LONGEST_LABEL:
            values[-1] += " " + word
        elif kind in ("word", "string"):
            values.append(_unquoted(word) if kind == "string" else None if word in ("None", "null") else word)
        elif kind == "opening":
            if len(opened) >= limits.MOST_DEPTH:
                raise text.error(line, f"lists are nested deeper than the limit of {limits.MOST_DEPTH}")
            opened.append((word, line, []))
        elif kind == "closing":
            if not opened or word != _CLOSINGS[opened[-1][0][-1]]:
                raise text.error(line, f"{shown(word)} closes nothing that is open")
            opening, _, values = opened.pop()
            (opened[-1][2] if opened else lines[-1][1]).append(_group(text, line, opening, values))
        elif word == ":" and opened:
            values.append(_COLON)
        elif word == "\n":
            line += 1
            if not opened:
                lines.append((line, []))
        if word in (";", "\n") and len(opened) == 1 and values and values[-1] is not _BREAK:
            values.append(_BREAK)
        joinable = kind == "word" and commas and bool(opened) and values[-1] is not None
    if opened:
        raise text.error(
            text.last_line, f"the list that opens on line {opened[-1][1]} is not closed; is the file cut off?"
        )
    return [(number, values) for number, values in lines if values]


def _unquoted(string: str) -> str:
    return plain_label(re.sub(r"""\\(['"\\])""", r"\1", string[1:-1]))


def _group(text: Text, line: int, opening: str, values: list[Any]) -> Any:
    rows = [list(row) for broken, row in groupby(values, lambda value: value is _BREAK) if not broken]
    values = list(chain(*rows))
    if opening == "[" and len(rows) > 1 == len(set(map(len, rows))) < len(rows[0]) and set(map(type, values)) == {str}:
        return rows  # a matrix of MATLAB
    if _COLON in values:
        keys = [tuple(key) if isinstance(key, list) else key for key in values[0::3]]
        if len(values) % 3 == 0 and values[1::3].count(_COLON) == values.count(_COLON) == len(keys):
            try:
                if len(mapping := dict(zip(keys, values[2::3], strict=True))) == len(keys):
                    return mapping
            except TypeError:
                pass
        raise text.error(line, "expected `key: value` for each entry of the dictionary, and no key twice")
    if opening == "Fraction(":
        return "/".join(map(str, values))
    if len(opening) > 1:  # a call such as frozenset({1, 2}), array([1, 2], dtype=int8) or np.int64(1)
        return values[0] if values else []
    return tuple(values) if opening == "(" else values
