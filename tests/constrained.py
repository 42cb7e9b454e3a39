"""Random questions with constraints, and their structures by brute force."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import brute
import networkx as nx

import halves

COUNTS = {"paths": halves.count_paths, "cycles": halves.count_cycles, "matchings": halves.count_matchings}
LISTS = {"paths": halves.path_counts, "cycles": halves.cycle_counts, "matchings": halves.matching_counts}
WEIGHTS = [[1], [0, 1, 2, 5], [-2, 1, 3], [1, 2**70], [Fraction(1, 2), Fraction(2, 3), 2]]
POSITIVE_WEIGHTS = [[1], [1, 2, 3], [2**70, 2**71 + 1], [Fraction(1, 2), Fraction(2, 3), 2]]


def random_graph(chance, kind, weights, orders=(3, 6)):
    """A multigraph whose edges have a weight "w" and a cost "c"."""
    graph = nx.MultiDiGraph() if kind != "matchings" and chance.random() < 0.4 else nx.MultiGraph()
    graph.add_nodes_from(range(chance.randint(*orders)))
    pairs = (itertools.permutations if graph.is_directed() else itertools.combinations)(graph, 2)
    density, costs = chance.uniform(0.4, 0.9), chance.choice([[0, 1, 2], [2, 4, 6], [0.1, 0.2, 0.5]])
    edges = [pair for pair in pairs if chance.random() < density]
    edges += [chance.choices(list(graph), k=2) for _ in range(chance.randint(1, 3))]
    graph.add_edges_from((u, v, {"w": chance.choice(weights), "c": chance.choice(costs)}) for u, v in edges)
    return graph


def random_constraints(chance, kind, graph, share=0.35):
    vertices, edges = list(graph), list(graph.edges())
    some = lambda most: chance.sample(vertices, chance.randint(1, min(most, len(vertices))))  # noqa: E731
    choices = {
        "through": {"through": some(chance.choice([1, 2, 6]))},
        "through_edges": {"through_edges": chance.choices(edges, k=chance.choice([1, 1, 2]))},
        "cost": {"cost": "c", "max_cost": round(sum(cost for *_, cost in graph.edges(data="c")) / len(edges) * 3, 1)},
    }
    if kind == "paths":
        choices |= {"sources": {"sources": some(3)}, "targets": {"targets": some(3)}}
    asked = {name: value for group in choices.values() if chance.random() < share for name, value in group.items()}
    held = {*asked.get("through", ()), *itertools.chain(*asked.get("through_edges", ()))}
    held |= {ends[0] for name in ("sources", "targets") if len(ends := asked.get(name, ())) == 1}
    if (free := [vertex for vertex in vertices if vertex not in held]) and chance.random() < share:
        asked["avoid"] = [chance.choice(free)]
    if kind != "matchings" and chance.random() < share / 2:
        asked["chordless"] = True
    return asked


def structures(kind, graph, asked, both_ways=False):
    """Each as (vertices, edges). An edge is its index in `graph.edges`."""
    ends = list(graph.edges())
    if kind == "paths":
        sources, targets = asked.get("sources", graph), asked.get("targets", graph)
        found = [path for start in sources for path in brute.rooted_paths(graph, start) if path[0][-1] in targets]
        found = found if both_ways else {(frozenset(path[0]), frozenset(path[1])): path for path in found}.values()
    elif kind == "cycles":
        found = brute.cycles(graph)
    else:
        packings = (edges for edges in brute.packings(ends) if all(len({*ends[edge]}) == 2 for edge in edges))
        found = [([vertex for edge in edges for vertex in ends[edge]], edges) for edges in packings]
    costs = [Fraction(str(cost)) for cost in brute.edge_weights(graph, "c")]
    pair = tuple if graph.is_directed() else frozenset
    return [
        (vertices, edges)
        for vertices, edges in found
        if {*asked.get("through", ())} <= {*vertices}
        and {*map(pair, asked.get("through_edges", ()))} <= {pair(ends[edge]) for edge in edges}
        and not {*asked.get("avoid", ())} & {*vertices}
        and ("cost" not in asked or sum(costs[edge] for edge in edges) <= Fraction(str(asked["max_cost"])))
        and ("chordless" not in asked or sum({*edge} <= {*vertices} for edge in ends) == len(edges))
    ]


def random_cover(chance, weights):
    """The arguments of `count_exact_covers`, with or without colours and multiplicities."""
    primary, secondary = "abcd"[: chance.randint(2, 4)], "xy"
    sets = [chance.sample(primary + secondary, chance.randint(1, 3)) for _ in range(chance.randint(6, 11))]
    asked = {"universe": primary, "secondary": list(secondary), "weights": chance.choices(weights, k=len(sets))}
    if chance.random() < 0.6:
        asked["colours"] = [{item: chance.choice([1, 1, 2, None]) for item in own if item in secondary} for own in sets]
    if chance.random() < 0.6:
        bounds = [2, 3, (0, 1), (1, 2), (0, 3), range(2, 4), 0]
        asked["multiplicities"] = {item: chance.choice(bounds) for item in chance.sample(primary, 2)}
    return sets, asked


def covers(sets, asked):
    """Each as the indices of its members."""
    colours = asked.get("colours") or [{}] * len(sets)
    allowed = {item: range(1, 2) for item in asked["universe"]}
    for item, bounds in asked.get("multiplicities", {}).items():
        pair = (bounds, bounds) if isinstance(bounds, int) else (bounds[0], bounds[-1])
        allowed[item] = range(pair[0], pair[1] + 1)
    usable = [index for index, own in enumerate(sets) if allowed.keys() & own]

    def is_cover(chosen):
        held = Counter(item for index in chosen for item in sets[index])
        shades = {item: {colours[index].get(item) for index in chosen if item in sets[index]} for item in held}
        shared = (item for item in held if item not in allowed and held[item] > 1)
        fits = all(held[item] in allowed[item] for item in allowed)
        return fits and all(len(shades[item]) == 1 and None not in shades[item] for item in shared)

    return [
        chosen for size in range(len(usable) + 1) for chosen in itertools.combinations(usable, size) if is_cover(chosen)
    ]


def weight_of(parts, weights):
    return math.prod(weights[part] for part in parts)
