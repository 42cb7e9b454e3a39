"""The old jobs of a census. Each slice took every so-manyth vertex, and filled a table for each modulus."""

import math
from dataclasses import replace

from halves.arithmetic.moduli import Moduli
from halves.legacy.digests import OldJob, bound_to, keys_as_bytes, method_of, named, record
from halves.legacy.guesses import Listed, job_by
from halves.model.census import key_shape
from halves.model.problems import CycleCensus, PathCensus
from halves.model.work import Job

_PRIME_BITS = 52


def job_of(problem: PathCensus | CycleCensus, old: OldJob, method: str) -> Job | None:
    network, keys = problem.network, [(first, old.slices) for first in range(old.slices)]
    count = bound_to(method_of(record("Survey", problem=problem), "_count"), named(f"{method}.census._take"))
    if not old.matcher(count)(keys_as_bytes(keys)):
        return None
    cells = (problem.longest + 1) * math.prod(key_shape(problem.per, network.order, len(network.tails)))
    signed = network.weights is not None and bool((network.weights < 0).any())
    moduli = Moduli(64, old.entries // cells - 1, _PRIME_BITS, signed)
    return replace(job_by(f"{method}/census", problem, moduli), slices=Listed(keys))
