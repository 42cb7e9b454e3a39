"""Each fixture pushes small inputs down routes that only large ones would take."""

import pytest

from halves._native.halves import Tuning, vector_forms
from halves.methods import slicing
from halves.methods.halves import all_middles, disjoint_sum, joins, native, orbits, packings
from halves.planner.shrink import without
from halves.symmetry import automorphisms

TUNINGS = {
    "default": {},
    **{name: {"vector_form": name, "few_columns": 0, "split_cost": 1e9, "table_cost": 1e9} for name in vector_forms()},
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


@pytest.fixture
def with_symmetry(monkeypatch):
    monkeypatch.setattr(orbits, "automorphisms", lambda network, fixed, _: automorphisms(network, fixed, 10))


@pytest.fixture
def without_symmetry(monkeypatch):
    monkeypatch.setattr(orbits, "automorphisms", lambda network, *_: orbits.Orbits.none(network).generators)


@pytest.fixture
def in_parts(monkeypatch):
    for module in (all_middles, disjoint_sum, joins, packings):
        monkeypatch.setattr(module, "slice_count", lambda *_: 60)
    monkeypatch.setattr(slicing, "_LONGEST_SLICE", 1e-12)
    monkeypatch.setattr(disjoint_sum, "_LEAST_BLOCK", 20)
    monkeypatch.setattr(packings, "_SHARED_FROM", 1e-12)
