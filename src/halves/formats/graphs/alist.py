"""MacKay's alist: the sparse matrix of a code, listed by columns and again by rows. The graph is its Tanner graph.

It starts with the numbers of columns and rows, the two largest degrees, and all degrees. Zeros fill up short lists.
"""

from itertools import islice

import numpy as np

from halves.formats.draft import Asked, Draft
from halves.formats.labels import numerals
from halves.formats.text.cells import Cells, Dialect, first
from halves.formats.text.document import Text, shown
from halves.model.errors import InputError
from halves.model.rows import pair_keys


def parse(text: Text, asked: Asked) -> Draft:
    cells = Cells(text, Dialect(comments=("#", "%")))
    numbers, lines = cells.wholes[cells.codes], np.repeat(cells.lines, cells.sizes)
    if (bad := first(numbers < 0)) is not None:
        raise text.error(int(lines[bad]), f"expected a whole number, not {shown(cells.spelled_all()[bad])}")
    if len(cells) < 3 or cells.sizes[0] != 2 or len(numbers) < 4 + int(numbers[:2].sum()):
        raise text.error(text.first_line, "expected `COLUMNS ROWS`, their largest degrees, and all their degrees")
    width, height = numbers[:2].tolist()
    start = 4 + width + height
    degrees, listed = numbers[4:start], start + np.flatnonzero(numbers[start:])
    if (claimed := sum(degrees.tolist())) != len(listed):
        raise text.miscount(int(lines[4 % len(lines)]), claimed, len(listed), "entries")
    owners, half = np.repeat(np.arange(width + height, dtype=np.int32), degrees), int(degrees[:width].sum())
    rows = cells.numbered(cells.codes[listed[:half]], lines[listed[:half]], height, "a row") + width
    columns = cells.numbered(cells.codes[listed[half:]], lines[listed[half:]], width, "a column")
    if not np.array_equal(np.sort(pair_keys(owners[:half], rows)), np.sort(pair_keys(columns, owners[half:]))):
        raise text.error(None, "the lists of the columns and those of the rows give different matrices")
    notes = (f"the columns are the vertices up to {width}, and the rows follow",)
    return Draft(numerals(width + height), owners[:half], rows, text=text, symmetric=True, weightless=True, notes=notes)


def fits(text: Text) -> bool:
    """No other list of numbers has, by chance, these degrees and each entry twice."""
    rows = [line.split() for _, line in islice(text.lines(("#", "%")), 4)]
    if len(rows) < 4 or len(rows[1]) != 2 or [str(len(row)) for row in rows[2:]] != rows[0]:
        return False
    try:
        return len(parse(text, Asked()).tails) > 0
    except InputError:
        if len(rows[2]) + len(rows[3]) > 8:
            raise
        return False
