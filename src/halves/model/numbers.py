"""Numbers as text, however long they are."""

from decimal import Decimal
from fractions import Fraction


def digits(number: int | Fraction | float, *, grouped: bool = False) -> str:
    """All the digits, however many: unlike `str`, Decimal doesn't stop at 4,300."""
    if isinstance(number, float):
        return repr(number)
    if isinstance(number, Fraction) and number.denominator > 1:
        return f"{digits(number.numerator)}/{digits(number.denominator)}"
    return format(Decimal(int(number)), ",f" if grouped else "f")


def shown(value: object) -> str:
    """`repr`, for a value that may be such a number."""
    if isinstance(value, Fraction):
        return f"Fraction({digits(value.numerator)}, {digits(value.denominator)})"
    return digits(value) if type(value) is int else repr(value)
