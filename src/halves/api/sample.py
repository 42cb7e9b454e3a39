"""Random structures."""

import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from halves.api.explain import question_of
from halves.api.request import whole_number
from halves.model.problems import Sizes
from halves.questions.drawing import drawn


def sample(
    count: Callable[..., Any], /, *arguments: Any, size: int = 1, seed: int | None = None, **keywords: Any
) -> list[list[Any]]:
    """So many of the structures that `count(*arguments, **keywords)` counts, independent and exactly uniform.

    With weights, which must not be negative, each comes in proportion to its weight. A path or cycle is a list of
    vertices, a matching a list of edges, and a packing or cover a list of its members' indices. A seed gives the same
    samples on any number of threads. Raises ValueError if there is nothing to draw.

    >>> sample(count_paths, [("a", "b"), ("b", "c"), ("b", "d")], 2, source="a", avoid=["d"], size=2)
    [['a', 'b', 'c'], ['a', 'b', 'c']]
    """
    size, chance = whole_number("size", size), random.Random(None if seed is None else whole_number("seed", seed))
    question = question_of("sample", count, arguments, keywords)
    problem, sizes = question.problem, question.problem.sizes
    if getattr(problem, "left_out", 0):
        raise ValueError("nearly all of these paths are isolated vertices; give the lengths, from 1 on")
    if problem.weights is not None:
        if (problem.weights < 0).any():
            raise ValueError("samples come in proportion to weight, so no weight may be negative")
        problem = problem.only(problem.weights > 0)
    problem = replace(problem, sizes=Sizes(sizes.low, sizes.high, summed=sizes.low < sizes.high))
    structures = drawn(problem, question.scale.denominator, size, question.settings, chance) if size else []
    if size and not structures:
        raise ValueError("there is nothing to sample: the count is 0")
    assert question.labelled is not None
    return list(map(question.labelled, structures))
