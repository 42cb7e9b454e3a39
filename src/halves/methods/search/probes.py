"""The sampler of constrained search trees. It prices the listing, and gives estimates, bounds and samples.

A probe walks the tree itself, but only about `population` nodes of each level. See cpp/listing/walk.cpp.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves._native import listing
from halves.methods.search.trees import RouteTree, SelectionTree, Tree, by_choice, choices_in
from halves.model.constrained import Constrained
from halves.model.rows import Floats, Indices
from halves.runtime.limits import poll
from halves.runtime.watching import watched

NO_LIMIT = 2**64 - 1

_MOST_LOG_TILT = 200.0
_MEMORY = 2**30  # a walk keeps only the siblings of one branch
_ROUNDS, _ROUND_ITEMS = (20, 300), 4e6  # of belief propagation, and the items that all rounds should pass over
_SETTLED = 0.01


class Probe(NamedTuple):
    """See cpp/listing/walk.hpp."""

    log_weights: Floats
    signs: Indices
    log_tilts: Floats
    log_levels: Floats = np.empty(0)
    population: float = 0
    seed: int = 0
    most_steps: int = NO_LIMIT
    most_found: int = NO_LIMIT
    picks: NDArray[np.uint64] = np.empty(0, np.uint64)
    log_unit: float = math.inf

    @classmethod
    def unweighted(cls, tree: Tree) -> Self:
        return cls(np.zeros(choices_in(tree)), np.ones(choices_in(tree), np.int32), np.zeros(choices_in(tree)))

    @classmethod
    def weighted(cls, problem: Constrained, tree: Tree, denominator: int) -> Self:
        if problem.weights is None:
            return cls.unweighted(tree)
        logs = np.array([math.log(abs(weight) or 1) for weight in problem.weights.tolist()]) - math.log(denominator)
        signs = by_choice(tree, np.where(problem.weights < 0, -1, 1).astype(np.int32), 1)
        return cls(by_choice(tree, logs, 0), signs, np.zeros(len(signs)))

    def tilted(self, problem: Constrained, tree: Tree) -> Self:
        """The probe that favours the choices which the weight is likely to lie behind."""
        shares = np.zeros(len(problem.usable))  # of the budget
        if problem.costs is not None:
            shares += [min(cost, problem.max_cost + 1) / max(problem.max_cost, 1) for cost in problem.costs.tolist()]
        logs = self.log_weights[: len(shares)]
        tilts = _route_tilts(tree, logs, shares) if isinstance(tree, RouteTree) else _member_tilts(tree, logs, shares)
        return self._replace(log_tilts=np.clip(tilts, -_MOST_LOG_TILT, _MOST_LOG_TILT))

    def after(self, findings: listing.Findings) -> Self:
        """The probe that knows the weight of the levels from an earlier one, and so spreads its nodes evenly."""
        levels = np.r_[findings.log_levels, self.log_levels[len(findings.log_levels) :]]
        return self._replace(log_levels=levels, seed=self.seed + 1)

    def run(self, tree: Tree) -> listing.Findings:
        return watched([lambda control: listing.probe(tree, self, control)], _MEMORY)[0]


def _route_tilts(tree: RouteTree, log_weights: Floats, shares: Floats) -> Floats:
    """Dear edges are marked down until the shortest route can afford the mean, and those at required vertices up."""
    tilts, usable = log_weights - log_weights.max(initial=-math.inf), tree.outgoing.items
    for _ in range(_ROUNDS[1] if len(usable) else 0):
        chances = np.exp(tilts[usable] - tilts[usable].max())
        if tree.low * (chances @ shares[usable]) <= chances.sum():
            break
        tilts -= shares * tree.low / 20
    rarity = math.log(max(len(tree.outgoing) / max(tree.high, 1), 1))
    for rows in tree.outgoing, tree.incoming:
        np.add.at(tilts, rows.take(tree.required).items, rarity / (4 if tree.outgoing is tree.incoming else 2))
    tilts[tree.edge_marks >= 0] += math.log(len(usable) / max(len(tree.outgoing), 1) + 1)
    return by_choice(tree, tilts, 0)


def _member_tilts(tree: SelectionTree, log_weights: Floats, shares: Floats) -> Floats:
    """Belief propagation finds what it costs to use each element up, and the prices that steer size and cost."""
    members, count = tree.members, len(tree.members)
    is_exclusive = (tree.most[members.items] == 1) & (tree.colours == 0 if len(tree.colours) else True)
    items, owners = members.items[is_exclusive].astype(np.intp), members.owners[is_exclusive].astype(np.intp)
    spare = np.where(tree.least > 0, 1e-9, 1.0)  # the weight of leaving an element out
    messages, bonus, price = np.zeros(len(items)), 0.0, 0.0
    for _ in range(int(np.clip(_ROUND_ITEMS / (len(items) + 1), *_ROUNDS))):
        poll()
        tilts = log_weights + bonus - price * shares
        odds = np.clip(tilts + np.bincount(owners, messages, count), -_MOST_LOG_TILT, _MOST_LOG_TILT)
        bids = np.exp(np.minimum(odds[owners] - messages, _MOST_LOG_TILT))
        totals = spare + np.bincount(items, bids, len(spare))
        changes = -np.log(np.maximum(totals[items] - bids, 1e-9 * totals[items])) - messages
        messages += changes / 2
        chances = (members.sizes > 0) / (1 + np.exp(-odds))
        size, share = chances.sum() + 1e-9, chances @ shares + 1e-9
        wanted = tree.low if bonus > 0 or size < tree.low else tree.high if bonus < 0 or size > tree.high else size
        step = float(np.clip(math.log(max(wanted, 0.1) / size), -1, 1)) if wanted != size else 0.0
        bonus = 0 if bonus * (bonus + step) < 0 else bonus + step
        price = max(price + float(np.clip(math.log(share), -1, 1)) * size / 2, 0)
        if np.abs(changes).max(initial=0) < _SETTLED and abs(step) * math.sqrt(size) < _SETTLED:
            break
    freedoms = -np.log(totals)
    return np.concatenate([tilts + np.bincount(owners, freedoms[items], count), freedoms])
