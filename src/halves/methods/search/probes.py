"""What estimates, bounds and samples ask of the sampler of search trees, and how its probes are steered."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves._native import listing
from halves.methods.search.trees import RouteTree, SelectionTree, Tree, by_choice, choices_in
from halves.model.constrained import Constrained
from halves.model.problems import Sizes
from halves.model.rows import Floats, Indices
from halves.runtime.limits import poll

NO_LIMIT = 2**64 - 1

_MOST_LOG_TILT = 200.0
_ROUNDS, _ROUND_ITEMS = (20, 300), 4e6  # of belief propagation, and the items that all rounds should pass over
_SETTLED = 0.01
_MOST_MEASURED = 2000  # vertices
_CORRECTIONS, _TUNING_POPULATION = 5, 60


class Probe(NamedTuple):
    """See cpp/search/sampler.hpp."""

    log_weights: Floats
    signs: Indices
    log_tilts: Floats
    log_levels: Floats = np.empty(0)
    measures_room: bool = False
    population: float = 0
    seed: int = 1
    most_steps: int = NO_LIMIT
    most_found: int = NO_LIMIT
    picks: NDArray[np.uint64] = np.empty(0, np.uint64)
    log_unit: float = math.inf
    known: float = 0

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
        if isinstance(tree, RouteTree):
            # What a route that fills the graph leads to depends most on the room that it has left itself.
            is_filling = len(tree.outgoing) <= min(1.5 * tree.high, _MOST_MEASURED)
            return self._with_tilts(_route_tilts(tree, logs, shares))._replace(measures_room=is_filling)
        tilts, bonus = _member_tilts(tree, logs, shares)
        # Where members overlap much, the bonus that was to steer their number is off. Probes of all sizes correct it.
        free = tree._replace(low=0, high=len(shares))
        for _ in range(_CORRECTIONS if bonus else 0):
            probe = self._with_tilts(tilts)._replace(population=_TUNING_POPULATION / 10)
            totals = probe.after(probe.run(free))._replace(population=_TUNING_POPULATION).run(free).log_positive
            sizes = np.arange(len(totals))
            chances = np.exp(totals + bonus * sizes - np.logaddexp.reduce(totals + bonus * sizes))
            mean = chances @ sizes
            gap, variance = (tree.low if bonus > 0 else tree.high) - mean, chances @ (sizes - mean) ** 2
            if not totals or abs(gap) <= math.sqrt(variance + 1) / 2:
                break
            tilts, bonus = _member_tilts(tree, logs, shares, bonus + float(np.clip(gap / (variance + 1), -1.5, 1.5)))
        return self._with_tilts(tilts)

    def after(self, findings: listing.Findings) -> Self:
        """The probe that knows the weight of the levels better for one of its runs, and so spreads its nodes evenly."""
        known = self.known + (self.population or 1)
        return self._replace(log_levels=np.array(findings.log_levels), known=known, seed=self.seed + 1)

    def run(self, tree: Tree) -> listing.Findings:
        return listing.probe(tree, self)

    def _with_tilts(self, logs: Floats) -> Self:
        return self._replace(log_tilts=np.clip(logs, -_MOST_LOG_TILT, _MOST_LOG_TILT))


def log_totals(findings: listing.Findings, sizes: Sizes) -> Floats:
    """For each entry of an answer, the logarithms of the positive and the negative weight that a probe estimates."""
    totals = np.full((sizes.high + 1, 2), -math.inf)
    for column, logs in enumerate([findings.log_positive, findings.log_negative]):
        totals[: len(logs), column] = logs
    return np.logaddexp.reduce(totals, keepdims=True) if sizes.summed else totals[sizes.low :]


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


def _member_tilts(
    tree: SelectionTree, log_weights: Floats, shares: Floats, fixed_bonus: float | None = None
) -> tuple[Floats, float]:
    """Belief propagation finds what it costs to use each element up, a price for cost, and a bonus for each member."""
    members, count = tree.members, len(tree.members)
    is_exclusive = (tree.most[members.items] == 1) & (tree.colours == 0 if len(tree.colours) else True)
    items, owners = members.items[is_exclusive].astype(np.intp), members.owners[is_exclusive].astype(np.intp)
    spare = np.where(tree.least > 0, 1e-9, 1.0)  # the weight of leaving an element out
    dampings = np.maximum(members.sizes, 2)[owners]  # with less, the elements of a member overshoot together
    messages, bonus, price = np.zeros(len(items)), fixed_bonus or 0.0, 0.0
    for _ in range(int(np.clip(_ROUND_ITEMS / (len(items) + 1), *_ROUNDS))):
        poll()
        tilts = log_weights + bonus - price * shares
        odds = np.clip(tilts + np.bincount(owners, messages, count), -_MOST_LOG_TILT, _MOST_LOG_TILT)
        bids = np.exp(np.minimum(odds[owners] - messages, _MOST_LOG_TILT))
        totals = spare + np.bincount(items, bids, len(spare))
        changes = -np.log(np.maximum(totals[items] - bids, 1e-9 * totals[items])) - messages
        messages += changes / dampings
        chances = (members.sizes > 0) / (1 + np.exp(-odds))
        size, share = chances.sum() + 1e-9, chances @ shares + 1e-9
        wanted = tree.low if bonus > 0 or size < tree.low else tree.high if bonus < 0 or size > tree.high else size
        step = (
            float(np.clip(math.log(max(wanted, 0.1) / size), -1, 1)) if wanted != size and fixed_bonus is None else 0.0
        )
        bonus = 0 if bonus * (bonus + step) < 0 else bonus + step
        price = max(price + float(np.clip(math.log(share), -1, 1)) * size / 2, 0)
        if np.abs(changes).max(initial=0) < _SETTLED and abs(step) * math.sqrt(size) < _SETTLED:
            break
    freedoms = -np.log(totals)
    return np.concatenate([tilts + np.bincount(owners, freedoms[items], count), freedoms]), bonus
