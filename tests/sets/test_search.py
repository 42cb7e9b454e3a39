import random

import agreement
import brute
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from set_examples import exact_covers, langford, queens
from strategies import families

import halves
from halves.methods.search import set_trees, tightest_first
from halves.planner.shrink import without


@pytest.fixture(params=[1, 7])
def slices(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(set_trees, "slice_count", lambda *_: request.param)
        patch.setattr(set_trees, "_NODES_PER_SLICE", request.param % 3 + 1)
        yield


@settings(max_examples=25)
@given(families())
def test_packings_agree_with_listing(slices, family):
    agreement.check_packings(*family, method="search/in-order", threads=1)


@given(families(sizes=(1, 3)), st.sets(st.integers(0, 11)), st.sampled_from([0, 12]))
def test_covers_agree_with_listing(slices, family, secondary, least_memo):
    sets, weights = family
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tightest_first, "_LEAST_MEMO_MEMBERS", least_memo)
        found = halves.count_exact_covers(sets, secondary=secondary, weights=weights, method="search")
    assert found == exact_covers(sets, secondary, weights)


@settings(max_examples=30)
@given(families(sizes=(1, 3)))
def test_tightest_element_first_counts_packings(slices, family):
    sets, weights = family
    with pytest.MonkeyPatch.context() as patch, without():
        patch.setattr(tightest_first, "_LEAST_MEMO_MEMBERS", 0)
        for size, wanted in enumerate(brute.packing_counts(sets, weights)):
            assert halves.count_packings(sets, size, weights=weights, method="search/tightest-first") == wanted


@pytest.mark.parametrize("count", [63, 64, 65, 127, 128, 129])
def test_members_on_both_sides_of_a_word(count):
    chance = random.Random(count)
    sets = chance.sample([{a, b, c} for a in range(11) for b in range(a) for c in range(b)], count)
    assert halves.packing_counts(sets, method="search/in-order") == brute.packing_counts(sets)


@pytest.mark.parametrize("threads", [1, 3])
def test_published_counts(slices, threads):
    squares, diagonals = queens(9)
    options = {"method": "search", "threads": threads}
    assert halves.count_exact_covers(squares, secondary=diagonals, **options) == 352
    assert halves.count_exact_covers(langford(8), **options) == 2 * 150
    assert halves.packing_counts(queens(7)[0], **options) == [1, 49, 700, 3628, 7002, 4618, 832, 40]
