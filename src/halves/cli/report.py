"""Answers on standard output: plain for a program, laid out for a terminal, or JSON."""

import math
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

import halves
from halves.cli.question import Answer
from halves.cli.text import show
from halves.model.numbers import digits

_TEXTS_AT_ONCE = 4096


def show_answer(answer: Answer, measure: str) -> None:
    terminal = sys.stdout.isatty()
    if not isinstance(answer, dict):
        show(digits(answer, grouped=terminal))
    elif not terminal:
        for size, count in answer.items():
            show(f"{size}\t{digits(count)}")
    else:
        rows = [(measure, "count"), *((str(size), digits(count, grouped=True)) for size, count in answer.items())]
        left, right = (min(max(map(len, column)), 70) for column in zip(*rows, strict=True))
        for first, second in rows:
            show(f"{first:>{left}}  {second:>{right}}")


def show_samples(samples: list[list[Any]], of_edges: bool) -> None:
    from halves.cli.census_table import cell

    for parts in samples:
        show("\t".join(" ".join(map(cell, part)) if of_edges else cell(part) for part in parts))


def show_estimates(estimates: "halves.Estimate | dict[int, halves.Estimate]") -> None:
    for size, estimate in estimates.items() if isinstance(estimates, dict) else [(None, estimates)]:
        show(str(estimate) if size is None else f"{size}\t{estimate}")


def estimates_as_json(estimates: "halves.Estimate | dict[int, halves.Estimate]") -> dict[str, Any]:
    if isinstance(estimates, dict):
        return {"estimates": {size: estimates_as_json(each)["estimate"] for size, each in estimates.items()}}
    numbers = dict(zip(["value", "low", "high"], estimates._texts(), strict=True))
    return {"estimate": numbers | {"exact": estimates.exact, "reliable": estimates.reliable}}


def as_json(answer: Answer) -> dict[str, Any]:
    """Counts are strings, because JavaScript and jq would round a number of over 15 digits."""
    if isinstance(answer, dict):
        return {"counts": {size: digits(count) for size, count in answer.items()}}
    return {"count": digits(answer)}


def plan_as_json(plan: "halves.Plan[Any]") -> dict[str, Any]:
    return {"predicted_seconds": plan.seconds if plan.seconds < math.inf else None, "plan": str(plan)}


def census_as_json(census: "halves.Census", lengths: range, total: bool) -> dict[str, Any]:
    """Each count is a list, in the order of the keys. For pairs it is a list of such lists, one for each source."""
    from halves.cli.census_table import selected

    def lazily(counts: Any) -> Iterator[Any]:
        return map(lazily, counts) if counts.ndim > 1 else map(str if counts.dtype == "int64" else digits, counts.flat)

    texts = [lazily(row.reshape(census.counts.shape[1:])) for row in selected(census, lengths, total=total)]
    counts = {"count": texts[0]} if total else {"counts": dict(zip(lengths, texts, strict=True))}
    return {"keys": census.keys} | counts


def show_json(document: dict[str, Any]) -> None:
    sys.stdout.writelines(piece.replace("\x7f", r"\u007f") for piece in _json_pieces(document))
    show("")


def _json_pieces(value: Any) -> Iterator[str]:
    """An iterator is written as a list, a little at a time, so that a large census is never held as text."""
    import json

    if isinstance(value, dict):
        for place, (key, item) in enumerate(value.items()):
            yield f"{', ' if place else '{'}{json.dumps(str(key))}: "
            yield from _json_pieces(item)
        yield "}" if value else "{}"
    elif isinstance(value, Iterator):
        yield "["
        for place, first in enumerate(value):
            yield ", " if place else ""
            if isinstance(first, str):
                yield json.dumps([first, *islice(value, _TEXTS_AT_ONCE)])[1:-1]
            else:
                yield from _json_pieces(first)
        yield "]"
    else:
        yield json.dumps(value, default=str)
