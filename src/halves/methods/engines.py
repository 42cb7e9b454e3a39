"""The table of engines. The planner asks them in this order, so those that are quickest to estimate come first."""

from halves.methods.engine import Engine
from halves.model.constrained import Routes, Selections
from halves.model.problems import Covers, CycleCensus, Cycles, DisjointPairs, Packings, PathCensus, Paths

_PATHS, _CYCLES, _PACKINGS = (Paths,), (Cycles,), (Packings,)
_ROUTES, _SETS, _CENSUSES = (Paths, Cycles), (Packings, Covers), (PathCensus, CycleCensus)
_SHORT = (*_ROUTES, *_CENSUSES, Packings)

ENGINES = (
    Engine("search/acyclic", 1, _PATHS, "search.acyclic", "all paths at once, in a graph without cycles"),
    Engine("search/blocks", 1, _PATHS, "search.blocks", "backtracking within each block"),
    Engine("search/backtracking", 1, _ROUTES, "search.backtracking", "backtracking"),
    Engine("search/in-order", 1, _PACKINGS, "search.in_order", "backtracking in a fixed order"),
    Engine("search/tightest-first", 1, _SETS, "search.tightest_first", "branching on the tightest element", True),
    Engine("search/census", 1, _CENSUSES, "search.census", "backtracking from every vertex"),
    Engine("search/listing", 1, (Routes, Selections), "search.listing", "listing, under any constraints"),
    Engine("perfect/permanent", 1, _SETS, "perfect.permanent", "Glynn's formula, for a bipartite graph"),
    Engine("perfect/pfaffian", 1, _SETS, "perfect.pfaffian", "a Pfaffian, for a planar graph", late_below=1200),
    Engine("halves/each-middle", 1, _PATHS, "halves.each_middle", "half paths, joined at each middle vertex", True),
    Engine("halves/all-middles", 1, _PATHS, "halves.all_middles", "half paths, joined at all middles at once", True),
    Engine("halves/stems", 1, _PATHS, "halves.stems", "half paths, paired without their last steps", True),
    Engine("halves/within-cost", 1, (Routes,), "halves.within_cost", "half paths, joined by their costs", True),
    Engine("halves/cycles", 1, _CYCLES, "halves.cycles", "half cycles, joined opposite each root", True),
    Engine("halves/packings", 1, _PACKINGS, "halves.packings", "halves, joined at each element", True),
    Engine("halves/disjoint-sum", 1, (DisjointPairs,), "halves.disjoint_sum", "inclusion–exclusion, depth first"),
    Engine("halves/census", 1, _CENSUSES, "halves.census", "half paths, joined and credited back"),
    Engine("walks/homomorphisms", 1, _SHORT, "walks.homomorphisms", "walks, less those that fold", early=True),
    Engine("subsets/dense-paths", 1, _ROUTES, "subsets.dense_paths", "an array over all vertex sets"),
    Engine("subsets/sparse-paths", 1, _ROUTES, "subsets.sparse_paths", "a table of the vertex sets that occur"),
    Engine("subsets/dense-packings", 1, _PACKINGS, "subsets.dense_packings", "an array over all unions"),
    Engine("subsets/sparse-packings", 1, _PACKINGS, "subsets.sparse_packings", "a table of the unions that occur"),
    Engine("frontier/twin-paths", 1, _ROUTES, "frontier.twin_paths", "path fragments by classes of twins, in a sweep"),
    Engine("frontier/simpath", 2, _ROUTES, "frontier.simpath", "path fragments, over a tree decomposition"),
    Engine("frontier/twin-sets", 1, _SETS, "frontier.twin_sets", "classes of twins, over a tree decomposition"),
    Engine("frontier/transfer-matrix", 2, _SETS, "frontier.transfer_matrix", "sets in use, over a tree decomposition"),
    Engine("frontier/census", 1, _CENSUSES, "frontier.census", "the tables of Simpath, run backwards"),
    Engine("polyspace/paths", 1, _PATHS, "polyspace.paths", "inclusion–exclusion over walks", True),
    Engine("polyspace/packings", 1, _PACKINGS, "polyspace.packings", "inclusion–exclusion over tuples", True),
)

METHODS = tuple(dict.fromkeys(engine.method for engine in ENGINES))


def engines_called(name: str) -> list[Engine]:
    """All of them for "auto", or those of a method, or the one with this name."""
    found = [engine for engine in ENGINES if name in ("auto", engine.method, engine.name)]
    if not found:
        kin = [engine.name for engine in ENGINES if engine.method == name.partition("/")[0]]
        raise ValueError(f"unknown method {name!r}: choose from {', '.join(kin or ['auto', *METHODS])}")
    return found
