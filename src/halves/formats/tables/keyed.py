"""Text in which each row is a key and its list: lines like `a: b c`, or a table whose last column holds lists."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

from halves.formats.draft import Asked
from halves.formats.tables.dialect import COMMENTS
from halves.formats.tables.kinds import is_counter, is_key
from halves.formats.tables.names import is_index_name
from halves.formats.tables.table import Delimited, Listed, spelling
from halves.formats.text.document import Text
from halves.formats.text.weights import is_number

_KEY = (
    r"""(?:(?i:node|vertex) (?=\d++ ?[:-]))?(?P<key>"[^"]*+"|'[^']*+'|\([^()]*+\)|[^:=,;\t\[{]{1,200}?) *+"""
    r"(?:(?P<colon>:)|=(?= *+[\[{(fs])|-{1,2}>|(?<= )(?=\[))(?P<list>.*+)"
)
_PRINTED = r"(frozen)?set\(.*|\[.*\]|\{[^:]{2,}+"
_BRACKETS = "([{"


def keyed_lines(text: Text, lines: list[str]) -> Listed | None:
    """Lines like `a: b c`, `a -> b, c` or `S = {1, 2}`, but not edges like `a -> b` or labels like `GO:1`."""
    found = [match for line in lines if any(mark in line for mark in ":=>[") and (match := re.fullmatch(_KEY, line))]
    if not found or len(found) < len(lines) - (len(lines) > 3 and not re.fullmatch(_KEY, lines[0])):
        return None
    keys, lists = ([match[part] for match in found] for part in ("key", "list"))
    if all(match["colon"] for match in found):
        joined = any(items[:1].isalnum() or items.startswith("/") for items in lists)
        plain = not joined or (is_key(keys) and ":" not in "".join(lists) and " " not in "".join(keys))
    elif "->" in lines[-1]:
        items = [items.replace("->", " ").split() for items in lists]
        closed = max(map(len, items)) > 1 and set(keys).issuperset(chain(*items))
        plain = is_key(keys) and (closed or any("," in items or items.strip()[:1] in "[{" for items in lists))
    else:
        plain = "=" in lines[-1] or (" " not in "".join(keys) and all(items.endswith("]") for items in lists))
    if not plain:
        return None
    numbers, rows = [], []
    for number, line in islice(text.lines(COMMENTS), len(lines) - len(found), None):
        if not (match := re.fullmatch(_KEY, line)):
            raise text.error(number, "expected a name and its list, as on the other lines")
        numbers.append(number)
        rows.append((match["key"].strip("\"'"), match["list"].rstrip(",;").replace("->", " ")))
    table = _of_lists(text, numbers, rows, "adjlist")
    table.separator = "->" if "->" in lines[-1] else table.separator
    return table


def keyed_cells(table: Delimited, asked: Asked) -> Listed | None:
    """A table whose last column holds lists, like `a,"b;c"` or `a,"['b', 'c']"`, with a row for each list."""
    top, *body = table.rows or [[]]
    width = max(map(len, body), default=0)
    key = max(width - 2, 0)  # its column
    if not 0 < width <= 3 or (table.spaced and width > 1) or any(len(row) <= key for row in [top, *body]):
        return None
    keys, lists = [row[key] for row in body], [row[-1] for row in body if len(row) == width]
    if width > 1 and (not is_key(keys) or keys[0][0] in _BRACKETS):
        return None
    if width == 3 and top[0] and not (is_index_name(top[0]) or is_counter([row[0] for row in [top, *body]])):
        return None
    printed = all(re.fullmatch(_PRINTED, cell) for cell in lists) and any(re.search("[,' ]", cell) for cell in lists)
    if not printed and (width == 1 or not _are_lists(table.text, lists, {*keys, top[key]}, asked.sets)):
        return None
    if (headed := asked.header) is None:
        known = {spelling(item) for items in _items(table.text, lists) for item in items}
        headed = len(top) == width and known.isdisjoint([top[key], *top[-1].split()])
        headed = headed and (top[-1] == "0" or not re.search(r"^\d+$|[\[{(,;|]", top[-1]))
    cells = table.cells([key, width - 1], headed)
    if cells.sizes.max() > width:
        return None
    words = cells.spelled_all()
    keys = words[0::2] if width > 1 else list(map(str, range(len(cells))))
    return _of_lists(table.text, cells.lines.tolist(), list(zip(keys, words[1::2], strict=True)), table.format)


def _are_lists(text: Text, cells: list[str], keys: set[str], sets: bool) -> bool:
    """Whether the parts of these cells are the keys, or recur as elements do, while the keys have no such parts."""
    decimals = all(is_number(cell) and cell.count(",") < 2 for cell in cells)
    if any(cell[0] in _BRACKETS for cell in cells) or (sets and decimals):
        return False
    lists = _items(text, cells)
    items = list(chain(*lists))
    if not sets:
        parts_are_keys, cells_are_keys = (2 * len(keys.intersection(x)) > len(set(x)) for x in (items, cells))
        return parts_are_keys and not cells_are_keys
    marked = any(re.search("[,;|]", cell) for cell in cells) and not any(re.search("[,;|]", key) for key in keys)
    sizes = set(map(len, lists))
    varied = (len(sizes) > 1 and (marked or " " not in "".join(keys))) or (marked and min(sizes) > 2)
    return varied and 4 * len(set(items)) <= 3 * len(items) and 2 * len(items) >= 3 * len(lists)


def _of_lists(text: Text, lines: list[int], rows: list[tuple[str, str]], format: str) -> Listed:
    from halves.formats.tables.nested import table_of

    keys, words = zip(*rows, strict=True)
    lists = list(zip(keys, _items(text, words, spaces=" " in "".join(keys)), strict=True))
    if is_key(list(keys)) and any(not isinstance(item, str) for _, items in lists for item in items):
        return table_of({key: x[0] if x and isinstance(x[0], dict) else x for key, x in lists}, text, format)
    table = Listed([[key, *items] for key, items in lists], text, format, lines=lines, headed=False, keyed=True)
    table.separator = ":"
    return table


def _items(text: Text, lists: Sequence[str], spaces: bool = False) -> list[list[Any]]:
    """The items of each list, which one separator parts throughout. With `spaces`, labels are known to hold those."""
    joined = "\n".join(lists)
    if any(items.lstrip().startswith((*_BRACKETS, "set(", "frozenset(")) for items in lists):
        from halves.formats.text.literals import parsed_lines

        wrapped = "".join(f"[{items.replace(chr(10), ' ')}]\n" for items in lists)
        parsed = [values[0] for _, values in parsed_lines(text._replace(data=wrapped.encode(), first_line=1))]
        if len(parsed) != len(lists) or not all(isinstance(items, list) for items in parsed):
            raise text.error(None, "a list has brackets that don't match, or a colon outside braces")
        lone = all(len(items) <= 1 for items in parsed)
        return [list(x[0]) if x and isinstance(x[0], list | tuple if lone else list) else x for x in parsed]
    blanks = "\t" if spaces and not re.search(r"\d \d", joined) else None
    separator = next((mark for mark in ";|,\t" if mark in joined), blanks)
    return [[item.strip(" \t\"'") for item in items.split(separator) if item.strip()] for items in lists]
