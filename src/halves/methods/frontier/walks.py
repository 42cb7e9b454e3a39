"""Paths and cycles by dynamic programming along an order of the vertices.

What a cycle has inside the swept vertices is a set of fragments, and all that matters for the rest is where their
ends can go next. Ends with the same unswept neighbours are one class, so a state is a multiset of pairs of classes,
with a count for each length at which it can still finish. A path is a cycle through two anchors.

With w classes on the boundary there are about 3^w states on a planar graph and w^(w/2) on others; a class of many
twins adds only a polynomial factor. Time is the sum of the states over the steps, and memory their greatest number.
"""

from functools import partial

from halves.arithmetic.bounds import bound
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.frontier.circuit import Layout
from halves.methods.frontier.contest import best_order
from halves.methods.frontier.limbs import words_for
from halves.methods.frontier.sweeps import Sweeps
from halves.model.errors import MethodError
from halves.model.problems import Cycles, Paths
from halves.model.work import Job, SliceGroup

_MOST_VERTICES, _MOST_EDGES = 100_000, 500_000  # past these, planning could not be interrupted promptly
_FEW_EDGES = 1000
_EDGE_SECONDS = 5e-6  # the least that planning and sweeping cost


def offer(problem: Paths | Cycles, budget: Budget) -> Offer:
    edges = len(problem.network.tails)
    if problem.network.order > _MOST_VERTICES or edges > _MOST_EDGES:
        raise MethodError(f"it takes at most {_MOST_VERTICES:,} vertices and {_MOST_EDGES:,} edges")
    if edges > _FEW_EDGES and 10 * edges * _EDGE_SECONDS > budget.rival_seconds:
        raise MethodError("another method is done before an order of the vertices would be found")
    sweeps = Sweeps.of(Layout.of(problem), problem.sizes)
    best = best_order(sweeps, budget.rival_seconds)
    if best is None:
        raise MethodError("the graph is too wide")
    order, cost = best.order, best.cost()
    seconds, memory = cost.seconds + edges * _EDGE_SECONDS / 10, int(cost.memory)
    if seconds < budget.rival_seconds < best.feared_seconds:
        seconds = best.feared_seconds  # shallow trials err on the low side, so a close call goes to the surer method

    groups = [SliceGroup((index,), 1, 0 if index else seconds) for index in range(len(sweeps.windows))]
    return Offer({"nanosecond": 1e9 * seconds}, memory, lambda: JobPlan(groups, memory, parameters={"order": order}))


def job(problem: Paths | Cycles, plan: JobPlan) -> Job:
    sweeps = Sweeps.of(Layout.of(problem), problem.sizes)
    words = words_for(bound(problem).bit_length() + 3)  # for the repeats and a sign
    return Job(partial(sweeps.count, plan.parameters["order"], words), plan.slices, sweeps.finish, threaded=True)
