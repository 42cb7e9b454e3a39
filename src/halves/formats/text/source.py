"""The bytes of a file or of standard input, unpacked, and taken out of an archive."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from halves.formats import limits
from halves.model.errors import HalvesError, InputError

_CHUNK = 2**20
_ZEROS = bytes(_CHUNK)
_BZIP2 = tuple(b"BZh%d%s" % (level, block) for level in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P\x90"))
_PACKED = (b"\x1f\x8b", b"\xfd7zXZ\0", *_BZIP2)
_MOST_LAYERS = 2  # a download is sometimes compressed again on its way
_ZIP = (b"PK\3\4", b"PK\5\6")
_BINARY = {b"\x93NUMPY": "npy", b"PAR1\x15": "parquet"}
# What comes in an archive beside the data.
_ASIDE = (
    r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|(read[ _-]?me|licen[cs]e|copying|citation|notice|meta\.|thumbs\.db)[^/]*"
    r"|[^/]*\.(html?|pdf|md|rst|docx?|png|jpe?g|svg|bib|py|r|ipynb)|)"
)


def read_source(path: str, name: str, part: str | None) -> tuple[bytes, str, str | None, str]:
    """The bytes, what messages call them, the `part` if that is still to be found, and their format if it is binary."""
    data = _read(path, name)
    for _ in range(_MOST_LAYERS):
        if not data.startswith(_ZIP):
            break
        with damage(name, "the zip archive"):
            archive = archive_of(data, name)
            members = [member for member in archive.namelist() if not member.endswith("/")]
            if "xl/workbook.xml" in members:
                return data, name, part, "xlsx"
            if members and all(member.endswith(".npy") and "/" not in member for member in members):
                return data, name, part, "npz"
            if {"[Content_Types].xml", "mimetype"}.intersection(members):
                raise InputError(
                    f"{name}: this is a document or a kind of workbook that can't be read; save it as .xlsx or CSV"
                )
            likely = [member for member in members if not re.fullmatch(_ASIDE, member)]
            own = (
                part
                if len(likely) != 1 or any(part in (member, member.rpartition("/")[2]) for member in members)
                else None
            )
            member = chosen_part(name, own, members, likely, "file")
            data, part = unpacked_member(archive, member, name), None if own else part
            name = f"{name}/{member if member.isprintable() else ascii(member)}"
            data = _unpacked(data, name) if data.startswith(_PACKED) else data
    return data, name, part, next((format for start, format in _BINARY.items() if data.startswith(start)), "")


def chosen_part(name: str, part: str | None, parts: list[str], likely: list[str], what: str) -> str:
    """The one that is asked for, or else the only likely one."""
    found = likely if part is None else [part] if part in parts else [x for x in parts if x.endswith(f"/{part}")]
    if len(found) == 1:
        return found[0]
    if not parts:
        raise InputError(f"{name}: it holds no {what} with data")
    problem = f"it is not clear which {what} holds the data" if part is None else f"it has no one {what} {part!r}"
    raise InputError(f"{name}: {problem}; give --part one of {', '.join(f'{x!r:.80}' for x in (found or parts)[:20])}")


@contextmanager
def damage(name: str, what: str) -> Iterator[None]:
    """Libraries raise errors of many classes for a damaged file."""
    try:
        yield
    except (HalvesError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"{name}: {what} is damaged or cut off ({cause})") from None


def archive_of(data: bytes, name: str) -> Any:
    """zipfile gives no more of a member than its stated size, so the sum of those bounds all that is unpacked."""
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    check_swelling(sum(member.file_size for member in archive.infolist()), len(data), name)
    return archive


def unpacked_member(archive: Any, member: str, name: str) -> bytes:
    if archive.getinfo(member).flag_bits & 1:
        raise InputError(f"{name}: the archive is encrypted; unpack it first")
    with archive.open(member) as stream:
        return b"".join(iter(lambda: stream.read(_CHUNK), b""))


def check_swelling(size: int, packed: int, name: str) -> None:
    _check_size(size, name)
    if size > max(limits.FREE_SWELLING, limits.MOST_SWELLING * packed):
        raise InputError(
            f"{name}: it unpacks to over {limits.MOST_SWELLING} times its size, which is the limit; "
            "if that is right, unpack it first"
        )


def _read(path: str, name: str) -> bytes:
    try:
        if path == "-":
            data = _standard_input(name)
        else:
            with open(path, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, name)
                data = _drained(file, name)
    except OSError as error:
        raise InputError(f"{name}: {(error.strerror or str(error)).lower()}") from None
    for _ in range(_MOST_LAYERS):
        if data.startswith(_PACKED):
            data = _unpacked(data, name)
    return data


def _standard_input(name: str) -> bytes:
    if sys.stdin is None:
        raise InputError(f"{name}: it is closed")
    return _drained(sys.stdin.buffer, name) if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()


def _drained(stream: IO[bytes], name: str, packed: IO[bytes] | None = None) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        data.write(chunk)
        check_swelling(data.tell(), (packed or data).tell(), name)
        if chunk == _ZEROS and data.tell() == _CHUNK:  # such as /dev/zero, which never ends
            raise InputError(f"{name}, line 1: this is a binary file, not text")
    return data.getvalue()


def _check_size(size: int, name: str) -> None:
    if size > limits.MOST_BYTES:
        raise InputError(f"{name}: it is larger than the limit of {limits.MOST_BYTES:,} bytes")


def _unpacked(data: bytes, name: str) -> bytes:
    import bz2
    import gzip
    import lzma
    import zlib

    codec: Any = bz2 if data.startswith(_BZIP2) else gzip if data.startswith(_PACKED[0]) else lzma
    packed = io.BytesIO(data)
    try:
        with codec.open(packed) as stream:
            return _drained(stream, name, packed)
    except EOFError:
        raise InputError(f"{name}: the compressed file is cut off") from None
    except (OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{name}: the compressed file is damaged ({error})") from None
