"""What a census costs beside the plain counts, and many small graphs beside NetworkX.

    python benchmarks/census.py DATA

DATA is a folder that holds made/football.edges. Times are CPU seconds on one thread, the least of several runs.
"""

import argparse
import random
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import halves

LENGTH, RUNS = 8, 3
GRAPHS, LISTED_GRAPHS = 10_000, 100


def least_time(work):
    times = []
    for _ in range(RUNS):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
        del result  # freeing it is no part of the work
    return min(times)


def compare_with_plain_counts(path):
    graph = halves.read_graph(path)
    plain = least_time(partial(halves.path_counts, graph, LENGTH, threads=1))
    print(f"{path.stem}, paths up to length {LENGTH}\n  plain counts  {plain:7.3f} s")
    for per in "start", "vertex", "edge", "pair":
        seconds = least_time(partial(halves.path_census, graph, LENGTH, per=per, threads=1))
        print(f"  per {per:9} {seconds:7.3f} s  {seconds / plain:5.1f} times the plain counts")


def molecule_like(chance):
    """A tree of 20 to 30 vertices with no degree above 4, and three more edges that close rings of 5 or 6."""
    graph = nx.empty_graph(1)
    for vertex in range(1, chance.randint(20, 30)):
        graph.add_edge(chance.choice([old for old in graph if graph.degree[old] < 4][-4:]), vertex)
    for start in chance.sample(list(graph), len(graph)):
        near = nx.single_source_shortest_path_length(graph, start, 5)
        ends = [end for end in near if near[end] >= 4 and max(graph.degree[start], graph.degree[end]) < 4]
        if ends and graph.number_of_edges() < len(graph) + 2:
            graph.add_edge(start, chance.choice(ends))
    return graph


def listed_by_source(graph):
    """NetworkX at its quickest: one listing from each vertex, to all targets at once."""
    counts = np.zeros((LENGTH + 1, len(graph), len(graph)), np.int64)
    for source in graph:
        for path in nx.all_simple_paths(graph, source, graph, LENGTH):
            counts[len(path) - 1, source, path[-1]] += 1
    return counts


def compare_with_networkx():
    chance = random.Random(0)
    graphs = [molecule_like(chance) for _ in range(GRAPHS)]
    census = partial(halves.count_each, halves.path_census, graphs, LENGTH, per="pair", threads=1)
    ours, sample = least_time(census), graphs[:LISTED_GRAPHS]
    vertices, edges = np.mean([(len(graph), graph.number_of_edges()) for graph in graphs], axis=0)
    print(f"{GRAPHS:,} graphs of {vertices:.1f} vertices and {edges:.1f} edges, pairs up to length {LENGTH}")
    print(f"  count_each, from NetworkX graphs {ours:8.3f} s")
    found = halves.count_each(halves.path_census, sample, LENGTH, per="pair")
    began = time.process_time()
    expected = list(map(listed_by_source, sample))
    theirs = (time.process_time() - began) * GRAPHS / len(sample)
    if not all(np.array_equal(own.counts, other) for own, other in zip(found, expected, strict=True)):
        raise SystemExit("the counts differ from NetworkX's")
    print(f"  all_simple_paths {theirs:.1f} s, {theirs / ours:.0f} times as long (from {len(sample)} graphs)")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    compare_with_plain_counts(parser.parse_args().data / "made" / "football.edges")
    compare_with_networkx()


if __name__ == "__main__":
    main()
