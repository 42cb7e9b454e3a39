"""Each way to count paths can be saved and sent to another process, and is sliced alike on every machine."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import halves
from halves.methods.slicing import ranges_of


class Pickling(ThreadPoolExecutor):
    def submit(self, function, *arguments):
        return super().submit(function, *pickle.loads(pickle.dumps(arguments)))


@pytest.mark.usefixtures("middles", "in_shares", "digests_without_floats")
@pytest.mark.parametrize("directed", [False, True])
def test_a_count_on_an_executor_is_saved(directed, tmp_path):
    graph, path = nx.gnp_random_graph(14, 0.4, seed=1, directed=directed), tmp_path / "checkpoint"
    expected = halves.path_counts(graph, 7, method="search")
    with Pickling(2) as pool:
        assert halves.path_counts(graph, 7, method="halves", executor=pool, checkpoint=path) == expected
    assert halves.path_counts(graph, 7, method="halves", executor=pool, checkpoint=path) == expected  # it is shut


@pytest.mark.parametrize("count", [2, 7, 12, 60])
def test_rounding_moves_no_cut_among_equal_items(count):
    times = 0.1 * (1 + np.arange(50) * 2.0**-52)
    assert len({tuple(piece.key for piece in ranges_of(np.full(840, time), count)) for time in times}) == 1
