"""Every public count is a function that states its question. `counted` answers it, and `explain` doesn't."""

import inspect
import os
import reprlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, get_args

from halves.api.question import Question
from halves.planner.plan import Plan

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_STATERS: dict[object, Callable[..., Question[Any] | Plan[Any]]] = {}


def counted(state: Callable[Arguments, Question[Result] | Plan[Result]]) -> Callable[Arguments, Result]:
    @wraps(state)
    def count(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _holding(keywords.get("checkpoint")):
            return _planned(state(*arguments, **keywords)).run()

    signature = inspect.signature(state)
    count.__dict__["__signature__"] = signature.replace(return_annotation=get_args(signature.return_annotation)[0])
    _STATERS[count] = state
    return count


def explain(
    count: Callable[Arguments, Result], /, *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> Plan[Result]:
    """The plan of `count(*arguments, **keywords)`, without counting. Print it, or call its `run()`.

    >>> plan = explain(count_paths, [(0, 1), (1, 2)], 2, method="halves")
    >>> plan.method, plan.run()
    ('halves', 1)
    """
    return _planned(_stater("explain", count)(*arguments, **keywords))


def question_of(caller: str, count: object, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Question[Any]:
    """The question of a count of paths, cycles, matchings, packings or covers, which the `caller` will answer."""
    for name in "at_most", "checkpoint":
        if keywords.get(name) is not None:
            raise ValueError(f"{caller} doesn't go with {name}")
    question = _stater(caller, count)(*arguments, **keywords)
    if not isinstance(question, Question) or question.labelled is None:
        raise TypeError(f"{caller} takes a count of paths, cycles, matchings, packings or covers, but no census or sum")
    return question


def _stater(caller: str, count: object) -> Callable[..., Question[Any] | Plan[Any]]:
    """The function that a public count was written as."""
    if not callable(count) or count not in _STATERS:
        raise TypeError(f"{caller} takes one of halves' counting functions first, not {reprlib.repr(count)}")
    return _STATERS[count]


def _holding(checkpoint: object) -> AbstractContextManager[object]:
    """A count takes its checkpoint at once, since planning may take long."""
    if not isinstance(checkpoint, str | os.PathLike):
        return nullcontext()
    from halves.runtime.locked_file import locking

    return locking(Path(checkpoint).expanduser())


def _planned(stated: Question[Result] | Plan[Result]) -> Plan[Result]:
    return stated.plan() if isinstance(stated, Question) else stated
