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
    "search node": 5,
    "search arc": 1,
    "acyclic arc": 4,
    "block vertex": 1000,
    "block path": 30,
    "polynomial term": 1.5,
    "in-order step": 0.72,
    "tightest-first step": 0.34,
    "census node": 24,
    "census arc": 0.49,
    "census credit": 8.5,
    "listing step": 5,
    "rejection step": 30,  # one more choice for one try at a sample
    # perfect
    "glynn factor": 0.13,
    "pfaffian step": 19,  # for each edge, times the root of the number of vertices
    "embedded edge": 50000,
    # halves
    "middle step": 260,  # to rank the vertices around a middle or root
    "half path vertex": 2.2,  # to list it
    "joined path vertex": 4,  # to split or join its set
    "joined orbit vertex": 19,
    "priced half": 40,  # to list it, and divide it by cost
    "half cycle": 1.6,
    "joined cycle vertex": 6.1,
    "opposite vertex": 240,
    "tabled vertex": 17,
    "tabled block": 0.3,  # of sixteen middles
    "split set": 9.8,
    "split block": 4.9,
    "stem vertex": 11,
    "last step": 1.9,
    "tile row": 2.6,  # one stem against a tile of others
    "half packing": 12,  # to list and merge it
    "carried half": 9.1,  # past one element
    "joined packing element": 5.4,
    "ranked cell": 1.1,  # to clear, copy or scan
    "ranked try": 0.48,  # of a member on a set
    "ranked union": 8.7,
    "ranked sum": 0.29,
    "ranked branch": 7.3,
    "joined set element": 7,
    "credited half": 68,
    "credited pair": 12,  # a subset, with its vectors over the ends
    "credited subset": 0.44,
    # walks
    "folding": 25000,  # of a pattern, to derive its formula
    "ranked edge": 300,
    "table entry": 2.1,
    "ball vertex": 21,
    "ball arc": 3.7,
    "lane instruction": 97,  # for one batch of roots
    "lane row": 1.8,
    "lane arc": 1.2,
    "lane credit": 5.6,
    "lane residue": 2.1,  # where doubles won't do
    "far row": 0.49,  # or arc, for each doubling of the graph beyond the cache
    # subsets
    "dense entry": 4.9,
    "dense arc": 0.053,
    "sparse path entry": 28,
    "sparse arc": 2.6,
    "dense try": 1.8,  # of a member on a union
    "dense slot": 0.17,
    "sparse union": 65,
    "sparse try": 2.7,
    # polyspace
    "walk batch": 38,
    "walk step": 0.88,
    "tuple term": 6,
    "tuple push": 1.9,
    # frontier
    "frontier search step": 20,
    "frontier join": 2000,
    "frontier state": 9,
    "frontier option": 100,
    "frontier move": 15,
    "frontier twin move": 55,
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
