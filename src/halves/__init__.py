"""Count paths, cycles, matchings and set packings exactly, without listing them.

The names below and the module `halves.paper` are the public interface. Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from halves.api.census import cycle_census, path_census
    from halves.api.covers import count_exact_covers
    from halves.api.disjoint_sum import disjoint_sum, zeta_transform
    from halves.api.each import count_each
    from halves.api.estimate import estimate
    from halves.api.explain import explain
    from halves.api.packings import count_matchings, count_packings, matching_counts, packing_counts
    from halves.api.routes import count_cycles, count_paths, cycle_counts, path_counts
    from halves.api.sample import sample
    from halves.formats import (
        from_biadjacency,
        from_edge_index,
        from_edge_table,
        from_incidence,
        read_graph,
        read_graphs,
        read_sets,
    )
    from halves.model.census import Census
    from halves.model.errors import HalvesError, InputError, LimitError, MethodError
    from halves.model.estimate import Estimate
    from halves.model.inputs import Graph, SetFamily
    from halves.planner.plan import Plan
    from halves.runtime.settings import Options

__version__ = "0.1.0"

__all__ = [
    "Census",
    "Estimate",
    "Graph",
    "HalvesError",
    "InputError",
    "LimitError",
    "MethodError",
    "Options",
    "Plan",
    "SetFamily",
    "count_cycles",
    "count_each",
    "count_exact_covers",
    "count_matchings",
    "count_packings",
    "count_paths",
    "cycle_census",
    "cycle_counts",
    "disjoint_sum",
    "estimate",
    "explain",
    "from_biadjacency",
    "from_edge_index",
    "from_edge_table",
    "from_incidence",
    "matching_counts",
    "packing_counts",
    "path_census",
    "path_counts",
    "read_graph",
    "read_graphs",
    "read_sets",
    "sample",
    "zeta_transform",
]

# A name is imported when it is first used, so that the command starts quickly. It is sought in these modules in turn.
_HOMES = (
    *("model.errors", "model.inputs", "formats", "api.explain", "api.routes", "api.packings"),
    *("api.covers", "api.disjoint_sum", "api.census", "api.each", "model.census", "planner.plan", "runtime.settings"),
    *("model.estimate", "api.estimate", "api.sample"),
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            if hasattr(module := import_module(f"halves.{home}"), name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'halves' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
