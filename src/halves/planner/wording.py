"""Plans, and their failures, in words."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from halves.methods.engine import Budget
from halves.methods.engines import ENGINES
from halves.model.network import Network
from halves.model.problems import (
    Covers,
    CycleCensus,
    Cycles,
    DisjointPairs,
    Family,
    Packings,
    PathCensus,
    Paths,
    Problem,
    Sizes,
)
from halves.planner.choice import Choice, Reply, engines_for, reply_of
from halves.runtime.settings import Settings
from halves.runtime.units import size_text, time_text

_MOST_PARTS_SHOWN = 8
AGES = 1e6 * 365.25 * 86400  # beyond which estimates are only lower bounds


def explanation(problems: Sequence[Problem], choices: Sequence[Choice], settings: Settings, matchings: bool) -> str:
    """The question, and every engine's reply for each of the costliest parts."""
    if not choices:
        return "The answer follows from a formula, so no engine is needed."
    described = partial(_described, matchings=matchings)
    lines = [f"Count: {described(problem)}" for problem in problems]
    costliest = sorted(choices, key=lambda choice: -choice.offer.seconds)[:_MOST_PARTS_SHOWN]
    for number, choice in enumerate(choices, 1):
        if choice not in costliest:
            continue
        if len(choices) > 1:
            lines.append(f"Part {number} of {len(choices)}: {described(choice.problem)}")
        elif described(choice.problem) != described(problems[0]):
            lines.append(f"Shrunk to: {described(choice.problem)}")
        lines += _table(choice, settings)
    if hidden := [choice for choice in choices if choice not in costliest]:
        lines.append(f"The other parts: {_cost(hidden)}")
    return "\n".join([*lines, f"Predicted, on one core: {_cost(choices)}"])


def shortage(failed: Sequence[Choice], other: Choice | None, settings: Settings) -> str:
    """Why a count can't be done, after these engines ran out of memory."""
    needs = [
        f"{choice.engine.name} needs about {size_text(choice.offer.memory)}"
        if choice.offer.memory > settings.memory
        else f"{choice.engine.name} needs more than it could get"
        for choice in failed
    ]
    if other:
        needs.append(f"{other.engine.name} would take {duration(other.offer.seconds)}")
    return (
        f"the count doesn't fit in the {size_text(settings.memory)} of memory that it may use: {', and '.join(needs)}"
    )


def duration(seconds: float) -> str:
    """
    >>> [duration(seconds) for seconds in (1e-5, 0.0123, 1.26, 1e4, 1e99)]
    ['under 1 ms', '12 ms', '1.3 s', '2.78 h', 'over a million years']
    """
    if seconds < 1:
        return "under 1 ms" if seconds < 1e-3 else f"{seconds * 1000:.0f} ms"
    if seconds >= AGES:
        return "over a million years"
    if seconds >= AGES / 10_000:
        return f"{seconds / AGES * 1e6:,.0f} years"
    return f"{seconds:.1f} s" if seconds < 10 else time_text(seconds)


def _size(memory: int) -> str:
    return size_text(memory) if memory < 10**15 else "over 1 PB"


def _time(seconds: float, known: bool) -> str:
    return (
        duration(seconds)
        if known or seconds >= AGES
        else "unknown"
        if seconds < 1
        else f"unknown, over {duration(seconds)}"
    )


def _cost(choices: Sequence[Choice]) -> str:
    offers = [choice.offer for choice in choices]
    time = _time(math.fsum(offer.seconds for offer in offers), all(offer.known for offer in offers))
    return f"{time}, {_size(max(offer.memory for offer in offers))}"


def _table(choice: Choice, settings: Settings) -> Iterator[str]:
    budget = Budget.of(settings, max(choice.offer.seconds, 1))
    for engine in dict.fromkeys([*engines_for(choice.problem, ENGINES), choice.engine]):
        reply = choice.replies.get(engine.name) or reply_of(engine, choice.problem, budget)
        text = _reply_text(reply, engine.title, settings)
        yield f"  {'*' if engine == choice.engine else ' '} {engine.name:<25}{text}"


def _reply_text(reply: Reply, title: str, settings: Settings) -> str:
    if isinstance(reply, str):
        return f"refuses: {reply}"
    excess = " (over the memory limit)" if reply.memory > settings.memory else ""
    return f"{_time(reply.seconds, reply.known):>20} {_size(reply.memory):>10}  {title}{excess}"


def _described(problem: Problem, matchings: bool) -> str:
    match problem:
        case Paths(network, sizes, source, target):
            ends = "" if source is None else " with one fixed end" if target is None else " between two vertices"
            return f"paths of {_sizes(sizes)} edges{ends}, in {_graph(network)}"
        case Cycles(network, sizes):
            return f"cycles of {_sizes(sizes)} edges, in {_graph(network)}"
        case Packings(family, sizes) if matchings:
            return f"matchings of {_sizes(sizes)} edges, in {_edges(family)}"
        case Covers(family) if matchings:
            return f"perfect matchings, in {_edges(family)}"
        case Packings(family, sizes):
            return f"packings of {_sizes(sizes)} members, from {_sets(family)}"
        case Covers(family):
            return f"exact covers, from {_sets(family)}"
        case DisjointPairs(left, right):
            return f"disjoint pairs, from {len(left.members):,} and {_sets(right)}"
        case PathCensus(network, longest, per):
            return f"paths of up to {longest:,} edges for each {per}, in {_graph(network)}"
        case CycleCensus(network, longest, per):
            return f"cycles of up to {longest:,} edges for each {per}, in {_graph(network)}"
    return problem.describe()


def _sizes(sizes: Sizes) -> str:
    return f"{sizes.low:,}" if sizes.low == sizes.high else f"{sizes.low:,} to {sizes.high:,}"


def _graph(network: Network) -> str:
    return f"{network.order:,} vertices and {len(network.tails):,} {'arcs' if network.directed else 'edges'}"


def _edges(family: Family) -> str:
    return f"{family.universe:,} vertices and {len(family.members):,} edges"


def _sets(family: Family) -> str:
    return f"{len(family.members):,} sets over {family.universe:,} elements"
