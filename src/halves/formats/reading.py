"""One file on its way from a path to graphs or a set family."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from halves.formats.catalogue import Format, canonical, format_of
from halves.formats.draft import Asked, Draft
from halves.formats.text.document import Text, shown
from halves.formats.text.weights import no_weights
from halves.model.errors import InputError
from halves.model.inputs import Graph, Origin, SetFamily


class Reading:
    def __init__(
        self,
        path: str | os.PathLike[str],
        format: str | None,
        directed: bool | None,
        multigraph: bool,
        weight: str | bool | None,
        header: bool | None,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be a file's path, not {shown(path)}")
        for name, value in ("directed", directed), ("multigraph", multigraph), ("header", header):
            if value is not None and not isinstance(value, bool):
                raise TypeError(f"{name} must be True or False, not {value!r}")
        if weight is not None and not isinstance(weight, str | bool):
            raise TypeError(f"weight must be a name or True, not {weight!r}")
        self.asked = Asked(canonical(format), directed, multigraph, weight or False, header)
        self.text = Text.load(path)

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
        family: SetFamily = format.reader.parse(self.text, self.asked)
        if self.asked.weight and family.weights is None:
            raise no_weights(self.text)
        family = replace(family, origin=Origin(format.name, notes=family.origin.notes + self.text.notes))
        return _distinct(family, self.text) if distinct else family

    def either(self, distinct: bool) -> SetFamily | Iterator[Graph | InputError]:
        """Plain rows are a graph if they can be one, and otherwise sets, unless they look like faulty edges."""
        format = format_of(self.text, self.asked.format, sets=distinct)
        if format.holds_sets:
            return self.family(distinct)
        if format.name != "edges" or self.asked.format:
            return self.graphs()
        with suppress(InputError):  # which says that it only might be in a set format
            if format_of(self.text, None, sets=True).name != "sets":
                return self.family(distinct)
        try:
            return self.graphs()
        except InputError:
            if self.text.suffix in ("csv", "tsv", "edges", "edgelist") or _mostly_edges(self.text):
                raise
            return self.family(distinct)

    def _format(self, sets: bool) -> Format:
        format = format_of(self.text, self.asked.format, sets)
        if format.name == "hif" and not sets:
            raise self.text.error(None, "JSON is read as HIF, which holds a set family, but a graph is needed here")
        if format.holds_sets != sets:
            holds, wanted = ("a graph", "a set family") if sets else ("a set family", "a graph")
            raise self.text.error(None, f"the format {format.name} holds {holds}, but {wanted} is needed here")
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
    draft.format = draft.format or format.name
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
    for index, member in enumerate(family.members):
        earlier = firsts.setdefault(tuple(member), index)
        if family.weights is not None and family.weights[earlier] != family.weights[index]:
            raise text.error(None, f"sets {earlier + 1} and {index + 1} are equal, but their weights differ")
    kept = list(firsts.values())
    return replace(
        family,
        members=family.members.take(np.array(kept, np.intp)),
        weights=None if family.weights is None else [family.weights[index] for index in kept],
        origin=family.origin._replace(repeats=len(family) - len(kept)),
    )
