"""Paths, cycles, censuses and selections under any constraints, by listing them.

It is the only engine for chordless routes, and wins where the constraints leave little: a tight bound on cost, or many
colours. The nodes of one depth are dealt out to the slices.

Time: the nodes of the search tree. Memory: linear in the input, and the answer.
Source: depth-first search, and Knuth's Algorithm M.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from halves._native import listing
from halves._native.control import Control
from halves.arithmetic.moduli import WORD, Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.search.trees import Tree, by_choice, items_in, tree_of
from halves.methods.slicing import modular_job, slice_count
from halves.model.constrained import Constrained
from halves.model.rows import Floats
from halves.model.work import Job, Key, SliceGroup

_POPULATION = 64
_PROBE_STEPS, _PROBE_STEPS_PER_ITEM = 10**6, 100
_NODES_PER_SLICE = 30


def offer(problem: Constrained, _budget: Budget) -> Offer:
    tree = tree_of(problem)
    steps, nodes, known = measured(tree)
    # No run lasts long enough to list 2^64 structures.
    weights = [] if problem.weights is None else sorted(np.maximum(np.abs(problem.weights), 1).tolist())
    heaviest = int(np.prod(weights[::-1][: problem.sizes.high], dtype=object))
    moduli = Moduli.covering((WORD - 1) * heaviest, problem.weights, wide=False)
    cells = problem.sizes.width * problem.keys
    set_up, work = {"call": 1, "input item": 4 * items_in(tree), "table cell": cells}, {"listing step": steps.sum()}
    seconds, memory = costs.seconds(work), 64 * items_in(tree) + 24 * cells
    parts = slice_count(seconds, len(moduli), costs.seconds(set_up))
    depth = next((depth for depth, count in enumerate(nodes) if count >= _NODES_PER_SLICE * parts), np.argmax(nodes))
    plan = partial(JobPlan, [SliceGroup((int(depth),), parts if depth else 1, seconds)], memory, moduli)
    return Offer(costs.total(set_up, work, times=len(moduli)), memory, plan, known)


def job(problem: Constrained, plan: JobPlan) -> Job:
    return modular_job(partial(count, problem, tree_of(problem)), plan)


def measured(tree: Tree) -> tuple[Floats, Floats, bool]:
    """About how many steps and nodes each depth of the tree has, and whether the probes got through it."""
    nodes, steps, known = listing.survey(tree, _PROBE_STEPS + _PROBE_STEPS_PER_ITEM * items_in(tree), _POPULATION)
    return np.minimum(steps, costs.ENDLESS), nodes, known


def count(problem: Constrained, tree: Tree, key: Key, modulus: int, control: Control) -> NDArray[np.uint64]:
    depth, part, parts = key
    weights = reduced(None if problem.weights is None else by_choice(tree, problem.weights, 1), modulus)
    return listing.count(tree, weights, depth, part, parts, problem.sizes.width, problem.keys, modulus, control)
