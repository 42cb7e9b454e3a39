"""Exact permanents of random 0/1 matrices, beside thewalrus's floating-point `perm`.

python benchmarks/permanents.py 28 30
"""

import sys
import time

import numpy as np
from thewalrus import perm

import halves


def main() -> None:
    perm(np.ones((8, 8)))  # compiles it
    print("order\thalves, one thread\thalves\tthewalrus\tits relative error")
    for order in map(int, sys.argv[1:]):
        matrix = np.random.default_rng(order).integers(2, size=(order, order))
        graph, times = halves.from_biadjacency(matrix), [time.perf_counter()]
        for threads in 1, None:
            exact = halves.count_matchings(graph, order, threads=threads)
            times.append(time.perf_counter())
        rounded = perm(matrix.astype(float))
        times.append(time.perf_counter())
        print(order, *(f"{seconds:.2f} s" for seconds in np.diff(times)), f"{abs(rounded / exact - 1):.0e}", sep="\t")


if __name__ == "__main__":
    main()
