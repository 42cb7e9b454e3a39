"""Guesses at how an old job was sliced, and the job that does the same slices now if a guess has the right digest."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from halves._native.control import Control
from halves.arithmetic.moduli import WORD, Moduli
from halves.legacy.digests import OldJob, as_bytes, bound_to, keys_as_bytes, record
from halves.methods.engine import JobPlan
from halves.methods.engines import ENGINES
from halves.model.errors import MethodError
from halves.model.network import Network
from halves.model.problems import Problem, Sizes
from halves.model.rows import Floats, Indices, Integers
from halves.model.work import Job, Key, Slice, SliceGroup, Slices, Sums
from halves.runtime.digest import digest
from halves.runtime.limits import poll
from halves.symmetry.group import automorphisms_within

Found = TypeVar("Found")

AMPLE_SECONDS = 10.0  # a longer count got no more search for symmetry

_SHORTEST_SLICE, _MOST_SLICES = 0.004, 100_000
_OFF_TIES = math.pi * 1e-6  # so that among equal items no cut depends on rounding
_LEAST_SECONDS = 1e-6
_MOST_SEARCHES = 1000


class Guess(NamedTuple):
    function: object  # the old one, of a key and a modulus
    keys: Callable[[int], Iterable[Sequence[Key]]]  # the lists that one modulus may have had, given their length
    job: Callable[[Moduli], Job]  # whose slices are yet to be listed
    today: Callable[[Key], Key] = tuple  # the key that a slice has in that job
    prime_bits: int = 62


class Listed(Slices):
    """No times were saved, so each slice is given the least that the old rule allowed for so many."""

    def __init__(self, keys: Sequence[Key], moduli: int | None = None) -> None:
        seconds = max(len(keys) * _SHORTEST_SLICE, (len(keys) / 40) ** 2)
        super().__init__([SliceGroup((), len(keys), seconds)], moduli=moduli)
        self._keys = keys

    def __getitem__(self, index: int) -> Slice:
        piece = super().__getitem__(index)
        return piece._replace(key=(*piece.key[:-2], *self._keys[piece.key[-2]]))


def first_match(old: OldJob, guesses: Iterable[Guess]) -> Job | None:
    for guess in guesses:
        count = as_bytes(guess.function)
        for choices in _moduli(old, guess.prime_bits):
            copies = len(choices[0])
            matchers = None
            for keys in guess.keys(old.slices // copies):
                if len(keys) * copies != old.slices:
                    continue
                matchers = matchers or [old.matcher(_lifted(count, moduli)) for moduli in choices]
                crossed = keys_as_bytes([(index, *key) for index in range(copies) for key in keys])
                for moduli, matches in zip(choices, matchers, strict=True):
                    if matches(crossed):
                        return replace(guess.job(moduli), slices=Listed([*map(guess.today, keys)], copies))
    return None


def job_by(name: str, problem: Problem, moduli: Moduli, **parameters: Any) -> Job:
    """Today's job, without slices. In its first revision, an engine's keys mean what they did in format 1."""
    for engine in ENGINES:
        if (engine.name, engine.revision) == (name, 1):
            return engine.job(problem, JobPlan([], 0, moduli, parameters))
    raise MethodError(f"{name} no longer has the slices of format 1")


def size_by_size(
    jobs: Mapping[int, Job], slots: Sizes, moduli: Moduli, times: Callable[[int], int] | None = None
) -> Job:
    """One job whose keys begin with the size. It leaves the divisor to the largest, if each is taken `times` over."""
    terms = {size: (job.count, times(size) if times else 1) for size, job in jobs.items()}
    return replace(jobs[slots.high], count=partial(_count_one_size, terms, slots, moduli.product))


def slice_count(seconds: float) -> int:
    return max(1, int(min(seconds / _SHORTEST_SLICE, 40 * math.sqrt(seconds), _MOST_SLICES)))


def ranges_of(seconds: Floats, count: int) -> list[tuple[int, int, float]]:
    """Items in at most `count` even ranges, each as (first, end, seconds)."""
    running = np.concatenate([[0.0], np.cumsum(seconds)])
    edges = _edges(running, count).tolist()
    return [(first, end, float(running[end] - running[first])) for first, end in pairwise(edges)]


def possible_ranges(shares: Floats, places: Integers, wanted: int) -> Iterator[list[Key]]:
    """Every outcome of `ranges_of` that has so many ranges, as pairs of the items' `places`."""
    running, last = np.concatenate([[0.0], np.cumsum(shares)]), np.empty(0)
    for count in range(wanted, _MOST_SLICES + 1) if wanted <= len(shares) else ():
        poll()
        edges = _edges(running, count)
        if len(edges) == wanted + 1 and not np.array_equal(edges, last):
            yield list(pairwise(places[edges].tolist()))
            last = edges
        # An item that fills a slice ends a range, here and with every higher count.
        if np.count_nonzero(shares * count > 2 * running[-1]) > min(wanted, len(shares) - 1):
            return


