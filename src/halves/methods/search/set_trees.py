"""What the searches over a family share: sorting its members, and dealing a probed tree into slices."""

from collections.abc import Sequence

import numpy as np

from halves._native.structure import steps_by_degree
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.slicing import slice_count
from halves.model.problems import Covers, Family, Packings
from halves.model.rows import Indices
from halves.model.work import SliceGroup

_MOST_PROBE_STEPS = 3e6
_PROBE_SHARE = 0.02  # of the best rival's time
_NODES_PER_SLICE = 8  # enough to even out the slices; each walks past all the others' nodes


@shared
def sorted_by_pivot(family: Family, commonest: bool) -> tuple[Family, Indices]:
    """The members that hold the commonest or rarest element, then the same for the rest; and the run of each."""
    steps = steps_by_degree(family.members, family.universe, commonest)
    order = np.argsort(steps, kind="stable")
    return family.take(order), steps[order]


def probe_effort(unit: str, budget: Budget) -> float:
    return min(_MOST_PROBE_STEPS, costs.affordable(unit, _PROBE_SHARE * budget.rival_seconds))


def tree_offer(
    problem: Packings | Covers, unit: str, estimate: tuple[float, Sequence[float]], depth: int, coarseness: int = 1
) -> Offer:
    """The offer for a tree of at most this depth, given its probes' estimate of the steps and of each depth's nodes."""
    family, (steps, nodes) = problem.family, estimate
    moduli = Moduli.covering(bound(problem), family.weights)
    items = len(family.members.items) + family.universe
    work, set_up = {unit: min(steps, costs.ENDLESS)}, {"call": 1, "input item": 2.5 * items}
    memory = 32 * items + (depth + 2) * (len(family.members) + family.universe + 512) // 3

    def plan() -> JobPlan:
        seconds, repeated, widest = costs.seconds(work), costs.seconds(set_up), max(nodes, default=0)
        parts = max(1, int(min(slice_count(seconds / coarseness, len(moduli), repeated / coarseness), widest)))
        wanted = min(parts * _NODES_PER_SLICE, widest)
        level = next((level for level, width in enumerate(nodes) if width >= wanted), 1)
        return JobPlan([SliceGroup((level,), parts, seconds + parts * repeated)], memory, moduli)

    return Offer(costs.total(work, set_up, times=len(moduli)), memory, plan)
