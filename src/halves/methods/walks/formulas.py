"""Sums of shapes as formulas, in which whatever two shapes have in common stands once.

A table has a number for each vertex or arc of the graph, or just one, and is a sum of terms. A term is a product of
other tables, or an atom summed over its roots. For that, vectors pass along the atom's forest: see cpp/walks/walks.hpp.

Each shape's largest atom is sliced. What it needs is made once for all slices, and what needs it is linear in it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import IntEnum
from functools import cache, reduce
from typing import NamedTuple

from halves.methods.walks import atoms
from halves.methods.walks.atoms import Rooting
from halves.methods.walks.shapes import FIRST, LAST, OPEN_HEAD, OPEN_TAIL, Shape, Shapes
from halves.runtime.limits import poll

Name = int  # of a table: twice its index, plus one for its arcs turned round, or for its vertices at the arcs' heads
Names = tuple[Name, ...]

ONES, WEIGHTS, AT_FIRST, AT_LAST = 0, 2, 4, 6  # the tables that are given
_VERTEX_HOLE, _ARC_HOLE = 8, 10  # stand for a table that depends on the slice, until it is known

TOTAL, VERTICES, ARCS = range(3)  # what a table has entries for: as many vertices as its atom hangs from


class Code(IntEnum):
    SITE, SPOKES, WEIGH, MULTIPLY, COMBINE, SPREAD, DOT, TO_SITE, TO_SPOKES, TO_VERTICES, TO_ARCS = range(11)


class Vector(NamedTuple):
    """An instruction, whose operands are the indices of earlier vectors."""

    code: Code
    a: int = -1
    b: int = -1
    table: Name = ONES
    site: int = 0
    support: int = 0  # it is zero beyond this radius, or at 0 has one number for each root
    effort: int = 0  # to choose between equal formulas; a simpler operand of a spread is more likely to be shared
    coefficient: int = 0


class Roots(NamedTuple):
    around: int
    ordered: bool = False
    pinned: Name = ONES  # only the vertices where this table isn't zero


class Credit(NamedTuple):
    """A term that is summed over roots. Its instruction's table only says whether the arcs are turned round."""

    roots: Roots
    instruction: Vector
    sliced: bool = False


class Product(NamedTuple):
    """A term that is summed over the vertices or the arcs."""

    over: int
    factors: Names
    sliced: bool = False


Terms = tuple[tuple[Credit | Product, int], ...]  # with their coefficients


class Table(NamedTuple):
    over: int
    terms: Terms = ()
    symmetric: bool = False


class _Atom(NamedTuple):
    """The factors at each vertex and edge. It hangs from its first `opening` vertices."""

    opening: int
    weights: tuple[Names, ...]
    edges: atoms.Edges
    links: tuple[Names, ...]

    def filled(self, table: Name) -> "_Atom":
        def fill(groups: tuple[Names, ...]) -> tuple[Names, ...]:
            holes = _VERTEX_HOLE, _ARC_HOLE
            return tuple(
                tuple(table ^ (name & 1) if name & ~1 in holes else name for name in names) for names in groups
            )

        return self._replace(weights=fill(self.weights), links=fill(self.links))


_Chain = tuple[_Atom, ...]  # from the opening to the sliced atom, each with a hole for the next