def automorphisms(network: Network, fixed: Sequence[int], seconds: float) -> Indices:
    """Those that were found for a count of so many seconds."""
    return automorphisms_within(network, fixed, min(0.05 * seconds, 0.5) / 1e-8)


def outcomes(search: Callable[[float], Found], *likely: float) -> Iterator[Found]:
    """The different results of a search for symmetry, for counts of up to the greatest of the `likely` seconds.

    The true seconds came from estimates that are gone. A longer search only finds more, so bisection meets them all.
    """
    marks: dict[float, str] = {}

    def fresh(seconds: float) -> list[Found]:
        poll()
        found, known = search(seconds), set(marks.values())
        marks[seconds] = digest(found)
        return [] if marks[seconds] in known else [found]

    for seconds in (*likely, _LEAST_SECONDS):
        yield from fresh(min(seconds, AMPLE_SECONDS))
    gaps = deque(pairwise(sorted(marks)))
    while gaps and len(marks) < _MOST_SEARCHES:
        low, high = gaps.popleft()
        if marks[low] != marks[high] and high - low > _LEAST_SECONDS:
            yield from fresh(middle := math.sqrt(max(low, _LEAST_SECONDS) * high))
            gaps += [(low, middle), (middle, high)]


def _edges(running: Floats, count: int) -> Integers:
    cuts_before = np.minimum(np.floor(running * (count / (running[-1] or 1)) + _OFF_TIES), max(count - 1, 0))
    is_edge = np.diff(cuts_before, prepend=-1) > 0
    is_edge[-1] = True
    return np.flatnonzero(is_edge)


def _moduli(old: OldJob, prime_bits: int) -> Iterator[list[Moduli]]:
    """Those that it may have had, by their number."""
    if old.bits is None:
        yield [Moduli(signed=False), Moduli(signed=True)]
        return
    # A sum that isn't 0 is at least the product of all moduli but one.
    most = 4 + old.bits // (prime_bits - 1) if old.bits else old.slices
    for copies in range(1, most + 1):
        if old.slices % copies == 0:
            kinds = (128, False), (64, False), (64, True)
            yield [Moduli(bits, copies - 1, prime_bits, signed) for bits, signed in kinds[: 3 if copies > 1 else 1]]


def _lifted(count: bytes, moduli: Moduli) -> object:
    return bound_to("slicing._lifted", count, record("Moduli", each=moduli.each, signed=moduli.signed))


def _count_one_size(
    terms: Mapping[int, tuple[Callable[[Key, Control], Sums], int]],
    slots: Sizes,
    product: int,
    key: Key,
    control: Control,
) -> Sums:
    modulus, size, *rest = key
    count, times = terms[size]
    sums = np.zeros(slots.width, np.uint64 if product == WORD else object)
    sums[slots.slot(size)] = int(count((modulus, *rest), control)[0]) * times % product
    return sums
