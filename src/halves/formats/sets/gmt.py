"""GMT gene sets: on each line a name, a description and the genes, with tabs between them."""

from itertools import islice

import numpy as np

from halves.formats.draft import Asked
from halves.formats.sets.members import family_of
from halves.formats.tables.table import SAMPLE_ROWS
from halves.formats.text.cells import EMPTY, Cells, Dialect
from halves.formats.text.document import Text
from halves.model.inputs import SetFamily

_FEWEST_GENES = 5  # in an average set, for a file with no other mark to be suspected of being GMT


def parse(text: Text, asked: Asked) -> SetFamily:
    for number, raw in enumerate(text.data.split(b"\n"), text.first_line):
        if raw.strip() and b"\t" not in raw and not raw.startswith(b"#"):
            raise text.error(number, "expected a name, a description and the genes, with tabs between them")
    cells = Cells(text, Dialect("\t", ("#",)))
    owners, columns = cells.places()
    kept = (columns >= 2) & (cells.codes != EMPTY)
    used, elements = np.unique(cells.codes[kept], return_inverse=True)
    # Enrichr writes a degree of membership after each gene, as in "TP53,1.0".
    genes, renamed = np.unique([_gene(word) for word in cells.spelled(used)], return_inverse=True)
    return family_of(genes.tolist(), len(cells), owners[kept], renamed[elements])


def fits(text: Text) -> bool:
    """Whether each row starts with a name of its own and a description. Raises if that may be two elements."""
    rows = [line.split("\t") for _, line in islice(text.lines(("#",)), SAMPLE_ROWS)]
    if any(len(row) < 3 for row in rows) or len({row[0] for row in rows}) < len(rows):
        return False
    descriptions, genes = {row[1] for row in rows}, [cell for row in rows for cell in row[2:]]
    if not descriptions.union(row[0] for row in rows).isdisjoint(filter(None, genes)):
        return False
    long_rows = len(genes) >= _FEWEST_GENES * len(rows)
    if long_rows and len(descriptions) == 1 and len(rows) > 2 and not rows[0][1].isdigit():
        return True
    if all(word.lower() in ("", "na") or word.startswith("http") for word in descriptions):
        return True
    if not long_rows or len(set(genes)) == len(genes) or any(row[0].isdigit() for row in rows):
        return False
    problem = "the first two cells may be a name and a description, or elements; give --format gmt or --format sets"
    raise text.error(next(text.lines(("#",)))[0], problem)


def _gene(word: str) -> str:
    name, comma, degree = word.rpartition(",")
    return name if comma and "." in degree and degree.replace(".", "", 1).isdigit() else word
