"""Every engine in the table can be forced, stopped at any point, resumed, and sent to another process."""

import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from itertools import combinations, count

import networkx as nx
import pytest
from engines import forced

import halves
from halves._native.control import Control
from halves.methods import slicing
from halves.methods.engines import ENGINES
from halves.planner.shrink import without
from halves.runtime import checkpoint_file, limits, threads

GRAPH, TRIPLES = nx.frucht_graph(), list(combinations(range(9), 3))[::2]
nx.set_edge_attributes(GRAPH, {edge: min(edge) for edge in GRAPH.edges}, "cost")
nx.set_edge_attributes(GRAPH, {edge: 0.1 + max(edge) for edge in GRAPH.edges}, "float")
# For each kind of problem, an engine gets the first of these that it accepts.
QUESTIONS = {
    "Paths": [
        partial(halves.count_paths, GRAPH, range(5, 7)),
        partial(halves.count_paths, nx.barbell_graph(4, 2), range(5, 7)),
        partial(halves.count_paths, nx.DiGraph(list(nx.complete_graph(9).edges)), range(5, 7)),
        partial(halves.count_paths, GRAPH, range(5, 7), weight="float"),
    ],
    "Cycles": [
        partial(halves.cycle_counts, GRAPH, 7),
        partial(halves.cycle_counts, nx.complete_graph(7), 7),
        partial(halves.cycle_counts, GRAPH, 7, weight="float"),
    ],
    "Packings": [
        partial(halves.packing_counts, TRIPLES, 3),
        partial(halves.count_matchings, nx.grid_2d_graph(4, 4), 4),
        partial(halves.count_matchings, nx.grid_2d_graph(4, 4), 8),
        partial(halves.count_matchings, nx.complete_graph(9), 3),
        partial(halves.count_matchings, GRAPH, 4, weight="float"),
    ],
    "Covers": [
        partial(halves.count_exact_covers, TRIPLES),
        partial(halves.count_exact_covers, list(nx.grid_2d_graph(4, 4).edges)),
        partial(halves.count_exact_covers, list(combinations(range(9), 3))),
    ],
    "DisjointPairs": [partial(halves.disjoint_sum, TRIPLES, TRIPLES[1:])],
    "PathCensus": [partial(halves.path_census, GRAPH, 5)],
    "CycleCensus": [partial(halves.cycle_census, GRAPH, 7)],
    "Routes": [partial(halves.count_paths, GRAPH, range(5, 7), cost="cost", max_cost=25)],
    "Selections": [
        partial(halves.count_matchings, GRAPH, 4, cost="cost", max_cost=15),
        partial(halves.count_matchings, GRAPH, 4, through=[0]),
    ],
}
CASES = [(engine.name, kind.__name__) for engine in ENGINES for kind in engine.kinds if kind.__name__ in QUESTIONS]

pytestmark = [pytest.mark.parametrize(("engine", "kind"), CASES), pytest.mark.filterwarnings("error")]


@pytest.fixture(autouse=True)
def _unshrunk_and_finely_sliced(monkeypatch):
    monkeypatch.setattr(slicing, "_SHORTEST_SLICE", 1e-7)
    monkeypatch.setattr(slicing, "OVERHEAD", 100)
    monkeypatch.setattr(slicing, "math", type("Math", (), {"sqrt": lambda _: 0.1, "ceil": math.ceil}))
    with without():
        yield


def plain(result):
    return result.counts.tolist() if isinstance(result, halves.Census) else result


@cache
def case_for(engine, kind):
    """The count by this engine, and its answer by another."""
    for question in QUESTIONS[kind]:
        with suppress(halves.MethodError):
            halves.explain(question.func, *question.args, **question.keywords, method=engine)
            other = "search" if not engine.startswith("search") else "frontier" if kind == "Covers" else "halves"
            expected = (
                sum(set(a).isdisjoint(b) for a in TRIPLES for b in TRIPLES[1:]) if kind == "DisjointPairs" else None
            )
            return partial(forced, engine, question.func, *question.args, **question.keywords), expected or plain(
                question(method=other)
            )
    raise AssertionError(f"add a question that {engine} accepts")


class Pickling(ThreadPoolExecutor):
    def submit(self, function, *arguments):
        job = pickle.loads(pickle.dumps(arguments))
        return super().submit(function, *job)


def test_a_second_run_finds_the_first_ones_work(engine, kind, tmp_path):
    (ask, expected), path = case_for(engine, kind), tmp_path / "checkpoint"
    with Pickling(2) as pool:
        assert plain(ask(executor=pool, checkpoint=path)) == expected
    saved = path.read_bytes()
    assert any(entry.has_work for entry in checkpoint_file.read(path).entries.values())
    assert plain(ask(executor=pool, checkpoint=path, threads=3, memory_limit="20MB")) == expected  # the pool is shut
    assert path.read_bytes() == saved


def test_a_stop_at_any_poll_between_slices_loses_nothing(engine, kind, tmp_path, monkeypatch):
    def check(guard):
        phases.add(guard.phase)
        if next(polls) == stop:
            raise halves.LimitError("stopped")

    (ask, expected), phases, stop = case_for(engine, kind), set(), 0
    monkeypatch.setattr(limits.Guard, "check", check)
    while True:
        polls, stop = count(1), stop + 1 + stop // 2
        with suppress(halves.LimitError):
            assert plain(ask(checkpoint=tmp_path / "checkpoint", threads=1)) == expected
            break
    assert stop > 1
    assert "planning" in phases


def test_a_stop_at_any_poll_within_slices_loses_nothing(engine, kind, tmp_path, monkeypatch):
    def control(memory, in_slice=1, _polls=0):
        """Each run finishes at most one slice more before it is stopped."""
        return Control(memory, in_slice, stop if next(begun) == 0 else 1)

    (ask, expected), stop = case_for(engine, kind), 0
    monkeypatch.setattr(threads, "Control", control)
    monkeypatch.setattr(threads, "BRIEF_SECONDS", 0)
    for _ in range(500):
        begun, stop = count(), 2 * stop % 2**40 + 1
        with suppress(InterruptedError), warnings.catch_warnings(action="error"):
            assert plain(ask(checkpoint=tmp_path / "checkpoint", threads=1)) == expected
            return
    raise AssertionError("the count never ended")
