"""What the searches over a family share: sorting its members, and dealing a probed tree into slices."""

import numpy as np

from halves._native.structure import steps_by_degree
from halves.arithmetic.bounds import bound
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.sampling import Forecast
from halves.methods.slicing import slice_count
from halves.model.problems import Covers, Family, Packings
from halves.model.rows import Indices
from halves.model.work import SliceGroup

_MOST_PROBE_STEPS = 3e6
_PROBE_SHARE = 0.02  # of the best rival's time
_UNSEEN = 100  # the factor for the depths that a probe had to leave out
_NODES_PER_SLICE = 8  # enough to even out the slices; each walks past all the others' nodes


@shared
def sorted_by_pivot(family: Family, commonest: bool) -> tuple[Family, Indices]:
    """The members that hold the commonest or rarest element, then the same for the rest; and the run of each."""
    steps = steps_by_degree(family.members, family.universe, commonest)
    order = np.argsort(steps, kind="stable")
    return family.take(order), steps[order]


def probe_effort(unit: str, budget: Budget) -> float:
    return min(_MOST_PROBE_STEPS, costs.affordable(unit, _PROBE_SHARE * budget.rival_seconds))


def tree_offer(problem: Packings | Covers, unit: str, forecast: Forecast, depth: int, coarseness: int = 1) -> Offer:
    """The offer for a tree of at most this depth."""
    family, (nodes, by_depth, is_ended) = problem.family, forecast
    # A packing that leaves most elements out is forced nowhere, so the depths that no probe got to branch widely.
    is_loose = (
        isinstance(problem, Packings) and 2 * problem.sizes.high * family.members.sizes.max(initial=0) < family.universe
    )
    steps = by_depth.sum() * (1 if is_ended else costs.ENDLESS if is_loose else _UNSEEN)
    moduli = Moduli.covering(bound(problem), family.weights)
    items = len(family.members.items) + family.universe
    work, set_up = {unit: min(steps, costs.ENDLESS)}, {"call": 1, "input item": 2.5 * items}
    memory = 32 * items + (depth + 2) * (len(family.members) + family.universe + 512) // 3

    def plan() -> JobPlan:
        seconds, repeated, widest = costs.seconds(work), costs.seconds(set_up), nodes[1:].max(initial=0)
        parts = max(1, int(min(slice_count(seconds / coarseness, len(moduli), repeated / coarseness), widest)))
        wanted = min(parts * _NODES_PER_SLICE, widest)
        level = next((level for level, width in enumerate(nodes[1:], 1) if width >= wanted), 1)
        return JobPlan([SliceGroup((level,), parts, seconds + parts * repeated)], memory, moduli)

    return Offer(costs.total(work, set_up, times=len(moduli)), memory, plan)
