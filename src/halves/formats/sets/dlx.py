"""Knuth's DLX: a line of items, with the secondary ones after `|`, and then one option a line.

`x:A` in an option gives the secondary item x the colour A. `2|x`, `1:3|x` or `x[1:3]` among the items says how many
options hold x. A line that starts with `|` is a comment. In the dialect with `//` comments, a backslash
continues a line.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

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
    named = [_item(text, line, item) for item in items if item != "|"]
    index = {label: number for number, (label, _) in enumerate(named)}
    if not named or items.count("|") > 1 or len(index) < len(named):
        raise text.error(line, "the first line must name each item once, with at most one `|` among them")
    secondary = frozenset(range(items.index("|"), len(named)) if "|" in items else ())
    multiplicities = {number: bounds for number, (_, bounds) in enumerate(named) if bounds != (1, 1)}
    for number in secondary.intersection(multiplicities):
        raise text.error(line, f"{shown(named[number][0])} is secondary, so it can't have a multiplicity")
    options = [_option(text, line, row, index, secondary) for line, row in rows]
    numbers = {"": 0}
    colours = [numbers.setdefault(option[item], len(numbers)) for option in options for item in sorted(option)]
    family = SetFamily(list(index), Rows.of_lists(options), secondary, multiplicities=multiplicities)
    return replace(family, colours=np.array(colours, np.int32)) if len(numbers) > 1 else family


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


def _item(text: Text, line: int, item: str) -> tuple[str, tuple[int, int]]:
    """Its name, and the least and the most options that hold it."""
    if not re.match(_MULTIPLICITY, item):
        return item, (1, 1)
    if item.endswith("]") and not re.match(r"[\d:]+\|", item):
        name, _, bounds = item[:-1].rpartition("[")
    else:
        bounds, _, name = item.partition("|")
    least, most = int(bounds.split(":")[0]), int(bounds.split(":")[-1])
    if least > most:
        raise text.error(line, f"{shown(item)} must be held at least {least} times and at most {most}")
    return name, (least, most)


def _option(text: Text, line: int, row: list[str], index: dict[str, int], secondary: frozenset[int]) -> dict[int, str]:
    """The colour of each of its items, which may be empty."""
    option = {}
    for word in row:
        item, _, colour = (word, "", "") if word in index else word.rpartition(":")
        if item not in index:
            raise text.error(line, f"{shown(word)} is not among the items on the first line; {_OTHERWISE}")
        if item != word and not (colour and index[item] in secondary):
            raise text.error(
                line, f"{shown(word)} " + ("gives a primary item a colour" if colour else "lacks its colour")
            )
        option[index[item]] = colour
    if len(option) < len(row):
        raise text.error(line, "the option has an item twice")
    return option
