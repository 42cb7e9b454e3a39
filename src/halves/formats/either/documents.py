"""JSON, JSON Lines and printed Python values: graphs with nodes and links, HIF, or plain nested lists and mappings."""

import json
import re
from contextlib import suppress
from typing import Any

from halves.formats import limits
from halves.formats.draft import Asked
from halves.formats.tables.choice import read_table
from halves.formats.tables.nested import is_list, table_of, unfolded
from halves.formats.tables.table import Listed
from halves.formats.text.decoding import plain_label
from halves.formats.text.document import Text, shown
from halves.formats.text.literals import OPENING, parsed_lines

_ASSIGNMENT = r"[A-Za-z_][\w.]*+ *+= *+"
_EDGE_KEYS = (
    "edges",
    "links",
    "arcs",
    "edge_list",
    "edgelist",
    "adjacency",
    "adjacency_list",
    "neighbours",
    "neighbors",
    "matrix",
    "adjacency_matrix",
    "edge_index",
)
_SET_KEYS = ("sets", "subsets", "options", "members", "hyperedges", "edges", "rows", "matrix")


class Numeral(str):
    """A number as it is written, so that no digit is lost."""


def is_printed(lines: list[str], asked: Asked) -> bool:
    """Whether the text is one value that spans its lines, or has a list on most. `(0, 1) (1, 1)` is two labels."""
    depths = [sum(map(line.count, "([{")) - sum(map(line.count, ")]}")) for line in lines[:1]]
    if re.match(f"(?:{_ASSIGNMENT})?{OPENING}", lines[0]) and (
        depths[0] > 0 or (len(lines) == 1 and _is_list(lines[0], 3))
    ):
        return True
    lists = [line for line in lines if re.match(OPENING, line) and _is_list(line, 3 if line[0] in "[{" else 0)]
    return 2 * len(lists) > len(lines) or (asked.sets and any(line[0] in "[{" and " " in line for line in lists))


def _is_list(line: str, fewest: int) -> bool:
    """Whether the line is one list, or else at least `fewest` of them."""
    depth = lists = 0
    for token in re.findall(
        r"""'[^']*+'|"[^"]*+"|[^\s,;]""", re.sub(rf"^(?:{_ASSIGNMENT})?[\w.]*+", "", line[:100_000])
    ):
        if not depth and token not in "([{":
            return False
        lists += not depth
        depth += (token in "([{") - (token in ")]}")
    return lists == 1 or 0 < fewest <= lists or (line[0] == "{" and lists > 1 and fewest > 0)


def parse(text: Text, asked: Asked) -> Any:
    format, lines = "json", None
    try:
        document = _json(text)
    except json.JSONDecodeError as error:
        if text.suffix in ("json", "hif", "cyjs") and not re.match("Extra data|Expecting (property|value)", error.msg):
            advice = "; is it cut off?" if error.pos >= len(error.doc.rstrip()) or "Unterminated" in error.msg else ""
            raise text.error(
                text.first_line + error.lineno - 1, f"this is not valid JSON ({error.msg}){advice}"
            ) from None
        format = "json" if b'":' in text.data else "printed"
        document, lines = _printed(text)
    if isinstance(document, dict) and "incidences" in document:
        from halves.formats.sets.hif import family

        if not asked.sets:
            raise text.error(None, "the format hif holds a set family, but a graph is needed here")
        return family(document, text, asked)
    if not asked.ends and not text.part:
        from halves.formats.graphs.node_link import draft_of

        if draft := draft_of(document, text, asked):
            if asked.sets:
                raise text.error(None, "this JSON holds a graph, but a set family is needed here")
            return draft.in_two_modes() if asked.two_mode else draft
    if not isinstance(document, dict | list | tuple):
        raise text.error(text.first_line, f"expected a list or an object, not {shown(document)}")
    if is_list(document) and document and not any(isinstance(value, list | tuple | dict) for value in document):
        document = [document]
    return _read(document, text, format, lines, asked)


