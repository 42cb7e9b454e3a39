"""Perfect matchings of a planar graph, as a Pfaffian.

Orient the edges so that all faces but one have an odd number that run clockwise, and let A[u][v] = −A[v][u] be the
weight of an edge from u to v. Then all perfect matchings have the same sign in Pf(A). A slice finds it for one prime.

Time: about n^1.5 for each prime, of which there are about n / 120 without weights. Memory: about n log n.
Source: Kasteleyn, and Temperley and Fisher. NetworkX finds the embedding.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from halves._native import perfect
from halves._native.control import Control
from halves.arithmetic.moduli import Moduli, reduced
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.perfect.pairs import absolute_sums, graph_of
from halves.methods.slicing import modular_job
from halves.model.errors import MethodError
from halves.model.network import Network
from halves.model.problems import Covers, Packings
from halves.model.rows import Integers, Longs, Rows
from halves.model.work import Job, Key, SliceGroup
from halves.runtime.limits import poll

_IMPORT_EDGES = 2000  # importing NetworkX takes as long as embedding so many
_POLLING_STRIDE = 61


class _PollingVertex(int):
    """NetworkX's loops know nothing of our limits, but all of them look vertices up."""

    def __hash__(self) -> int:
        poll()
        return int(self)


def offer(problem: Packings | Covers, budget: Budget) -> Offer:
    graph = graph_of(problem)
    edges = len(graph.tails)
    embedding = {"embedded edge": edges + _IMPORT_EDGES}
    if edges > max(3 * graph.order - 6, 1):
        raise MethodError("the graph is not planar")
    budget.give_way(embedding)
    signs = _kasteleyn_signs(graph)
    # Pf(A)² is the determinant, for which Hadamard has a bound.
    moduli = Moduli.of_primes(sum(map(math.log2, absolute_sums(graph, 2))) / 4, signed=True)
    work = {"call": 1, "pfaffian step": edges * math.sqrt(graph.order) * (1 + _has_negatives(graph))}
    memory = 64 * edges * graph.order.bit_length()
    plan = partial(JobPlan, [SliceGroup((), 1, costs.seconds(work))], memory, moduli, {"signs": signs})
    return Offer(costs.total(work, times=len(moduli)), memory, plan)


def job(problem: Packings | Covers, plan: JobPlan) -> Job:
    graph = graph_of(problem)
    arcs = graph.outgoing
    signs = plan.parameters["signs"][arcs.edges] * np.where(arcs.neighbours.owners < arcs.neighbours.items, 1, -1)
    matrices = [signs if arcs.weights is None else signs * arcs.weights, *[signs] * _has_negatives(graph)]
    pfaffians = modular_job(partial(_count, arcs.neighbours, matrices), plan)

    def finish(sums: Integers) -> Integers:
        values = pfaffians.finish(sums)  # the last has no negative weights, so it shows the sign that all terms share
        return values[:1] if values[-1] >= 0 else -values[:1]

    return replace(pfaffians, finish=finish)


def _has_negatives(graph: Network) -> bool:
    return graph.weights is not None and bool((graph.weights < 0).any())


def _kasteleyn_signs(graph: Network) -> Longs:
    """For each edge, 1 if it is to run from its tail to its head, and −1 if the other way."""
    import networkx as nx

    names = [vertex if vertex % _POLLING_STRIDE else _PollingVertex(vertex) for vertex in range(graph.order)]
    edges = [(names[tail], names[head]) for tail, head in zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)]
    whole = nx.Graph()
    whole.add_edges_from(edges)  # the constructor would turn a LimitError into an error of its own
    is_planar, embedding = nx.check_planarity(whole)
    if not is_planar:
        raise MethodError("the graph is not planar")
    faces: dict[tuple[int, int], int] = {}  # on the right of each arc
    is_odd: list[bool] = []
    for first in embedding.edges:
        if first not in faces:
            corners = embedding.traverse_face(*first)
            arcs = list(zip(corners, [*corners[1:], corners[0]], strict=True))
            faces |= dict.fromkeys(arcs, len(is_odd))
            is_odd.append(sum(tail < head for tail, head in arcs) % 2 == 1)
    dual = nx.Graph()
    dual.add_edges_from((faces[edge], faces[edge[::-1]], {"edge": index}) for index, edge in enumerate(edges))
    # Turning an edge round passes a wrong parity on to the next face, and in the end to a root, where it may stay.
    signs = np.ones(len(edges), np.int64)
    for parent, face in reversed(list(nx.dfs_edges(dual))):
        if not is_odd[face]:
            signs[dual[parent][face]["edge"]] = -1
            is_odd[parent] ^= True
    return signs


def _count(columns: Rows, matrices: list[Integers], _key: Key, prime: int, control: Control) -> list[int]:
    return [perfect.pfaffian(columns, reduced(entries, prime), prime, control) for entries in matrices]
