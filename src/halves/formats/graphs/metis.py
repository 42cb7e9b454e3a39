"""METIS: `n m [code [constraints]]`, and then the neighbours of each vertex on a line of its own, which may be empty.

The code's three digits say whether a line starts with a size, whether vertex weights follow, and whether each neighbour
has an edge weight after it.
"""

import re

import numpy as np

from halves.formats.draft import Asked, Draft, indices
from halves.formats.labels import numerals
from halves.formats.text.cells import Cells, Dialect, first
from halves.formats.text.document import Text
from halves.model.errors import InputError
from halves.model.rows import Indices, pair_keys

_SPARE_LINES = 1000  # comments, and empty lines at the end


def parse(text: Text, asked: Asked) -> Draft:
    cells = Cells(text, Dialect(comments=("%",)))
    header, top = (cells.row(0), int(cells.lines[0])) if len(cells) else ([], text.last_line)
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{0,3}", "".join(header[2:3])):
        raise text.error(
            top, "a METIS file must start with `VERTICES EDGES [CODE]`; for an edge list, give --format edges"
        )
    order, claimed = text.order(top, header[0]), text.whole(top, header[1], "the number of edges")
    has_size, has_weights, weighted = map(int, "".join(header[2:3]).zfill(3))
    lead = has_size + has_weights * (text.whole(top, header[3], "the number of constraints") if header[3:] else 1)
    vertices = _vertices_of_rows(cells, order)
    if (
        odd := first((cells.sizes[1:] < lead) | ((cells.sizes[1:] - np.int64(lead)) % (1 + weighted) != 0))
    ) is not None:
        raise text.error(int(cells.lines[odd + 1]), "the line lacks a weight that the header announces")
    rows, columns = cells.places()
    columns -= lead
    places = np.flatnonzero((rows > 0) & (columns >= 0) & (columns % (1 + weighted) == 0))
    lines = cells.lines[rows[places]]
    tails, heads = vertices[rows[places]], cells.numbered(cells.codes[places], lines, order)
    draft = Draft(numerals(order), tails, heads, text=text, lines=lines, symmetric=True, weightless=not weighted)
    _check_mutual(draft, text, lines)
    if asked.weight and weighted:
        draft.weigh(cells.spelled(cells.codes[places + 1]))
        if not asked.multigraph:
            draft.merged(directed=False)  # refuses an edge whose two weights differ
    draft = draft.take(tails <= heads)
    if claimed != len(draft.tails) and 2 * claimed != len(tails):
        raise text.miscount(top, claimed, len(draft.tails), "edges")
    return draft


def fits(text: Text) -> bool:
    """No edge list has, by chance, a line for each vertex in which all neighbours are mutual."""
    line, header = next(text.lines(("%", "#")))
    order = header.split()[0]
    if len(order) > 9 or not 0 <= text.last_line - line - int(order) <= _SPARE_LINES:
        return False
    try:
        return len(parse(text, Asked()).tails) > 0
    except InputError:
        return False


def _vertices_of_rows(cells: Cells, order: int) -> Indices:
    """The vertex of each row: empty lines count, and comments do not."""
    text, top = cells.text, int(cells.lines[0])
    comments = [number for number, line in text.lines() if line[0] == "%" and number > top] if b"%" in text.data else []
    lines = np.append(cells.lines, text.last_line + 1)
    vertices = lines - top - 1 - np.searchsorted(comments, lines)
    if (extra := first(vertices[:-1] >= order)) is not None:
        raise text.error(int(lines[extra]), f"the header announces {order} vertices, and this line is one more")
    if vertices[-1] < order - 1:  # an editor may have dropped the line end of a last, empty line
        raise text.miscount(top, order, int(vertices[-1]), "vertices")
    return indices(vertices[:-1])


def _check_mutual(draft: Draft, text: Text, lines: Indices) -> None:
    forward = pair_keys(draft.tails, draft.heads)
    backward = pair_keys(draft.heads, draft.tails)
    if not np.array_equal(np.sort(forward), np.sort(backward)):
        entry = first(~np.isin(forward, backward)) or 0
        tail, head = draft.tails[entry] + 1, draft.heads[entry] + 1
        raise text.error(int(lines[entry]), f"vertex {tail} has the neighbour {head}, but not the other way round")
