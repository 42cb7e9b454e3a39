"""Runs the engines of `frontier` over decompositions of a test's own choosing."""

import random

import networkx as nx
import numpy as np
from engines import run

from halves._native import frontier
from halves.formats import as_graph
from halves.methods.engine import JobPlan
from halves.methods.frontier import simpath, transfer_matrix
from halves.methods.frontier.forecast import forecast_of
from halves.model.problems import Covers, Packings
from halves.model.work import SliceGroup
from halves.structure.networks import simplified


def grid(side):
    return nx.grid_2d_graph(side, side)


def network_of(graph, weight=None):
    weights = None if weight is None else np.array([value for *_, value in graph.edges(data=weight)], object)
    return simplified(as_graph(graph, None), weights).network


def random_tree(leaves, seed):
    """Joins subtrees that are near each other in the list. Without a seed, it joins them in pairs."""
    chance, roots, children = random.Random(seed), list(range(leaves)), []
    while len(roots) > 1:
        at = len(children) // 2 % (len(roots) - 1) if seed is None else chance.randrange(len(roots) - 1)
        pair = [roots.pop(at if seed is None else min(at + chance.randrange(3), len(roots) - 1)), roots[at]]
        roots[at] = leaves + len(children) // 2
        children += chance.sample(pair, 2)
    return np.array(children, np.int32)


def plan_with(decomposition, specify, seed=0):
    """With up to two random cuts."""
    chance, specifications = random.Random(seed), specify(decomposition)
    forecast, _ = forecast_of(specifications[0], 8, np.inf)
    cuts = chance.sample(forecast.stretches[:, ::2].tolist(), min(chance.randrange(3), len(forecast.stretches)))
    groups = [SliceGroup((0,), forecast.uses ** len(cuts), 0), SliceGroup((1,), 1, 0)][: len(specifications)]
    cuts = np.array(cuts, np.int32).ravel()
    return JobPlan(groups, 0, parameters={"decomposition": decomposition, "cuts": cuts, "uses": forecast.uses})


def random_plan(problem, seed):
    """And its engine."""
    if isinstance(problem, Packings | Covers):
        engine, space = transfer_matrix, transfer_matrix.space_of(transfer_matrix.specifications(problem))
    else:
        engine, space = simpath, simpath.Simpath.of(problem).space()
    scopes = space.leaves.scopes
    tree = random_tree(len(scopes), seed)
    if len(space.neighbours) > 11 and seed is not None:  # that would be too wide, so take a good tree with many joins
        order, *_ = frontier.least_fill_order(space.neighbours, seed, 99)
        tree, *_ = frontier.eliminated(scopes, np.ones(len(scopes)), space.model, order, 99)
    return engine, plan_with(tree, space.specify, seed or 0)


def at_random(problem, seed, threads=1):
    engine, plan = random_plan(problem, seed)
    return run(engine.job(problem, plan), memory=2**30, threads=threads)[0]
