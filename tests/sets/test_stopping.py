import pytest
from engines import job_of
from set_examples import dominoes

from halves._native.control import Control
from halves.model.problems import Family, Packings, Sizes
from halves.model.rows import Rows

BOARD = Family(64, Rows.of_lists([[8 * row + column for row, column in member] for member in dominoes(8, 8)]))
CLIQUE = Family(30, Rows.of_lists([[low, high] for high in range(30) for low in range(high)]))

JOBS = {
    "in order": lambda: job_of("search/in-order", Packings(BOARD, Sizes(15, 15))),
    "tightest": lambda: job_of("search/tightest-first", Packings(CLIQUE, Sizes(15, 15))),
    "frontier": lambda: job_of("frontier", Packings(BOARD, Sizes(1, 32))),
}


@pytest.mark.parametrize("poll", [1, 2, 9, 25])
@pytest.mark.parametrize("name", JOBS)
def test_a_slice_stops_at_any_poll(name, poll):
    job = JOBS[name]()
    with pytest.raises(InterruptedError):
        job.count(job.slices[0].key, Control(2**30, 3 if job.threaded else 1, poll))


@pytest.mark.parametrize("name", JOBS)
def test_a_slice_keeps_to_its_memory(name):
    job = JOBS[name]()
    with pytest.raises(MemoryError):
        job.count(job.slices[0].key, Control(500))
