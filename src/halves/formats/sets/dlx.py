"""Knuth's DLX: a line of items, with the secondary ones after `|`, and then one option a line.

A line that starts with `|` is a comment. In the dialect with `//` comments, a backslash continues a line.
"""

import re
from collections.abc import Iterator
from itertools import islice

from halves.formats.draft import Asked
from halves.formats.text.document import Text, shown
from halves.model.inputs import SetFamily
from halves.model.rows import Rows

_MULTIPLICITY = r"(\d+(:\d+)?\|[^|]+|.+\[\d+:\d+\])$"
_MOST_EXAMINED = 10_000
_OTHERWISE = "if the file has one set a line and no line of items, give --format sets"


def parse(text: Text, asked: Asked) -> SetFamily:
    rows = _rows(text)
    line, items = next(rows, (text.last_line, []))
    labels = [item for item in items if item != "|"]
    index = {label: number for number, label in enumerate(labels)}
    if not labels or items.count("|") > 1 or len(index) < len(labels):
        raise text.error(line, "the first line must name each item once, with at most one `|` among them")
    for label in labels:
        if re.match(_MULTIPLICITY, label):
            raise text.error(line, f"{shown(label)} has a multiplicity, and multiplicities are not supported")
    secondary = frozenset(range(items.index("|"), len(labels)) if "|" in items else ())
    return SetFamily(labels, Rows.of_lists([_option(text, line, row, index) for line, row in rows]), secondary)


def fits(text: Text) -> bool:
    """Raises if the first line lists every element, but nothing else marks the file as DLX."""
    _, top = next(text.lines())
    if top.startswith(("//", "|")) or top.split().count("|") == 1:
        return True
    counted = {item for item in top.split() if re.match(_MULTIPLICITY, item)}
    if counted and _are_items(counted, text):
        return True
    if text.suffix in ("dat", "csv", "tsv") or top.startswith(("#", "%")):
        return False
    items, options = set(top.split()), 0
    for _, line in islice(text.lines(), 1, None):
        if not set(line.split()) < items:
            return False
        options += 1
    if options < 4 or len(items) < 3:
        return False
    problem = "this line has every element, so it may be the items of DLX or a set; give --format dlx or --format sets"
    raise text.error(next(text.lines())[0], problem)


def _are_items(counted: set[str], text: Text) -> bool:
    """Options name an item without its multiplicity, and have none of their own."""
    later = {word for _, line in islice(text.lines(("|", "//")), 1, _MOST_EXAMINED) for word in line.split()}
    return not any(re.match(_MULTIPLICITY, word) for word in later) and not later.isdisjoint(
        re.sub(r"^[\d:]+\||\[[\d:]+\]$", "", item) for item in counted
    )


def _rows(text: Text) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    for number, line in text.lines():
        if line.startswith("|") and not words:
            continue
        content = re.split(r"(?:^|\s)//", line, maxsplit=1)[0].rstrip()
        words += content.removesuffix("\\").split()
        if words and content and not content.endswith("\\"):
            yield number, words
            words = []
    if words:
        raise text.error(text.last_line, "the last line ends in a backslash; is the file cut off?")


def _option(text: Text, line: int, row: list[str], index: dict[str, int]) -> set[int]:
    for item in row:
        if item not in index:
            if item.rpartition(":")[0] in index:
                raise text.error(line, f"{shown(item)} gives an item a colour, and colours are not supported")
            raise text.error(line, f"{shown(item)} is not among the items on the first line; {_OTHERWISE}")
    option = {index[item] for item in row}
    if len(option) < len(row):
        raise text.error(line, "the option has an item twice")
    return option