class Formulas:
    """Tables and vectors, each after those that it needs."""

    def __init__(self, directed: bool) -> None:
        given = [Table(ARCS, (), True), Table(ARCS, (), not directed), Table(VERTICES), Table(VERTICES)]
        self.tables = [*given, Table(VERTICES), Table(ARCS)]
        self.vectors: list[Vector] = []
        self._directed = directed
        self._names: dict[tuple[int, Terms], Name] = {}
        self._indices: dict[tuple[int, ...], int] = {}
        self._terms_of: dict[_Atom, Terms] = {}
        self._products: dict[tuple[int, Names], Name] = {}

    def table_of(self, shapes: Shapes) -> int:
        """The index of a new table that holds the sum."""
        over, terms = self._nested([(self._chain(shape), coefficient) for shape, coefficient in shapes.items()])
        self.tables.append(Table(over, _collected(terms)))
        return len(self.tables) - 1

    def _chain(self, shape: Shape) -> _Chain:
        poll()
        weights = [
            [name for mark, name in ((FIRST, AT_FIRST), (LAST, AT_LAST)) if marks & mark] for marks in shape.marks
        ]
        links: dict[tuple[int, ...], list[Name]] = {(low, high): [] for low, high, _ in shape.arcs if low < high}
        for tail, head, times in shape.arcs:
            if self._directed or tail < head:
                links[min(tail, head), max(tail, head)] += [WEIGHTS ^ (tail > head)] * times
        opening = tuple(v for mark in (OPEN_TAIL, OPEN_HEAD) for v, marks in enumerate(shape.marks) if marks & mark)
        pieces = atoms.taken_apart(len(weights), tuple(links), opening)
        sliced = max(reversed(pieces), key=lambda piece: max(len(piece[0]) + len(piece[1]), 2))
        chain: list[_Atom] = []
        for piece in pieces:
            cut, inner = piece
            vertices, shared = cut + inner, cut if piece is not pieces[-1] else ()
            edges, factors = [], []
            for edge in sorted(edge for edge in links if set(edge) <= set(vertices)):
                low, high = map(vertices.index, edge)
                edges.append((min(low, high), max(low, high)))
                factors.append(() if set(edge) == set(shared) else tuple(name ^ (low > high) for name in links[edge]))
            own = tuple(() if vertex in shared else tuple(weights[vertex]) for vertex in vertices)
            atom = _Atom(len(cut), own, tuple(edges), tuple(factors))
            if piece is sliced or atom.filled(ONES) != atom:
                chain.insert(0, atom)
                table = _VERTEX_HOLE if len(cut) == VERTICES else _ARC_HOLE
            else:
                table = self._table(len(cut), self._terms(atom))
            if len(shared) == VERTICES:
                weights[cut[0]].append(table)
            elif shared:
                links[min(cut), max(cut)].append(table ^ (cut[0] > cut[1]))
        return tuple(chain)

    def _nested(self, chains: list[tuple[_Chain, int]]) -> tuple[int, list[tuple[Credit | Product, int]]]:
        """Horner's rule: chains that begin with the same atom fill its hole with the sum of their rests."""
        terms: list[tuple[Credit | Product, int]] = []
        groups: defaultdict[Terms, list[tuple[_Chain, int]]] = defaultdict(list)
        for chain, coefficient in chains:
            if len(chain) > 1:
                groups[self._terms(chain[0])].append((chain, coefficient))
            else:
                terms += [(term._replace(sliced=True), times * coefficient) for term, times in self._terms(chain[0])]
        for group in groups.values():
            inner = self._table(*self._nested([(chain[1:], coefficient) for chain, coefficient in group]))
            terms += self._terms(group[0][0][0].filled(inner))
        return chains[0][0][0].opening, terms

    def _table(self, over: int, terms: Iterable[tuple[Credit | Product, int]]) -> Name:
        straight = _collected(terms)
        match straight:
            case ((Product(inner, (name,), False), 1),) if inner == over == self.tables[name // 2].over:
                return name
        turned = _collected((self._turned(term), times) for term, times in straight) if over == ARCS else None
        if (over, straight) not in self._names:
            name = 2 * len(self.tables)
            self.tables.append(Table(over, straight, turned == straight))
            if turned is not None:
                self._names[over, turned] = name + 1
            self._names[over, straight] = name
        return self._names[over, straight]

    def _turned(self, term: Credit | Product) -> Credit | Product:
        if isinstance(term, Product):
            return term._replace(factors=self._sorted(name ^ 1 for name in term.factors))
        code, a, b, turned = term.instruction[:4]
        if code == Code.TO_ARCS:
            return term._replace(instruction=term.instruction._replace(a=b, b=a))
        return term._replace(instruction=term.instruction._replace(table=turned ^ 1))

    def _sorted(self, names: Iterable[Name]) -> Names:
        return tuple(sorted(name & ~1 if self.tables[name // 2].symmetric else name for name in names if name // 2))

    def _product(self, over: int, names: Names) -> Name:
        if (over, names) not in self._products:
            factors = self._sorted(names)
            product = self._table(over, [(Product(over, factors), 1)]) if len(factors) > 1 else sum(factors)
            self._products[over, names] = product
        return self._products[over, names]

    def _terms(self, atom: _Atom) -> Terms:
        if atom not in self._terms_of:
            poll()
            self._terms_of[atom] = _collected((term, 1) for term in self._expanded(atom))
        return self._terms_of[atom]

    def _expanded(self, atom: _Atom) -> Iterable[Credit | Product]:
        if len(atom.weights) == 1:
            return [Product(VERTICES, self._sorted(atom.weights[0]))]
        if len(atom.weights) == 2:
            tail, head = (self._product(VERTICES, names) for names in atom.weights)
            return [Product(ARCS, self._sorted([tail, head ^ 1, *atom.links[0]]))]
        pins = {v: name for v, names in enumerate(atom.weights) for name in names if name in (AT_FIRST, AT_LAST)}
        options = [
            [self._rooted(atom, rooting, pins) for rooting in rootings]
            for rootings in atoms.rootings(len(atom.weights), atom.edges, tuple(pins))
        ]
        return min(options, key=lambda credits: (sum(credit.instruction.effort for credit in credits), sorted(credits)))

    def _rooted(self, atom: _Atom, rooting: Rooting, pins: dict[int, Name]) -> Credit:
        sites = {vertex: site for site, vertices in enumerate(rooting.roots) for vertex in vertices}
        opening = tuple(range(atom.opening))
        links: list[dict[int, Name]] = [{} for _ in atom.weights]  # from each neighbour
        for (low, high), names in zip(atom.edges, atom.links, strict=True):
            links[high][low] = self._product(ARCS, names)
            links[low][high] = self._product(ARCS, tuple(name ^ 1 for name in names))
        weights = [self._product(VERTICES, names) for names in atom.weights]

        @cache
        def passed(other: int, vertex: int) -> int:
            if other in sites:
                return self._vector(Code.SPOKES, table=links[vertex][other], site=sites[other])
            return self._vector(Code.SPREAD, whole(other, arriving(other, vertex)), table=links[vertex][other])

        def arriving(vertex: int, besides: int = -1) -> list[int]:
            """The vectors that come to a vertex from its neighbours, the one that took most effort last."""
            found = [passed(other, vertex) for other in links[vertex] if other != besides]
            return sorted(found, key=lambda index: (self.vectors[index].effort, index))

        def whole(vertex: int, factors: list[int]) -> int:
            product = self._multiplied(factors)
            return self._vector(Code.WEIGH, product, table=weights[vertex]) if weights[vertex] else product

        def halves(vertex: int) -> tuple[int, int]:
            *others, last = arriving(vertex)
            rest = self._multiplied(others)
            return min(rest, last), max(rest, last)

        scalars = [self._vector(Code.SITE, table=weights[v], site=site) for v, site in sites.items() if weights[v]]
        if len(rooting.roots) == 2 and (link := links[rooting.roots[1][0]][rooting.roots[0][0]]):
            scalars.append(self._vector(Code.SITE, table=link, site=2))
        for tree in atoms.components(atom.edges, [vertex for vertex in range(len(weights)) if vertex not in sites]):
            if not set(tree) & set(opening):
                dots = [self._vector(Code.DOT, *halves(vertex), weights[vertex]) for vertex in tree]
                scalars.append(min(dots, key=lambda index: (self.vectors[index].effort, index)))
        scalars.sort()

        def scaled(vector: int) -> int:
            return self._vector(Code.MULTIPLY, vector, self._multiplied(scalars)) if scalars else vector

        free = [vertex for vertex in opening if vertex not in sites]
        if not free:
            site, turned = (2, sites[0]) if atom.opening == ARCS else (sites[0] if opening else 0, 0)
            credit = Vector(Code.TO_SITE, self._multiplied(scalars), table=turned, site=site)
        elif atom.opening == VERTICES:
            a, b = halves(0)
            credit = Vector(Code.TO_VERTICES, scaled(a), b)
        elif len(free) == 1:
            vertex, root = free[0], 1 - free[0]
            a = scaled(whole(vertex, arriving(vertex, root)))
            credit = Vector(Code.TO_SPOKES, a, table=root, site=sites[root])
        else:
            a, b = whole(0, arriving(0, 1)), whole(1, arriving(1, 0))
            credit = Vector(Code.TO_ARCS, *((scaled(a), b) if a < b else (a, scaled(b))))
        effort = sum(self.vectors[index].effort for index in credit[1:3] if index >= 0)
        pinned = pins.get(rooting.roots[0][0], ONES) if len(sites) == 1 else ONES
        return Credit(Roots(rooting.around, rooting.ordered, pinned), credit._replace(effort=effort))

    def _multiplied(self, vectors: list[int]) -> int:
        return reduce(lambda a, b: self._vector(Code.MULTIPLY, min(a, b), max(a, b)), vectors)

    def _vector(self, code: Code, a: int = -1, b: int = -1, table: Name = ONES, site: int = 0) -> int:
        if (key := (code, a, b, table, site)) not in self._indices:
            operands = [self.vectors[index] for index in (a, b) if index >= 0]
            effort = 1 + bool(table) + sum(operand.effort for operand in operands) * (3 if code == Code.SPREAD else 1)
            support = min((operand.support for operand in operands if operand.support and code != Code.DOT), default=0)
            self._indices[key] = len(self.vectors)
            self.vectors.append(Vector(*key, support + (code in (Code.SPOKES, Code.SPREAD)), effort))
        return self._indices[key]


def _collected(terms: Iterable[tuple[Credit | Product, int]]) -> Terms:
    sums: Counter[Credit | Product] = Counter()
    for term, coefficient in terms:
        sums[term] += coefficient
    kept = (item for item in sums.items() if item[1])
    return tuple(sorted(kept, key=lambda item: (isinstance(item[0], Credit), item[0])))
