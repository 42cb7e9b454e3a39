"""SMILES: a molecule on each line, with an optional name after it; or a table with a column called `smiles`."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.molecules import molecule_draft, require_rdkit
from halves.formats.text.cells import BLANKS, Cells, Dialect
from halves.formats.text.document import Text, shown

_NOTATION = r"(?:\[[^\]\s]++\]|Cl|Br|[BCNOPSFIbcnops*])(?:\[[^\]\s]++\]|Cl|Br|[-BCNOPSFIbcnops*=#$:/\\().%\d])*+"
_COLUMN = r"(?i)(canonical|isomeric)?[ _]?smiles"


def records(text: Text, asked: Asked) -> Iterator[tuple[int, bytes]]:
    """Each as the notation, a tab and the name."""
    require_rdkit(text)
    dialect, names = _heading(text)
    column = next((index for index, name in enumerate(names) if re.fullmatch(_COLUMN, name)), None)
    if column is None or asked.header is False or (column == 0 and dialect.separator == BLANKS):
        skip = int(column is not None if asked.header is None else asked.header)
        for number, line in islice(text.lines(("#",)), skip, None):
            yield number, "\t".join(re.split(r"\s*[\s,;]\s*", line, maxsplit=1)).encode()
        return
    titles = [index for index, name in enumerate(names) if re.search(r"(?i)name|title|(\b|_)id\b", name)]
    cells = Cells(text, dialect, [column, titles[0] if titles else len(names)], skip=1)
    words = cells.spelled(cells.codes)
    for number, notation, name in zip(cells.lines.tolist(), words[0::2], words[1::2], strict=True):
        yield number, f"{notation}\t{name}".encode()


def parse(text: Text, asked: Asked) -> Draft:
    notation, _, name = text.data.decode().partition("\t")
    if not notation or not notation.isascii():  # RDKit would stop at the first other letter, and keep what came before
        raise text.error(text.first_line, f"{shown(notation)} is not SMILES")
    return molecule_draft(text, asked, "MolFromSmiles", notation, _unquoted(re.sub(r"^\|[^|]*\|\s*", "", name)))


def fits(text: Text) -> bool:
    """Whether the lines start with molecules, some too long to be mere letters, that never come second."""
    if any(re.fullmatch(_COLUMN, name) for name in _heading(text)[1]):
        return True
    rows = [re.split(r"[\s,;]+", line) for _, line in islice(text.lines(("#",)), 100)]
    molecules = [row[0] for row in rows if re.fullmatch(_NOTATION, row[0]) and _rings_close(row[0])]
    carbons = any(len(re.findall("[Cc]", molecule)) > 1 and len(molecule) > 2 for molecule in molecules)
    return carbons and 2 * len(molecules) > len(rows) and set(molecules).isdisjoint(row[1] for row in rows if row[1:])


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(r'"([^"]|"")*+"', name) else name


def _heading(text: Text) -> tuple[Dialect, list[str]]:
    _, top = next(text.lines(("#",)), (0, ""))
    separator = next((separator for separator in "\t;," if separator in top), BLANKS)
    return Dialect(separator, ("#",)), [name.strip(' "') for name in top.split(separator.strip(" ") or None)]


def _rings_close(notation: str) -> bool:
    return all(count % 2 == 0 for count in Counter(re.findall(r"\d", re.sub(r"\[.*?\]", "", notation))).values())
