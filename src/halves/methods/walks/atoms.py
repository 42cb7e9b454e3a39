"""How a shape comes apart into atoms, and where an atom is rooted. Only the bare graph of a shape matters here.

An atom is a piece that no vertex or edge separates (Tarjan's clique separators). Summing one out leaves a weight on
the vertex or edge that it hung from. What is left of an atom without its root is a forest.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

Vertices = tuple[int, ...]
Edges = tuple[tuple[int, int], ...]  # each with its lower end first

VERTEX, BOTH_ENDS, EITHER_END = range(3)  # whose neighbours are at distance 1 from a root


class Rooting(NamedTuple):
    """One or two adjacent roots, each with the atom's vertices that land on it. Of two, the first is the higher."""

    roots: tuple[Vertices, ...]
    around: int = VERTEX
    ordered: bool = False  # all other vertices land below them


@cache
def taken_apart(order: int, edges: Edges, opening: Vertices) -> list[tuple[Vertices, Vertices]]:
    """The atoms in the order of summing them out, small ones first, as (what it hangs from, its other vertices).

    The last is the open vertex or edge itself, if there is one.
    """
    left = list(range(order))
    atoms: list[tuple[Vertices, Vertices]] = []
    while True:
        inside = _within(edges, left)
        leaves = [vertex for vertex in left if vertex not in opening and len(neighbours(inside, vertex)) == 1]
        hanging = [(neighbours(inside, leaves[0]), (leaves[0],))] if leaves else _hanging(left, inside, opening)
        if not hanging:
            rest = tuple(vertex for vertex in left if vertex not in opening)
            return atoms + [(opening, rest)] * bool(rest) + [(opening, ())] * bool(opening)
        atoms.append(min(hanging, key=lambda atom: len(atom[0]) + len(atom[1])))
        left = [vertex for vertex in left if vertex not in atoms[-1][1]]


@cache
def rootings(order: int, edges: Edges, pinned: Vertices) -> list[list[Rooting]]:
    """Alternatives, each of which is a list of rootings whose counts add up to the atom's.

    A pinned vertex can land on few of the graph's, so it is the best root. Next best is whichever lands highest,
    since only lower degrees are then walked through. Several can land there, if no two of them are adjacent.
    """
    vertices = range(order)
    fit = [vertex for vertex in vertices if _leaves_forest(order, edges, (vertex,))]
    if len(fit) == order and not pinned:
        sets = (chosen for size in vertices for chosen in combinations(vertices, size + 1))
        return [[Rooting((chosen,), ordered=True) for chosen in sets if not _within(edges, chosen)]]
    if fit:
        return [[Rooting(((vertex,),))] for vertex in [vertex for vertex in fit if vertex in pinned] or fit]
    if order == 4:  # K4
        return [[Rooting(((first,), (second,)), BOTH_ENDS, True) for first, second in permutations(vertices, 2)]]
    pairs = [edge for edge in edges if _leaves_forest(order, edges, edge)]
    if not pairs:
        raise AssertionError("a shape needs more than two roots; this is a fault in halves")
    alike = [(a, b) for a, b in pairs if {a, *neighbours(edges, a)} == {b, *neighbours(edges, b)}]
    around = BOTH_ENDS if alike else EITHER_END
    return [[Rooting(((first,), (second,)), around) for first, second in permutations(edge)] for edge in alike or pairs]


@lru_cache(1 << 12)
def neighbours(edges: Edges, vertex: int) -> Vertices:
    return tuple(low + high - vertex for low, high in edges if vertex in (low, high))


def components(edges: Edges, vertices: list[int]) -> Iterator[Vertices]:
    """Of the graph on these vertices."""
    while vertices:
        found, vertices = vertices[:1], vertices[1:]
        for vertex in found:
            found += [other for other in neighbours(edges, vertex) if other in vertices]
            vertices = [other for other in vertices if other not in found]
        yield tuple(found)


def _within(edges: Edges, vertices: list[int] | Vertices) -> Edges:
    return tuple(edge for edge in edges if edge[0] in vertices and edge[1] in vertices)


def _hanging(left: list[int], edges: Edges, opening: Vertices) -> list[tuple[Vertices, Vertices]]:
    """The pieces that a vertex or an edge cuts off from the opening, or from anything else."""
    found = []
    for cut in [*((vertex,) for vertex in left), *edges]:
        pieces = list(components(edges, [vertex for vertex in left if vertex not in cut]))
        if len(pieces) > 1:
            found += [
                (cut, piece)
                for piece in pieces
                if not set(piece) & set(opening) and all(set(neighbours(edges, end)) & set(piece) for end in cut)
            ]
    return found


def _leaves_forest(order: int, edges: Edges, roots: Vertices) -> bool:
    rest = [vertex for vertex in range(order) if vertex not in roots]
    return len(_within(edges, rest)) == len(rest) - len(list(components(edges, rest)))
