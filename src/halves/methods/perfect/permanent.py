"""Perfect matchings of a bipartite graph, as the permanent of its n × n matrix A.

    2^(n−1) · per(A) = the sum, over signs δ whose last is 1, of Π δ[i] · Π over columns j of Σ δ[i] A[i][j]

The signs of six rows vary along vector lanes, and the others in Gray-code order. A slice is a range of that order.

Time: n · 2^(n−1) for each prime of 43 bits. Memory: the matrix.
Source: Glynn. The bound without weights is Bregman's.
"""

import math
from functools import partial

import numpy as np

from halves._native import perfect
from halves._native.control import Control
from halves._native.halves import vector_forms
from halves._native.perfect import LANE_ROWS, LARGEST_ORDER, PRIME_BITS
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.perfect.pairs import absolute_sums, graph_of
from halves.methods.slicing import modular_job, slice_count
from halves.model.errors import MethodError
from halves.model.network import Network
from halves.model.problems import Covers, Packings
from halves.model.rows import Integers, Longs
from halves.model.work import Job, Key, SliceGroup
from halves.structure.reach import least_connected

_MEMORY = 2**17
_GROUP_BITS, _REDUCTION_COST = 50, 2.5  # a product of so many bits is reduced, which costs as much as so many factors


def offer(problem: Packings | Covers, _budget: Budget) -> Offer:
    graph = graph_of(problem)
    if graph.order > 2 * LARGEST_ORDER:
        raise MethodError(f"it takes at most {LARGEST_ORDER} vertices on each side")
    order = len(_matrix(graph))
    sums = absolute_sums(graph, 1)
    # A bound holds for the rows and for the columns, and so for their geometric mean.
    if graph.weights is None:
        bits = sum(math.lgamma(degree + 1) / degree for degree in sums) / math.log(4)
    else:
        bits = sum(map(math.log2, sums)) / 2
    moduli = Moduli.of_primes(bits, signed=graph.weights is not None, prime_bits=PRIME_BITS)
    reductions = sum(min(total.bit_length() / _GROUP_BITS, 1) for total in sums) / 2
    work = {"call": 1, "glynn factor": 2.0 ** (order - 1) * (order + _REDUCTION_COST * reductions)}
    seconds = costs.seconds(work)
    slices = SliceGroup((), min(slice_count(seconds, len(moduli)), _steps(order)), seconds)
    return Offer(costs.total(work, times=len(moduli)), _MEMORY, partial(JobPlan, [slices], _MEMORY, moduli))


def job(problem: Packings | Covers, plan: JobPlan) -> Job:
    return modular_job(partial(_count, _matrix(graph_of(problem))), plan)


def _matrix(graph: Network) -> Integers:
    """The square matrix, filled up with ones on the diagonal until it is large enough for the lanes."""
    order, tails, heads = graph.order, graph.tails, graph.heads
    # In the double cover, the two copies of a vertex are connected only by an odd cycle.
    own, copy = least_connected(2 * order, np.r_[tails, heads], np.r_[heads, tails] + order).reshape(2, order)
    if (own == copy).any():
        raise MethodError("the graph is not bipartite")
    is_row = own < copy
    places = np.where(is_row, np.cumsum(is_row), np.cumsum(~is_row)) - 1
    matrix = np.identity(max(order // 2, LANE_ROWS + 1), object)
    if 2 * is_row.sum() != order:
        return 0 * matrix[: LANE_ROWS + 1, : LANE_ROWS + 1]
    matrix[: order // 2] = 0
    rows, columns = np.where(is_row[tails], [tails, heads], [heads, tails])
    matrix[places[rows], places[columns]] = 1 if graph.weights is None else graph.weights
    return matrix


def _steps(order: int) -> int:
    return 1 << (order - 1 - LANE_ROWS)


def _count(matrix: Integers, key: Key, prime: int, control: Control) -> list[int]:
    (part, parts), order = key, len(matrix)
    entries: Longs = ((matrix + prime // 2) % prime - prime // 2).astype(np.int64).ravel()
    first, end = (_steps(order) * cut // parts for cut in (part, part + 1))
    total = perfect.glynn_sum(entries, order, first, end, prime, vector_forms()[-1], control)
    return [total * pow(2, 1 - order, prime) % prime]
