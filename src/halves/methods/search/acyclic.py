"""Paths in a directed graph with no cycles.

No walk can come back, so every walk is a path, and all those of one length that end at one vertex go on together.

Time: the arcs times the length. Memory: linear in the graph.
Source: the textbook dynamic programme over a topological order.
"""

from dataclasses import replace
from functools import partial

from halves._native import backtracking
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.slicing import in_slots, modular_job
from halves.model.errors import MethodError
from halves.model.problems import Paths, Sizes
from halves.model.work import Job, Key, SliceGroup
from halves.structure.reach import strong_components


def offer(problem: Paths, budget: Budget) -> Offer:
    network = problem.network
    if not network.directed:
        raise MethodError("the graph is not directed")
    labels, longest = strong_components(network)
    if labels.max() + 1 < network.order:
        raise MethodError("the graph has a cycle")
    steps = min(longest, problem.sizes.high)
    moduli = Moduli.covering(bound(replace(problem, sizes=Sizes(1, steps))), network.weights)
    work, memory = {"acyclic arc": network.order + len(network.tails) * steps}, 128 * network.order
    plan = JobPlan([SliceGroup((), 1, costs.seconds(work))], memory, moduli)
    return Offer(costs.total(work, times=moduli.passes), memory, lambda: plan, most_cores=1)


def job(problem: Paths, plan: JobPlan) -> Job:
    return modular_job(partial(_count, problem), plan)


def _count(problem: Paths, _key: Key, modulus: int, control: Control) -> list[int]:
    arcs, sizes = problem.network.outgoing, problem.sizes
    wanted = problem.source, problem.target, sizes.low, sizes.high
    counts = backtracking.count_acyclic(arcs.neighbours, reduced(arcs.weights, modulus), wanted, modulus, control)
    return in_slots(counts, sizes, modulus)
