"""hMETIS: `sets elements [code]`, and then one set a line.

With the code 1 or 11 each set starts with its weight. With 10 or 11 the elements' weights follow, one a line.
"""

import numpy as np

from halves.formats.draft import Asked
from halves.formats.labels import numerals
from halves.formats.sets.members import family_of, set_weights
from halves.formats.text.cells import Cells, Dialect, first
from halves.formats.text.document import Text
from halves.model.errors import InputError
from halves.model.inputs import SetFamily

_TOO_MANY_FOR_CHANCE = 20  # sets that agree with a first line, so that it must be a header


def parse(text: Text, asked: Asked) -> SetFamily:
    cells = Cells(text, Dialect(comments=("%",)))
    header, top = (cells.row(0), int(cells.lines[0])) if len(cells) else ([], text.last_line)
    code = "".join(header[2:]).zfill(2)
    if len(header) not in (2, 3) or code not in ("00", "01", "10", "11"):
        raise text.error(top, "an hMETIS file must start with `SETS ELEMENTS [CODE]`, and a PACE file with `p hs`")
    count, universe = text.whole(top, header[0], "the number of sets"), text.order(top, header[1], "elements")
    trailing, weighted = universe * int(code[0]), int(code[1])
    if len(cells) - 1 != count + trailing:
        raise text.miscount(top, count + trailing, len(cells) - 1, "sets and element weights" if trailing else "sets")
    if (wide := first(cells.sizes[1 + count :] != 1)) is not None:
        raise text.error(int(cells.lines[1 + count + wide]), "expected the weight of one element")
    return numbered_sets(cells, count, universe, lead=weighted, weighted=bool(weighted and asked.weight))


def fits(text: Text) -> bool:
    """Raises if the file is so short that its first set may agree with the others by chance."""
    line, header = next(text.lines(("%", "#")))
    if text.suffix == "dat" or len(header) > 40 or int(header.split()[0]) > text.last_line:
        return False
    try:
        count = len(parse(text, Asked()))
    except InputError:
        return False
    if count >= _TOO_MANY_FOR_CHANCE or text.data.lstrip().startswith(b"%"):
        return True
    if count < 3:
        return False
    raise text.error(line, "this may be the header of hMETIS or a set; give --format hmetis or --format sets")


def numbered_sets(cells: Cells, count: int, universe: int, lead: int, weighted: bool = False) -> SetFamily:
    """The `count` rows under the header, without their first `lead` cells, which are the weights if `weighted`."""
    rows, columns = cells.places()
    kept = (rows > 0) & (rows <= count) & (columns >= lead)
    elements = cells.numbered(cells.codes[kept], cells.lines[rows[kept]], universe, "an element")
    weights = None
    if weighted:
        weights = set_weights(cells.text, cells.spelled(cells.column(0, np.arange(1, count + 1))), cells.lines[1:])
    return family_of(numerals(universe), count, rows[kept] - 1, elements, weights)
