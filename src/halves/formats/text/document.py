"""The clean text of a file, which knows how to name a place in it."""

import io
import os
import re
from collections.abc import Iterator
from typing import NamedTuple, Self

from halves.formats import limits
from halves.formats.text.decoding import cleaned
from halves.formats.text.source import read_source
from halves.model.errors import InputError

_LONGEST_QUOTE = 60
_MARKDOWN_FENCE = rb"(?s)(\s*+```[\w-]*+ *+\n)(.*\n)```\s*+"


class Text(NamedTuple):
    """A file, or a part of one. `data` is UTF-8 with no control bytes, and its lines end in a line feed."""

    name: str
    data: bytes
    first_line: int = 1
    record: int | None = None  # its number, in a file of many graphs
    notes: tuple[str, ...] = ()
    exact: bool = False  # its decimals are read as fractions, not floats
    part: str | None = None  # the sheet, array or key that is asked for
    binary: str = ""  # the format, if `data` are not text but the bytes of a workbook or the like

    @classmethod
    def load(cls, path: str | os.PathLike[str], part: str | None = None) -> Self:
        location = os.fsdecode(path)
        name = "standard input" if location == "-" else location if location.isprintable() else ascii(location)
        data, name, part, binary = read_source(location, name, part)
        if binary:
            return cls(name, data, part=part, binary=binary)
        data, code_page = cleaned(data, name)
        first_line = 1
        if b"```" in data[:100] and (fenced := re.fullmatch(_MARKDOWN_FENCE, data)):
            data, first_line = fenced[2], 1 + fenced[1].count(b"\n")
        if not data or data.isspace():
            raise InputError(f"{name}: the file is empty")
        return cls(
            name, data, first_line, notes=(f"not UTF-8, so read as {code_page}",) if code_page else (), part=part
        )

    @property
    def suffix(self) -> str:
        """The file's extension in lower case, under that of its compression."""
        stem, suffix = os.path.splitext(self.name.lower())
        return (os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz") else suffix).lstrip(".")

    @property
    def last_line(self) -> int:
        return self.line_at(len(self.data) - 1)

    def line_at(self, offset: int) -> int:
        return self.first_line + self.data.count(b"\n", 0, max(offset, 0))

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """The number and the trimmed text of each line that is neither empty nor a comment."""
        for number, raw in enumerate(io.BytesIO(self.data), self.first_line):
            if (line := raw.decode().strip()) and not line.startswith(comments):
                yield number, line

    def error(self, line: int | None, message: str) -> InputError:
        place = [self.name, *([f"record {self.record}"] if self.record else []), *([f"line {line}"] if line else [])]
        return InputError(f"{', '.join(place)}: {message}")

    def whole(self, line: int, word: str, what: str) -> int:
        if not is_whole(word):
            raise self.error(line, f"{what} must be a whole number of at most 18 digits, not {shown(word)}")
        return int(word)

    def order(self, line: int, word: str, what: str = "vertices") -> int:
        """The number of vertices or elements that a header claims."""
        count = self.whole(line, word, f"the number of {what}")
        if count > limits.MOST_VERTICES:
            raise self.error(line, f"{count:,} {what} are more than the limit of {limits.MOST_VERTICES:,}")
        return count

    def miscount(self, line: int, claimed: int, found: int, what: str) -> InputError:
        advice = f"; is it cut off after line {self.last_line}?" if found < claimed else ""
        return self.error(line, f"the header announces {claimed} {what}, but the file has {found}{advice}")


def is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 18


def shown(value: object) -> str:
    """A piece of the input, short and harmless enough for a message."""
    quoted = repr(value)
    return quoted if len(quoted) <= _LONGEST_QUOTE else quoted[:_LONGEST_QUOTE] + "..."
