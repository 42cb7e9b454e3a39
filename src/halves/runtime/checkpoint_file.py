"""The checkpoint formats, which docs/long-counts.md describes. Every later release must be able to read them all."""

import hashlib
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

import halves
from halves.model.errors import InputError
from halves.model.work import Sums
from halves.runtime.tally import NOTHING, Finished

VERSION = 2
_MAGIC = b"halves checkpoint "
_CHECKSUM_BYTES = 32
_CHUNK = 1 << 20


class Stage(NamedTuple):
    """How far one slice had got."""

    slice: int
    arrays: Sequence[NDArray[Any]]


class Entry(NamedTuple):
    """One job."""

    plan: dict[str, Any]  # JSON values and arrays, from which the planner makes the job again
    slices: int
    finished: Finished = NOTHING
    stage: Stage | None = None

    @property
    def has_work(self) -> bool:
        return bool(self.finished.slices or self.stage)

    @property
    def is_finished(self) -> bool:
        return self.finished.slices.bit_count() == self.slices


class Saved(NamedTuple):
    question: str
    entries: dict[str, Entry]  # by name, the latest last


def refusal(path: Path, cause: str) -> InputError:
    return InputError(f"{path} {cause}; it was left as it is, so delete it or name another checkpoint")


def read(path: Path) -> Saved | None:
    """What the file holds, or None if there is no such file."""
    if not path.exists():
        return None
    if not path.is_file():
        raise InputError(f"{path} can't be a checkpoint, because it is not a regular file")
    with path.open("rb") as file:
        first = file.readline(len(_MAGIC) + 10)
        version = first.removeprefix(_MAGIC).strip()
        if not first.startswith(_MAGIC) or not version.isdigit():
            raise refusal(path, "is not a checkpoint, or is damaged" if first else "is empty, and so not a checkpoint")
        if not 1 <= int(version) <= VERSION:
            raise refusal(path, f"is a checkpoint of format {int(version)}, which this release of halves can't read")
        if _is_whole(file):
            file.seek(len(first))
            with suppress(ValueError, TypeError, KeyError, OverflowError, RecursionError, MemoryError):
                return _decoded(file, int(version))
    raise refusal(path, "is a damaged checkpoint")


def write(file: BinaryIO, saved: Saved) -> None:
    checksum = hashlib.sha256()
    for part in _encoded(saved):
        checksum.update(part)
        file.write(part)
    file.write(checksum.digest())


def _is_whole(file: BinaryIO) -> bool:
    checksum, end = hashlib.sha256(), max(file.seek(0, 2) - _CHECKSUM_BYTES, 0)
    file.seek(0)
    for start in range(0, end, _CHUNK):
        checksum.update(file.read(min(_CHUNK, end - start)))
    return checksum.digest() == file.read()


def _encoded(saved: Saved) -> Iterator[bytes | memoryview]:
    def described(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value.dtype.kind not in "biuf":
            raise TypeError(f"a checkpoint can't hold an array of {value.dtype}")
        arrays.append(np.ascontiguousarray(value, value.dtype.newbyteorder("<")))
        return {"array of": arrays[-1].dtype.str, "shape": value.shape}

    arrays: list[NDArray[Any]] = []
    jobs = [
        {"name": name, "plan": plan, "slices": slices, "stage": stage, **_layout(finished.sums)}
        for name, (plan, slices, finished, stage) in saved.entries.items()
    ]
    header = {"release": halves.__version__, "question": saved.question, "jobs": jobs}
    yield b"%s%d\n%s\n" % (_MAGIC, VERSION, json.dumps(header, default=described).encode())
    yield from (array.reshape(-1).view(np.uint8).data for array in arrays)
    for layout, (_, slices, (finished, sums), _) in zip(jobs, saved.entries.values(), strict=True):
        yield finished.to_bytes((slices + 7) // 8, "little")
        if sums is not None and layout["type"] == "uint64":
            yield np.ascontiguousarray(sums, "<u8").data
        elif sums is not None:
            yield b"".join(int(entry).to_bytes(layout["width"], "little", signed=True) for entry in sums)


def _layout(sums: Sums | None) -> dict[str, Any]:
    if sums is None or sums.dtype == np.uint64:
        return {"type": "uint64", "entries": 0 if sums is None else len(sums), "width": 8}
    bits = max((int(entry).bit_length() for entry in sums), default=0)
    return {"type": "integer", "entries": len(sums), "width": bits // 8 + 1}


def _decoded(file: BinaryIO, version: int) -> Saved:
    def filled(record: dict[str, Any]) -> Any:
        return _array(file, record["array of"], record["shape"]) if "array of" in record else record

    header = json.loads(file.readline(), object_hook=filled)
    if version == 1:
        from halves.legacy.header import upgrade

        upgrade(header)
    entries = {job["name"]: _decoded_entry(job, file) for job in header["jobs"]}
    if len(file.read()) != _CHECKSUM_BYTES:
        raise ValueError("the header doesn't fit the rest")
    return Saved(header["question"], entries)


def _decoded_entry(job: dict[str, Any], file: BinaryIO) -> Entry:
    slices, width = job["slices"], job["width"]
    finished = int.from_bytes(file.read((slices + 7) // 8), "little")
    if finished >> slices or job["type"] not in ("uint64", "integer"):
        raise ValueError("the header doesn't fit the rest")
    if job["type"] == "uint64":
        sums = _array(file, "<u8", [job["entries"]])
    else:
        data = _array(file, "u1", [job["entries"], width])
        sums = np.array([int.from_bytes(entry.data, "little", signed=True) for entry in data], object)
    stage = job["stage"] and Stage(*job["stage"])
    return Entry(dict(job["plan"]), slices, Finished(finished, sums if finished else None), stage)


def _array(file: BinaryIO, kind: str, shape: list[int]) -> NDArray[Any]:
    dtype = np.dtype(kind)
    if dtype.kind not in "biuf" or min(shape, default=0) < 0:
        raise ValueError("that is no array of numbers")
    return np.fromfile(file, dtype, math.prod(shape)).reshape(shape).astype(dtype.newbyteorder("="), copy=False)
