"""Exact samples, in the way that is predicted to be quickest.

    rejection    draws from a relaxation, and needs no count                halves, search
    listing      picks places in a list of all structures                   search
    tables       follows the tables of a count backwards                    frontier
    branching    takes each choice in proportion to the count behind it     any engine

No choice among them looks at a clock or at the threads, so a seed always gives the same samples.
"""

import math
import random
import warnings
from bisect import bisect_right
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

import numpy as np

from halves.methods import costs
from halves.methods.engine import Budget
from halves.methods.engines import engines_called
from halves.methods.search.listing import measured
from halves.methods.search.probes import Probe, log_totals
from halves.methods.search.trees import Tree, structure_of, tree_of
from halves.model.constrained import Constrained, Routes
from halves.model.errors import MemoryLimitError, MethodError
from halves.model.rows import Integers
from halves.planner.plan import Plan
from halves.planner.solver import LONG_SECONDS
from halves.questions.branching import branches, can_branch, plain_size
from halves.questions.counting import LISTING, plan_of
from halves.questions.rejection import Rejection, Structure
from halves.runtime.limits import guarded
from halves.runtime.settings import Settings

_BRIEF_SECONDS, _PATIENT_SECONDS = 0.01, 0.1  # below these, no other way is worth asking about
_DOUBT = 5  # until rejection has found one, it gets so much less time than its rival
_ASKING_SECONDS = 30  # of branching, beside which a search for tables is cheap
_QUIET_SECONDS = 10  # of rejection, before a warning
_LISTINGS, _TABLE_COUNTS, _BRANCHING_COUNTS = 3, 3, 20  # what each way takes, in counts
_BRANCHING_PLANS = 10  # for each part of each sample
_LOG_PLACES, _LOG_SLACK = 60 * math.log(2), 1e-6  # the slack covers the rounding of logarithms


def drawn(
    problem: Constrained, denominator: int, size: int, settings: Settings, chance: random.Random
) -> list[Structure]:
    """So many structures, or none if none exist. Usable parts weigh more than 0, and the sizes are summed."""
    methods = {engine.method for engine in engines_called(settings.method)}
    drawer = _Drawer(denominator, replace(settings, checkpoint=None), chance)
    found: list[Structure] = []
    pending: list[tuple[Structure, Constrained, int]] = [([], problem, size)]
    overlap = isinstance(problem, Routes)  # the vertex where two pieces join

    def joined(first: Structure, second: Structure) -> Structure:
        return first + second[overlap and bool(first) :]

    with guarded("sampling", settings.deadline, settings.limit):
        while pending:
            taken, rest, wanted = pending.pop()
            structures, is_done = drawer.at_once(rest, wanted, methods)
            found += [joined(taken, structure) for structure in structures]
            if is_done:
                continue
            wanted -= len(structures)
            parts = list(branches(rest, denominator))
            masses = [part.weight * drawer.count(part.rest) / denominator ** bool(part.taken) for part in parts]
            unit = math.lcm(*(mass.denominator for mass in masses))
            sums = list(accumulate((int(mass * unit) for mass in masses), initial=0))
            lots = Counter(bisect_right(sums, chance.randrange(sums[-1])) - 1 for _ in range(wanted if sums[-1] else 0))
            pending += [(joined(taken, parts[lot].taken), parts[lot].rest, times) for lot, times in lots.items()]
            if any(part.taken for part in parts):
                methods.add("search")  # any method ends in a listing of what is left
    chance.shuffle(found)
    return found


