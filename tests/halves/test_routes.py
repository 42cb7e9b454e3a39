"""Inputs too big to list, down every route through the kernel. Backtracking, which listing checks, is the judge."""

import random
from functools import cache, partial

import networkx as nx
import pytest
from engines import forced, job_of, problem_of, run

import halves


def weighted(graph, low, high):
    chance = random.Random(1)
    nx.set_edge_attributes(graph, {edge: chance.randint(low, high) for edge in graph.edges}, "w")
    return graph


def random_sets(count, universe, smallest, largest, seed=1):
    chance = random.Random(seed)
    return [frozenset(chance.sample(range(universe), chance.randint(smallest, largest))) for _ in range(count)]


HUBS = nx.powerlaw_cluster_graph(40, 3, 0.5, seed=1)
ARCS = weighted(nx.gnp_random_graph(24, 0.25, seed=1, directed=True), -2, 3)
HEAVY = weighted(nx.gnp_random_graph(18, 0.4, seed=2), 1, 2**40)
TRIPLES = random_sets(150, 24, 2, 3)
PATHS = {
    "even": partial(halves.count_paths, HUBS, 8),
    "odd": partial(halves.count_paths, HUBS, 7),
    "from": partial(halves.count_paths, HUBS, 9, source=30),
    "between": partial(halves.count_paths, HUBS, 10, source=30, target=5),
    "signed arcs": partial(halves.count_paths, ARCS, 8, weight="w"),
    "arcs": partial(halves.count_paths, ARCS, 7),
    "many moduli": partial(halves.count_paths, HEAVY, 8, weight="w"),
}
OTHERS = {
    "cycles": partial(halves.count_cycles, HUBS, 10),
    "odd cycles": partial(halves.count_cycles, HUBS, 9),
    "heavy cycles": partial(halves.count_cycles, HEAVY, 9, weight="w"),
    "directed cycles": partial(halves.count_cycles, ARCS, 11, weight="w"),
    "packings": partial(halves.count_packings, TRIPLES, 5),
    "heavy packings": partial(halves.count_packings, TRIPLES, 4, weights=[(-7) ** (i % 15) for i in range(150)]),
}
QUESTIONS = PATHS | OTHERS


@cache
def by_search(name):
    return QUESTIONS[name](method="search")


ROUTES = [
    *(("halves/each-middle", name) for name in PATHS),
    *(("halves/all-middles", name) for name in PATHS if name != "many moduli"),
    *(("halves/stems", name) for name in ["even", "odd", "arcs"]),
    *((f"halves/{name.split()[-1]}", name) for name in OTHERS),
]
IN_PASSES = [route for route in ROUTES if route[0] not in ("halves/all-middles", "halves/stems")]


def ask(engine, name, **options):
    question = QUESTIONS[name]
    return forced(engine, question.func, *question.args, **question.keywords, **options)


def job_for(engine, name):
    question = QUESTIONS[name]
    return job_of(engine, problem_of(question.func, *question.args, **question.keywords))


@pytest.mark.usefixtures("tuning")
@pytest.mark.parametrize(("engine", "name"), ROUTES)
def test_any_tuning(engine, name):
    assert ask(engine, name) == by_search(name)


@pytest.mark.usefixtures("in_parts")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("engine", "name"), ROUTES)
def test_any_slices_and_threads(engine, name, threads):
    assert len(job_for(engine, name).slices) > 5
    assert ask(engine, name, threads=threads) == by_search(name)


def test_a_long_count_shares_out_its_hubs():
    problem = problem_of(halves.count_paths, nx.barabasi_albert_graph(1500, 3, seed=1), 12)
    seconds = [piece.seconds for piece in job_of("halves/stems", problem, 2**33, cores=100).slices]
    assert max(seconds) < sum(seconds) / 100


@pytest.mark.parametrize("share", [2, 5])
@pytest.mark.parametrize(("engine", "name"), IN_PASSES)
def test_less_memory_gives_the_same_count(engine, name, share):
    job = job_for(engine, name)
    allowed = max(run(job, memory=2**30)[1] // share, 40_000)  # the least is for ranking and listing
    counts, peak = run(job, memory=allowed)
    assert counts == [by_search(name)]
    assert peak <= allowed


@pytest.mark.parametrize(("engine", "name"), [route for route in ROUTES if route[1] in ("even", "cycles", "packings")])
def test_no_memory_at_all_is_an_error(engine, name):
    with pytest.raises(MemoryError):
        run(job_for(engine, name), memory=1500)


@pytest.mark.parametrize("poll", [1, 7])
@pytest.mark.parametrize(("engine", "name"), [route for route in ROUTES if route[1] in ("even", "cycles", "packings")])
def test_a_stop_leaves_the_job_fit_to_run_again(engine, name, poll):
    job = job_for(engine, name)
    with pytest.raises(InterruptedError):
        run(job, memory=2**30, stop_at_poll=poll)
    assert run(job, memory=2**30)[0] == [by_search(name)]


def by_all_pairs(alpha, beta):
    return sum(a * b for left, a in alpha.items() for right, b in beta.items() if left.isdisjoint(right))


@pytest.mark.usefixtures("tuning")
@pytest.mark.parametrize(("universe", "size"), [(12, 4), (70, 5), (300, 3), (40, 9)])
@pytest.mark.parametrize("heaviest", [1, 2**33, 2**90])
def test_disjoint_sums_under_any_tuning(universe, size, heaviest):
    chance = random.Random(2)
    alpha, beta = (
        {s: chance.randint(1, heaviest) for s in random_sets(250, universe, 0, size, seed)} for seed in (1, 2)
    )
    assert halves.disjoint_sum(alpha, beta) == by_all_pairs(alpha, beta)


@pytest.mark.usefixtures("in_parts")
@pytest.mark.parametrize("universe", [63, 64, 65, 128, 129, 255, 256, 32767, 32768])
@pytest.mark.parametrize("size", [4, 5, 8, 9, 16, 17, 60])
def test_disjoint_sums_on_both_sides_of_each_word_size(universe, size):
    chance = random.Random(size)
    crowded = [*range(40), *range(universe - 23, universe)]
    alpha, beta = ({frozenset(chance.sample(crowded, size)): chance.randint(-9, 9) for _ in range(60)} for _ in "ab")
    expected = by_all_pairs(alpha, beta)
    # Both sides also get the universe in pieces, so that all of it is shared. The middle pieces meet no other set.
    pieces = [frozenset(range(first, min(first + size, universe))) for first in range(0, universe, size)]
    expected += sum(by_all_pairs(dict.fromkeys(pieces[:12] + pieces[12:][-8:], 1), side) for side in (alpha, beta))
    expected += len(pieces[12:-8]) * (sum(alpha.values()) + sum(beta.values())) + len(pieces) * (len(pieces) - 1)
    for side in (alpha, beta):
        side.update({piece: side.get(piece, 0) + 1 for piece in pieces})
    assert halves.disjoint_sum(alpha, beta) == expected
