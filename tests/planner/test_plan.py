"""The planner's rules, with stand-in engines whose offers the tests choose."""

import math
import warnings
from functools import partial

import networkx as nx
import numpy as np
import pytest

import halves
from halves.methods import engines
from halves.methods.engine import Engine, JobPlan, Offer
from halves.model.problems import Paths
from halves.model.work import Job, SliceGroup
from halves.planner import solver, wording
from halves.planner.shrink import without
from halves.runtime import runner

NAMES = ["search", "halves", "subsets", "frontier"]


@pytest.fixture
def market(monkeypatch):
    """Plans a count for which engines offer (seconds, share of memory, answer).

    The answer None runs out of memory, and "slow" never ends. Negative seconds are a lower bound.
    """

    def plan(method="auto", options=(), **offers):
        def offer(engine, problem, budget):
            plan.asked.append(engine.name)
            if engine.name not in offers:
                raise halves.MethodError(f"{engine.name} is away")
            seconds, memory, _ = offers[engine.name]
            whole = JobPlan([SliceGroup((), 1000, abs(seconds))], 0)
            return Offer({"nanosecond": 1e9 * abs(seconds)}, int(memory * budget.memory), lambda: whole, seconds >= 0)

        def job(engine, problem, whole):
            def count(key, control):
                if (answer := offers[engine.name][2]) is None:
                    raise MemoryError
                while answer == "slow":
                    control.poll()
                return np.array([answer * (key[0] == 0)], object)

            return Job(count, whole.slices, lambda sums: sums)

        monkeypatch.setattr(Engine, "offer", offer)
        monkeypatch.setattr(Engine, "job", job)
        return halves.explain(halves.count_paths, nx.path_graph(3), 2, method=method, threads=1, **dict(options))

    for module in (engines, wording):
        monkeypatch.setattr(module, "ENGINES", [Engine(name, 1, (Paths,), f"by {name}") for name in NAMES])
    plan.asked = []
    return plan


def test_the_quickest_that_fits_is_run(market):
    plan = market(search=(9, 0, 1), halves=(3, 0, 2), frontier=(1, 1.5, 3), subsets=(1e-5, 20, 4))
    assert (plan.method, plan.seconds, plan.memory, plan.run()) == ("halves", 3, 0, 2)


def test_a_far_quicker_method_that_nearly_fits_is_tried(market):
    assert market(search=(1000, 0, 1), frontier=(1, 1.5, 2)).run() == 2


def test_a_tiny_count_asks_one_method_but_explains_all(market):
    plan = market(search=(1e-4, 0, 1), halves=(2, 5, 2))
    assert market.asked == ["search"]
    rows = {row[4:].split()[0]: row for row in str(plan).splitlines()[1:-1]}
    assert list(rows) == NAMES
    assert rows["search"].split() == ["*", "search", "under", "1", "ms", "0", "bytes", "by", "search"]
    assert "2.0 s" in rows["halves"]
    assert rows["halves"].endswith("(over the memory limit)")
    assert rows["frontier"].endswith("refuses: frontier is away")


def test_a_forced_method_runs_or_says_why_not(market):
    assert market("halves", search=(1, 0, 1), halves=(9, 0, 2)).run() == 2
    with pytest.raises(halves.MethodError, match=r"'frontier' can't do this count: frontier is away"):
        market("frontier", search=(1, 0, 1))
    with pytest.raises(ValueError, match="unknown method 'best'"):
        market("best")


def test_a_method_that_runs_out_of_memory_gives_way(market):
    assert market(search=(9, 0, 1), halves=(3, 0, None), frontier=(1, 0, None), subsets=(5, 0, 4)).run() == 4


@pytest.mark.parametrize(
    ("method", "others", "message"),
    [
        ("auto", {}, "frontier needs about"),
        ("frontier", {"search": (9, 0, 1)}, "frontier needs about"),
        ("auto", {"search": (1e10, 0, 1)}, "frontier needs about .*, and search would take 317 years"),
    ],
)
def test_a_count_that_cannot_fit_says_what_it_needs(market, method, others, message):
    with pytest.raises(halves.LimitError, match=message):
        market(method, frontier=(1, 1.5, None), **others).run()


