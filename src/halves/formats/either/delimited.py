"""Tables as text: cells between separators, lists as Python prints them, or lines like `key: item item`."""

import re
from itertools import chain, islice
from typing import Any

from halves.formats.draft import Asked
from halves.formats.tables.choice import read_table
from halves.formats.tables.dialect import COMMENTS, delimited
from halves.formats.tables.kinds import is_counter, is_key
from halves.formats.tables.names import is_index_name
from halves.formats.tables.table import SAMPLE_ROWS, Delimited, Listed, Table, spelling
from halves.formats.text.document import Text
from halves.formats.text.weights import is_number

_KEY = (
    r"""(?:(?i:node|vertex) (?=\d++ ?[:-]))?(?P<key>"[^"]*+"|'[^']*+'|\([^()]*+\)|[^:=,;\t\[{]{1,200}?) *+"""
    r"(?:(?P<colon>:)|=(?= *+[\[{(fs])|-{1,2}>|(?<= )(?=\[))(?P<list>.*+)"
)
_BITS = r"([A-Za-z]\w*+:?[ \t]++)?([01]{3,}+|[.xX*#]{3,}+)"  # a row of a matrix, with its label
_PRINTED = r"(frozen)?set\(.*|\[.*\]|\{[^:]{2,}+"
_BRACKETS = "([{"
_STAND_INS = {
    rb"version https://git-lfs": "a Git LFS pointer, not the data; fetch that with git lfs pull",
    rb"(?i)\s*+<([?!]|html[\s>]|\w++ [^\n>]*=)": "HTML or a kind of XML, which is not among the formats",
    rb"\s*+nodedef>": "GDF, which is not among the formats; save it as GraphML",
}


def parse(text: Text, asked: Asked) -> Any:
    _refuse_stand_ins(text)
    by_networkx = b"GMT" in text.data[:4096] and re.match(rb"#.*\n# ?GMT ", text.data)
    if (text.suffix == "adjlist" or by_networkx) and not (asked.format or asked.sets or asked.ends):
        asked = asked._replace(format="adjlist", header=bool(asked.header))
    text = _plain(text, asked)
    lines = [line for _, line in islice(text.lines(COMMENTS), SAMPLE_ROWS)]
    if asked.format not in ("csv", "tsv") and any(bracket in line for line in lines for bracket in _BRACKETS):
        from halves.formats.either import documents

        if documents.is_printed(lines, asked):
            return documents.parse(text, asked)
    return read_table(_table(text, lines, asked), asked)


def _plain(text: Text, asked: Asked) -> Text:
    """The text with blanks between cells that people write close together, and without what only decorates them."""
    data, lines = text.data, [line for _, line in islice(text.lines(("# ", "%")), SAMPLE_ROWS)]
    if not asked.sets and (end := re.search(rb"\n *+(-1|EOF|END)\s*+\Z", data[-100:])):
        data = data[: 1 - len(end[0])]
    if lines and lines[0].startswith("[,1]"):  # as R prints a matrix
        data = re.sub(rb"\[,?(\d++),?\]", rb"\1", data)
    elif asked.format in ("sets", "csv", "tsv") or len(lines) < 2:
        pass
    elif not asked.sets and all(re.fullmatch(r"\w++(->|--?|–)\w++", line) for line in lines):
        data = re.sub(r"(->|--?|–)".encode(), lambda mark: b" -> " if mark[0] == b"->" else b" ", data)
    elif _are_bits(lines):
        spaced = str.maketrans({mark: " 0" if mark in "0." else " 1" for mark in "01.xX*#"})
        data = re.sub(
            f"(?m)^ *+{_BITS} *+$", lambda row: (row[1] or "") + row[2].translate(spaced), data.decode()
        ).encode()
    return text._replace(data=data)


def _are_bits(lines: list[str]) -> bool:
    rows = [row for line in lines if (row := re.fullmatch(_BITS, line))]
    even = len(rows) == len(lines) and len({len(row[2]) for row in rows}) == 1
    return even and any(not row[1] or row[2][0] in "0." for row in rows)


