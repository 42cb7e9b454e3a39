"""The planner's compiled loops obey the limits and Ctrl-C, though no slice's Control is there to stop them."""

import signal

import numpy as np
import pytest

from halves._native import backtracking, structure, symmetry
from halves.methods.sampling import SearchTree
from halves.model.network import Network
from halves.model.problems import Paths, Sizes
from halves.runtime import limits

ORDER = 200_000
TAILS = np.arange(ORDER - 1, dtype=np.int32)
LINE = Network(ORDER, TAILS, TAILS + 1, False, None)
ROWS = LINE.outgoing.neighbours
COLOURED = [(ROWS, np.empty(0, np.int32))], np.zeros(ORDER, np.int64)
LOOPS = {
    "distances": lambda: structure.distances(ROWS, TAILS[:1], -1, ORDER),
    "components": lambda: structure.least_connected(ORDER, TAILS, TAILS + 1),
    "strong components": lambda: structure.strong_components(ROWS),
    "blocks": lambda: structure.block_forest(ROWS, 0),
    "equal rows": lambda: structure.first_equal_rows(ROWS),
    "joined members": lambda: structure.component_labels(ROWS, ORDER),
    "order by degree": lambda: structure.steps_by_degree(ROWS, ORDER, True),
    "twins": lambda: symmetry.least_twins(*COLOURED),
    "automorphisms": lambda: symmetry.generators(*COLOURED, 1e9, 8),
    "orbits": lambda: symmetry.least_in_orbits(np.arange(ORDER, dtype=np.int32), ORDER),
    "probes": lambda: backtracking.probe(SearchTree.of(Paths(LINE, Sizes(1, 9))), 24),
}

pytestmark = pytest.mark.parametrize("loop", LOOPS)


def test_ctrl_c_stops_it_midway(loop, monkeypatch):
    def poll():
        polls.append(None)
        if len(polls) == 2:
            signal.raise_signal(signal.SIGINT)

    polls = []
    monkeypatch.setattr(limits, "poll", poll)
    with pytest.raises(KeyboardInterrupt):
        LOOPS[loop]()
    assert len(polls) == 2


def test_it_keeps_to_the_spare_memory(loop, monkeypatch):
    monkeypatch.setattr(limits, "spare_memory", lambda: ORDER)
    with pytest.raises(MemoryError):
        LOOPS[loop]()