def test_an_unknown_time_is_not_taken_for_a_short_one(market):
    assert market(search=(-1, 0, 1), halves=(9, 0, 2)).engine == "halves"
    plan = market(search=(-2, 0, 1), halves=(9000, 0, 2))
    assert (plan.engine, plan.seconds) == ("search", math.inf)
    assert "one core: unknown, over 2.0 s" in str(plan)


def test_a_count_that_runs_far_over_says_so_and_changes_engine(market, monkeypatch):
    monkeypatch.setattr(runner, "FIRST_REVIEW", 0.01)
    plan = market(search=(0.1, 0, "slow"), halves=(2, 0, 7))
    with pytest.warns(RuntimeWarning, match=r"search is slower than predicted.* changing to halves, at 2.0 s"):
        assert (plan.engine, plan.run(), plan.engine) == ("search", 7, "halves")


def test_a_count_that_runs_far_over_keeps_an_engine_that_is_still_the_best(market, monkeypatch):
    monkeypatch.setattr(runner, "FIRST_REVIEW", 0.01)
    monkeypatch.setattr(solver, "_WORTH_TELLING", 0)
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match=r"predicted.* on one thread$"):
        market(search=(0.1, 0, "slow"), halves=(1e7, 0, 7)).run()


def test_a_resumed_count_keeps_its_plan_and_asks_no_engine(market, tmp_path):
    options = {"checkpoint": tmp_path / "count"}
    assert market(options=options, search=(9, 0, 1), halves=(3, 0, 2)).run() == 2
    market.asked.clear()
    plan = market(options=options, search=(1, 0, 1), halves=(3, 0, None))
    assert (plan.run(), plan.engine, market.asked) == (2, "halves", [])


def test_a_slow_stand_in_is_announced(market):
    with pytest.warns(RuntimeWarning, match="5 h on one thread"):
        assert market(search=(18_000, 0, 1), frontier=(1, 0, None)).run() == 1


def test_a_long_count_begins_with_a_size_that_is_quick():
    graph = nx.gnp_random_graph(80, 0.2, seed=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plan = halves.explain(halves.count_paths, graph, 20, method="search", threads=1)
        with pytest.raises(RuntimeWarning, match=r"looks like taking .* k = \d+ would take seconds") as caught:
            plan.run()
    k = int(str(caught.value).split("k = ")[1].split()[0])
    seconds = [halves.explain(halves.count_paths, graph, size, method="search").seconds for size in (k, k + 1)]
    assert seconds[0] <= 10 < seconds[1]


def test_a_plan_is_the_same_every_time():
    graph = nx.gnp_random_graph(30, 0.2, seed=2)
    plans = [halves.explain(halves.count_paths, graph, 14, memory_limit="8GB") for _ in range(2)]
    assert len({(plan.method, plan.seconds, plan.memory) for plan in plans}) == 1


@pytest.mark.parametrize(
    ("graph", "k", "method"),
    [
        (nx.petersen_graph(), 5, "search"),
        (nx.gnp_random_graph(200, 0.05, seed=1), 10, "halves"),
        (nx.grid_2d_graph(7, 12), 60, "frontier"),
        (nx.gnp_random_graph(20, 0.5, seed=1), 19, "subsets"),
    ],
)
def test_each_method_is_chosen_on_its_home_ground(graph, k, method):
    assert halves.explain(halves.count_paths, graph, k).method == method


@pytest.mark.parametrize("method", ["search", "halves"])
def test_all_lengths_are_never_predicted_cheaper_than_one_of_them(method):
    explained = partial(halves.explain, halves.count_paths, nx.gnm_random_graph(50, 110, seed=1), source=0, target=1)
    with without():
        whole = explained(range(50), method=method)
        assert all(whole._least_seconds > explained(k, method=method)._least_seconds / 2 for k in range(10, 50, 6))


def test_matchings_are_called_matchings():
    assert str(halves.explain(halves.count_matchings, nx.petersen_graph(), 4)).startswith("Count: matchings of 4 edges")
