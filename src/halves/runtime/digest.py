"""Digests that tell questions apart. They depend on values alone, never on the machine."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping, Set
from functools import partial
from types import BuiltinFunctionType, FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

_CHUNK = 1 << 16  # array entries that are converted at once


def is_compiled(value: object) -> bool:
    """Whether this is a function of one of the compiled modules."""
    return type(value).__name__ == "nb_func"


def digest(value: object) -> str:
    hasher = hashlib.sha256()
    for part in _encoded(value):
        hasher.update(part)
    return hasher.hexdigest()


def _encoded(value: Any) -> Iterator[bytes]:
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
                yield from _encoded(item)
        case np.ndarray():
            yield from _encoded_array(value)
        case _:
            yield b"o"
            yield from _encoded(_parts(value))


def _encoded_array(array: NDArray[Any]) -> Iterator[bytes]:
    plain = array.dtype.kind in "biuf"
    layout = "<f8" if array.dtype.kind == "f" else "<u8" if array.dtype == np.uint64 else "<i8"
    yield b"a"
    yield from _encoded((layout if plain else "objects", array.shape))
    flat = array.reshape(-1)
    for start in range(0, len(flat), _CHUNK):
        chunk = flat[start : start + _CHUNK]
        yield chunk.astype(layout).tobytes() if plain else b"".join(_encoded(chunk.tolist()))


def _parts(value: Any) -> tuple[object, ...]:
    if isinstance(value, type | FunctionType | BuiltinFunctionType) or is_compiled(value):
        if "<" in value.__qualname__:
            raise TypeError(f"{value.__qualname__} has no name that tells it from other functions")
        return "named", value.__module__, value.__qualname__
    if isinstance(value, partial):
        return "partial", value.func, value.args, value.keywords
    if isinstance(value, Mapping):
        return "mapping", list(value.items())
    if isinstance(value, Set):
        return "set", sorted(map(digest, value))
    if dataclasses.is_dataclass(value):
        # Fields that are None are left out, so a later release can add some and still know an old question.
        # So are estimates, marked compare=False, whose last digits differ from one CPU to another.
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.compare}
        filled = sorted((name, content) for name, content in fields.items() if content is not None)
        return "record", type(value).__module__ if callable(value) else None, type(value).__name__, filled
    return "reduced", *(list(part) if isinstance(part, Iterator) else part for part in value.__reduce_ex__(4))
