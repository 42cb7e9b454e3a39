"""One file on its way from a path to graphs or a set family."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from halves.formats.catalogue import GRAPH_READINGS, SET_READINGS, Format, canonical, format_of
from halves.formats.draft import Asked, Draft
from halves.formats.text.document import Text, shown
from halves.formats.text.weights import no_weights
from halves.model.errors import InputError
from halves.model.inputs import Graph, Origin, SetFamily


class Reading:
    def __init__(self, path: str | os.PathLike[str], part: str | None, asked: Asked) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be a file's path, not {shown(path)}")
        if part is not None and not isinstance(part, str):
            raise TypeError(f"part must be a name, not {part!r}")
        for name in "directed", "multigraph", "header", "two_mode":
            if not isinstance(value := getattr(asked, name), bool | None):
                raise TypeError(f"{name} must be True or False, not {value!r}")
        if not isinstance(asked.weight, str | bool | None):
            raise TypeError(f"weight must be a name or True, not {asked.weight!r}")
        ends: Any = asked.ends
        if ends is not None and not (
            isinstance(ends, list | tuple) and [type(end) in (str, int) for end in ends] == [True] * 2
        ):
            raise TypeError(f"ends must be the names or numbers of two columns, not {ends!r}")
        self.asked = asked._replace(format=canonical(asked.format), weight=asked.weight or False)
        self.text = Text.load(path, part)

    def only_graph(self) -> Graph:
        format = self._format(sets=False)
        records = list(islice(self._records(format), 2))
        if len(records) > 1:
            raise self.text.error(None, "the file holds more than one graph; read it with read_graphs")
        return _graph(format, records[0], self.asked)

    def graphs(self) -> Iterator[Graph | InputError]:
        format = self._format(sets=False)
        if not hasattr(format.reader, "records"):
            return iter([_graph(format, self.text, self.asked)])
        return map(partial(self._attempt, format), self._records(format))

    def family(self, distinct: bool) -> SetFamily:
        format = self._format(sets=True)
        asked = self.asked._replace(sets=True)
        family: SetFamily = format.reader.parse(self.text, asked)
        if asked.weight and family.weights is None:
            raise no_weights(self.text)
        name = self.text.binary or family.origin.format or {"delimited": "sets"}.get(format.name, format.name)
        family = replace(family, origin=Origin(name, notes=family.origin.notes + self.text.notes))
        return _distinct(family, self.text) if distinct else family

    def either(self, distinct: bool) -> SetFamily | Iterator[Graph | InputError]:
        """A table is a graph if it can be one, and otherwise sets, unless it looks like faulty edges."""
        name, text = self.asked.format, self.text
        format = format_of(text, name, sets=distinct)
        if distinct or not format.holds(sets=False) or name in (*SET_READINGS, "incidence", "incidence-columns"):
            return self.family(distinct)
        if not format.holds(sets=True) or name in GRAPH_READINGS or self.asked.two_mode:
            return self.graphs()
        with suppress(InputError):  # which says that it only might be in a set format
            if not name and (text.suffix in ("sets", "fimi") or format_of(text, None, sets=True) != format):
                return self.family(distinct)
        try:
            return self.graphs()
        except InputError as error:
            if format.name == "delimited" and (text.suffix in ("edges", "edgelist", "adjlist") or _mostly_edges(text)):
                raise
            with suppress(InputError):
                family = self.family(distinct)
                if family.origin.format != "sets" or text.suffix not in ("csv", "tsv"):
                    return family
            raise error from None

    def _format(self, sets: bool) -> Format:
        asked = self.asked
        format = format_of(self.text, asked.format, sets)
        if not format.holds(sets) or asked.format in (GRAPH_READINGS if sets else SET_READINGS):
            holds, wanted = ("a graph", "a set family") if sets else ("a set family", "a graph")
            name = asked.format or format.name
            raise self.text.error(None, f"the format {name} holds {holds}, but {wanted} is needed here")
        if (asked.ends and format.name == "mtx") or ((asked.ends or asked.two_mode) and not format.holds(not sets)):
            flag = "--ends" if asked.ends else "--two-mode"
            raise self.text.error(None, f"{flag} is for tables, but the format is {format.name}")
        if self.text.part is not None and format.name not in ("xlsx", "npz", "json"):
            raise self.text.error(None, f"it has no part {shown(self.text.part)}")
        return format

    def _records(self, format: Format) -> Iterator[Text]:
        if not hasattr(format.reader, "records"):
            yield self.text
            return
        number = 0
        for number, (line, data) in enumerate(format.reader.records(self.text, self.asked), 1):
            yield Text(self.text.name, data, line, number)
        if not number:
            raise self.text.error(None, "the file holds no graph")

    def _attempt(self, format: Format, record: Text) -> Graph | InputError:
        try:
            return _graph(format, record, self.asked)
        except InputError as error:
            return error


def _graph(format: Format, text: Text, asked: Asked) -> Graph:
    draft: Draft = format.reader.parse(text, asked)
    if asked.weight and draft.weights is None:
        raise no_weights(text)
    draft.format = text.binary or draft.format or format.name
    graph = draft.finished(asked.directed, asked.multigraph)
    return graph if draft.weightless else replace(graph, weighted_by=partial(_weighted, format, text, asked))


def _weighted(format: Format, text: Text, asked: Asked, weight: str | bool, exact: bool) -> Graph:
    return _graph(format, text._replace(exact=exact), asked._replace(weight=weight))


def _mostly_edges(text: Text) -> bool:
    """Whether most rows have two cells, or most but not all have three."""
    widths = Counter(len(line.replace(",", " ").split()) for _, line in islice(text.lines(("#", "%")), 100))
    return not widths or 2 * widths[2] > widths.total() or 2 * widths[3] > widths.total() > widths[3]


def _distinct(family: SetFamily, text: Text) -> SetFamily:
    firsts: dict[tuple[int, ...], int] = {}
    colours = replace(family.members, items=0 * family.members.items if family.colours is None else family.colours)
    for index, (member, own_colours) in enumerate(zip(family.members, colours, strict=True)):
        earlier = firsts.setdefault((*member, *own_colours), index)
        if family.weights is not None and family.weights[earlier] != family.weights[index]:
            raise text.error(None, f"sets {earlier + 1} and {index + 1} are equal, but their weights differ")
    kept = list(firsts.values())
    return replace(
        family,
        members=family.members.take(np.array(kept, np.intp)),
        colours=None if family.colours is None else colours.take(np.array(kept, np.intp)).items,
        weights=None if family.weights is None else [family.weights[index] for index in kept],
        origin=family.origin._replace(repeats=len(family) - len(kept)),
    )
