"""What a command asks, as a call of a public function."""

import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Self

import halves
from halves.cli.flags import Flags
from halves.model.inputs import Graph, Number

Answer = Number | dict[int, Number]  # one count, or one for each size

_MOST_SHOWN = 10**8


class Kind(NamedTuple):
    """A kind of thing to count. Its functions are given by name, so that only the one that is used is imported."""

    of_graph: bool
    single: str
    by_size: str = ""  # if the things have sizes
    census: str = ""
    measure: str = "size"
    least: int = 0  # the first size that is shown


KINDS = {
    "paths": Kind(True, "count_paths", "path_counts", "path_census", "length", 1),
    "cycles": Kind(True, "count_cycles", "cycle_counts", "cycle_census", "length", 1),
    "matchings": Kind(True, "count_matchings", "matching_counts"),
    "packings": Kind(False, "count_packings", "packing_counts"),
    "covers": Kind(False, "count_exact_covers"),
    "disjoint-sum": Kind(False, "disjoint_sum"),
}


class Question(NamedTuple):
    command: str
    k: int | None
    up_to: int | None
    total: bool
    constraints: dict[str, Any]
    per: str | None
    at_most: int | None
    sample: int | None
    estimate: bool
    seed: int | None

    @classmethod
    def of(cls, flags: Flags) -> Self:
        if flags.k is not None and flags.up_to is not None:
            raise ValueError("give -k or --up-to, not both")
        if (flags.up_to or 0) > _MOST_SHOWN and not flags.total:
            raise ValueError(f"--up-to shows each size, so it stops at {_MOST_SHOWN:,}; leave it out, or add --total")
        is_random = flags.sample is not None or flags.estimate
        if flags.per is not None and (is_random or flags.at_most is not None):
            raise ValueError("--per gives exact counts, so it doesn't go with --at-most, --sample or --estimate")
        if is_random and flags.explain:
            raise ValueError("--explain shows the plan of a count, so it doesn't go with --sample or --estimate")
        if flags.seed is not None and not is_random:
            raise ValueError("--seed goes with --sample or --estimate")
        what = flags.command, flags.k, flags.up_to, bool(flags.total), _constraints(flags), flags.per
        return cls(*what, flags.at_most, flags.sample, bool(flags.estimate), flags.seed)

    @property
    def kind(self) -> Kind:
        return KINDS[self.command]

    @property
    def listed(self) -> bool:
        return bool(self.kind.by_size) and self.k is None and not self.total and self.sample is None

    @property
    def keywords(self) -> dict[str, Any]:
        return self.constraints | given(per=self.per, at_most=self.at_most, seed=self.seed)

    @property
    def vertices(self) -> list[str]:
        """Those that the flags name."""
        named = self.constraints
        lists = [named.get(name, []) for name in ("sources", "targets", "through", "avoid")]
        ends = [named[name] for name in ("source", "target") if name in named]
        return [*ends, *(vertex for vertices in lists + named.get("through_edges", []) for vertex in vertices)]

    def with_defaults_of(self, graph: Graph) -> Self:
        """An ICGCA file holds a question about paths, which stands where the flags say nothing else."""
        if self.command != "paths":
            return self
        up_to = graph.max_length if self.k is None and self.up_to is None else self.up_to
        own = given(source=graph.source, target=graph.target) if self.per is None else {}
        own = {name: vertex for name, vertex in own.items() if f"{name}s" not in self.constraints}
        return self._replace(up_to=up_to, constraints=own | self.constraints)

    def call(self, inputs: Sequence[Any]) -> tuple[Callable[..., Any], list[Any]]:
        """The function to call with each of these inputs, or with both families, and the arguments that follow."""
        kind = self.kind
        arguments: list[Any]
        if not kind.by_size:
            name, arguments = kind.single, []
        elif self.per is not None:
            name, arguments = kind.census, [self._census_length(max(len(graph.labels) for graph in inputs))]
        elif self.listed:
            name, arguments = kind.by_size, [self.up_to]
        elif self.k is not None:
            name, arguments = kind.single, [self.k]
        else:
            name, arguments = kind.single, [range(kind.least, sys.maxsize if self.up_to is None else self.up_to + 1)]
        return getattr(halves, name), arguments

    def _census_length(self, order: int) -> int | None:
        """Lengths that can't fit are left out of the census, unless each of them is to be shown."""
        if self.k is not None:
            return self.k if self.k <= order else 0
        return None if self.total and self.up_to is not None and self.up_to > order else self.up_to

    def answer(self, result: Any) -> Answer:
        answer: Answer = dict(enumerate(result[self.kind.least :], self.kind.least)) if self.listed else result
        return answer

    def lengths(self, censuses: Sequence["halves.Census"]) -> range:
        """The lengths to show of these censuses."""
        if self.k is not None:
            return range(self.k, self.k + 1)
        return range(self.kind.least, max((len(census.counts) for census in censuses), default=0))

    def described(self) -> dict[str, Any]:
        what = given(count=self.command, k=self.k, up_to=self.up_to, total=self.total or None)
        return what | self.keywords | given(sample=self.sample, estimate=self.estimate or None)


def _constraints(flags: Flags) -> dict[str, Any]:
    """As the counting functions take them."""
    named = given(through=flags.through, through_edges=flags.through_edge, avoid=flags.avoid, cost=flags.cost)
    for name, vertices in given(source=flags.source, target=flags.target).items():
        named |= {name: vertices[0]} if len(vertices) == 1 and flags.per is None else {f"{name}s": vertices}
    if (flags.cost is None) != (flags.max_cost is None):
        raise ValueError(
            "--cost and --max-cost go together: one names the edges' costs, and the other bounds their sum"
        )
    if flags.max_cost is not None:
        try:
            named["max_cost"] = Fraction(flags.max_cost) if "/" in flags.max_cost else Decimal(flags.max_cost)
        except (ArithmeticError, ValueError):
            raise ValueError(f"--max-cost must be a number, not {flags.max_cost!r}") from None
    return named | given(chordless=flags.chordless or None)


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
