"""What every engine does. Its module has two functions:

    offer(problem, budget) -> Offer    counts its work, or raises MethodError with the reason why it can't
    job(problem, plan) -> Job          turns a plan into slices

An offer may rest on any estimate. A job depends on the problem and the plan alone, so a stored plan resumes anywhere.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, TypeVarTuple

from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.costs import Work
from halves.model.errors import MethodError
from halves.model.problems import Problem
from halves.model.work import Job, SliceGroup, Slices

if TYPE_CHECKING:
    from halves._native.control import Control
    from halves.runtime.settings import Settings

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

_memo: ContextVar[dict[object, Any] | None] = ContextVar("memo", default=None)


class Budget(NamedTuple):
    """An estimate should cost a few percent, at most, of the lesser of its own prediction and `rival_seconds`."""

    memory: int
    rival_seconds: float = math.inf  # the best prediction of another engine so far
    cores: int = 1  # that the slices will be spread over
    apart: bool = False  # they are an executor's, so that a slice gets only one
    rounds: bool = False  # as in the settings

    @classmethod
    def of(cls, settings: "Settings", rival_seconds: float = math.inf) -> "Budget":
        return cls(settings.memory, rival_seconds, settings.cores, settings.executor is not None, settings.rounds)

    def give_way(self, least_work: Work) -> None:
        """Refuses if a rival would be done within this work, which spares the rest of an estimate."""
        if costs.seconds(least_work) > self.rival_seconds:
            raise MethodError("another engine would be done before this one had begun")


@dataclass(frozen=True, eq=False)
class JobPlan:
    """All that an engine has decided, as plain data that a checkpoint can store."""

    groups: Sequence[SliceGroup]  # how the work is cut, and its time for one modulus
    memory: int  # bytes that one slice needs to run well
    moduli: Moduli = field(default_factory=Moduli)
    parameters: Mapping[str, Any] = field(default_factory=dict)  # JSON values and arrays of integers, nested at will

    @property
    def slices(self) -> Slices:
        """For a job that needs no slice of its own for each modulus."""
        return Slices(self.groups, self.memory)


class Offer(NamedTuple):
    """An engine's estimate, and the way to go ahead with it."""

    work: Work
    memory: int  # peak bytes of one slice, within the budget if the engine can manage that
    plan: Callable[[], JobPlan]
    known: bool = True  # False if probes never got to the end, so that the work is only a lower bound
    most_cores: float = math.inf  # that its slices could keep busy

    @property
    def seconds(self) -> float:
        return float(costs.seconds(costs.total(self.work)))


class Engine(NamedTuple):
    """A line of the table of engines."""

    name: str  # "method/engine"
    revision: int  # raised whenever a stored plan's slices would count something else
    kinds: tuple[type, ...]  # of problem
    title: str
    one_size: bool = False  # the planner asks it for each size of a range in turn
    rounds: bool = False  # its answer is a lower and an upper bound, which will do if they round to one float

    @property
    def method(self) -> str:
        return self.name.partition("/")[0]

    @property
    def module(self) -> ModuleType:
        return import_module("halves.methods." + self.name.replace("/", ".").replace("-", "_"))

    def offer(self, problem: Problem, budget: Budget) -> Offer:
        offer: Offer = self.module.offer(problem, budget)
        return offer

    def job(self, problem: Problem, plan: JobPlan) -> Job:
        job: Job = self.module.job(problem, plan)
        return job

    def draw(self, problem: Problem, plan: JobPlan, size: int, seed: int, control: "Control") -> list[list[int]]:
        """The edges or members of so many structures, in proportion to their weights. Few engines have this."""
        samples: list[list[int]] = self.module.draw(problem, plan, size, seed, control)
        return samples


def shared(function: Callable[[*Arguments], Result]) -> Callable[[*Arguments], Result]:
    """Remembers results for the length of one count, since its engines and sizes ask about the same input."""

    @wraps(function)
    def remembered(*arguments: *Arguments) -> Result:
        memo, key = _memo.get(), (function, arguments)
        if memo is None:
            return function(*arguments)
        if key not in memo:
            memo[key] = function(*arguments)
        result: Result = memo[key]
        return result

    return remembered


@contextmanager
def sharing(memo: dict[object, Any]) -> Iterator[None]:
    """Has the `shared` functions keep their results here."""
    token = _memo.set(memo)
    try:
        yield
    finally:
        _memo.reset(token)
