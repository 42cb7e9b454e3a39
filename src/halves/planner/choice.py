"""The one rule that chooses an engine: the quickest that fits in memory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from halves.methods import costs
from halves.methods.engine import Budget, Engine, JobPlan, Offer
from halves.methods.engines import ASKING
from halves.model.errors import MemoryLimitError, MethodError
from halves.model.problems import Problem, Sizes
from halves.runtime.limits import poll

# Estimates of memory are rough, and an engine that runs out gives way to the next. So one that is predicted to need up
# to this many times the limit is still tried, if it is quicker than any that fits by that factor times this gain.
_NEAR_FIT, _NEAR_FIT_GAIN = 16, 100
_UNKNOWN_COST = 30  # times its lower bound
_MOST_LENGTHS = 1000
_SHORT_RANGE, _NEGLIGIBLE = 24, 1 / 8
_FAR_BEHIND = 1000  # times a rival; a closer estimate would interest no one
_HOPELESS_SECONDS = 1e14
_ASKING_SHARE = 0.5  # of the best prediction so far

Reply = Offer | str  # or the reason for refusing


@dataclass(frozen=True, eq=False)
class Choice:
    """The engine for a problem, and the replies of all that were asked."""

    problem: Problem
    engine: Engine
    offer: Offer
    replies: dict[str, Reply]
    final: bool = False  # no other engine takes over, however long it runs

    @classmethod
    def among(cls, engines: Sequence[Engine], problem: Problem, budget: Budget) -> Self:
        """Asks first those whose estimates are quickest, and stops when asking would cost much of what it could save.

        If no offer fits in memory, takes the one that comes nearest. Raises MethodError if all engines refuse.
        """
        replies: dict[str, Reply] = {}
        offers: dict[Engine, Offer] = {}
        asking = {engine: _asking_seconds(engine.method, problem) for engine in engines_for(problem, engines)}
        spent, method = 0.0, None
        for engine in sorted(asking, key=asking.__getitem__):
            if engine.method != method:
                spent, method = spent + asking[engine], engine.method
                if replies and spent > _ASKING_SHARE * budget.rival_seconds:
                    break
            replies[engine.name] = offer = reply_of(engine, problem, budget)
            if not isinstance(offer, str):
                offers[engine] = offer
                if offer.memory <= budget.memory:
                    budget = budget._replace(rival_seconds=min(budget.rival_seconds, feared_seconds(offer, budget)))
        if not offers:
            raise MethodError(_refusals(engines, replies))
        best = min(offers, key=lambda engine: _rank(offers[engine], budget))
        return cls(problem, best, offers[best], replies)

    @property
    def by_size(self) -> bool:
        return _goes_by_size(self.engine, self.problem)


def engines_for(problem: Problem, engines: Sequence[Engine]) -> list[Engine]:
    return [engine for engine in engines if type(problem) in engine.kinds]


def reply_of(engine: Engine, problem: Problem, budget: Budget) -> Reply:
    poll()
    if engine.rounds and not budget.rounds:
        return "it is for float weights, none negative, without constraints"
    try:
        return (_offer_by_size if _goes_by_size(engine, problem) else Engine.offer)(engine, problem, budget)
    except MethodError as refusal:
        return str(refusal)
    except (MemoryError, MemoryLimitError):
        return "its estimate doesn't fit in memory"


def feared_seconds(offer: Offer, budget: Budget) -> float:
    """The time that an offer is judged by. Cores that it leaves idle count as if they worked."""
    return offer.seconds * (1 if offer.known else _UNKNOWN_COST) * max(budget.cores / offer.most_cores, 1)


def at_size(problem: Any, size: int) -> Problem:
    smaller: Problem = replace(problem, sizes=Sizes(size, size))
    return smaller


def _rank(offer: Offer, budget: Budget) -> tuple[int, float]:
    memory = budget.memory
    handicap = 1 if offer.memory <= memory else _NEAR_FIT_GAIN * min(offer.memory, _NEAR_FIT * memory) / max(memory, 1)
    return max(offer.memory, _NEAR_FIT * memory), feared_seconds(offer, budget) * handicap


def _goes_by_size(engine: Engine, problem: Problem) -> bool:
    sizes: Sizes | None = getattr(problem, "sizes", None)
    return engine.one_size and sizes is not None and sizes.low < sizes.high


def _offer_by_size(engine: Engine, problem: Any, budget: Budget) -> Offer:
    """The sum of the offers for each size, from some of the sizes. Each is planned when its turn comes."""
    offers: list[Offer] = []
    work = costs.total({"plan": len(problem.sizes.each)})
    for size, times in _spaced(problem.sizes):
        poll()
        try:
            offers.append(engine.offer(at_size(problem, size), budget))
        except MethodError:
            if not offers:
                raise
            break  # another engine of the method will take the small sizes
        work = costs.total(work, costs.total(offers[-1].work, times=times))
        seconds, latest = costs.seconds(work), sum(offer.seconds for offer in offers[-2:])  # both parities
        # In a long range, the largest sizes may be quick only because nothing is so large.
        fades = len(problem.sizes.each) <= _SHORT_RANGE and latest < _NEGLIGIBLE * max(each.seconds for each in offers)
        if fades or seconds > min(_FAR_BEHIND * budget.rival_seconds, _HOPELESS_SECONDS):
            break
    memory, known = max(offer.memory for offer in offers), all(offer.known for offer in offers)
    return Offer(work, memory, lambda: JobPlan([], memory), known, offers[0].most_cores)


def _spaced(sizes: Sizes) -> Iterator[tuple[int, int]]:
    """From the largest down, ever further apart, each with the number of sizes that it stands for."""
    size = sizes.high
    while size >= sizes.low:
        stride = min(max(sizes.high - size - 1, 1), math.ceil(len(sizes.each) / 8), size - sizes.low + 1)
        yield size, stride
        size -= stride


def _asking_seconds(method: str, problem: Any) -> float:
    lengths = min(problem.sizes.high, _MOST_LENGTHS) if hasattr(problem, "network") and hasattr(problem, "sizes") else 0
    plans, passes = ASKING[method]
    return float(costs.seconds({"plan": plans + lengths / 25, "input item": passes * _items(problem)}))


def _items(problem: Any) -> int:
    if network := getattr(problem, "network", None):
        return int(network.order + len(network.tails))
    return len(problem.family.members.items) if hasattr(problem, "family") else 0


def _refusals(engines: Sequence[Engine], replies: dict[str, Reply]) -> str:
    if not replies:
        name = engines[0].method if len(engines) > 1 else engines[0].name if engines else "auto"
        return f"the method {name!r} can't do this count: it does not count this kind of thing"
    return "; ".join(f"the engine {name!r} can't do this count: {reason}" for name, reason in replies.items())