@dataclass(frozen=True)
class _Drawer:
    denominator: int
    settings: Settings
    chance: random.Random

    def counting(self, problem: Constrained, *, alone: bool = False) -> Plan[Fraction]:
        settings = replace(self.settings, threads=1, cores=1, executor=None) if alone else self.settings
        problem = replace(problem, sizes=replace(problem.sizes, summed=problem.sizes.summed and self.denominator == 1))

        def total(counts: Integers) -> Fraction:
            by_size = enumerate(counts[:, 0].tolist(), problem.sizes.low)
            return sum((Fraction(count, self.denominator**size) for size, count in by_size), Fraction(0))

        return plan_of(problem, settings, total)

    def count(self, problem: Constrained) -> Fraction:
        return self.counting(problem).run()

    def at_once(self, problem: Constrained, size: int, methods: set[str]) -> tuple[list[Structure], bool]:
        """Some of the samples, and whether they are all that there will be. For the rest it is best to branch."""
        low, high, least = problem.sizes.low, problem.sizes.high, plain_size(problem)
        seconds: dict[str, float] = {}
        is_trivial = high < least or not problem.usable.any()
        if "search" in methods or is_trivial:
            steps, _, known = measured(tree := tree_of(problem))
            seconds["listing"] = _LISTINGS * costs.seconds({"listing step": steps.sum() if known else costs.ENDLESS})
            if seconds["listing"] < _BRIEF_SECONDS or is_trivial or self.settings.method == LISTING:
                return self._listed(problem, tree, size), True
        rejection, found = None, list[Structure]()
        with suppress(MethodError):
            if methods & {"halves", "search"}:
                rejection = Rejection(problem, self.denominator, self.chance, self.settings.memory)
                found = rejection.found  # it grows
                if rejection.draw(size, _PATIENT_SECONDS):
                    return found, True
        plans = costs.seconds({"plan": _BRANCHING_PLANS * size * min(high, 100)})
        if isinstance(problem, Routes) and low < least and can_branch(problem):
            if not self.count(problem.with_sizes(low, least - 1)):
                problem = problem.with_sizes(least, high)
            elif "frontier" in methods and not found:
                return found, False  # the tables don't hold the shortest routes, so the first branch sets them apart
        # Asking about one way can take seconds, so the others' times bound it.
        needs_count, has_tables = True, "frontier" in methods
        while True:
            best = min(seconds.values(), default=math.inf)
            if needs_count and plans < (min(best, _ASKING_SECONDS) if has_tables else best):
                # This also finds a count of 0, and says why if the method can't count at all.
                needs_count, count = False, self.counting(problem, alone=True).seconds
                if count < _PATIENT_SECONDS and not found and not self.count(problem):
                    return [], True
                if can_branch(problem):
                    seconds["branching"] = _BRANCHING_COUNTS * min(count, costs.ENDLESS) + plans
            if has_tables:
                from halves.questions.tables import Tables

                rival = min([rejection.seconds_each * size if rejection else math.inf, *seconds.values()])
                with suppress(MethodError):
                    tables = Tables(problem, self.denominator, Budget(self.settings.memory, rival / _TABLE_COUNTS))
                    seconds["tables"] = _TABLE_COUNTS * tables.seconds
                has_tables = False
                continue
            if not seconds:
                raise MethodError("this method can't draw these structures, but 'search' can")
            way = min(seconds, key=seconds.__getitem__)
            if rejection and rejection.draw(size, min(seconds[way] / (1 if found else _DOUBT), _QUIET_SECONDS)):
                return found, True
            if seconds[way] > LONG_SECONDS * self.settings.cores and not found:
                message = (
                    "these structures seldom come by chance and are slow to count, so sampling may take hours or more"
                )
                warnings.warn(message, RuntimeWarning, stacklevel=4)
            if rejection and seconds[way] > _DOUBT * _QUIET_SECONDS and rejection.draw(size, seconds[way]):
                return found, True
            if way == "branching":
                return found, False
            if way == "listing":
                return found + self._listed(problem, tree, size - len(found)), True
            del seconds[way]
            with suppress(MethodError, MemoryError, MemoryLimitError):
                tables.draw(found, size, self.chance)
                return found, True

    def _listed(self, problem: Constrained, tree: Tree, size: int) -> list[Structure]:
        """With weights, a structure takes up more places than its share, and a last lot takes the excess back."""
        probe = Probe.weighted(problem, tree, self.denominator)
        whole = probe.run(tree)
        places, found = whole.found, list[Structure]()
        if problem.weights is not None and places:
            log_total = float(log_totals(whole, problem.sizes)[0, 0])
            power = math.ceil((log_total - _LOG_PLACES) / math.log(2))
            probe, unit = probe._replace(log_unit=power * math.log(2) - _LOG_SLACK), Fraction(2) ** power
            places += int(math.exp(log_total - probe.log_unit) * (1 + 100 * _LOG_SLACK))
        while places and len(found) < size:
            picks = sorted(self.chance.randrange(places) for _ in range(size - len(found)))
            findings = probe._replace(picks=np.array(picks, np.uint64)).run(tree)
            if findings.places > places:
                raise AssertionError("the structures weigh more than they did; this is a fault in halves")
            for choices, own_places in findings.picked:
                structure, odds = structure_of(tree, choices), Fraction(1)
                if problem.weights is not None:
                    weights = problem.weights[structure[isinstance(problem, Routes) :]].tolist()
                    odds = Fraction(math.prod(weights), self.denominator ** len(weights) * own_places) / unit
                if self.chance.randrange(odds.denominator) < odds.numerator:
                    found.append(structure)
        return found
