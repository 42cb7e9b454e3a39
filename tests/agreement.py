"""One harness for every method: each way of asking must give what listing gives."""

from contextlib import suppress

import brute
from engines import forced

import halves


def _check(count, counts, expected, *arguments, **keywords):
    assert counts(*arguments, **keywords) == expected
    for size, wanted in enumerate([*expected, 0]):
        assert count(*arguments, size, **keywords) == wanted
    middle = len(expected) // 2
    assert counts(*arguments, middle, **keywords) == [*expected, 0][: middle + 1]
    for low, end in [(0, 100), (0, middle + 1), (middle, len(expected) - 1)]:
        assert count(*arguments, range(low, end), **keywords) == sum(expected[low:end])


def check_paths(graph, source=None, target=None, weight=None, **options):
    expected = brute.path_counts(graph, source, target, weight)
    _check(
        halves.count_paths, halves.path_counts, expected, graph, source=source, target=target, weight=weight, **options
    )


def check_each_length(engine, graph, source=None, target=None, weight=None):
    """For an engine that takes only some paths. Returns how many lengths it took."""
    taken = 0
    for length, wanted in enumerate(brute.path_counts(graph, source, target, weight)[1:], 1):
        with suppress(halves.MethodError):
            found = forced(engine, halves.count_paths, graph, length, source=source, target=target, weight=weight)
            assert found == wanted
            taken += 1
    return taken


def check_cycles(graph, weight=None, **options):
    _check(halves.count_cycles, halves.cycle_counts, brute.cycle_counts(graph, weight), graph, weight=weight, **options)


def check_matchings(graph, weight=None, **options):
    expected = brute.matching_counts(graph, weight)
    _check(halves.count_matchings, halves.matching_counts, expected, graph, weight=weight, **options)


def check_packings(sets, weights=None, **options):
    expected = brute.packing_counts(sets, weights)
    _check(halves.count_packings, halves.packing_counts, expected, sets, weights=weights, **options)
