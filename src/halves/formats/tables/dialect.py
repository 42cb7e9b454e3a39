"""The separator and the comments of a table in text."""

import re
from collections import Counter
from contextlib import suppress
from itertools import combinations, islice

from halves.formats.draft import Asked
from halves.formats.tables.headers import MOST_TITLES, is_heading
from halves.formats.tables.names import named_ends
from halves.formats.tables.table import SAMPLE_ROWS, Delimited, Row
from halves.formats.text.cells import BLANKS, Cells, Dialect
from halves.formats.text.document import Text
from halves.formats.text.weights import is_number
from halves.model.errors import InputError

_OTHER_COMMENTS = ("sep=", '"sep=', "@CONVERTED", "@ITEM=", "|--", "| --", "|:-", "| :-", "+--", "---")  # and rules
COMMENTS = ("#", "%", "//", *_OTHER_COMMENTS)
_SPACED_COMMENTS = (*(mark + after for mark in "#%" for after in (" ", "\t", "\n", mark)), "// ", *_OTHER_COMMENTS)
_MOST_EXAMINED = 20  # rows that start with # or %


def delimited(text: Text, asked: Asked) -> Delimited:
    """A row that starts with # or % is a comment, unless labels like #python or %C3%85land are in use."""
    table = _delimited(text, asked, COMMENTS)
    if asked.sets:
        marked = any(cell[1:] and cell[0] in "#%" for row in table.rows for cell in row[1:])
        return Delimited(text, Dialect(table.separator, _SPACED_COMMENTS)) if marked else table
    if (b"#" in text.data or b"%" in text.data) and (
        lines := [line[0] for line in islice(re.finditer(rb"(?m)^[#%][\w,;\x80-\xff].*", text.data), _MOST_EXAMINED)]
    ):
        with suppress(InputError):
            other = _delimited(text, asked, _SPACED_COMMENTS)
            if _are_rows(other, Cells(Text("", b"\n".join(lines)), other.dialect).rows()):
                return other
    return table


def _delimited(text: Text, asked: Asked, comments: tuple[str, ...]) -> Delimited:
    hint = b"sep=" in text.data[:100] and re.match(rb'\s*+"?sep=([\t -~])"?[,; ]*+\n', text.data)
    separator = (
        hint[1].decode() if hint else _of_sets(text, asked.format) if asked.sets else _of_edges(text, comments, asked)
    )
    return Delimited(text, Dialect(separator, comments))


def _are_rows(table: Delimited, marked: list[Row]) -> bool:
    if table.rows and table.rows[0][0] == "#" and len(table.rows[0]) == table.width > 2:
        return True  # a header over the numbers of the rows
    marked = [row for row in marked if len(row) == table.width > 1 and not named_ends(row)]
    if marked and named_ends(table.rows[0]) and not table.spaced:
        return True  # CSV has no comments

    def is_cell(word: str, before: bytes) -> bool:
        return bool(word and re.search(before + re.escape(word.encode()) + rb"(?![^\s,;|\"])", table.text.data))

    for tail, head, *_ in marked:
        if re.match(r"[#%]\w", head) or is_cell(tail, rb"[^\n][ \t,;|\"]"):
            return True
        names_vertex = not is_number(tail[1:]) and is_cell(head, rb"\n(?:[^#%\n][^\n]*?[ \t,;|\"])?")
        if names_vertex and not is_number(head) and not is_cell(tail[1:], rb"(?:^|[\s,;|\"])"):
            return True
    return False


def _of_edges(text: Text, comments: tuple[str, ...], asked: Asked) -> str:
    """The separator under which the first rows look most like edges."""
    head = text.data[: 2**16]
    separators = [*(separator for separator in "\t;,|" if separator.encode() in head), BLANKS]
    merits = {}
    for separator in separators if len(separators) > 1 else ():
        with suppress(InputError):
            rows = Cells(text, Dialect(separator, comments), most=SAMPLE_ROWS).rows()
            lists = asked.format == "adjlist" and separator != BLANKS  # in which most vertices may stand alone
            merits[separator] = _merit([row for row in rows if len(row) > 1 or not lists], separator)
    best = max(merits, key=merits.__getitem__, default=separators[0])
    if len(merits) < len(separators) and not (merits and merits[best][0]):
        best = next(separator for separator in separators if separator not in merits)  # whose error is the cause
    return best


