"""Parquet, read with PyArrow."""

import io
from typing import Any

from halves.formats.draft import Asked
from halves.formats.tables.choice import read_table
from halves.formats.tables.nested import unfolded
from halves.formats.tables.table import Listed
from halves.formats.text.decoding import plain_label
from halves.formats.text.document import Text
from halves.formats.text.source import check_swelling, damage

_BYTES_FOR_A_CELL = 8


def parse(text: Text, asked: Asked) -> Any:
    try:
        from pyarrow import parquet
    except ImportError:
        raise text.error(None, "Parquet is read with PyArrow; install it with: pip install 'halves[parquet]'") from None
    with damage(text.name, "the Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(text.data))
        groups = list(map(file.metadata.row_group, range(file.num_row_groups)))
        chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
        size = sum(max(chunk.total_uncompressed_size, _BYTES_FOR_A_CELL * chunk.num_values) for chunk in chunks)
        check_swelling(size, len(text.data), text.name)
        # As dictionaries, a long text that comes in each row takes its room only once.
        flat = [column.path for column in file.schema if column.path in file.schema_arrow.names]
        table = parquet.ParquetFile(io.BytesIO(text.data), read_dictionary=flat).read(use_threads=False)
        indices = (table.schema.pandas_metadata or {}).get("index_columns", [])
        columns = sorted(zip(table.column_names, table.columns, strict=True), key=lambda named: named[0] not in indices)
        names = ["" if name.startswith("__index_level_") else plain_label(name) for name, _ in columns]
        values = [[value for chunk in column.chunks for value in _values(chunk)] for _, column in columns]
        if len(indices) == 1 and isinstance(counter := indices[0], dict):  # pandas stores only the ends of a range
            numbers = [counter["start"] + counter["step"] * row for row in range(len(table))]
            names, values = (
                [counter["name"] or "", *names],
                [numbers, *values],
            )
        rows = [names, *zip(*values, strict=True)]
    return read_table(unfolded(Listed(rows, text, "parquet", headed=True)), asked)


def _values(chunk: Any) -> list[Any]:
    if not hasattr(chunk, "dictionary"):
        return list(chunk.to_pylist())
    words = [plain_label(word) if isinstance(word, str) else word for word in chunk.dictionary.to_pylist()]
    return [None if code is None else words[code] for code in chunk.indices.to_pylist()]