def _read(document: Any, text: Text, format: str, lines: list[int] | None, asked: Asked) -> Any:
    """What stands around a table says which part it is, whether it is directed, or which labels are in no row."""
    around: dict[str, Any] = {}
    if isinstance(document, dict):
        if {"columns", "data"} <= document.keys() and is_list(document["columns"]) and is_list(document["data"]):
            index = document["index"] if is_list(document.get("index")) else range(len(document["data"]))
            rows = [[key, *row] for key, row in zip(index, document["data"], strict=False) if is_list(row)]
            return read_table(unfolded(Listed([["", *document["columns"]], *rows], text, format, headed=True)), asked)
        if (key := _part(document, text, asked)) is not None:
            around, document = document, document[key]
            asked = asked._replace(format="edge-index") if key == "edge_index" else asked
    read = read_table(table_of(document, text, format, lines), asked)
    declared: Any = next(
        (around[key] for key in ("universe", "elements", "items", "nodes", "vertices") if key in around), []
    )
    if is_list(declared) and not any(isinstance(label, list | dict) for label in declared):
        from halves.formats.graphs.node_link import completed

        return completed(read, list(map(str, declared)), around, text)
    return read


def _part(document: dict[Any, Any], text: Text, asked: Asked) -> Any:
    """The key of the table, if the mapping is not the table itself."""
    nested = [
        key
        for key, value in document.items()
        if isinstance(value, dict) or (is_list(value) and any(isinstance(row, list | tuple | dict) for row in value))
    ]
    if text.part is not None:
        if not isinstance(document.get(text.part), list | dict):
            raise text.error(None, f"it has no part {shown(text.part)}, only {', '.join(map(shown, nested[:20]))}")
        return text.part
    known = [key for key in (*(_SET_KEYS if asked.sets else _EDGE_KEYS), "data", "graph") if key in nested]
    plain = any(not isinstance(value, list | tuple | dict) for value in document.values())
    if known or (len(nested) == 1 and (plain or len(document) == 1)):
        return (known or nested)[0]
    if plain and nested:
        raise text.error(
            None, f"it is not clear which part holds the data; give --part one of {', '.join(map(shown, nested[:20]))}"
        )
    return None


def _json(text: Text) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise text.error(None, f"an object has one key twice, among {shown([key for key, _ in pairs])}")
        return found

    try:
        document = json.loads(
            text.data, parse_int=Numeral, parse_float=Numeral, parse_constant=_constant, object_pairs_hook=mapping
        )
        return _cleaned(document, 0)
    except RecursionError:
        raise text.error(None, f"the JSON is nested deeper than the limit of {limits.MOST_DEPTH}") from None


def _constant(name: str) -> str | None:
    return None if name == "NaN" else Numeral(name)


def _cleaned(value: Any, depth: int) -> Any:
    """With each string as it would be without escapes."""
    if depth > limits.MOST_DEPTH:
        raise RecursionError
    if isinstance(value, dict):
        return {plain_label(key): _cleaned(inner, depth + 1) for key, inner in value.items()}
    if isinstance(value, list):
        return [inner if type(inner) is Numeral else _cleaned(inner, depth + 1) for inner in value]
    return plain_label(value) if type(value) is str else value


def _printed(text: Text) -> tuple[Any, list[int] | None]:
    """The one value in the text, or else a row for each list, or for each line that has none; and their lines."""
    with suppress(json.JSONDecodeError):
        if text.data.lstrip().startswith(b'{"'):
            numbers, lines = zip(*text.lines(), strict=True)
            return _json(text._replace(data=f"[{','.join(lines)}]".encode())), list(numbers)
    parsed = parsed_lines(text._replace(data=re.sub(f"(?m)^{_ASSIGNMENT}".encode(), b"", text.data, count=1)))
    if len(parsed) == 1 and len(parsed[0][1]) == 1:
        return parsed[0][1][0], None
    rows = []
    for number, values in parsed:
        grouped = all(isinstance(value, list | tuple | dict) for value in values)
        rows += [(number, row) for row in (values if grouped else [values])]
    return [row for _, row in rows], [number for number, _ in rows]
