"""The limit that holds for both paths and packings."""

from halves._native.polyspace import LARGEST_HALF
from halves.model.errors import MethodError


def check_half(size: int) -> None:
    if size > LARGEST_HALF:
        raise MethodError(f"a half of {size} elements is too large: it would take 3^{size} terms for each such set")
