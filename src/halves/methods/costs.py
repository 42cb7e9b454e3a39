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
    "table cell": 2,  # of a census, to clear and add
    "residue": 200,  # to put into a Python integer
    "symmetry step": 10,  # of the search for automorphisms
    # search
    "search node": 30,
    "search arc": 1.8,
    "acyclic arc": 4,
    "block vertex": 1000,
    "block path": 30,
    "polynomial term": 1.5,
    "in-order step": 1,
    "tightest-first step": 1,
    "census node": 25,
    "census arc": 2.5,
    "census credit": 2,
    # halves
    "middle step": 400,  # to rank the vertices around a middle or root
    "half path vertex": 6,  # to list it
    "joined path vertex": 10,  # to split or join its set
    "half cycle": 40,
    "joined cycle vertex": 7,
    "opposite vertex": 400,
    "tabled vertex": 32,
    "tabled block": 3,  # of sixteen middles
    "split set": 65,
    "split block": 11,
    "stem vertex": 30,
    "last step": 5,
    "tile row": 3,  # one stem against a tile of others
    "half packing": 45,  # to list and merge it
    "carried half": 35,  # past one element
    "joined packing element": 7,
    "joined set element": 7,
    "credited half": 30,
    "credited subset": 5,
    # subsets
    "dense entry": 10,
    "dense arc": 0.2,
    "sparse path entry": 70,
    "sparse arc": 4,
    "dense try": 1.5,  # of a member on a union
    "dense slot": 1,
    "sparse union": 70,
    "sparse try": 3,
    # polyspace
    "walk batch": 130,
    "walk step": 1.6,
    "tuple term": 3,
    "tuple push": 5,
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
