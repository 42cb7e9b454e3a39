"""Ways to make one engine do a count, which fail if another does it."""

import numpy as np

import halves
from halves._native.control import Control
from halves.methods.engine import Budget, sharing
from halves.methods.engines import ENGINES, engines_called
from halves.model.problems import Family
from halves.model.rows import Rows
from halves.planner.choice import Choice
from halves.planner.plan import Plan
from halves.planner.shrink import without
from halves.runtime.settings import settings_of
from halves.structure.families import merged


def forced(engine, count, *arguments, **keywords):
    plan = halves.explain(count, *arguments, **keywords, method=engine)
    result = plan.run()
    assert plan.engine == engine
    return result


def methods_for(kind):
    """Those that take any problem of this kind."""
    return list(
        dict.fromkeys(engine.method for engine in ENGINES if kind in engine.kinds and engine.method != "perfect")
    )


def problem_of(count, *arguments, **keywords):
    (problem,) = halves.explain(count, *arguments, **keywords)._question
    return problem


def offer_of(name, problem, memory=2**30, **budget):
    return Choice.among(engines_called(name), problem, Budget(memory, **budget)).offer


def job_of(name, problem, memory=2**30, **budget):
    with sharing({}):
        choice = Choice.among(engines_called(name), problem, Budget(memory, **budget))
        return choice.engine.job(problem, choice.offer.plan())


def solve(name, problem, threads=1):
    """The answer by this engine or method, with no shrinking before it."""
    with without():
        return Plan([problem], settings_of({"method": name, "threads": threads}), lambda both: both[0].tolist()).run()


def run(job, **control):
    """The answer, and the most memory that a slice took."""
    controls = [Control(**control) for _ in job.slices]
    sums = np.add.reduce([job.count(piece.key, each) for piece, each in zip(job.slices, controls, strict=True)])
    return job.finish(sums).tolist(), max(each.peak for each in controls)


def distinct_family(universe, members, weights):
    """Drops empty members, and merges equal ones."""
    return merged(Family(universe, members, weights).take(np.flatnonzero(members.sizes)))


def edge_family(network):
    """The edges of an undirected network, whose tails are below their heads, as sets of two."""
    ends = np.column_stack([network.tails, network.heads]).ravel()
    return Family(network.order, Rows.of_sizes(np.full(len(network.tails), 2), ends), network.weights)
