"""The table of engines. Each is the module of its name: 'halves/each-middle' is halves/each_middle.py."""

from halves.methods.engine import Engine
from halves.model.constrained import Routes, Selections
from halves.model.problems import Covers, CycleCensus, Cycles, DisjointPairs, Packings, PathCensus, Paths

_PATHS, _CYCLES, _PACKINGS = (Paths,), (Cycles,), (Packings,)
_ROUTES, _SETS, _CENSUSES = (Paths, Cycles), (Packings, Covers), (PathCensus, CycleCensus)
_SHORT, _CONSTRAINED = (*_ROUTES, *_CENSUSES, Packings), (Routes, Selections)

ENGINES = (
    Engine("search/acyclic", 1, _PATHS, "all paths at once, in a graph without cycles"),
    Engine("search/blocks", 1, _PATHS, "backtracking within each block"),
    Engine("search/backtracking", 1, _ROUTES, "backtracking"),
    Engine("search/in-order", 1, _PACKINGS, "backtracking in a fixed order"),
    Engine("search/tightest-first", 1, _SETS, "branching on the tightest element", True),
    Engine("search/census", 1, _CENSUSES, "backtracking from every vertex"),
    Engine("search/listing", 1, _CONSTRAINED, "listing, under any constraints"),
    Engine("perfect/permanent", 1, _SETS, "Glynn's formula, for a bipartite graph"),
    Engine("perfect/pfaffian", 1, _SETS, "a Pfaffian, for a planar graph"),
    Engine("halves/each-middle", 1, _PATHS, "half paths, joined at each middle vertex", True),
    Engine("halves/all-middles", 1, _PATHS, "half paths, joined at all middles at once", True),
    Engine("halves/stems", 1, _PATHS, "half paths, paired without their last steps", True),
    Engine("halves/symmetric", 1, _PATHS, "half paths, joined once for each orbit of what they share", True),
    Engine("halves/constrained", 1, _CONSTRAINED, "halves, joined by their costs and by what they hold"),
    Engine("halves/cycles", 1, _CYCLES, "half cycles, joined opposite each root", True),
    Engine("halves/floats", 1, (*_ROUTES, Packings), "halves in 106 bits, with a bound on the error", True, True),
    Engine("halves/packings", 1, _PACKINGS, "halves, joined at each element", True),
    Engine("halves/ranked-packings", 1, _PACKINGS, "halves in arrays over all small sets", True),
    Engine("halves/disjoint-sum", 1, (DisjointPairs,), "inclusion–exclusion, depth first"),
    Engine("halves/census", 1, _CENSUSES, "half paths, joined and credited back"),
    Engine("walks/homomorphisms", 2, _SHORT, "walks, less those that fold"),
    Engine("subsets/dense-paths", 1, _ROUTES, "an array over all vertex sets"),
    Engine("subsets/sparse-paths", 1, _ROUTES, "a table of the vertex sets that occur"),
    Engine("subsets/dense-packings", 1, _PACKINGS, "an array over all unions"),
    Engine("subsets/sparse-packings", 1, _PACKINGS, "a table of the unions that occur"),
    Engine("frontier/twin-paths", 1, _ROUTES, "path fragments by classes of twins, in a sweep"),
    Engine("frontier/simpath", 2, _ROUTES, "path fragments, over a tree decomposition"),
    Engine("frontier/twin-sets", 1, _SETS, "classes of twins, over a tree decomposition"),
    Engine("frontier/transfer-matrix", 2, (*_SETS, Selections), "sets in use, over a tree decomposition"),
    Engine("frontier/within-cost", 1, _CONSTRAINED, "lists of costs, which meet in the middle"),
    Engine("frontier/census", 1, _CENSUSES, "the tables of Simpath, run backwards"),
    Engine("polyspace/paths", 1, _PATHS, "inclusion–exclusion over walks", True),
    Engine("polyspace/packings", 1, _PACKINGS, "inclusion–exclusion over tuples", True),
)

# What it takes to load a method and to have its estimates: so many plans, and so many passes over the input.
ASKING = {
    "search": (0, 20),
    "halves": (2, 80),
    "walks": (2.5, 30),
    "subsets": (3, 80),
    "frontier": (4, 3000),
    "perfect": (8, 10),
    "polyspace": (8, 3000),
}

METHODS = tuple(dict.fromkeys(engine.method for engine in ENGINES))


def engines_called(name: str) -> list[Engine]:
    """All of them for "auto", or those of a method, or the one with this name."""
    found = [engine for engine in ENGINES if name in ("auto", engine.method, engine.name)]
    if not found:
        kin = [engine.name for engine in ENGINES if engine.method == name.partition("/")[0]]
        raise ValueError(f"unknown method {name!r}: choose from {', '.join(kin or ['auto', *METHODS])}")
    return found