def _merit(rows: list[Row], separator: str) -> tuple[bool, ...]:
    """Reasons to believe in a separator, from the strongest down."""
    spaced = separator == BLANKS
    named = next((index for index, row in enumerate(rows[:MOST_TITLES]) if is_heading(row, spaced)), None)
    body = [[cell for cell in row if cell] for row in rows[named:]]
    pairs = [row[:2] for row in body if len(row) > 1]
    ends = {cell for pair in pairs for cell in pair}
    if spaced:
        clean = not any(cell[0] in ",;|" or cell[-1] in ",;|" for cell in ends)
    else:
        clean = not any(re.fullmatch(r"[\d.]++(?:[ \t;]|,(?!\d++$))[\d. \t,;]++", cell) for cell in ends)
        clean &= separator == ";" or not any(re.fullmatch(r"\d++,\d++", pair[0]) and " " in pair[1] for pair in pairs)
    if separator == "\t" and any(len(row) == 1 for row in body[1:]):  # tabs in some rows and spaces in others
        clean &= any(" " in cell for cell in ends) or not any(" " in row[0] for row in body)
    regular = bool(body) and 5 * max(Counter(map(len, body)).values()) >= 4 * len(body)
    columns = [{row[column] for row in body if column < len(row)} for column in range(2 if spaced else 4)]
    linked = any(not one.isdisjoint(other) for one, other in combinations(columns, 2))
    fitting = not spaced or len(body) < 2 or len(body[0]) <= len(body[1])
    convincing = named is not None or (linked and (regular or not spaced))
    return 2 * len(pairs) >= len(body) > 0, named is not None and regular and fitting, clean, convincing


def _of_sets(text: Text, format: str | None) -> str:
    """The first separator that parts most rows, unless it only stands inside elements."""
    sample = islice(text.lines(COMMENTS), SAMPLE_ROWS)
    lines = {number: re.sub(r'"[^"]*+"|\([^()]*+\)|(?<=[\t;|])\[[^\[\]]*+\]$', "x", line) for number, line in sample}
    for separator in "\t;,|":
        parted = [number for number, line in lines.items() if separator in line]
        rival = max(sum(other in line for line in lines.values()) for other in "\t;,")
        if (
            not parted
            or 4 * len(parted) < rival
            or (separator == "|" and (format == "sets" or 2 * len(parted) <= len(lines)))
        ):
            continue
        if format in ("csv", "tsv"):
            return separator
        spaced = [line for line in lines.values() if " " in line and separator not in line]
        cells = [cell.strip() for number in parted for cell in lines[number].split(separator)]
        if separator == "\t":
            crowded = sum(bool(re.fullmatch(r"\w ++\w\b.*|\d++ ++\d.*", cell)) for cell in cells)
            if len(spaced) < len(parted) and not crowded:
                return separator
        elif any(" " in cell for cell in cells) and _are_coordinates([lines[number] for number in parted], separator):
            continue
        elif len(spaced) <= len(parted):
            return separator
        elif format is None:
            problem = f"{separator!r} may part elements or belong to one; give --format csv or --format sets"
            raise text.error(parted[0], problem)
    return "," if format == "csv" else "\t" if format == "tsv" else BLANKS


def _are_coordinates(lines: list[str], separator: str) -> bool:
    """Whether the separator only occurs inside words like 0,1, and no row ends in a long run of them."""
    words = [word for line in lines for word in line.split() if separator in word]
    if len(words) == len(lines) and all(word.count(separator) > 2 for word in words):
        return False
    inside = rf"[^\d{separator}]*+\d++([{separator}]-?\d++)++[^\d{separator}]*+"
    return all(re.fullmatch(inside, word) for word in words)
