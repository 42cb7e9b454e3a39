import random
from dataclasses import replace

import brute
import numpy as np
import pytest
from agreement import check_packings
from engines import distinct_family, forced, job_of, problem_of, run
from hypothesis import given
from strategies import INTEGER_WEIGHTS, families

import halves
from halves.methods.engine import Budget
from halves.methods.halves import ranked_packings
from halves.model.problems import Packings, Sizes
from halves.model.rows import Rows
from halves.model.work import SliceGroup

ENGINE = "halves/ranked-packings"


def random_sets(count, universe, size):
    chance = random.Random(universe)
    return [chance.sample(range(universe), size) for _ in range(count)]


@given(families())
def test_small_families(family):
    check_packings(*family, method=ENGINE)


@given(families(sizes=(1, 3), weights=tuple(INTEGER_WEIGHTS)))
def test_every_cut_with_each_element_as_a_slice(case):
    sets, weights = case
    members = Rows.of_sizes(
        np.array([len(each) for each in sets], int), np.array([e for each in sets for e in sorted(each)], np.int32)
    )
    family = distinct_family(12, members, np.array(weights, object))
    for size, expected in enumerate(brute.packing_counts(sets, weights)[1:], 1):
        problem = Packings(family, Sizes(size, size))
        plan = ranked_packings.offer(problem, Budget(2**30)).plan()
        groups = [SliceGroup((top, top + 1), 1, 0) for top in range(12)]
        for early in range(size):
            moduli = ranked_packings.moduli_of(problem, early)
            job = ranked_packings.job(problem, replace(plan, groups=groups, moduli=moduli, parameters={"early": early}))
            assert run(job, memory=2**30)[0] == [expected]


@pytest.mark.parametrize("weights", [(1, 1), (1, -1), (2**20, 3), (-(2**40), 5)])
@pytest.mark.parametrize("universe", [17, 32, 33, 63])
def test_each_number_of_bytes_and_each_modulus(universe, weights):
    sets = random_sets(400, universe, 2)
    keywords = {"weights": weights * 200}
    assert forced(ENGINE, halves.count_packings, sets, 5, **keywords) == forced(
        "halves/packings", halves.count_packings, sets, 5, **keywords
    )


def test_too_many_elements():
    with pytest.raises(halves.MethodError, match="63 elements"):
        halves.count_packings(random_sets(400, 64, 2), 4, method=ENGINE)


def test_the_arrays_keep_to_the_predicted_memory():
    job = job_of(ENGINE, problem_of(halves.count_packings, random_sets(900, 28, 3), 6))
    assert job.slices[0].memory / 3 < run(job, memory=2**30)[1] <= job.slices[0].memory
    with pytest.raises(MemoryError):
        run(job, memory=10**5)
