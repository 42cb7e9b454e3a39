"""`halves.disjoint_sum`, dictionaries in, against a NumPy loop over all pairs and against py_dempster_shafer.

The sets are random 5-sets of 60 elements. Times are CPU seconds on one thread. Exits with 1 if an answer differs.
"""

import math
import os
import random
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or the time of its waiting threads is charged to NumPy

import numpy as np
import pyds

import halves

UNIVERSE, SET_SIZE = 60, 5


def family(count, value, seed):
    chance, sets = random.Random(seed), {}
    while len(sets) < count:
        sets[frozenset(chance.sample(range(UNIVERSE), SET_SIZE))] = value(chance)
    return sets


def by_halves(alpha, beta):
    return halves.disjoint_sum(alpha, beta, threads=1)


def by_numpy(alpha, beta):
    masks = np.array([sum(1 << element for element in members) for members in beta], np.uint64)
    values = np.array(list(beta.values()), np.float64)  # exact for these integers, and quickest to multiply
    total, common, disjoint = 0, np.empty_like(masks), np.empty_like(values)
    for members, value in alpha.items():
        np.bitwise_and(masks, np.uint64(sum(1 << element for element in members)), out=common)
        total += value * (np.equal(common, 0, out=disjoint) @ values)
    return total


def by_pyds(alpha, beta):
    return pyds.MassFunction(alpha).combine_conjunctive(pyds.MassFunction(beta), normalization=False)[frozenset()]


def timed(solve, alpha, beta):
    start = time.process_time()
    return solve(alpha, beta), time.process_time() - start


def race(name, rival, count, kind, value):
    alpha, beta = family(count, value, 1), family(count, value, 2)
    (ours, our_seconds), (theirs, their_seconds) = timed(by_halves, alpha, beta), timed(rival, alpha, beta)
    print(
        f"{count:>7} sets, {kind:8}  halves {our_seconds:7.3f} s  {name} {their_seconds:7.2f} s"
        f"  ratio {their_seconds / our_seconds:.0f}"
    )
    return ours == theirs if kind == "integers" else math.isclose(ours, theirs, rel_tol=1e-9)


def main():
    by_halves(["a", "b"], ["b", "c"])  # loads the kernel
    agreed = [
        race("NumPy", by_numpy, 100_000, "integers", lambda chance: chance.randint(1, 100)),
        race("NumPy", by_numpy, 100_000, "floats", random.Random.random),
        race("py_dempster_shafer", by_pyds, 1500, "floats", random.Random.random),
    ]
    sys.exit(0 if all(agreed) else "the answers differ")


if __name__ == "__main__":
    main()
