"""Paths block by block, for trees, cacti and chains of small blocks.

A path crosses each block at most once. From the leaves up, each vertex gets two polynomials in the length: for the
paths that come up to it, and for those that go down from it. Backtracking stays within one block, and multiplies the
polynomials at the two ends of each path that it finds.

Time: the paths within blocks, plus about the blocks times the length; for one length in a tree, near linear.
Memory: linear in the graph, plus a few polynomials.
Source: dynamic programming over the block–cut tree.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from halves._native import backtracking
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import WORD, Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.sampling import SearchTree
from halves.methods.slicing import in_slots, modular_job
from halves.model.errors import MethodError
from halves.model.problems import Paths, Sizes
from halves.model.rows import Longs
from halves.model.work import Job, Key, SliceGroup
from halves.structure.blocks import Blocks, blocks_of

_SMALL_RANK = 20  # a block with more independent cycles than this, and most of the graph's, leaves nothing to gain
_LONG = 64  # edges; for longer paths the general bound is slow to find, and loose

_blocks_of = shared(blocks_of)


def offer(problem: Paths, budget: Budget) -> Offer:
    budget.give_way({"block vertex": problem.network.order})
    blocks, sizes = _blocks_of(problem.network, problem.source), problem.sizes
    if len(blocks) < 2 or blocks.ranks.max() > max(_SMALL_RANK, 0.6 * blocks.ranks.sum()):
        raise MethodError("the graph is mostly one block")
    heights, longest = blocks.heaviest_chains(blocks.spans)
    # For a total over all lengths, each polynomial is a single number.
    low, high = (0, 0) if sizes.summed and sizes.low == 1 and sizes.high >= longest else (sizes.low, sizes.high)
    terms = np.minimum(heights, high) + 1
    paths, known = _paths_in_blocks(problem, blocks)
    products = _products(problem, blocks, terms, high - low + 1)
    work = {"block vertex": problem.network.order, "block path": paths, "polynomial term": products}
    memory = 200 * problem.network.order + 32 * int((terms * blocks.spans).max())
    moduli = Moduli.covering(_bound(problem, blocks, min(longest, sizes.high)), problem.network.weights)
    plan = JobPlan([SliceGroup((low, high), 1, costs.seconds(work))], memory, moduli)
    return Offer(costs.total(work, times=moduli.passes), memory, lambda: plan, known, most_cores=1)


def job(problem: Paths, plan: JobPlan) -> Job:
    blocks = _blocks_of(problem.network, problem.source)
    return modular_job(partial(_count, problem, blocks), plan, divisor=problem.senses)


def _bound(problem: Paths, blocks: Blocks, longest: int) -> int:
    """Two vertices are joined by at most 2^rank paths, summing the ranks of the blocks between them."""
    network = problem.network
    heaviest = 1 if network.weights is None else max(int(np.abs(network.weights).max()), 1)
    by_ranks: int = network.order**2 * heaviest**longest << blocks.heaviest_chains(blocks.ranks)[1]
    return (
        by_ranks
        if by_ranks < WORD or longest > _LONG
        else min(by_ranks, bound(replace(problem, sizes=Sizes(1, longest))))
    )


def _paths_in_blocks(problem: Paths, blocks: Blocks) -> tuple[float, bool]:
    """About how many there are, and whether the probes saw enough of them to tell."""
    if not blocks.ranks.any():
        return 0, True
    longest = min(problem.sizes.high, int(blocks.spans.max()))
    tree = SearchTree.of(Paths(blocks.apart, Sizes(1, longest + 2)))
    levels = tree._replace(starts=tree.starts[0 if problem.source is None else problem.network.order :]).probe()
    return float(levels.nodes.sum()), levels.reach(0, longest)


def _products(problem: Paths, blocks: Blocks, terms: Longs, width: int) -> float:
    """About how many terms are multiplied, if the polynomials that each block hands up have this many."""
    order, spans = problem.network.order, blocks.spans.astype(float)
    tallest = np.zeros(order, np.int64)
    np.maximum.at(tallest, blocks.tops, terms)
    in_members = np.bincount(blocks.homes, tallest)[: len(blocks)]
    is_copied = (spans > 1) | (problem.network.weights is not None)
    from_each_start = is_copied * in_members * np.minimum(spans, terms)
    if problem.source is not None:
        return float(from_each_start.sum())
    # Where branches meet, each but the tallest is multiplied by what is there.
    side_branches = np.bincount(blocks.tops, terms, order) - tallest + 1
    return float(from_each_start @ spans) + 2 * float(side_branches @ np.minimum(tallest, width))


def _count(problem: Paths, blocks: Blocks, key: Key, modulus: int, control: Control) -> list[int]:
    arcs, wanted = blocks.apart.outgoing, (problem.source, problem.target, key[0], key[1])
    weights = reduced(arcs.weights, modulus)
    counts = backtracking.count_by_blocks(
        arcs.neighbours, blocks.members, blocks.tops, weights, wanted, modulus, control
    )
    return in_slots(counts, problem.sizes, modulus)
