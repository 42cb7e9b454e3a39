"""Formulas as a list of steps for the compiled loops. A program depends on the question alone, not on the graph."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from halves.methods.walks import shapes
from halves.methods.walks.formulas import ARCS, VERTICES, Code, Credit, Formulas, Name, Product, Roots, Vector
from halves.methods.walks.shapes import Pattern
from halves.model.rows import Indices, Longs
from halves.runtime.limits import poll

_SLICED = 1000  # the stage of the sliced atoms, after any that prepares for them


class Instruction(NamedTuple):
    """As in cpp/walks/walks.hpp."""

    code: int
    table: int
    site: int
    coefficient: int
    result: int
    radius: int
    a: int
    radius_a: int
    b: int
    radius_b: int
    from_a: int
    from_b: int


class Pass(NamedTuple):
    """A step that runs its instructions for each batch of roots. They number the tables from 1, the read ones first."""

    reads: tuple[int, ...]
    writes: tuple[int, ...]
    sliced: bool
    around: int
    ordered: bool
    pinned: Name
    reach: int
    program: Longs
    registers: Counter[int]  # of each radius

    @property
    def instructions(self) -> Iterator[Instruction]:
        return map(Instruction._make, self.program.reshape(-1, len(Instruction._fields)).tolist())


class Sum(NamedTuple):
    """A step that adds a product of tables to another."""

    reads: tuple[int, ...]
    writes: tuple[int, ...]
    sliced: bool
    over: int
    coefficient: int
    operands: Indices


Step = Pass | Sum


class Program(NamedTuple):
    over: list[int]  # for each table
    shared: list[Step]  # the steps that are the same for every slice
    own: list[Step]
    results: list[int]

    @property
    def handed_on(self) -> set[int]:
        """The tables that slices read and don't make."""
        return {table for step in self.own for table in step.reads} - {t for step in self.own for t in step.writes}


@lru_cache(8)
def of_walks(patterns: tuple[Pattern, ...]) -> Program:
    formulas = Formulas(patterns[0].directed)
    return _scheduled(formulas, [formulas.table_of(shapes.of_walk(pattern)) for pattern in patterns])


@lru_cache(8)
def of_matchings(most: int, weighted: bool) -> Program:
    formulas = Formulas(directed=False)
    return _scheduled(formulas, [formulas.table_of(sum_) for sum_ in shapes.of_matchings(most, weighted)])


