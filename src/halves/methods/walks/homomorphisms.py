"""Short paths, cycles and matchings, and their censuses, from counts of walks. No walk is listed.

    paths of k edges = ½ · Σ over the shapes H that a walk of k edges can fold into of c(H) · hom(H, G)

Here hom counts the maps from H to G that keep edges. Cycles are the same with closed walks, and the logarithm of the
matching polynomial is such a sum over the connected shapes of k edges.

Time: for each of some hundred shared products, the edges within k/2 steps of each vertex, mostly through lower degrees.
Memory: linear in the graph.
Source: Alon, Yuster and Zwick; Curticapean, Dell and Marx; Patel and Regts; for the order, Chiba and Nishizeki.
"""

from halves.methods.engine import Budget, JobPlan, Offer
from halves.model.errors import MethodError
from halves.model.problems import CycleCensus, Cycles, Packings, PathCensus, Paths
from halves.model.work import Job

Problem = Paths | Cycles | PathCensus | CycleCensus | Packings

_MOST_EDGES = 9  # with 10 comes K5, which needs three roots
_MOST_MATCHED = 8


def offer(problem: Problem, budget: Budget) -> Offer:
    """Most problems are turned down, and then the rest of the method is never loaded."""
    if isinstance(problem, Packings):
        if problem.sizes.high > _MOST_MATCHED:
            raise MethodError(f"it takes matchings of up to {_MOST_MATCHED} edges")
        if problem.family.members.sizes.max() > 2:
            raise MethodError("it takes only members of one or two elements")
    elif getattr(problem, "per", "") == "pair":
        raise MethodError("it holds no table of pairs")
    elif _free_edges(problem) > _MOST_EDGES:
        raise MethodError(f"it takes up to {_MOST_EDGES} edges, and one more for each fixed end")
    from halves.methods.walks import jobs

    return jobs.offer(problem, budget)


def job(problem: Problem, plan: JobPlan) -> Job:
    from halves.methods.walks import jobs

    return jobs.job(problem, plan)


def _free_edges(problem: Paths | Cycles | PathCensus | CycleCensus) -> int:
    return problem.sizes.high - len(problem.ends) if isinstance(problem, Paths | Cycles) else problem.longest
