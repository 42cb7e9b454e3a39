"""How each library answers a case, as quickly as we know how to ask it. `timed` runs one in a process of its own.

An entrant imports its library, loads the input, and returns the count still to be made. Only that is timed.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import Any

from cases import Case
from measure import Limits, Run, run

Count = Callable[[], Any]
Edges = list[tuple[int, int]]

COMPILER = os.environ.get("CXX", "c++")
LOADING_SECONDS = 120  # beyond the limit; xcover compiles itself when it is first imported
GRAPHILLION_ORDERS = ["as-is", "greedy", "spectral", "bfs", "dfs"]  # "as-is" goes row by row in the files of grids


def read_edges(file: str) -> Edges:
    pairs = (sorted(map(int, line.split())) for line in Path(file).read_text().splitlines())
    return list(dict.fromkeys((tail, head) for tail, head in pairs))


def load_packages(*names: str) -> None:
    """halves imports its modules as a count comes to need them, and imports are timed for no tool."""
    for name in names:
        for module in walk_packages(import_module(name).__path__, f"{name}."):
            import_module(module.name)


def by_halves(case: Case, method: str, threads: int) -> Count:
    import halves

    load_packages("halves.methods", "halves.planner", "halves._native")
    options: halves.Options = {"method": method, "threads": threads, "progress": False}
    if case.kind == "edges":
        read = halves.read_graph
        return lambda: len(read(case.file).tails)
    if case.kind == "covers":
        return partial(halves.count_exact_covers, halves.read_sets(case.file), **options)
    graph = halves.read_graph(case.file, weight=case.weighted or None)
    ends = dict(zip(["source", "target"], map(str, case.ends), strict=False))
    ends |= {"weight": "weight"} if case.weighted else {}
    names = ["count_paths", "path_counts"] if case.kind == "paths" else ["count_matchings", "matching_counts"]
    one, each = (partial(getattr(halves, name), graph, **ends, **options) for name in names)
    if case.k is None:
        return partial(one, range(int(case.kind == "paths"), len(graph.labels)))
    return (lambda: each(case.k)[-1]) if case.up_to else partial(one, case.k)


def by_igraph(case: Case, _variant: str, _threads: int) -> Count:
    import igraph

    graph = igraph.Graph(read_edges(case.file))
    order, paths = graph.vcount(), partial(graph.get_all_simple_paths, minlen=case.k, maxlen=case.k)
    return lambda: sum(len(paths(source, range(source + 1, order))) for source in range(order - 1))


def by_rustworkx(case: Case, _variant: str, _threads: int) -> Count:
    import rustworkx

    assert case.k
    graph: Any = rustworkx.PyGraph()
    graph.extend_from_edge_list(read_edges(case.file))
    # With several targets, its least depth counts vertices but its cutoff counts edges.
    order, paths = len(graph), partial(rustworkx.all_simple_paths, graph, min_depth=case.k + 1, cutoff=case.k)
    return lambda: sum(len(paths(source, range(source + 1, order))) for source in range(order - 1))


def by_networkx(case: Case, _variant: str, _threads: int) -> Count:
    import networkx as nx

    if case.kind == "edges":
        return lambda: nx.read_edgelist(case.file).number_of_edges()
    graph = nx.Graph(read_edges(case.file))
    order, paths = max(graph) + 1, partial(nx.all_simple_paths, graph, cutoff=case.k)
    return lambda: sum(len(path) - 1 == case.k for source in graph for path in paths(source, range(source + 1, order)))


def swept(edges: Edges) -> Edges:
    """From one end of the graph to the other, along its Fiedler vector: the like of row by row, for any shape."""
    import networkx as nx

    place = {vertex: rank for rank, vertex in enumerate(nx.spectral_ordering(nx.Graph(edges), seed=0))}
    return sorted(edges, key=lambda edge: sorted(map(place.__getitem__, edge)))


def by_graphillion(case: Case, order: str, threads: int) -> Count:
    from graphillion import GraphSet, Universe

    edges = read_edges(case.file)
    vertices = len({vertex for edge in edges for vertex in edge})
    GraphSet.omp_set_num_threads(threads)
    Universe.set_universe(*((swept(edges), "as-is") if order == "spectral" else (edges, order)))
    family = GraphSet.matchings if case.kind == "matchings" else partial(GraphSet.paths, *case.ends)
    if case.k is None:
        return lambda: family().len()
    if case.kind == "paths" and case.k == vertices - 1:
        return lambda: family(is_hamilton=True).len()
    if case.kind == "matchings" and 2 * case.k == vertices:
        return lambda: GraphSet.perfect_matchings().len()
    if case.kind == "paths" and not case.ends:
        degrees = {0: GraphSet.DegreeDistribution_Any, 1: 2, 2: case.k - 1}
        return lambda: GraphSet.degree_distribution_graphs(degrees, True).len()
    return lambda: family().graph_size(case.k).len()


def by_xcover(case: Case, solver: str, _threads: int) -> Count:
    import xcover

    import halves

    def listed(members: list[list[int]], primary: list[int], secondary: list[int]) -> int:
        return sum(1 for _ in xcover.covers(members, primary, secondary))

    def by_diagram(members: list[list[int]], primary: list[int], secondary: list[int]) -> int:
        ways, last = {0: 0, 1: 1}, 0
        for last, _, low, high in xcover.covers_zdd(members, primary, secondary, use_memo_cache=True):
            ways[last] = ways[low] + ways[high]
        return ways[last]

    family, count = halves.read_sets(case.file), listed if solver == "list" else by_diagram
    primary = [element for element in range(len(family.labels)) if element not in family.secondary]
    count([[0], [1]], [0, 1], [])  # warms the compiler up
    return partial(count, [list(map(int, member)) for member in family.members], primary, sorted(family.secondary))


ENTRANTS = {
    "halves": by_halves,
    "igraph": by_igraph,
    "rustworkx": by_rustworkx,
    "networkx": by_networkx,
    "graphillion": by_graphillion,
    "xcover": by_xcover,
}


def self_timed(result: Run) -> Run:
    """For a program that prints its answer and then the seconds that it took."""
    if result.failure:
        return result
    *_, answer, seconds = result.answer.split()
    return result._replace(answer=answer, seconds=float(seconds))


def backtracked(case: Case, folder: Path, limits: Limits) -> Run:
    """By backtrack.cpp, which is compiled into the folder."""
    program, source = folder / "backtrack", Path(__file__).with_name("backtrack.cpp")
    if not program.exists():
        subprocess.run([COMPILER, "-O3", "-march=native", "-std=c++20", source, "-o", program], check=True)
    return self_timed(run([program, case.file, case.k], limits))


def timed(tool: str, case: Case, variant: str, limits: Limits, threads: int = 1) -> Run:
    command = [sys.executable, __file__, json.dumps([tool, case, variant, limits.seconds, threads])]
    return self_timed(run(command, limits._replace(seconds=limits.seconds + LOADING_SECONDS)))


def main() -> None:
    tool, case, variant, seconds, threads = json.loads(sys.argv[1])
    count = ENTRANTS[tool](Case(*case), variant, threads)
    signal.setitimer(signal.ITIMER_REAL, seconds)  # with no handler, so it kills even inside compiled code
    began = time.perf_counter()
    answer = count()
    seconds = time.perf_counter() - began
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(answer, seconds)


if __name__ == "__main__":
    main()
