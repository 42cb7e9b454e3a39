"""Runs counts by each engine that has a chance, and keeps their work and times in a file.

Every run is a forked process on one thread, timed by its CPU time, so that a busy machine changes little.
"""

import atexit
import contextlib
import io
import json
import math
import multiprocessing
import os
import random
import shlex
import shutil
import signal
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from halves import cli
from halves.methods import costs
from halves.methods.engines import ENGINES
from halves.planner.plan import Plan

MEMORY = "4GB"
RIVAL_FACTOR = 2.2  # a rival is stopped once it is this many times slower than the best
NO_CHANCE = 30  # one that is predicted to be this many times slower isn't run


class Run(NamedTuple):
    engine: str
    work: dict[str, float]
    kinds: tuple[type, ...]  # of the parts
    known: bool
    planning: float  # seconds
    counting: float = math.inf  # if it was stopped, or not run
    answer: str = ""

    @property
    def seconds(self) -> float:
        return self.planning + self.counting

    @property
    def predicted(self) -> float:
        return costs.seconds(self.work) if self.known else math.inf


def cases_in(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if line and not line.startswith("#")]


@cache
def generated() -> Path:
    """A folder of inputs that suit the engines for special kinds. In a count, it is called GENERATED."""
    chance, folder = random.Random(1), Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    ring = [(vertex, (vertex + 1) % 6) for vertex in range(6)]
    cactus = list(ring)
    for first in range(6, 400_000, 5):
        names = [chance.randrange(max(first - 2000, 0), first), *range(first, first + 5)]
        cactus += [(names[u], names[v]) for u, v in ring]
    inputs = {
        "cactus.edges": cactus,
        "acyclic.edges": {(u, u + chance.randint(1, 60)) for u in range(30_000) for _ in range(6)},
        "dense-24.edges": [pair for pair in combinations(range(24), 2) if chance.random() < 0.5],
        "signed.edges": [
            (*pair, chance.choice([-1, 1, 1])) for pair in combinations(range(150), 2) if chance.random() < 0.07
        ],
        "mixed-24.sets": {tuple(sorted(chance.sample(range(24), chance.randint(2, 5)))) for _ in range(900)},
        "wide.sets": [chance.sample(range(300), 16) for _ in range(3000)],
        "bipartite-29.edges": [(u, 29 + v) for u in range(29) for v in range(29) if chance.random() < 0.5],
    }
    for side in 80, 100:
        across = [(v, v + 1) for v in range(side**2) if (v + 1) % side]
        inputs[f"grid-{side}.edges"] = across + [(v, v + side) for v in range(side**2 - side)]
    for name, weight in {"small": lambda: chance.randint(1, 9), "floats": chance.random}.items():
        inputs[f"{name}.edges"] = [(u, v, weight()) for u, v, _ in inputs["signed.edges"]]
        inputs[f"{name}-wide.edges"] = [
            (u, u + 1 + step**3 + u % 7, weight()) for u in range(4000) for step in range(8)
        ]
    for name, rows in inputs.items():
        (folder / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in sorted(rows)))
    return folder


def run(case: str, method: str, limit: float, is_wanted: Callable[[Run], bool]) -> Run | None:
    """None if the method refuses, or can't plan within the limit. It counts only if the planned run `is_wanted`."""
    case = case.replace("GENERATED", str(generated())) if "GENERATED" in case else case
    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=_child, args=(case, method, limit, is_wanted, theirs))
    process.start()
    theirs.close()
    latest = None
    with contextlib.suppress(EOFError):
        while True:
            latest = ours.recv()
    process.join()
    return latest


def _child(case, method, limit, is_wanted, pipe):
    def timed_run(plan):
        offers = [choice.offer for choice in plan._choices]
        work = costs.total(*(offer.work for offer in offers))
        planned = Run(
            plan.engine,
            work,
            tuple({type(choice.problem) for choice in plan._choices}),
            all(offer.known for offer in offers),
            time.process_time() - began[0],
        )
        pipe.send(planned)
        if not is_wanted(planned):
            os._exit(0)
        before = time.process_time()
        result = plain_run(plan)
        finished.append(planned._replace(counting=time.process_time() - before))
        signal.setitimer(signal.ITIMER_PROF, 0)
        return result

    def timed_init(*arguments, **keywords):
        began.append(time.process_time())
        signal.setitimer(signal.ITIMER_PROF, limit)
        plain_init(*arguments, **keywords)

    began, finished, plain_init, plain_run = [], [], Plan.__init__, Plan.run
    Plan.__init__, Plan.run = timed_init, timed_run
    warnings.simplefilter("ignore")
    flags = ["--method", method, "--threads", "1", "--memory-limit", MEMORY, "--quiet"]
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()):
        cli.main([*shlex.split(case), *flags])
    if finished:
        pipe.send(finished[0]._replace(answer=str(hash(tuple(output.getvalue().encode())))))


class Runs:
    """A time that is in the file isn't measured again, but work and choices are always those of today's code."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known = json.loads(path.read_text()) if path.exists() else {}

    def of(self, case: str, method: str, limit: float) -> Run | None:
        def is_wanted(planned: Run) -> bool:
            counting, tried_for, _ = self._known.get(f"{case} by {planned.engine}", (math.inf, 0, ""))
            return (
                counting == math.inf and tried_for < 0.8 * limit and costs.seconds(planned.work) < NO_CHANCE * limit / 2
            )

        if (found := run(case, method, limit, is_wanted)) is None:
            return None
        key = f"{case} by {found.engine}"
        if is_wanted(found):
            self._known[key] = found.counting, limit, found.answer
            self._path.write_text(json.dumps(self._known, indent=0))
        counting, _, answer = self._known.get(key, (math.inf, 0, ""))
        return found._replace(counting=counting, answer=answer)

    def rivals(self, case: str, auto: Run) -> list[Run]:
        """Each other engine on its own, for as long as it matters."""
        names = [engine.name for engine in ENGINES if engine.name != auto.engine and set(auto.kinds) & {*engine.kinds}]
        return [rival for name in names if (rival := self.of(case, name, RIVAL_FACTOR * auto.seconds))]
