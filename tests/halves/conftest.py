"""Each fixture pushes small inputs down routes that only large ones would take."""

import math

import pytest

from halves._native.halves import Tuning, cpu_kernels
from halves.methods.halves import all_middles, cycles, joins, lengths, native, packings, pairs, paths, stems
from halves.planner.shrink import without
from halves.symmetry import automorphisms

TUNINGS = {
    "default": {},
    **{name: {"cpu_kernel": name, "few_columns": 0, "split_cost": 1e9, "table_cost": 1e9} for name in cpu_kernels()},
    "pairs": {"few_columns": 64, "few_pairs": 10_000},
    "tables": {"few_columns": 0, "table_cost": 0, "split_cost": 1e9},
    "splits": {"few_columns": 0, "split_cost": -1e9, "few_pairs": 0, "merged_from": 0, "merged_against": 0},
    "dense tallies": {"dense_from": 0},
    "dense tallies in passes": {"dense_from": 0, "level_share": 2**14},
    "small batches": {"batch": 2, "crowded_bucket": 2, "level_share": 2**50},
}


@pytest.fixture(autouse=True)
def _unshrunk():
    with without():
        yield


@pytest.fixture(params=TUNINGS)
def tuning(request, monkeypatch):
    tuned = Tuning()
    for name, value in TUNINGS[request.param].items():
        setattr(tuned, name, value)
    monkeypatch.setattr(native, "TUNING", tuned)


def prefer(kind, monkeypatch):
    """Takes this kind of way to count paths wherever it can be taken."""
    monkeypatch.setattr(
        paths, "_quickest", lambda ways: min(ways, key=lambda way: (not isinstance(way, kind), way.total_seconds))
    )


@pytest.fixture
def each_middle(monkeypatch):
    prefer(joins.Joins, monkeypatch)


@pytest.fixture
def all_at_once(monkeypatch):
    prefer(all_middles.AllAtOnce, monkeypatch)
    monkeypatch.setattr(paths, "automorphisms", lambda *_: [])


@pytest.fixture
def from_stems(monkeypatch):
    prefer(stems.LessCycles, monkeypatch)
    monkeypatch.setattr(paths, "by_stems", lambda *arguments: stems.by_stems(*arguments[:-1], math.inf))


@pytest.fixture(params=["each_middle", "all_at_once", "from_stems"])
def middles(request):
    request.getfixturevalue(request.param)


@pytest.fixture
def with_symmetry(monkeypatch, each_middle):
    for module in (paths, cycles):
        monkeypatch.setattr(module, "automorphisms", lambda network, fixed, _: automorphisms(network, fixed, 10))


@pytest.fixture
def in_shares(monkeypatch):
    for module in (lengths, packings, pairs):
        monkeypatch.setattr(module, "slice_count", lambda seconds: 60)
    monkeypatch.setattr(joins, "_SET_UP_SECONDS", 0)
    monkeypatch.setattr(joins, "_LONGEST_SLICE", 1e-12)
    monkeypatch.setattr(pairs, "_LEAST_BLOCK", 20)
    monkeypatch.setattr(packings, "_SHARED_FROM", 1e-12)
    monkeypatch.setattr(packings, "_REPEATED_SHARE", 1e9)
    for module in (joins, pairs):
        monkeypatch.setattr(module, "_SHARED_FROM", 1e-12)
