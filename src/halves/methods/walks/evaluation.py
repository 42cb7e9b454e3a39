"""Runs a program on a graph, a slice at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves._native import homomorphisms
from halves._native.control import Control
from halves.arithmetic.moduli import DOUBLE_WORD, reduced
from halves.methods.walks.program import Pass, Program, Step
from halves.methods.walks.ranked import Ranked
from halves.model.rows import Floats, Indices
from halves.model.work import Key, Sums

Words = NDArray[np.uint64]


@dataclass
class _Table:
    words: Words
    doubles: Floats = field(default_factory=lambda: np.empty(0))  # made when a pass first reads it

    @property
    def size(self) -> int:
        return self.words.nbytes + self.doubles.nbytes


@dataclass(eq=False)
class Evaluation:
    """What all slices share is made by the first that a process runs for each modulus, with the threads that wait."""

    program: Program
    graph: Ranked
    thread_bytes: int = 1
    form: str = homomorphisms.FORMS[-1]
    _shared: dict[int, dict[int, _Table]] = field(default_factory=dict)
    _roots: dict[tuple[int, bool, int], Indices] = field(default_factory=dict)
    _lock: Lock = field(default_factory=Lock)
    _waiting: set[Control] = field(default_factory=set)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.program, self.graph, self.thread_bytes)

    def __call__(self, key: Key, modulus: int, control: Control) -> Sums:
        """The slice's share of each result, one after another."""
        program = self.program
        self._waiting.add(control)
        with self._lock:
            self._waiting.remove(control)
            if modulus not in self._shared:
                self._shared = {}
                tables = {name // 2: _Table(_words(table, modulus)) for name, table in self.graph.given.items()}
                self._run(program.shared, program.handed_on, tables, key, modulus, control)
                self._shared[modulus] = tables
            tables = dict(self._shared[modulus])
        self._run(program.own, program.results, tables, key, modulus, control)
        words = np.concatenate([tables[table].words for table in program.results])
        return words[::2].astype(object) + (words[1::2].astype(object) << 64) if modulus == DOUBLE_WORD else words

    def _run(
        self,
        steps: list[Step],
        kept: Iterable[int],
        tables: dict[int, _Table],
        key: Key,
        modulus: int,
        control: Control,
    ) -> None:
        graph, width = self.graph, 1 + (modulus == DOUBLE_WORD)
        sizes = {index: table.size for index, table in tables.items()}
        held = sum(sizes.values())
        for step, spent in lifetimes(steps, kept):
            is_pass, (part, parts) = isinstance(step, Pass), key if step.sliced else (0, 1)
            for index in step.reads + step.writes:
                entries, in_doubles = graph.entries[self.program.over[index]], is_pass and index in step.reads
                size = max(sizes.get(index, 0), 8 * entries * (width + in_doubles))
                held, sizes[index] = held + size - sizes.get(index, 0), size
                if held > control.memory:
                    raise MemoryError
                if index not in tables:
                    tables[index] = _Table(np.zeros(width * entries, np.uint64))
                if in_doubles and not len(tables[index].doubles):
                    tables[index].doubles = homomorphisms.as_doubles(tables[index].words, modulus)
            words = [tables[index].words for index in step.reads + step.writes]
            if isinstance(step, Pass):
                roots, doubles = self._roots_of(step), [tables[index].doubles for index in step.reads]
                idle = len(self._waiting) if steps is self.program.shared else 0
                threads = max(min(control.threads + idle, (control.memory - held) // self.thread_bytes), 1)
                homomorphisms.run(
                    graph, step, roots, words, doubles, part, parts, modulus, self.form, held, threads, control
                )
            else:
                first, end = (graph.entries[step.over] * min(cut, parts) // parts for cut in (part, part + 1))
                homomorphisms.add_products(graph, words, step.operands, step.coefficient, first, end, modulus, control)
            for index in spent:
                held -= sizes.pop(index)
                del tables[index]

    def _roots_of(self, step: Pass) -> Indices:
        if (kind := (step.around, step.ordered, step.pinned)) not in self._roots:
            self._roots[kind] = self.graph.roots(step)
        return self._roots[kind]


def lifetimes(steps: list[Step], kept: Iterable[int]) -> Iterator[tuple[Step, list[int]]]:
    """Each step, with the tables that nothing needs after it."""
    last = {table: place for place, step in enumerate(steps) for table in step.reads} | dict.fromkeys(kept, -1)
    return ((step, [table for table in step.reads if last[table] == place]) for place, step in enumerate(steps))


def _words(table: Any, modulus: int) -> Words:
    words = reduced(table, modulus)
    return np.column_stack([words, np.zeros_like(words)]).ravel() if modulus == DOUBLE_WORD else words
