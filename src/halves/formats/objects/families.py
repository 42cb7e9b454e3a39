"""Set families from tables of pandas, and from nested lists that are more than lists of elements."""

from itertools import takewhile
from typing import Any

from halves.formats.draft import Asked
from halves.formats.objects.edges import is_missing
from halves.formats.objects.tables import from_incidence
from halves.formats.tables.choice import read_table
from halves.formats.tables.nested import listed, table_of_frame


def from_table(table: Any) -> Any:
    """A SetFamily, or the plain members."""
    if hasattr(table, "columns"):
        return read_table(table_of_frame(table), Asked(sets=True))
    rows = list(map(listed, table))
    if any(is_missing(row[-1]) for row in rows):
        members = [list(takewhile(lambda cell: not is_missing(cell), row)) for row in rows]
        padded = all(is_missing(cell) for row, member in zip(rows, members, strict=True) for cell in row[len(member) :])
        return members if padded else rows
    if len(rows[0]) > 2 or isinstance(rows[0][0], bool):
        return from_incidence([list(map(int, row)) for row in rows])
    if len(rows) > 1 and any(row[0] == row[1] for row in rows):
        raise ValueError(
            "rows of 0 and 1 may be an incidence matrix (pass halves.from_incidence(matrix)) or sets (pass sets)"
        )
    return rows