def _scheduled(formulas: Formulas, results: list[int]) -> Program:
    """All atoms that are ready at one stage, and have the same roots, share a pass."""
    stages: dict[int, int] = {}  # of the tables that the results need
    credits: defaultdict[tuple[int, Roots], list[Vector]] = defaultdict(list)

    @cache
    def ready(vector: Vector) -> int:
        operands = (ready(formulas.vectors[index]) for index in (vector.a, vector.b) if index >= 0)
        return max([stage_of(vector.table // 2), *operands])

    def stage_of(table: int) -> int:
        if table not in stages:
            poll()
            stages[table] = 0
            for term, coefficient in formulas.tables[table].terms:
                if isinstance(term, Credit):
                    stage = max(ready(term.instruction) + 1, _SLICED * term.sliced)
                    credit = term.instruction._replace(table=2 * table + term.instruction.table, effort=0)
                    credits[stage, term.roots].append(credit._replace(coefficient=coefficient))
                else:
                    stage = max([_SLICED * term.sliced, *(stage_of(name // 2) for name in term.factors)])
                stages[table] = max(stages[table], stage)
        return stages[table]

    for table in results:
        stage_of(table)
    steps: list[tuple[int, Step]] = [
        (stage, _pass(formulas.vectors, roots, stage == _SLICED, _factored(formulas.vectors, terms)))
        for (stage, roots), terms in credits.items()
    ]
    for table in sorted(stages):
        products = [(term, times) for term, times in formulas.tables[table].terms if isinstance(term, Product)]
        steps += [(stages[table], _sum(formulas, table, term, times)) for term, times in products]
    steps.sort(key=lambda item: item[0])
    shared, own = ([step for stage, step in steps if (stage >= _SLICED) == late] for late in (False, True))
    return Program([table.over for table in formulas.tables], shared, own, results)


def _sum(formulas: Formulas, table: int, term: Product, coefficient: int) -> Sum:
    reads = tuple(dict.fromkeys(name // 2 for name in term.factors))
    operands = [
        (_renamed(name, (*reads, table)), term.over == ARCS and formulas.tables[name // 2].over == VERTICES)
        for name in (2 * table, *term.factors)
    ]
    return Sum(reads, (table,), term.sliced, term.over, coefficient, np.array(operands, np.int32).ravel())


def _factored(vectors: list[Vector], credits: list[Vector]) -> list[Vector]:
    """Fewer credits with the same sum, since each walks through a table: a · b + a · c is a · (b + c)."""
    known, kept = set(credits), []
    choices: list[list[tuple[Vector, int]]] = []  # for each credit: what it could have in common, and its own operand
    for credit in credits:
        code, a, b, table = credit[:4]
        if code == Code.TO_SITE:
            kept.append(credit)
            continue
        both = code == Code.TO_ARCS and a != b and credit._replace(a=b, b=a) in known
        if not both or a < b:
            turn = code == Code.TO_ARCS and not both
            orders = [(a, b, table), (b, a, table ^ turn)] if b >= 0 else [(a, b, table)]
            common = credit._replace(a=-1, site=credit.site or int(both))
            choices.append([(common._replace(b=y, table=name, support=vectors[x].support), x) for x, y, name in orders])
    shares = Counter(common[:-1] for ways in choices for common, _ in ways)
    groups: defaultdict[Vector, list[tuple[int, int]]] = defaultdict(list)
    for ways in choices:
        common, own = max(ways, key=lambda way: shares[way[0][:-1]])
        groups[common._replace(coefficient=1)].append((own, common.coefficient))
    for common, terms in groups.items():
        while len(terms) > 1:  # in pairs, which keeps the formula shallow
            (a, of_a), (b, of_b), *terms = terms
            if of_a != 1:
                vectors.append(Vector(Code.COMBINE, -1, a, support=common.support, coefficient=of_a))
                a = len(vectors) - 1
            vectors.append(Vector(Code.COMBINE, a, b, support=common.support, coefficient=of_b))
            terms.append((len(vectors) - 1, 1))
        kept.append(common._replace(a=terms[0][0], coefficient=terms[0][1]))
    return kept


def _pass(vectors: list[Vector], roots: Roots, sliced: bool, credits: list[Vector]) -> Pass:
    """Each vector is made just before its first use, as far out as its uses read, in a register that is free."""
    line: list[tuple[int, Vector]] = []  # with their indices, which are −1 for credits
    radii: dict[int, int] = {}

    def add(index: int, vector: Vector) -> None:
        for operand in vector.a, vector.b:
            if operand >= 0 and operand not in radii:
                radii[operand] = 0
                add(operand, vectors[operand])
        line.append((index, vector))

    for credit in sorted(credits, key=lambda credit: max(credit.a, credit.b)):
        add(-1, credit)
    extents, last_uses = {}, dict[int, int]()
    for place, (index, vector) in reversed(list(enumerate(line))):
        extents[place] = _, *read = _extent(vectors, vector, radii.get(index, 0))
        for operand, radius in zip((vector.a, vector.b), read, strict=True):
            if operand >= 0:
                radii[operand] = max(radii[operand], radius)
                last_uses.setdefault(operand, place)

    reads = tuple(dict.fromkeys(vector.table // 2 for index, vector in line if index >= 0 and vector.table))
    writes = tuple(dict.fromkeys(credit.table // 2 for credit in credits))
    registers, made, reach, program = {-1: 0}, Counter[int](), 2, list[int]()
    places = {index: place for place, (index, _) in enumerate(line)} | {-1: -1}
    free: defaultdict[int, list[int]] = defaultdict(list)
    for place, (index, (code, a, b, table, site, *_, coefficient)) in enumerate(line):
        poll()
        radius, radius_a, radius_b = extents[place]
        if index >= 0:
            if not free[radius]:
                free[radius].append(made.total())
                made[radius] += 1
            registers[index] = free[radius].pop()
        for operand in sorted({a, b}):
            if last_uses.get(operand) == place:
                free[radii[operand]].append(registers[operand])
        crossed = radius_a + (radius if code == Code.SPREAD else radius_b if code == Code.TO_ARCS else 0)
        reach = max(reach, 2 * radius - 1, crossed)
        name, result = _renamed(table, reads + writes), registers[index]
        operands = registers[a], radius_a, registers[b], radius_b, places[a], places[b]
        program += Instruction(code, name, site, coefficient, result, radius, *operands)
    return Pass(reads, writes, sliced, *roots, reach, np.array(program, np.int64), made)


def _extent(vectors: list[Vector], vector: Vector, wanted: int) -> tuple[int, int, int]:
    """The radii within which an instruction writes, and reads each operand."""
    a, b = (vectors[index].support if index >= 0 else 0 for index in (vector.a, vector.b))
    match vector.code:
        case Code.SPREAD:
            return wanted, min(a, wanted + 1), 0
        case Code.DOT:
            return 0, min(a, b), min(a, b)
        case Code.TO_ARCS:
            return 0, min(a, b + 1), min(b, a + 1)
        case Code.TO_VERTICES:
            wanted = min(a, b)
        case Code.TO_SPOKES:
            wanted = 1
    return wanted, min(a, wanted), min(b, wanted)


def _renamed(name: Name, tables: tuple[int, ...]) -> Name:
    return name and 2 * tables.index(name // 2) + 2 + name % 2
