"""Lines of output, and labels as text that does nothing."""

import sys
from contextlib import suppress


def inert(text: str) -> str:
    """The text with escapes in place of all that would steer a terminal, or break a line or a column."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def show(line: str) -> None:
    """Writes a result."""
    sys.stdout.write(line + "\n")


def tell(line: str) -> None:
    """Writes a line that is not a result."""
    if sys.stderr is not None:
        with suppress(OSError):  # a closed or full log must not cost the result
            print(inert(line), file=sys.stderr, flush=True)
