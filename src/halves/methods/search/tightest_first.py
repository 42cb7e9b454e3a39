"""Exact covers, and packings that leave few elements out, by backtracking on the most constrained element.

Each node takes the open element that the fewest live members hold, and tries each of those. A packing may also leave
the element out, while enough elements remain for the members that it still wants. A node's value depends only on the
open elements that some live member holds, so a memo keyed on those merges equal subproblems.

Time: one pass over bit sets of the members for each node. Memory: a bit set for each level, and whatever is spare for
the memo.
Source: Knuth's Algorithm X, on bit sets in place of dancing links.
"""

from functools import partial
from typing import NamedTuple

from halves._native.control import Control
from halves._native.set_search import count_tightest, probe_tightest
from halves.arithmetic.moduli import reduced
from halves.methods.engine import Budget, JobPlan, Offer
from halves.methods.search.set_trees import probe_effort, sorted_by_pivot, tree_offer
from halves.methods.slicing import modular_job
from halves.model.problems import Covers, Packings
from halves.model.rows import Integers, Rows
from halves.model.work import Job, Key

_LEAST_MEMO_MEMBERS = 12  # a smaller subproblem is solved again sooner than it is found in memory
_COARSENESS = 4  # slices don't share a memo, so there are fewer of them


class Tightest(NamedTuple):
    """Packings of `size` members or, if that is 0, those that hold all the elements below `primary`."""

    members: Rows
    universe: int
    primary: int
    size: int
    least_memo_members: int


def offer(problem: Covers | Packings, budget: Budget) -> Offer:
    budget.give_way({"call": 40, "input item": 20 * len(problem.family.members.items)})
    estimate = probe_tightest(task_of(problem)[0], probe_effort("tightest-first step", budget))
    return tree_offer(problem, "tightest-first step", estimate, len(estimate[0]), _COARSENESS)


def job(problem: Covers | Packings, plan: JobPlan) -> Job:
    return modular_job(partial(_count, *task_of(problem)), plan)


def task_of(problem: Covers | Packings) -> tuple[Tightest, Integers | None]:
    """The task, and its members' weights."""
    family, _ = sorted_by_pivot(problem.family, False)
    primary, size = (problem.primary, 0) if isinstance(problem, Covers) else (0, problem.sizes.high)
    return Tightest(family.members, family.universe, primary, size, _LEAST_MEMO_MEMBERS), family.weights


def _count(task: Tightest, weights: Integers | None, key: Key, modulus: int, control: Control) -> list[int]:
    return [count_tightest(task, reduced(weights, modulus), modulus, key, control)]
