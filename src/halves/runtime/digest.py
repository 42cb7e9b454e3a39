"""Digests that tell questions apart. They depend on values alone, never on the machine."""

import dataclasses
import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

_CHUNK = 1 << 16  # array entries that are converted at once


def digest(value: object) -> str:
    hasher = hashlib.sha256()
    for part in encoded(value):
        hasher.update(part)
    return hasher.hexdigest()


def encoded(value: Any) -> Iterator[bytes]:
    """Each value states its kind and its length, so that no two values give the same bytes."""
    match value:
        case None:
            yield b"n"
        case int() | np.integer() | np.bool_():
            yield b"i%x;" % int(value)
        case float() | np.floating():
            yield b"f%s;" % float(value).hex().encode()
        case str() | bytes():
            data = value.encode(errors="surrogatepass") if isinstance(value, str) else value
            yield b"%s%x;%s" % (b"s" if isinstance(value, str) else b"b", len(data), data)
        case list() | tuple():
            yield b"l%x;" % len(value)
            for item in value:
                yield from encoded(item)
        case np.ndarray():
            yield from _encoded_array(value)
        case _:
            yield b"o"
            yield from encoded(_parts(value))


def _encoded_array(array: NDArray[Any]) -> Iterator[bytes]:
    plain = array.dtype.kind in "biuf"
    layout = "<f8" if array.dtype.kind == "f" else "<u8" if array.dtype == np.uint64 else "<i8"
    yield b"a"
    yield from encoded((layout if plain else "objects", array.shape))
    flat = array.reshape(-1)
    for start in range(0, len(flat), _CHUNK):
        chunk = flat[start : start + _CHUNK]
        yield chunk.astype(layout).tobytes() if plain else b"".join(encoded(chunk.tolist()))


def _parts(value: Any) -> tuple[object, ...]:
    if dataclasses.is_dataclass(value):
        # Fields that are None are left out, so a later release can add some and still know an old question.
        # So are those marked compare=False.
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.compare}
        filled = sorted((name, content) for name, content in fields.items() if content is not None)
        return "record", None, type(value).__name__, filled
    raise TypeError(f"a {type(value).__name__} has no digest")
