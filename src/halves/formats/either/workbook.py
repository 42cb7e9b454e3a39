"""Excel workbooks, read with openpyxl. The table is the only sheet that has one, or the one that `--part` names."""

import io
import re
import warnings
from typing import Any

from halves.formats import limits
from halves.formats.draft import Asked
from halves.formats.either import delimited
from halves.formats.tables.table import spelling
from halves.formats.text.decoding import plain_label
from halves.formats.text.document import Text
from halves.formats.text.source import archive_of, chosen_part, damage, unpacked_member

_DATA_SHEET = r"(?i)(edges?|links?|arcs?|ties|sets?)([ _]?list)?"
_ASIDE = r"(?i)read ?me|notes?|about|info|legend|licen[cs]e|metadata|description"
_UNEVALUATED = rb"</f>(?:<v ?/>|<v></v>)?</c>"


def parse(text: Text, asked: Asked) -> Any:
    """The sheet is read as the CSV file that Excel would save, so that the two can't differ."""
    with damage(text.name, "the workbook"), warnings.catch_warnings(action="ignore"):
        name, lines = _sheet(text)
    pasted = len(lines) > 1 and all("\t" not in line for line in lines)  # lines of text, all in one column
    if pasted:
        lines = [line[1:-1].replace('""', '"') if line.startswith('"') else line for line in lines]
    data = "\n".join([*([] if pasted else ["sep=\t"]), *lines, ""]).encode()
    return delimited.parse(Text(f"{text.name}, sheet {name!r}", data, int(pasted), exact=text.exact), asked)


def _sheet(text: Text) -> tuple[str, list[str]]:
    import openpyxl

    archive = archive_of(text.data, text.name)
    for member in archive.namelist():
        content = unpacked_member(archive, member, text.name) if member.endswith((".xml", ".rels")) else b""
        if b"<!DOCTYPE" in content or content[1:4].count(0):
            raise text.error(None, "the XML declares a document type or is not UTF-8, as no workbook's does")
        if any(
            not re.search(rb't="str"[^<]*+<f[^<]*+$', content[max(at.start() - 9999, 0) : at.start()])
            for at in re.finditer(_UNEVALUATED, content)
        ):
            raise text.error(None, "a formula has no saved value; open the workbook and save it again")
    book = openpyxl.load_workbook(io.BytesIO(text.data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # writers often get them wrong
    filled = [sheet.title for sheet in book.worksheets if any(map(any, _rows(sheet, text)))]
    shown = [name for name in filled if book[name].sheet_state == "visible" and not re.fullmatch(_ASIDE, name)]
    likely = [name for name in shown if re.fullmatch(_DATA_SHEET, name)] or shown or filled
    name = chosen_part(text.name, text.part, filled, likely, "sheet")
    rows = list(_rows(book[name], text))
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows if any(row))
    return name, ["\t".join(map(_quoted, row[margin:])).rstrip("\t") for row in rows]


def _rows(sheet: Any, text: Text) -> Any:
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        if cells > limits.MOST_IMPLIED + limits.MOST_SWELLING * len(text.data) // 100:
            raise text.error(None, f"the sheet spans more cells than the limit of {limits.MOST_IMPLIED:,}")
        yield ["" if value is None else plain_label(spelling(value)) for value in row]


def _quoted(cell: str) -> str:
    plain = re.sub(r"[\x00-\x1f]", " ", cell)
    return '"' + plain.replace('"', '""') + '"' if '"' in plain else plain
