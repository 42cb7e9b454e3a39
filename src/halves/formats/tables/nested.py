"""Nested lists and mappings as a table, whether they are objects or come from JSON or printed text."""

from collections.abc import Collection, Mapping, Sequence, Set
from itertools import chain
from typing import Any

from halves.formats.labels import in_stable_order
from halves.formats.tables.names import named_ends, names_sets, paired
from halves.formats.tables.table import Listed, spelling
from halves.formats.text.document import Text, shown


def is_list(value: Any) -> bool:
    return (
        isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping) and getattr(value, "ndim", 1) > 0
    )


def table_of(data: Any, text: Text | None = None, format: str = "", lines: Sequence[int] | None = None) -> Listed:
    """A list of rows or of records, a mapping from names to columns, or one from keys to lists."""
    if isinstance(data, Mapping):
        return _of_mapping(data, text, format)
    rows = list(data)
    if rows and all(isinstance(row, Mapping) for row in rows) and any(rows):
        names = list(dict.fromkeys(name for record in rows for name in record))[:10_000]
        if len(names) * len(rows) <= 100 * sum(map(len, rows)):
            rows = [names, *([record.get(name) for name in names] for record in rows)]
            return unfolded(Listed(rows, text, format, lines=lines and [lines[0], *lines], headed=True))
    if odd := [row for row in rows if not is_list(row) and row != {}]:
        problem = f"expected a list for each row, not {shown(odd[0])}"
        raise text.error(None, problem) if text else TypeError(problem)
    if rows and hasattr(rows[0], "_fields"):
        return Listed([rows[0]._fields, *rows], headed=True)
    rows = [row if isinstance(row, list | tuple) else listed(row) for row in rows]
    return unfolded(Listed(rows, text, format, lines=lines, headed=None if text else False))


def table_of_frame(frame: Any) -> Listed:
    """Of pandas, with the index as its first column, or of a library like it."""
    names = list(frame.columns)
    if not hasattr(frame, "iloc"):
        columns = [frame[name] for name in names]
    else:
        levels = frame.index.names
        columns = [*map(frame.index.get_level_values, range(len(levels))), *(column for _, column in frame.items())]
        names = [
            "" if level is None and len(levels) == 1 else level or f"level {n}" for n, level in enumerate(levels)
        ] + names
    return unfolded(Listed([names, *zip(*map(listed, columns), strict=True)], headed=True))


def listed(values: Any) -> list[Any]:
    """With Python's own numbers in place of NumPy's."""
    if isinstance(values, Set):
        return in_stable_order(values)
    return list(values.tolist() if hasattr(values, "tolist") else values)


def unfolded(table: Listed) -> Listed:
    """If each row ends in a list, the table of those lists, after the keys that come before them."""
    body = table.values[bool(table.headed) :]
    if not body or not all(0 < len(row) <= 3 and is_list(row[-1]) for row in body):
        return table
    if len(body[0]) > 1 and all(isinstance(row[-1], tuple) and isinstance(row[-2], tuple) for row in body):
        return table  # the labels are tuples
    if not table.headed and any(len(row) != 2 or is_list(row[0]) or isinstance(row[1], tuple) for row in body):
        return table
    rows = [[*row[-2:-1], *listed(row[-1])] for row in body]
    lines = table.lines[bool(table.headed) :].tolist()
    return Listed(rows, table.text, table.format, lines=lines, headed=False, keyed=len(body[0]) > 1)


def _of_mapping(data: Mapping[Any, Any], text: Text | None, format: str) -> Listed:
    if odd := [key for key, value in data.items() if not is_list(value) and not isinstance(value, Mapping)]:
        problem = f"expected a list for each key of the mapping, but {shown(odd[0])} has {shown(data[odd[0]])}"
        raise text.error(None, problem) if text else TypeError(problem)
    if _holds_columns(data):
        if isinstance(first := next(iter(data.values())), Mapping):
            rows = [["", *data], *([key, *(column[key] for column in data.values())] for key in first)]
        else:
            rows = [list(data), *map(list, zip(*map(listed, data.values()), strict=True))]
        return unfolded(Listed(rows, text, format, headed=True))
    # In `{a: [(b, 3)]}` each neighbour comes with a weight, as it does in `{a: {b: 3}}`.
    lists = [list(value.items()) if isinstance(value, Mapping) else listed(value) for value in data.values()]
    items = [item for values in lists for item in values]
    pairs = bool(items) and all(isinstance(item, list | tuple) and len(item) == 2 for item in items)
    weighted = pairs and (
        any(isinstance(value, Mapping) and value for value in data.values())
        or (spelling(items[0][0]) in map(spelling, data) and not any(isinstance(key, tuple) for key in data))
    )
    keyed = weighted and all(
        isinstance(x, Mapping) and x and all(isinstance(y, Mapping) for y in x.values()) for _, x in items
    )
    if keyed:  # NetworkX's multigraphs have the attributes of each parallel edge under its key
        lists = [[(item, payload) for item, edges in values for payload in edges.values()] for values in lists]
        items = list(chain(*lists))
    rows = [[key, *(item[0] if weighted else item for item in values)] for key, values in zip(data, lists, strict=True)]
    table = Listed(rows, text, format, headed=False, keyed=True)
    table.payloads, table.multigraph = [payload for _, payload in items] if weighted else None, keyed
    return table


def _holds_columns(data: Mapping[Any, Any]) -> bool:
    """Whether the values are of one length and don't name the keys, while the keys are like a header's names."""
    columns, names = list(data.values()), list(map(spelling, data))
    if len(set(map(len, columns))) != 1 or len(columns) < 2 or len({isinstance(c, Mapping) for c in columns}) > 1:
        return False
    if isinstance(columns[0], Mapping):  # pandas gives every row in every column, zeros included
        plain = not any(isinstance(value, Mapping) for value in columns[0].values())
        return plain and bool(columns[0]) and all(column.keys() == columns[0].keys() for column in columns)
    named = named_ends(names) or paired(names) or (names_sets(names) and not names[0][-1:].isdigit())
    repeating = any(len(set(map(spelling, column))) < len(column) for column in columns)
    return bool(named or repeating) and set(names).isdisjoint(spelling(cell) for column in columns for cell in column)
