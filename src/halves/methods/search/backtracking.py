"""Paths and cycles by backtracking, all lengths in one pass.

Each vertex keeps the weight of the ways to take one last step from it, so the last edge is never visited, nor the
edge that reaches a target or closes a cycle. A walk turns back when its target is too far away or walled in. Cycles are
counted through one vertex at a time, which is then taken out. A class of twins is one vertex, and a step to it counts
once for each member that is still free. A path's first free vertex is tried once for each orbit.

Time: about the number of paths that are one edge shorter (two, with a target). Memory: linear in the graph.
Source: depth-first search, priced by Knuth's estimate of a search tree.
"""

from functools import partial
from typing import NamedTuple, Self

import numpy as np

from halves._native import backtracking
from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import DOUBLE_WORD, Moduli, reduced
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.sampling import Levels, SearchTree, cycle_levels
from halves.methods.slicing import OVERHEAD, in_slots, modular_job, slice_count
from halves.model.network import Network
from halves.model.problems import Cycles, Paths, Sizes
from halves.model.work import Job, Key, SliceGroup
from halves.symmetry import Twins, automorphisms, orbits, twins_of

_BRIEF = 60_000  # nodes; a search that is quicker than so many isn't worth improving on
_LONG = 64  # edges; for longer paths the general bound is slow to find, and loose
_FEW_TWINS = 0.4  # of the search tree; if more than this would remain, the plain loop is quicker
_WEIGHTED_COST, _MASKED_COST = 1.5, 0.55  # the latter where the vertices fit in one word
_SYMMETRY_STEPS, _SYMMETRY_STEPS_PER_EDGE = 10**6, 10**4  # an offer looks for symmetry as if the count took so long
_PREFIXES_PER_SLICE = 1000


class _Search(NamedTuple):
    problem: Paths | Cycles
    twins: Twins | None
    tree: SearchTree
    moduli: Moduli
    levels: Levels

    @classmethod
    def of(cls, problem: Paths | Cycles, twins: Twins | None = None) -> Self:
        network, high = problem.network, problem.sizes.high
        if network.weights is None and twins is None:
            # One step of the loop adds under 2^62, so no run lasts long enough to fill a double word.
            most = DOUBLE_WORD - 1 if high > _LONG else min(bound(problem), DOUBLE_WORD - 1)
        else:
            most = bound(problem)
        tree = SearchTree.of(problem, twins)
        levels = cycle_levels(network, high) if isinstance(problem, Cycles) and twins is None else tree.probe()
        return cls(problem, twins, tree, Moduli.covering(most, network.weights), levels)

    @property
    def set_up(self) -> Work:
        return {"call": 1, "input item": len(self.tree.room) + len(self.tree.outgoing.edges)}

    @property
    def by_level(self) -> Work:
        cost = _WEIGHTED_COST if not self.tree.plain else _MASKED_COST if len(self.tree.room) <= 64 else 1
        return {"search node": cost * self.levels.nodes, "search arc": cost * self.levels.arcs}

    @property
    def work(self) -> Work:
        return costs.total(self.set_up, self.by_level, times=self.moduli.passes)

    @property
    def seconds(self) -> float:
        return float(costs.seconds(self.work))

    @property
    def brief(self) -> bool:
        return costs.affordable("search node", self.seconds) < _BRIEF

    @property
    def memory(self) -> int:
        return 64 * (len(self.tree.room) + self.tree.steps) + 24 * len(self.tree.outgoing.edges)

    def by_orbits(self, seconds: float) -> Self:
        """The search with one first step for each orbit, of those that a count of `seconds` can afford to find."""
        problem = self.problem
        if isinstance(problem, Cycles) or self.brief:
            return self
        generators = automorphisms(problem.network, problem.ends, seconds)
        if not len(generators):
            return self
        leaders = self.twins.classes[orbits(generators)] if self.twins else orbits(generators)
        copies = np.bincount(leaders, minlength=len(self.tree.room)).astype(np.int32)
        tree = self.tree._replace(lead=int(problem.source is not None), copies=copies)
        # An earlier call may have found a larger group.
        is_better = self.tree.lead < 0 or np.count_nonzero(copies) < np.count_nonzero(self.tree.copies)
        return self._replace(tree=tree, levels=tree.probe()) if is_better else self

    def plan(self) -> JobPlan:
        worth_more = costs.affordable("symmetry step", self.seconds) > _SYMMETRY_STEPS
        search = self.by_orbits(self.seconds) if worth_more else self
        parameters = {"twins": self.twins is not None, "copies": search.tree.copies}
        return JobPlan([search._dealing()], self.memory, self.moduli, parameters)

    def _dealing(self) -> SliceGroup:
        """The prefixes of one length are dealt out to the slices, each of which walks the tree down to them."""
        by_level, nodes = costs.seconds(self.by_level), self.levels.nodes
        seconds = float(by_level.sum())
        repeated = costs.seconds(self.set_up) + np.concatenate([[0], np.cumsum(by_level[:-1])])
        parts = np.clip(np.minimum(nodes, OVERHEAD / 2 * seconds / repeated), 1, slice_count(seconds, len(self.moduli)))
        if parts.max(initial=0) < 2:
            return SliceGroup((0,), 1, seconds)
        # The more prefixes a slice gets, the more even the slices are.
        depth = int(np.argmax(parts * np.sqrt(np.minimum(nodes / parts, _PREFIXES_PER_SLICE))))
        return SliceGroup((depth,), int(parts[depth]), seconds)


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    network, sizes = problem.network, problem.sizes
    budget.give_way({"input item": len(network.tails) * sizes.high})
    search = _Search.of(problem)
    if not search.brief:
        twins = _twins_of(network, *problem.ends)
        is_leader = twins.leaders[twins.classes] == np.arange(network.order)
        edges_left = np.count_nonzero(is_leader[network.tails] & is_leader[network.heads]) / max(len(network.tails), 1)
        if edges_left ** (sizes.high / 2) < _FEW_TWINS:
            search = min(search, _Search.of(problem, twins), key=lambda search: search.seconds)
        # Long paths in a large graph leave few rivals, and in a ring symmetry is everything.
        steps: float = max(_SYMMETRY_STEPS, _SYMMETRY_STEPS_PER_EDGE * len(network.tails) * (sizes.high > _LONG))
        steps = min(steps, max(costs.affordable("symmetry step", search.seconds), _SYMMETRY_STEPS))
        search = search.by_orbits(costs.seconds({"symmetry step": steps}))
    deepest = search.tree.steps - 2
    return Offer(
        search.work, search.memory, search.plan, search.levels.reach(deepest - sizes.high + sizes.low, deepest)
    )


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    return modular_job(partial(_count, tree_of(problem, plan), problem.sizes), plan, divisor=problem.senses)


def tree_of(problem: Paths | Cycles, plan: JobPlan) -> SearchTree:
    tree = SearchTree.of(problem, _twins_of(problem.network, *problem.ends) if plan.parameters["twins"] else None)
    copies = plan.parameters["copies"]
    return tree._replace(lead=min(len(problem.ends), 1), copies=copies) if len(copies) else tree


@shared
def _twins_of(network: Network, *ends: int) -> Twins:
    return twins_of(network, ends)


def _count(tree: SearchTree, sizes: Sizes, key: Key, modulus: int, control: Control) -> list[int]:
    outgoing, incoming = reduced(tree.outgoing.weights, modulus), reduced(tree.incoming.weights, modulus)
    depth, part, parts = key
    counts = backtracking.count(tree, outgoing, incoming, depth, part, parts, modulus, control)
    return in_slots(counts, sizes, modulus)
