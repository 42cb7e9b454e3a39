"""The one table from units of work to time. `benchmarks/fit_costs.py` fits it to measured counts, and rewrites it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

Work = Mapping[str, Any]  # how many of each unit: a number, or an array with one for each item of a job

ENDLESS = 1e39  # amounts are cut off here, which keeps their products finite

NANOSECONDS = {
    # Any engine
    "nanosecond": 1,  # of a plan that was priced when it was stored
    "plan": 5e6,  # for one problem, by one method
    "call": 50000,  # into a compiled loop
    "input item": 8,  # a vertex, arc or element that a slice sets up
    "table cell": 3,  # of a census, to clear and add
    "weight bit": 0.2,  # to reduce it by one modulus
    "residue": 200,  # to put into a Python integer
    "symmetry step": 10,  # of the search for automorphisms
    # search
    "search node": 8.1,
    "search arc": 1.7,
    "acyclic arc": 4,
    "block vertex": 1000,
    "block path": 30,
    "polynomial term": 1.5,
    "in-order step": 0.86,
    "tightest-first step": 0.29,
    "census node": 23,
    "census arc": 0.54,
    "census credit": 14,
    "listing step": 5,
    "rejection step": 30,  # one more choice for one try at a sample
    # perfect
    "glynn factor": 0.13,
    "pfaffian step": 19,  # for each edge, times the root of the number of vertices
    "embedded edge": 50000,
    # halves
    "middle step": 350,  # to rank the vertices around a middle or root
    "half path vertex": 3,  # to list it
    "joined path vertex": 4.7,  # to split or join its set
    "priced half": 40,  # to list it, and divide it by cost
    "half cycle": 2.4,
    "joined cycle vertex": 6.2,
    "opposite vertex": 550,
    "tabled vertex": 22,
    "tabled block": 0.45,  # of sixteen middles
    "split set": 12,
    "split block": 5.2,
    "stem vertex": 21,
    "last step": 2.9,
    "tile row": 1.8,  # one stem against a tile of others
    "half packing": 6.6,  # to list and merge it
    "carried half": 11,  # past one element
    "joined packing element": 11,
    "ranked cell": 1,  # to clear, copy or scan
    "ranked try": 0.6,  # of a member on a set
    "ranked union": 4,
    "ranked sum": 0.3,
    "ranked branch": 10,
    "joined set element": 7,
    "credited half": 160,
    "credited pair": 11,  # a subset, with its vectors over the ends
    "credited subset": 0.3,
    # walks
    "folding": 25000,  # of a pattern, to derive its formula
    "ranked edge": 300,
    "table entry": 1.5,
    "ball vertex": 25,
    "ball arc": 3.2,
    "lane instruction": 120,  # for one batch of roots
    "lane row": 2,
    "lane arc": 1,
    "lane credit": 5,
    "lane residue": 0.9,  # where doubles won't do
    "far row": 0.8,  # or arc, for each doubling of the graph beyond the cache
    # subsets
    "dense entry": 4.5,
    "dense arc": 0.12,
    "sparse path entry": 47,
    "sparse arc": 3.4,
    "dense try": 2.9,  # of a member on a union
    "dense slot": 0.28,
    "sparse union": 77,
    "sparse try": 4,
    # polyspace
    "walk batch": 54,
    "walk step": 1,
    "tuple term": 4.3,
    "tuple push": 2.9,
    # frontier
    "frontier search step": 20,
    "frontier join": 2000,
    "frontier state": 12,
    "frontier option": 100,
    "frontier move": 21,
    "frontier twin move": 60,
    "frontier priced term": 3,
    "frontier limb": 1.5,
    "frontier bounded end": 8,
}


def seconds(work: Work) -> Any:
    """The time on one core: a number, or an array if the amounts are."""
    return sum(1e-9 * NANOSECONDS[unit] * amount for unit, amount in work.items())


def affordable(unit: str, time: float) -> float:
    """How many of the unit take this many seconds."""
    return 1e9 * time / NANOSECONDS[unit]


def total(*works: Work, times: float = 1) -> dict[str, float]:
    """These works together, over all their items, so many times."""
    amounts: dict[str, float] = {}
    for work in works:
        for unit, amount in work.items():
            summed = float(amount.sum() if isinstance(amount, np.ndarray) else amount)
            amounts[unit] = min(amounts.get(unit, 0) + times * summed, ENDLESS)
    return amounts
