"""A census by listing: one depth-first walk from each vertex.

Each depth sums its completions by length and is credited with them once, so a vertex or edge census costs little more
than the listing. Time follows the number of paths; memory is the table, and a square in the length.
Source: depth-first search.
"""

import numpy as np

from halves._native import census_search
from halves.methods import census
from halves.methods.engine import Budget, JobPlan, Offer
from halves.model.problems import CycleCensus, PathCensus
from halves.model.work import Job


def offer(problem: PathCensus | CycleCensus, budget: Budget) -> Offer:
    levels, known = census.paths_listed(problem, problem.longest - 1)
    on_return = problem.per in ("vertex", "edge")
    work = {"census node": levels.sum(), "census arc": levels.sum() * census.branching(problem.network)}
    if on_return and isinstance(problem, PathCensus):
        heights = np.arange(np.count_nonzero(levels), 0, -1)
        work["census credit"] = levels[: len(heights)] @ heights
    memory = 16 * problem.network.order + 8 * on_return * (problem.longest + 1) ** 2
    return census.offer(problem, budget, work, memory)._replace(known=known)


def job(problem: PathCensus | CycleCensus, plan: JobPlan) -> Job:
    twice = problem.per in ("vertex", "edge") and isinstance(problem, PathCensus) and not problem.network.directed
    return census.job(problem, plan, census_search.take, divisor=2 if twice else 1)
