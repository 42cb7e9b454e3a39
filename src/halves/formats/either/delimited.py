"""Tables as text: cells between separators, lists as Python prints them, or lines like `key: item item`."""

import re
from itertools import islice
from typing import Any

from halves.formats.draft import Asked
from halves.formats.tables.choice import read_table
from halves.formats.tables.dialect import COMMENTS, delimited
from halves.formats.tables.keyed import keyed_cells, keyed_lines
from halves.formats.tables.table import SAMPLE_ROWS, Table
from halves.formats.text.document import Text

_BITS = r"([A-Za-z]\w*+:?[ \t]++)?([01]{3,}+|[.xX*#]{3,}+)"  # a row of a matrix, with its label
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
    if asked.format not in ("csv", "tsv") and any(bracket in line for line in lines for bracket in "([{"):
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
        rows = re.sub(f"(?m)^ *+{_BITS} *+$", lambda row: (row[1] or "") + row[2].translate(spaced), data.decode())
        data = rows.encode()
    return text._replace(data=data)


def _are_bits(lines: list[str]) -> bool:
    rows = [row for line in lines if (row := re.fullmatch(_BITS, line))]
    even = len(rows) == len(lines) and len({len(row[2]) for row in rows}) == 1
    return even and any(not row[1] or row[2][0] in "0." for row in rows)


def _table(text: Text, lines: list[str], asked: Asked) -> Table:
    literal = asked.ends or asked.format in ("sets", "edges", "edge-index")
    if not literal and (keyed := keyed_lines(text, lines)):
        return keyed
    table = delimited(text, asked)
    return table if literal else keyed_cells(table, asked) or table


def _refuse_stand_ins(text: Text) -> None:
    """Some other formats, and what a failed download or formula leaves in place of the data, would pass for rows."""
    for start, problem in _STAND_INS.items():
        if not text.data[:1].isdigit() and re.match(start, text.data[:200]):
            raise text.error(text.first_line, f"this is {problem}")
    if text.suffix == "tgf" or (b"#" in text.data and re.match(rb"(\d++( [^\d\n].*+)?\n)++#\n\d", text.data)):
        raise text.error(text.first_line, "the Trivial Graph Format is not among the formats; save it as GraphML")
    if b"#" in text.data and (cell := re.search(rb"(?m)^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)", text.data)):
        raise text.error(text.line_at(cell.start()), f"the row starts with the spreadsheet error {cell[0].decode()}")