def _table(text: Text, lines: list[str], asked: Asked) -> Table:
    literal = asked.ends or asked.format in ("sets", "edges", "edge-index")
    if not literal and (keyed := _keyed(text, lines)):
        return keyed
    table = delimited(text, asked)
    return table if literal else _unfolded(table, asked) or table


def _refuse_stand_ins(text: Text) -> None:
    """Some other formats, and what a failed download or formula leaves in place of the data, would pass for rows."""
    for start, problem in _STAND_INS.items():
        if not text.data[:1].isdigit() and re.match(start, text.data[:200]):
            raise text.error(text.first_line, f"this is {problem}")
    if text.suffix == "tgf" or (b"#" in text.data and re.match(rb"(\d++( [^\d\n].*+)?\n)++#\n\d", text.data)):
        raise text.error(text.first_line, "the Trivial Graph Format is not among the formats; save it as GraphML")
    if b"#" in text.data and (cell := re.search(rb"(?m)^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)", text.data)):
        raise text.error(text.line_at(cell.start()), f"the row starts with the spreadsheet error {cell[0].decode()}")


def _keyed(text: Text, lines: list[str]) -> Listed | None:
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


def _unfolded(table: Delimited, asked: Asked) -> Listed | None:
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
    if any(cell[0] in _BRACKETS for cell in cells) or (
        sets and all(map(is_number, cells)) and max(x.count(",") for x in cells) < 2
    ):
        return False
    lists = _items(text, cells)
    items = [item for row in lists for item in row]
    if not sets:
        return 2 * len(keys.intersection(items)) > len(set(items)) and 2 * len(keys.intersection(cells)) <= len(
            set(cells)
        ) < len(items)
    marked = any(re.search("[,;|]", cell) for cell in cells) and not any(re.search("[,;|]", key) for key in keys)
    sizes = set(map(len, lists))
    varied = (len(sizes) > 1 and (marked or " " not in "".join(keys))) or (marked and min(sizes) > 2)
    return varied and 4 * len(set(items)) <= 3 * len(items) and 2 * len(items) >= 3 * len(lists)


def _of_lists(text: Text, lines: list[int], rows: list[tuple[str, str]], format: str) -> Listed:
    from halves.formats.tables.nested import table_of

    keys = [key for key, _ in rows]
    lists = _items(text, [items for _, items in rows], spaces=any(" " in key for key in keys))
    if is_key(keys) and any(not isinstance(item, str) for items in lists for item in items):
        return table_of(
            {key: x[0] if x and isinstance(x[0], dict) else x for key, x in zip(keys, lists, strict=True)}, text, format
        )
    table = Listed(
        [[key, *x] for key, x in zip(keys, lists, strict=True)], text, format, lines=lines, headed=False, keyed=True
    )
    table.separator = ":"
    return table


def _items(text: Text, lists: list[str], spaces: bool = False) -> list[list[Any]]:
    """The items of each list, which one separator parts throughout. With `spaces`, labels are known to hold those."""
    joined = "\n".join(lists)
    if any(items.lstrip().startswith((*_BRACKETS, "set(", "frozenset(")) for items in lists):
        from halves.formats.text.literals import parsed_lines

        wrapped = "".join(f"[{items.replace(chr(10), ' ')}]\n" for items in lists)
        parsed = [values[0] for _, values in parsed_lines(text._replace(data=wrapped.encode(), first_line=1))]
        if len(parsed) != len(lists):
            raise text.error(None, "the brackets of a list don't match")
        lone = all(len(items) <= 1 for items in parsed)
        return [list(x[0]) if x and isinstance(x[0], list | tuple if lone else list) else x for x in parsed]
    separator = next(
        (mark for mark in ";|,\t" if mark in joined), "\t" if spaces and not re.search(r"\d \d", joined) else None
    )
    return [[item.strip(" \t\"'") for item in items.split(separator) if item.strip()] for items in lists]
