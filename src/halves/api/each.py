"""One count for each of many graphs."""

import inspect
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from halves.api.bundling import KINDS, Bundled, Recipe
from halves.api.census import check_room
from halves.api.constraints import separated
from halves.api.explain import explain
from halves.formats import as_graph
from halves.model.inputs import Graph
from halves.planner.plan import Plan
from halves.runtime.runner import Runner
from halves.runtime.settings import Settings, settings_of
from halves.runtime.side_by_side import SideBySide

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_QUICK_SECONDS = 0.05  # a count this short keeps few threads busy, so it runs beside others
_LONG_SECONDS = 3.0  # a count this long gets a progress bar and a checkpoint of its own
_GRAPHS_PER_WATCH = 64


def count_each(
    count: Callable[Concatenate[Any, Arguments], Result],
    graphs: Iterable[Any],
    /,
    *arguments: Arguments.args,
    **keywords: Arguments.kwargs,
) -> list[Result]:
    """`[count(graph, *arguments, **keywords) for graph in graphs]`, on all cores and with little overhead for each.

    `count` is any of halves' counts that takes a graph. The time limit and the progress bar cover the whole call.
    With `checkpoint`, each graph that takes long saves to a file of its own: that name, a dot and the graph's index.

    >>> from halves import cycle_counts
    >>> count_each(cycle_counts, [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2)]], 3)
    [[0, 0, 0, 1], [0, 0, 0, 0]]
    """
    if not callable(count) or count not in KINDS:
        raise TypeError(f"count_each takes one of halves' counts of graphs first, not {reprlib.repr(count)}")
    call = inspect.signature(count).bind(None, *arguments, **keywords)
    call.apply_defaults()
    constraints, options = separated(KINDS[count], call.arguments["options"])
    recipe, settings = None if constraints else Recipe.of(count, call.arguments), settings_of(options)
    keywords.update({name: list(value) for name, value in constraints.items() if isinstance(value, Iterator)})
    with SideBySide(settings) as tasks:
        converted = list(graphs) if constraints else _converted(graphs, call.arguments["weight"], tasks)
        tasks.total = len(converted)
        if recipe and converted:
            _count_in_bundles(recipe, converted, tasks)
        for place, graph in enumerate(converted):
            if place not in tasks.results:
                _count_by_own_plan(partial(explain, count, graph, *arguments, **keywords), place, settings, tasks)
        tasks.wait()
        return [tasks.results[place] for place in range(len(converted))]


def _converted(graphs: Iterable[Any], weight: str | None, tasks: SideBySide) -> list[Graph]:
    converted = []
    for place, graph in enumerate(graphs):
        if place % _GRAPHS_PER_WATCH == 0:
            tasks.watch()
        try:
            converted.append(as_graph(graph, weight))
        except Exception:
            with _about(place):  # entering it for every graph would cost a tenth of the conversion
                raise
    return converted


def _count_in_bundles(recipe: Recipe, graphs: Sequence[Graph], tasks: SideBySide) -> None:
    settings = tasks.task_settings

    def run(bundled: Bundled) -> dict[int, Any]:
        job = bundled.bundle.job()
        with Runner(settings, [], job.slices.seconds) as runner:
            return recipe.results(graphs, bundled, runner.run(job))

    longest, cells = recipe.tables(graphs)
    check_room(recipe.least_cells(cells), settings.memory)
    if settings.method in ("auto", "search"):
        for bundled in recipe.bundles(graphs, longest, cells):
            tasks.watch()
            tasks.start(partial(run, bundled))
        tasks.wait()


def _count_by_own_plan(planner: Callable[..., Plan[Any]], place: int, settings: Settings, tasks: SideBySide) -> None:
    def planned(**changes: Any) -> Plan[Any]:
        options = tasks.task_options() | changes
        with _about(place):
            return planner(**options)

    def run() -> dict[int, Any]:
        with _about(place):
            return {place: plan.run()}

    plan = planned()
    checkpoint = settings.checkpoint and Path(f"{settings.checkpoint}.{place}")
    is_long = plan.seconds > _LONG_SECONDS or bool(checkpoint and checkpoint.exists())
    if is_long:
        tasks.make_way()
        plan = planned(progress=settings.progress, checkpoint=checkpoint)
    tasks.start(run, alone=is_long or plan.seconds > _QUICK_SECONDS)


@contextmanager
def _about(place: int) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        error.add_note(f"in the graph at index {place}")
        raise
