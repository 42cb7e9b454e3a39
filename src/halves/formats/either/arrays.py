"""NumPy's .npy and .npz, and the .npz of SciPy's sparse matrices. Nothing is ever unpickled."""

import io
import math
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from halves.formats.draft import Asked, indices
from halves.formats.matrix import Matrix
from halves.formats.tables.choice import read_table
from halves.formats.tables.table import WIDEST_EDGES, Listed
from halves.formats.text.document import Text
from halves.formats.text.source import archive_of, chosen_part, damage, unpacked_member


def parse(text: Text, asked: Asked) -> Any:
    with damage(text.name, "the array"):
        found = _array(text.data, text) if text.binary == "npy" else _from_archive(text)
    if isinstance(found, Matrix):
        return found.read(asked)
    if found.dtype.names and found.ndim == 1:
        return read_table(Listed([found.dtype.names, *found.tolist()], text, text.binary, headed=True), asked)
    if found.ndim != 2 or found.dtype.kind not in "biufU" or not found.size:
        raise text.error(
            None, f"expected a table of real numbers or text, not {found.dtype} of the shape {found.shape}"
        )
    if (
        min(found.shape) > WIDEST_EDGES
        and found.dtype.kind != "U"
        and not asked.ends
        and asked.format not in ("edges", "sets", "adjlist")
    ):
        binary = bool(np.isin(found, (0, 1)).all())
        if binary if asked.sets else asked.two_mode or len(set(found.shape)) == 1:
            rows, columns = np.nonzero(found)
            matrix = _matrix(text, found.shape, rows, columns, found[rows, columns])
            return matrix.read(asked._replace(format=asked.format or "incidence") if asked.sets else asked)
    return read_table(Listed(found.tolist(), text, text.binary, headed=False), asked)


def _array(data: bytes, text: Text) -> NDArray[Any]:
    """A view of the data, so that a header can't claim more memory than they take."""
    stream = io.BytesIO(data)
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, by_columns, kind = read_header(stream)
    if kind.hasobject:
        raise text.error(None, "the array holds pickled objects, which could run code; save it as numbers or text")
    if len(data) - stream.tell() < math.prod(shape) * max(kind.itemsize, 1):
        raise text.error(None, f"the header announces the shape {shape}; is the file cut off?")
    return np.frombuffer(data, kind, math.prod(shape), stream.tell()).reshape(shape, order="F" if by_columns else "C")


def _from_archive(text: Text) -> NDArray[Any] | Matrix:
    archive = archive_of(text.data, text.name)
    names = [name.removesuffix(".npy") for name in archive.namelist()]

    def load(name: str) -> NDArray[Any]:
        return _array(unpacked_member(archive, f"{name}.npy", text.name), text)

    if not {"format", "shape", "data"} <= set(names) or text.part:
        likely = names if text.part else [name for name in names if load(name).ndim == 2 or load(name).dtype.names]
        return load(chosen_part(text.name, text.part, names, likely or names, "array"))
    layout, values = load("format").astype(str).item(), load("data")
    height, width = (text.order(0, str(size), "rows or columns") for size in load("shape").tolist())
    if layout == "coo":
        rows, columns = load("coords") if "coords" in names else (load("row"), load("col"))
    elif layout == "dia":
        diagonals, columns = np.nonzero(values)
        rows = columns - load("offsets")[diagonals]
        inside = (rows >= 0) & (rows < height) & (columns < width)
        rows, columns, values = rows[inside], columns[inside], values[diagonals, columns][inside]
    else:
        starts, minor = load("indptr"), load("indices")
        if starts[0] or starts[-1] != len(minor) or (np.diff(starts) < 0).any() or layout not in ("csr", "csc", "bsr"):
            raise ValueError("its indices don't agree")
        major = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        rows, columns = (minor, major) if layout == "csc" else (major, minor)
        if layout == "bsr":
            block, down, across = np.nonzero(values)
            rows, columns = rows[block] * values.shape[1] + down, columns[block] * values.shape[2] + across
            values = values[block, down, across]
    for places, size in (rows, height), (columns, width):
        if places.shape != values.shape or places.dtype.kind not in "iu" or ((places < 0) | (places >= size)).any():
            raise ValueError("an entry is outside its shape")
    return _matrix(text, (height, width), rows, columns, values).summed()


def _matrix(text: Text, shape: Any, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> Matrix:
    if values.ndim != 1 or values.dtype.kind not in "biuf" or not np.isfinite(values).all():
        raise text.error(None, "the entries of a matrix must be real and finite")
    return Matrix(shape, indices(rows), indices(columns), values.astype(int) if values.dtype == bool else values, text)
