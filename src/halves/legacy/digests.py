"""The digest by which format 1 knew a job: of its name, the function that counted a slice, and the slices' keys.

That function went in with all that it carried, under the names that it had then. So a job whose digest can be made
again has the same input, moduli and slices as the saved one.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from halves.model.work import Key
from halves.runtime.digest import encoded
from halves.runtime.limits import poll


class Parts(tuple[object, ...]):
    """Stands for an object that no longer exists."""


def named(name: str, package: str = "halves.methods") -> Parts:
    module, _, function = f"{package}.{name}".rpartition(".")
    return Parts(("named", module, function))


def mapping(items: Iterable[tuple[object, object]]) -> Parts:
    return Parts(("mapping", list(items)))


def bound_to(name: str | Parts, *arguments: object) -> Parts:
    """A `functools.partial` of a function."""
    return Parts(("partial", named(name) if isinstance(name, str) else name, arguments, mapping([])))


def method_of(owner: object, name: str) -> Parts:
    return Parts(("reduced", named("getattr", "builtins"), (owner, name)))


def record(kind: str, /, **fields: object) -> Parts:
    """A dataclass."""
    return Parts(("record", None, kind, sorted(fields.items())))


def as_bytes(value: object) -> bytes:
    if isinstance(value, bytes):  # made by an earlier call
        return value
    if isinstance(value, list | tuple):
        return b"%sl%x;%s" % (b"o" * isinstance(value, Parts), len(value), b"".join(map(as_bytes, value)))
    return b"".join(encoded(value))


class OldJob(NamedTuple):
    """All that format 1 tells of a job."""

    name: str  # such as "part 3 by halves"
    digest: str
    slices: int
    memory: int  # that it was planned for
    entries: int  # of its sum
    bits: int | None  # of the sum's largest entry, or None if it is in machine words

    def matcher(self, count: object) -> Callable[[bytes], bool]:
        """Tells whether the job had this function, and the keys that `keys_as_bytes` gave."""
        start = hashlib.sha256(b"l4;" + b"".join(map(as_bytes, (1, self.name, count))))

        def matches(keys: bytes) -> bool:
            whole = start.copy()
            whole.update(keys)
            return whole.hexdigest() == self.digest

        return matches


def keys_as_bytes(keys: Sequence[Key]) -> bytes:
    """The same as `as_bytes`, but quick enough to try thousands of lists."""

    def each() -> Iterator[bytes]:
        yield b"l%x;" % len(keys)
        for key in keys:
            yield (b"l%x;" + b"i%x;" * len(key)) % (len(key), *key)

    poll()
    return b"".join(each())
