"""A census from Simpath's tables, run backwards.

The count is linear in the weight of each edge and of each end of a path, so its derivative by one of these counts the
solutions that have it. One pass from the root to the leaves gives all derivatives. A census per pair takes a pass for
each source.

Time: a few times that of the count by length. Memory: the first table of each phase.
Source: reverse-mode differentiation, or the inside–outside algorithm.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from halves._native import frontier
from halves._native.control import Control
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier import driver
from halves.methods.frontier.simpath import Simpath
from halves.methods.frontier.specification import unpacked
from halves.model.census import key_shape
from halves.model.problems import CycleCensus, Cycles, PathCensus, Paths, Sizes
from halves.model.rows import Indices
from halves.model.work import Job, Key, SliceGroup, Sums

_PASSES = 6
_CELL_BYTES = 150  # a Python integer, in the few tables that are alive at once
_MOST_GROUPS = 16  # of sources


def offer(problem: PathCensus | CycleCensus, budget: Budget) -> Offer:
    network, sources = problem.network, _sources(problem)
    driver.admit(network.order + len(network.tails), budget)
    keys = int(np.prod(key_shape(problem.per, network.order, len(network.tails))))
    credits = problem.longest * 2 * (network.order + len(network.tails))
    residues = {"residue": credits * len(sources) + problem.longest * keys}
    budget.give_way(residues)
    held = _CELL_BYTES * (credits + problem.longest * keys)
    space = _simpath(problem, sources[len(sources) // 2]).space(graded=True)
    inner = budget._replace(memory=max(budget.memory - held, 0), apart=budget.apart and len(sources) == 1)
    offered = driver.offer(space, inner, passes=_PASSES * len(sources), kept=True)

    def plan() -> JobPlan:
        made, count = offered.plan(), min(len(sources), _MOST_GROUPS)
        ((_, parts, seconds),) = made.groups
        groups = [SliceGroup((first, count), parts, seconds / count) for first in range(count)]
        return replace(made, groups=groups, memory=made.memory + held)

    return offered._replace(work=costs.total(offered.work, residues), memory=offered.memory + held, plan=plan)


def job(problem: PathCensus | CycleCensus, plan: JobPlan) -> Job:
    count = partial(_count, problem, *(plan.parameters[name] for name in ("decomposition", "cuts", "uses")))
    return Job(count, plan.slices, partial(driver.divided, 2 if problem.per == "vertex" else 1), threaded=True)


def _sources(problem: PathCensus | CycleCensus) -> list[int | None]:
    return list(range(problem.network.order)) if problem.per == "pair" else [None]


def _simpath(problem: PathCensus | CycleCensus, source: int | None) -> Simpath:
    if isinstance(problem, CycleCensus):
        return Simpath.of(Cycles(problem.network, Sizes(3, problem.longest)))
    return Simpath.of(Paths(problem.network, Sizes(1, problem.longest), source))


def _count(
    problem: PathCensus | CycleCensus, children: Indices, cuts: Indices, uses: int, key: Key, control: Control
) -> Sums:
    network, (first, step, part, parts) = problem.network, key
    table = np.zeros((*key_shape(problem.per, network.order, len(network.tails)), problem.longest + 1), object)
    for source in _sources(problem)[first::step]:
        simpath = _simpath(problem, source)
        leaves, edges, low = simpath.leaves, simpath.edges, simpath.problem.sizes.low
        credits = driver.in_slice(partial(_credits, simpath, children, control), cuts, uses, part, parts)
        by_edge, ends = credits[edges >= 0], (edges < 0) & (leaves.choices > 0)
        edges = edges[edges >= 0]
        vertices = np.repeat(leaves.scopes.items[leaves.scopes.starts[:-1]], np.diff(leaves.starts))
        if problem.per == "edge":
            table[edges, low:] = by_edge
        elif problem.per == "start":
            table[vertices[ends & (leaves.choices == 1)], low:] = credits[ends & (leaves.choices == 1)]
        elif problem.per == "pair":
            table[source, vertices[ends & (vertices != source)], low:] = credits[ends & (vertices != source)]
        else:  # each vertex of a solution has two edges, or an edge and an end
            by_edge = by_edge if network.weights is None else by_edge * network.weights[edges, None].astype(object)
            np.add.at(table[:, low:], network.tails[edges], by_edge)
            np.add.at(table[:, low:], network.heads[edges], by_edge)
            np.add.at(table[:, low:], vertices[ends], credits[ends])
    return np.moveaxis(table, -1, 0).ravel()


def _credits(simpath: Simpath, children: Indices, control: Control, conditions: Indices) -> Sums:
    """For each option and length, the weight of the solutions that take it, without its own."""
    (specification,) = simpath.along(children, graded=True)
    totals = frontier.census(specification, conditions, driver.BUCKET_BYTES, control)
    return unpacked(totals, simpath.limbs).reshape(len(simpath.edges), -1)
