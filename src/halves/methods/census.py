"""What the engines that credit one root at a time share: a census's native form, and its cutting into slices.

Every slice returns a whole table, so slices are few and their tables stay machine words. Where one modulus won't do,
a slice fills a table for each, and the primes are so small that the slices' tables add up without wrapping.
"""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.sampling import cycle_levels, path_levels
from halves.methods.slicing import slice_count
from halves.model.census import key_shape
from halves.model.network import Arcs, Network
from halves.model.problems import CycleCensus, PathCensus
from halves.model.rows import Floats, Indices, Integers
from halves.model.work import Job, Key, SliceGroup, Sums
from halves.runtime.limits import poll

_PRIME_BITS = 52
_MOST_SLICES = 2 ** (64 - _PRIME_BITS)
_RESIDUES_AT_ONCE = 2**16


class Question(NamedTuple):
    """A census as the compiled loops take it. The arcs' weights are reduced by the modulus."""

    outgoing: Arcs
    incoming: Arcs
    directed: bool
    cycles: bool
    per: str
    longest: int


# (question, first, step, modulus, table, control): credits what belongs to the vertices first, first + step, ...
Take = Callable[[Question, int, int, int, NDArray[np.uint64], Control], None]


def offer(problem: PathCensus | CycleCensus, budget: Budget, work: Work, memory: int) -> Offer:
    """The offer of an engine that does this work for each modulus, in this memory besides the tables."""
    moduli = moduli_of(problem)
    cells = len(moduli) * math.prod(_shape(problem))
    counting = costs.total(work, times=2 * len(moduli) - 1)  # a prime costs about twice what the word does
    seconds, adding = costs.seconds(counting), costs.seconds({"table cell": cells})
    count = min(slice_count(seconds, repeated=adding), _MOST_SLICES, problem.network.order)
    memory += 8 * cells
    if memory + 2 * 8 * cells > budget.memory:  # adding a slice takes the old sum and the new besides
        count = 1
    plan = JobPlan([SliceGroup((), count, seconds + count * adding)], memory, moduli)
    return Offer(counting | {"table cell": count * cells, "residue": cells * (len(moduli) > 1)}, memory, lambda: plan)


def job(problem: PathCensus | CycleCensus, plan: JobPlan, take: Take, divisor: int) -> Job:
    network = problem.network
    if isinstance(problem, CycleCensus):
        # A cycle is found from its least vertex, which then leaves the graph, so the busiest come first.
        network = network.induced(_busiest_first(network))
    count = partial(_count, take, problem, network, plan.moduli)
    return Job(count, plan.slices, partial(_finish, problem, plan.moduli, divisor))


def moduli_of(problem: PathCensus | CycleCensus) -> Moduli:
    """An engine may credit everything twice."""
    return Moduli.covering(2 * bound(problem), problem.network.weights, wide=False, prime_bits=_PRIME_BITS)


def branching(network: Network) -> float:
    """The mean number of arcs that leave the head of an arc."""
    neighbours = network.outgoing.neighbours
    return max(float(neighbours.sizes[neighbours.items].mean()), 1)


def paths_listed(
    problem: PathCensus | CycleCensus, depth: int, *, backwards: bool = False, busiest: bool = False
) -> tuple[Floats, bool]:
    """About how many of 0 to `depth` edges a search lists, in all or from the `busiest` vertex; and if that's known."""
    network = problem.network
    if busiest or isinstance(problem, PathCensus):
        starts = (int(_busiest_first(network)[0]),) if busiest else None
        deepest, probed = depth, path_levels(network, depth, starts, backwards)
    else:
        deepest, probed = problem.longest - 3, cycle_levels(network, problem.longest)
    nodes, levels = probed.nodes[: depth + 1], np.zeros(depth + 1)
    levels[: len(nodes)] = nodes
    if len(nodes) == deepest + 1:  # a search for plain counts, whose probes these are, stops two levels short
        growth = nodes[-1] / nodes[-2] if len(nodes) > 1 else branching(problem.network) / 2
        levels[len(nodes) :] = nodes[-1] * growth ** np.arange(1, depth + 2 - len(nodes))
    return levels, probed.reach(0, min(deepest, depth))


def _shape(problem: PathCensus | CycleCensus) -> tuple[int, int]:
    network = problem.network
    return problem.longest + 1, math.prod(key_shape(problem.per, network.order, len(network.tails)))


def _busiest_first(network: Network) -> Indices:
    return np.argsort(-network.degrees, kind="stable").astype(np.int32)


def _count(
    take: Take, problem: PathCensus | CycleCensus, network: Network, moduli: Moduli, key: Key, control: Control
) -> Sums:
    shape = len(moduli), *_shape(problem)
    if 8 * math.prod(shape) > control.memory:
        raise MemoryError
    tables, cycles = np.zeros(shape, np.uint64), isinstance(problem, CycleCensus)
    for modulus, table in zip(moduli.each, tables, strict=True):
        both = network.outgoing, network.incoming
        outgoing, incoming = (arcs._replace(weights=reduced(arcs.weights, modulus)) for arcs in both)
        question = Question(outgoing, incoming, network.directed, cycles, problem.per, problem.longest)
        take(question, key[0], key[1], modulus, table, control)
    return tables.ravel()


def _finish(problem: PathCensus | CycleCensus, moduli: Moduli, divisor: int, sums: Sums) -> Integers:
    tables = sums.reshape(len(moduli), -1)
    if len(tables) == 1:
        counts = moduli.recover(sums, divisor)
    else:
        counts = np.zeros(tables.shape[1], object)
        filled = np.flatnonzero(tables.any(axis=0))  # most pairs of a large graph are far apart
        for chunk in np.array_split(filled, 1 + len(filled) * len(tables) // _RESIDUES_AT_ONCE):
            poll()
            lifts = (moduli.lift(index, table[chunk]) for index, table in enumerate(tables))
            counts[chunk] = moduli.recover(reduce(np.add, lifts), divisor)
    if isinstance(problem, CycleCensus) and problem.per == "vertex":
        return counts.reshape(_shape(problem))[:, np.argsort(_busiest_first(problem.network))].ravel()
    return counts
