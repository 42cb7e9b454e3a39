"""The warnings about a long count, since a slow run is easily taken for a hang."""

import inspect
import time
import warnings
from collections.abc import Sequence
from dataclasses import replace

from halves.methods.engine import Budget, Engine
from halves.model.problems import CycleCensus, Cycles, DisjointPairs, Packings, PathCensus, Paths, Problem, Sizes
from halves.planner.choice import Choice, engines_for, feared_seconds, reply_of
from halves.planner.shrink import shrunk
from halves.planner.wording import AGES, duration
from halves.runtime.settings import Settings

_QUICK_SECONDS = 10
_PATIENCE_SECONDS = 2  # for finding a quick size. This is only advice, so it may look at the clock.


def warn_of_long_count(
    problems: Sequence[Problem], seconds: float, known: bool, engines: Sequence[Engine], settings: Settings
) -> None:
    roughly = "" if known or seconds / settings.cores >= AGES else "at least "
    message = f"this count looks like taking {roughly}{_on_all(seconds, settings)}"
    if len(problems) == 1 and (size := _largest_quick_size(problems[0], engines, settings)):
        message += f"; sizes up to k = {size} would take seconds"
    if not any(isinstance(problem, DisjointPairs) or getattr(problem, "per", None) for problem in problems):
        message += "; --estimate, or halves.estimate, gives an estimate in seconds"
    warnings.warn(message, RuntimeWarning, stacklevel=_frames_to_caller())


def warn_of_overrun(choice: Choice, seconds_left: float, better: Choice | None, settings: Settings) -> None:
    message = f"{choice.engine.name} is slower than predicted, and looks like taking {_on_all(seconds_left, settings)}"
    if better:
        message += f"; changing to {better.engine.name}, at {_on_all(better.offer.seconds, settings)}"
    warnings.warn(message, RuntimeWarning, stacklevel=_frames_to_caller())


def _on_all(seconds: float, settings: Settings) -> str:
    threads = f"{settings.cores} threads" if settings.cores > 1 else "one thread"
    return f"{duration(seconds / settings.cores)} on {threads}"


def _largest_quick_size(problem: Problem, engines: Sequence[Engine], settings: Settings) -> int | None:
    """Doubles the size and then bisects, so that most estimates are of small counts, which are the quickest to make."""
    if not isinstance(problem, Paths | Cycles | Packings | PathCensus | CycleCensus):
        return None
    least = 3 if isinstance(problem, Cycles | CycleCensus) else 1
    quick, slow = least - 1, problem.longest if isinstance(problem, PathCensus | CycleCensus) else problem.sizes.high
    deadline = min(time.monotonic() + _PATIENCE_SECONDS, settings.deadline)
    while quick + 1 < slow and time.monotonic() < deadline:
        size = min(2 * quick + 1, (quick + slow) // 2)
        if isinstance(problem, PathCensus | CycleCensus):
            smaller: Problem = replace(problem, longest=size)
        else:
            smaller = replace(problem, sizes=Sizes(least, size, problem.sizes.summed and least < size))
        if all(_is_quick(part, engines, settings) for part in shrunk(smaller).parts):
            quick = size
        else:
            slow = size
    return quick if quick >= least else None


def _is_quick(part: Problem, engines: Sequence[Engine], settings: Settings) -> bool:
    budget = Budget.of(settings, _QUICK_SECONDS * settings.cores)
    replies = (reply_of(engine, part, budget) for engine in engines_for(part, engines))
    offers = (offer for offer in replies if not isinstance(offer, str))
    return any(
        feared_seconds(offer, budget) <= budget.rival_seconds and offer.memory <= budget.memory for offer in offers
    )


def _frames_to_caller() -> int:
    """The stack level of the first frame outside this package, for a warning issued by the function that asks."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__name__", "").startswith("halves."):
        frame, level = frame.f_back, level + 1
    return level
