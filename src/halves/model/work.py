"""Work as the runtime sees it: independent slices whose results add up."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from numpy.typing import NDArray

from halves.model.rows import Integers

if TYPE_CHECKING:
    from halves._native.control import Control

Key = tuple[int, ...]
Sums = NDArray[Any]  # flat: Python integers, or uint64 that add up modulo 2^64


class Slice(NamedTuple):
    """One piece of a job. Its result depends on its key alone, never on the threads or the memory it gets."""

    key: Key
    seconds: float  # predicted, on one core
    memory: int = 0  # bytes that it needs to run well; it may use all that its control allows


class SliceGroup(NamedTuple):
    """Even slices with the keys `(*key, part, parts)`, for each part below `parts`."""

    key: Key
    parts: int
    seconds: float  # of them all


class Slices:
    """The slices of some groups, numbered in order and made when asked for.

    With `moduli`, they all come once for each, and the modulus's index is put before the key.
    """

    def __init__(self, groups: Sequence[SliceGroup], memory: int = 0, moduli: int | None = None) -> None:
        self._groups, self._memory, self._moduli = groups, memory, moduli
        self._starts = list(accumulate((group.parts for group in groups), initial=0))
        self.seconds = (moduli or 1) * sum(group.seconds for group in groups)

    def __len__(self) -> int:
        return (self._moduli or 1) * self._starts[-1]

    def __getitem__(self, index: int) -> Slice:
        if not 0 <= index < len(self):
            raise IndexError(index)
        modulus, place = divmod(index, self._starts[-1])
        number = bisect_right(self._starts, place) - 1
        key, parts, seconds = self._groups[number]
        key = (*key, place - self._starts[number], parts)
        return Slice(key if self._moduli is None else (modulus, *key), seconds / parts, self._memory)

    def __iter__(self) -> Iterator[Slice]:
        return map(self.__getitem__, range(len(self)))

    def costliest_first(self) -> Iterator[int]:
        """Every index, in the order that leaves no long slice to run alone at the end."""
        groups, starts = self._groups, self._starts
        for number in sorted(range(len(groups)), key=lambda number: -groups[number].seconds / groups[number].parts):
            for offset in range(0, len(self), starts[-1]):
                yield from range(offset + starts[number], offset + starts[number + 1])


class Midway(Protocol):
    """Lets one long slice save its state between stages, and go on from there in a later run."""

    def restore(self) -> list[NDArray[Any]] | None:
        """The arrays that were last saved for this slice, or None if it must begin at its start."""

    def reached(self, state: Callable[[], Sequence[NDArray[Any]]]) -> None:
        """Call this after each stage. If a save is due, it asks for the arrays of numbers and writes them at once."""


@dataclass(frozen=True, eq=False)
class Job:
    """The answer is `finish(sum(count(slice.key, control) for slice in slices))`. There is at least one slice.

    `count` carries the input and can be pickled: a partial of a module's function, or a dataclass.
    It raises InterruptedError when its control is stopped, and MemoryError when its allowance won't do.
    """

    count: Callable[[Key, "Control"], Sums]
    slices: Slices
    finish: Callable[[Sums], Integers]
    threaded: bool = False  # slices run one at a time, and each uses `control.threads` itself
    count_in_stages: Callable[[Key, "Control", Midway], Sums] | None = None  # for a threaded job with a checkpoint
