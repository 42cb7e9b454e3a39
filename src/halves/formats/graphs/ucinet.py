"""UCINET's DL: a matrix, given in full, by one triangle, by its entries or by the neighbours of each row."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.matrix import Matrix
from halves.formats.text.document import Text, is_whole, shown
from halves.formats.text.weights import parsed_weights

Rows = list[tuple[int, list[str]]]
Entry = tuple[int, int, int, str]  # its line, row, column and value

_WORD = r'"([^"\n]*+)"|([^\s,="]++)'
_SECTION = r'(?i)"[^"\n]*+"|\b(?:(row|col|column|matrix|level)\s++)?(labels|data)(\s++embedded\s*+:?|\s*+:)'
_FORMATS = {"fm": "fullmatrix", "lh": "lowerhalf", "uh": "upperhalf", "el1": "edgelist1", "el2": "edgelist2"}
_FORMATS |= {"nl1": "nodelist1", "nl2": "nodelist2", "edgelist": "edgelist1", "nodelist": "nodelist1"}


class _Side:
    """The rows or the columns. Their labels are listed, or come as they are used, or are numbers."""

    def __init__(self, text: Text, size: int, labels: list[str], embedded: bool) -> None:
        self.text, self.size, self.embedded = text, size, embedded
        self.labels = {label.casefold(): (place, label) for place, label in enumerate(labels)}
        if labels and len(labels) != size:
            raise text.error(None, f"the header announces {size} labels, but lists {len(labels)}")

    def place(self, line: int, word: str) -> int:
        if self.embedded or (not is_whole(word) and word.casefold() in self.labels):
            place = self.labels.setdefault(word.casefold(), (len(self.labels), word))[0]
        else:
            place = self.text.whole(line, word, "a vertex") - 1
        if not 0 <= place < self.size:
            raise self.text.error(line, f"{shown(word)} is not among the {self.size} vertices of the header")
        return place

    def names(self) -> list[str] | None:
        known = [label for _, label in sorted(self.labels.values())]
        if self.embedded and 0 < self.size - len(known) <= 100_000:
            known += [f"unnamed {place + 1}" for place in range(len(known), self.size)]
        return known if len(known) == self.size else None


def parse(text: Text, asked: Asked) -> Draft:
    settings, labels, embedded, rows = _sections(text)
    format = _FORMATS.get(name := settings.get("format", "fm"), name)
    if format not in _FORMATS.values() or settings.get("nm", "1") != "1":
        raise text.error(None, f"expected one matrix in a format among {', '.join(dict.fromkeys(_FORMATS.values()))}")
    two_mode = "n" not in settings or format.endswith("2")
    sizes = [text.order(text.first_line, settings.get(key, settings.get("n", ""))) for key in ("nr", "nc")]
    sides = [
        _Side(text, size, labels.get(key, labels.get("", [])), bool(embedded & {key, ""}))
        for size, key in zip(sizes, ("row", "col"), strict=True)
    ]
    if not two_mode:
        sides = [sides[0] if sides[0].labels or sides[0].embedded else sides[1]] * 2
    if format.startswith(("edge", "node")):
        entries = list(_listed(text, rows, sides, format.startswith("edge")))
    else:
        marked = [bool(embedded & {key, ""}) for key in ("row", "col")]
        entries = list(_dense(text, rows, sides, marked, format, settings.get("diagonal") == "absent"))
    lines, tails, heads = (indices([entry[field] for entry in entries]) for field in range(3))
    words = [entry[3] for entry in entries]
    values = np.array(
        parsed_weights(words, lambda i, problem: text.error(int(lines[i]), f"an entry {problem}"), text.exact), object
    )
    matrix = Matrix((sizes[0], sizes[1]), tails, heads, values, text, lines, base=1).without_zeros()
    matrix.row_labels, matrix.column_labels = sides[0].names(), sides[1].names()
    if two_mode and (sizes[0] != sizes[1] or format.endswith("2") or matrix.row_labels != matrix.column_labels):
        return matrix.biadjacency(bool(asked.weight))
    weights = matrix.values.tolist() if asked.weight else None
    draft = Draft(
        matrix.row_labels or numerals(sizes[0]), matrix.rows, matrix.columns, False, weights, text, matrix.lines
    )
    return (
        replace(draft, symmetric=True) if format.endswith("half") else draft.as_matrix(matrix.values, asked.multigraph)
    )


def _words(content: str) -> list[str]:
    return [quoted.strip() or bare for quoted, bare in re.findall(_WORD, content)]


def _sections(text: Text) -> tuple[dict[str, str], dict[str, list[str]], set[str], Rows]:
    """The settings, the listed labels by side, the sides whose labels are embedded, and the rows of data."""
    content, at, side = text.data.decode(), 0, None
    header = ""
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    for heading in (match for match in re.finditer(_SECTION, content) if match[2]):
        before, at = content[at : heading.start()], heading.end()
        if side is not None:
            listed, *later = re.split(r"(?i)(?=\b(?:format|diagonal)\s*+=)", before, maxsplit=1)
            labels[side], before = _words(listed), "".join(later)
        header, side = f"{header} {before}", (heading[1] or "").lower()[:3]
        if heading[2].lower() == "data":
            words = _words(header.lower())
            settings = dict(zip(words[1::2], words[2::2], strict=False))
            if (
                words[:1] != ["dl"]
                or len(words) % 2 == 0
                or not settings.keys() <= {"n", "nr", "nc", "nm", "format", "diagonal"}
            ):
                raise text.error(text.first_line, f"expected `DL N=VERTICES FORMAT=NAME`, not {shown(' '.join(words))}")
            lines = enumerate(content[at:].split("\n"), text.first_line + content.count("\n", 0, at))
            return settings, labels, embedded, [(number, row) for number, line in lines if (row := _words(line))]
        if "embedded" in heading[3].lower():
            embedded.add(side)
            side = "" if not side and ":" in heading[3] else None
    raise text.error(text.last_line, "the file has no `data:`; is it cut off?")


def _listed(text: Text, rows: Rows, sides: list[_Side], weighted: bool) -> Iterator[Entry]:
    for line, (first, *others) in rows:
        if first == "!" and line == rows[-1][0]:
            return
        tail = sides[0].place(line, first)
        if weighted and len(others) > 2:
            raise text.error(line, "expected two vertices and an optional value")
        for head in others[:1] if weighted else others:
            yield line, tail, sides[1].place(line, head), others[1] if weighted and others[1:] else "1"


def _dense(
    text: Text, rows: Rows, sides: list[_Side], marked: list[bool], format: str, hollow: bool
) -> Iterator[Entry]:
    """The values may be spread over lines in any way."""
    words = [(line, word) for line, row in rows for word in row]
    height, width = (side.size for side in sides)
    count = (height * width if format == "fullmatrix" else height * (height + 1) // 2) - hollow * min(height, width)
    count += marked[0] * height + marked[1] * width
    if count != len(words) or max(height, width) > len(words) + 1 or (height != width and format != "fullmatrix"):
        raise text.miscount(text.first_line, count, len(words), "values and labels")
    stream = iter(words)
    columns = [sides[1].place(*next(stream)) if marked[1] else place for place in range(width)]
    for row in range(height):
        tail = sides[0].place(*next(stream)) if marked[0] else row
        for column in range(row if format == "upperhalf" else 0, row + 1 if format == "lowerhalf" else width):
            if not (hollow and column == row):
                line, word = next(stream)
                yield line, tail, columns[column], word
