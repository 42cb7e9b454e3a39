"""Paths and cycles by dynamic programming over a tree decomposition.

Within a subtree's edges a solution is a set of fragments. A state says which open vertices they pass through, and how
they pair up those at which they end. It keeps a count for each length at which it can still finish, by a bound on the
shortest tour through its fragments.

Time: the pairs of states that are joined. Memory: the largest table. With w vertices open, it has about 3^w states in
a planar graph and w^(w/2) in others, or polynomially many under a tight limit on length.
Source: Knuth's Simpath, as the frontier-based search of Kawahara, Inoue, Iwashita and Minato, with joins added.
"""

import math
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from halves._native.control import Control
from halves.arithmetic.bounds import bound
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.frontier import driver
from halves.methods.frontier.decomposition import Limit, Model, Space
from halves.methods.frontier.specification import Degrees, Leaves, Route, Specification, limbs_for, windows
from halves.model.network import Network
from halves.model.problems import Cycles, Paths
from halves.model.rows import Indices, Rows, pair_keys, uniques
from halves.model.work import Job
from halves.structure.reach import distances, least_connected

MODEL = Model(once=1.0, often=1.32, forgotten=math.log(2), met=0.35, closing=0.9, state=1.5)
_MOST_WIDTH = 120
_IDLE_LIMIT = 0.8  # of the greatest length: a limit above this rules out hardly any state
_AMPLE_SLACK = 10  # spare length from which a vertex counts in full


class Simpath(NamedTuple):
    """A leaf for each pair of neighbours, and one for each vertex that a path can end at."""

    problem: Paths | Cycles
    leaves: Leaves
    edges: Indices  # of each option, or −1
    limbs: int

    @classmethod
    @shared
    def of(cls, problem: Paths | Cycles) -> Self:
        network = problem.network
        tails, heads = network.tails, network.heads
        pairs, owners = np.unique(pair_keys(np.minimum(tails, heads), np.maximum(tails, heads)), return_inverse=True)
        ends = _ends(problem)
        lone = np.flatnonzero(ends[:, 1:].any(axis=1) | (network.degrees == 0))
        items = np.concatenate([np.column_stack([pairs >> 32, pairs.astype(np.int32)]).ravel(), lone])
        scopes = Rows.of_sizes(np.repeat([2, 1], [len(pairs), len(lone)]), items)
        edges = np.full((len(scopes), 3), -1, np.int32)
        edges[owners, 1 + (network.directed & (tails > heads))] = np.arange(len(tails))
        offered = np.vstack([(edges[: len(pairs)] >= 0) | [True, False, False], ends[lone]])
        edges = edges[offered]
        weights = np.ones(len(edges), np.int64) if network.weights is None else np.append(network.weights, 1)[edges]
        owners, choices = np.nonzero(offered)
        leaves = Leaves.of(scopes, owners, choices, edges >= 0, weights)
        return cls(problem, leaves, edges, limbs_for(bound(problem)))

    def along(self, children: Indices, *, graded: bool = False) -> list[Specification]:
        problem, network, sizes = self.problem, self.problem.network, self.problem.sizes
        cycles = isinstance(problem, Cycles)
        most = network.order - (not cycles)
        spanning = sizes.low == most and not graded
        stride = 2 if (cycles or len(problem.ends) == 2) and _is_bipartite(network) else 1
        wanted = (
            [Degrees(sizes.low, sizes.high, True, stride)] if graded else windows(sizes, 1 + 2 * cycles, most, stride)
        )
        specifications = []
        for degrees in [Degrees()] if spanning else wanted:
            route = Route(network.order, network.directed, cycles, spanning, is_limited(degrees, most))
            specifications.append(Specification(self.leaves, route, degrees, self.limbs, children))
        return specifications

    def space(self, *, graded: bool = False) -> Space:
        problem, specify = self.problem, partial(self.along, graded=graded)
        neighbours, ends = neighbours_of(problem.network), tuple(problem.ends)
        free = 2 - len(ends) if isinstance(problem, Paths) else 0  # such ends multiply the states
        return Space(
            neighbours, MODEL, specify, self.leaves, _MOST_WIDTH, ends, limit_of(problem), moves_per_cost=2.5**free / 5
        )


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    driver.admit(problem.network.order + len(problem.network.tails), budget)
    return driver.offer(Simpath.of(problem).space(), budget)


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    return driver.job(
        Simpath.of(problem).along(plan.parameters["decomposition"]), plan, problem.sizes.summed, np.asarray
    )


def draw(problem: Paths | Cycles, plan: JobPlan, size: int, seed: int, control: Control) -> list[list[int]]:
    """The edges of so many paths or cycles, each drawn in proportion to its weight; or none if there are none."""
    simpath, children = Simpath.of(problem), plan.parameters["decomposition"]
    whole, *too_short = simpath.along(children)
    return driver.draw(
        simpath.along(children, graded=True)[0] if too_short else whole, plan, size, seed, control, simpath.edges
    )


def neighbours_of(network: Network) -> Rows:
    """Whatever the direction."""
    tails, heads = network.tails, network.heads
    pairs = uniques(np.concatenate([pair_keys(tails, heads), pair_keys(heads, tails)]))
    return Rows.of_sizes(np.bincount(pairs >> 32, minlength=network.order), pairs.astype(np.int32))


def is_limited(degrees: Degrees, most: int) -> bool:
    return degrees.graded and degrees.high < _IDLE_LIMIT * most


def limit_of(problem: Paths | Cycles) -> Limit | None:
    """Under a limit on length, a vertex that few paths can afford to visit adds few states."""
    network, high = problem.network, problem.sizes.high
    if high >= _IDLE_LIMIT * (network.order - isinstance(problem, Paths)):
        return None
    slack = np.full(network.order, high + 2.0)
    for arcs, end in zip([network.outgoing, network.incoming], problem.ends, strict=False):
        slack -= distances(arcs, end, high)
    spare = int(slack.max()) - 2 if len(problem.ends) == 2 else high - 3
    return Limit(spare, np.clip(slack / min(_AMPLE_SLACK, high), 0, 1))


def _ends(problem: Paths | Cycles) -> NDArray[np.bool_]:
    """For each vertex, whether it can be no end, the start, and the finish. An undirected path has two starts."""
    ends = np.zeros((problem.network.order, 3), bool)
    ends[:, 0] = True
    if isinstance(problem, Paths):
        roles = [(1, problem.source), (1 + problem.network.directed, problem.target)]
        ends[:, [role for role, end in roles if end is None]] = True
        for role, end in roles:
            if end is not None:
                ends[end] = np.arange(3) == role
    return ends


@shared
def _is_bipartite(network: Network) -> bool:
    """Then and only then does no vertex meet its own copy, in two copies of the graph whose edges cross over."""
    tails, heads, order = network.tails, network.heads, network.order
    labels = least_connected(2 * order, np.append(tails, tails + order), np.append(heads + order, heads))
    return bool((labels[:order] != labels[order:]).all())
