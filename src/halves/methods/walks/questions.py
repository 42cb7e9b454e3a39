"""Each kind of problem as sums of shapes in a graph, and its answer from those sums."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from halves.methods.walks import program
from halves.methods.walks.formulas import AT_FIRST, AT_LAST, Name
from halves.methods.walks.homomorphisms import Problem
from halves.methods.walks.program import Program
from halves.methods.walks.ranked import Ranked
from halves.methods.walks.shapes import FIRST, LAST, Pattern
from halves.model.network import Network
from halves.model.problems import CycleCensus, Cycles, Packings, PathCensus, Paths, Sizes
from halves.model.rows import Integers

_FOLDINGS = (1, 1, 2, 5, 15, 52, 203, 877, 4140, 21147)  # of a walk of so many edges: Bell's numbers
_MULTIGRAPHS = (1, 1, 4, 20, 80, 350, 1500, 6500, 28000)  # about how many are tried on the way to so many edges


class Question(NamedTuple):
    edges: int
    weights: Integers | None
    foldings: float  # that deriving the program goes through
    program: Callable[[], Program]
    graph: Callable[[], Ranked]
    bound: Callable[[Ranked], int]  # on the program's results
    answer: Callable[[Ranked, Integers], Integers]  # from those, with a row for each


def question_of(problem: Problem) -> Question:
    """Takes no time: the program and the graph are made when they are asked for."""
    if isinstance(problem, Packings):
        return _matchings(problem)
    network, closed = problem.network, isinstance(problem, Cycles | CycleCensus)
    if isinstance(problem, Paths | Cycles):
        ends, per, lengths = problem.ends, "", problem.sizes.each
    else:
        ends, per, lengths = [], problem.per, range(3 if closed else 1, problem.longest + 1)
    weighted, marks = network.weights is not None, sum((FIRST, LAST)[: len(ends)])
    inner = range(max(lengths[0] - len(ends), 0), max(lengths[-1] - len(ends), 0) + 1)
    patterns = tuple(Pattern(edges, closed, network.directed, weighted, marks, per) for edges in inner)
    variety = (1 + 3 * network.directed + weighted + len(ends)) * (3 if per else 1)
    return Question(
        len(network.tails),
        network.weights,
        variety * sum(_FOLDINGS[edges - closed] for edges in inner),
        partial(program.of_walks, patterns),
        partial(_without_ends, network, ends) if ends else partial(Ranked.of, network, {}, per == "edge"),
        partial(_most_walks, network.weights, inner[-1] - closed, lengths[-1] - inner[-1] + closed),
        partial(_counts, problem) if isinstance(problem, Paths | Cycles) else partial(_census, problem),
    )


def _most_walks(weights: Integers | None, steps: int, others: int, graph: Ranked) -> int:
    """A bound on the walks of any one length up to `steps`, with so many other edges of any weight."""
    heaviest = _heaviest(weights)
    totals = (Fraction(loads.sum()) * heaviest**length for length, loads in enumerate(graph.loads(steps, heaviest)))
    return int(max(totals) * heaviest**others) + 1


def _without_ends(network: Network, ends: list[int]) -> Ranked:
    """A fixed end leaves the graph, and its arcs become weights on where the rest of the path may start or stop."""
    at_ends: dict[Name, Integers] = {}
    for end, name, sense in zip(ends, (AT_FIRST, AT_LAST), (network, network.reversed()), strict=False):
        at_ends[name] = _arcs_from(sense, end)
        at_ends[name][ends] = 0
    kept = ~(np.isin(network.tails, ends) | np.isin(network.heads, ends))
    weights = None if network.weights is None else network.weights[kept]
    return Ranked.of(replace(network, tails=network.tails[kept], heads=network.heads[kept], weights=weights), at_ends)


def _arcs_from(network: Network, vertex: int) -> Integers:
    """The weight of the arc to each vertex."""
    row = np.zeros(network.order, np.int64 if network.weights is None else network.weights.dtype)
    for tails, heads in [(network.tails, network.heads), (network.heads, network.tails)][: 2 - network.directed]:
        row[heads[tails == vertex]] = 1 if network.weights is None else network.weights[tails == vertex]
    return row


def _counts(problem: Paths | Cycles, _: Ranked, sums: Integers) -> Integers:
    counts, sizes = sums.ravel().tolist(), problem.sizes
    if len(problem.ends) == 2 and sizes.low == 1:
        counts.insert(0, int(_arcs_from(problem.network, problem.ends[0])[problem.ends[1]]))
    starts = sizes.each if isinstance(problem, Cycles) else [1] * len(sizes.each)
    counts = [_divided(count, problem.senses * each) for count, each in zip(counts, starts, strict=False)]
    return _in_slots(counts, sizes)


def _census(problem: PathCensus | CycleCensus, graph: Ranked, sums: Integers) -> Integers:
    counts = sums[:, graph.places if problem.per == "edge" else graph.ranks]
    if problem.per == "vertex" and not problem.network.directed:
        counts //= 2
    too_short = np.zeros((problem.longest + 1 - len(counts), counts.shape[1]), counts.dtype)
    return np.concatenate([too_short, counts]).ravel()


def _matchings(problem: Packings) -> Question:
    family, most = problem.family, problem.sizes.high

    def network() -> Network:
        """A member of one element is an edge to a vertex of its own."""
        starts, items = family.members.starts, family.members.items
        tails, heads = items[starts[:-1]], items[starts[1:] - 1]
        single = np.flatnonzero(tails == heads)
        heads[single] = family.universe + np.arange(len(single))
        return Network(family.universe + len(single), tails, heads, False, family.weights)

    def most_sum(graph: Ranked) -> int:
        """The squares of the matching polynomial's roots are at most 4 times a vertex's load (Heilmann and Lieb)."""
        heaviest = _heaviest(family.weights)
        load = math.ceil(Fraction(graph.loads(1, heaviest)[1].max()) * heaviest)
        return math.factorial(most - 1) * family.universe * int((8 * load) ** most)

    return Question(
        len(family.members),
        family.weights,
        _MULTIGRAPHS[most] * (1 + (family.weights is not None)),
        partial(program.of_matchings, most, family.weights is not None),
        lambda: Ranked.of(network(), {}),
        most_sum,
        partial(_from_logarithm, problem.sizes),
    )


def _from_logarithm(sizes: Sizes, _: Ranked, sums: Integers) -> Integers:
    """Newton's identities."""
    powers = [_divided(sum_, math.factorial(k) * 2 ** (k + 1)) for k, sum_ in enumerate(sums.ravel().tolist())]
    counts = [1]
    for size in range(1, sizes.high + 1):
        counts.append(_divided(sum((-1) ** k * powers[k] * counts[-1 - k] for k in range(size)), size))
    return _in_slots(counts[sizes.low :], sizes)


def _heaviest(weights: Integers | None) -> int:
    return 1 if weights is None else max(int(weights.max(initial=1)), -int(weights.min(initial=0)))


def _in_slots(counts: list[int], sizes: Sizes) -> Integers:
    return np.array([sum(counts)] if sizes.summed else counts, object)


def _divided(multiple: int, divisor: int) -> int:
    if multiple % divisor:
        raise AssertionError(f"a count that must be a multiple of {divisor} is not; this is a fault in halves")
    return multiple // divisor
