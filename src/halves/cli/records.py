"""A file of many graphs: a row for each, while records that can't be read are reported and passed over."""

import csv
import sys
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

import halves
from halves.cli.census_table import cell, census_rows
from halves.cli.question import Question
from halves.cli.report import as_json, census_as_json, plan_as_json, show_json
from halves.cli.session import Session
from halves.cli.text import show, tell
from halves.model.inputs import Graph
from halves.model.numbers import digits

GRAPHS_AT_ONCE = 20_000  # a longer file is answered in parts, so it can be of any length


class Record(NamedTuple):
    number: int
    graph: Graph

    @property
    def cell(self) -> str:
        """What stands for the graph at the start of its row."""
        text = cell(self.graph.name or self.number)
        return f"'{text}" if text.lstrip().startswith('"') else text  # a spreadsheet would take the quotes off


class Records:
    """The graphs that were read and have these `vertices`. The other records are reported, and kept in `failures`."""

    def __init__(self, items: Iterator[Graph | halves.InputError], vertices: Collection[str] = ()) -> None:
        self._items, self._vertices = items, vertices
        self.read = 0
        self.failures: list[dict[str, Any]] = []

    def __iter__(self) -> Iterator[Record]:
        for item in self._items:
            self.read += 1
            if isinstance(item, halves.InputError):
                self._fail(str(item))
            elif missing := [vertex for vertex in self._vertices if vertex not in item.labels]:
                self._fail(f"record {self.read} has no vertex {missing[0]!r}")
            else:
                yield Record(self.read, item)

    def finish(self) -> None:
        if self.failures:
            raise halves.InputError(f"{len(self.failures):,} of {self.read:,} records were left out")

    def _fail(self, message: str) -> None:
        tell(f"halves: {message}")
        self.failures.append({"record": self.read, "error": message})


def answer_for_each(question: Question, session: Session, items: Iterator[Graph | halves.InputError]) -> None:
    if session.flags.plot:
        raise ValueError("--plot draws the counts of one graph, but this file holds several")
    if question.sample is not None or question.estimate:
        raise ValueError("--sample and --estimate are for one graph, but this file holds several")
    records = Records(items, question.vertices)
    results = _results(question, records, session)
    if session.flags.json:
        graphs = [_as_json(question, record, result) for record, result in results]
        failures = records.failures
        show_json(
            session.heading(question) | {"method": session.flags.method, "graphs": iter(graphs), "errors": failures}
        )
    elif session.flags.explain:
        for record, plan in results:
            show(f"{record.cell}\n{plan}")
    elif question.per is not None:
        _write_censuses(question, list(results))
    else:
        for record, result in results:
            _show_row(question, record, result)
    counted = records.read - len(records.failures)
    session.note(f"{session.files[0]}: {counted:,} graph{'s' * (counted != 1)}")
    records.finish()


def _results(question: Question, records: Records, session: Session) -> Iterator[tuple[Record, Any]]:
    # Checkpoints are named by a graph's place in its part, so with them there is only one part.
    size = None if session.flags.checkpoint else GRAPHS_AT_ONCE
    while True:
        with session.limited():
            part = list(islice(records, size))
        if not part:
            return
        with session.timed():
            graphs, keywords = [record.graph for record in part], question.keywords | session.options()
            count, arguments = question.call(graphs)
            if session.flags.explain:
                results: list[Any] = [halves.explain(count, graph, *arguments, **keywords) for graph in graphs]
            else:
                results = halves.count_each(count, graphs, *arguments, **keywords)
        yield from zip(part, results, strict=True)


def _show_row(question: Question, record: Record, result: Any) -> None:
    answer = question.answer(result)
    show("\t".join([record.cell, *map(digits, answer.values() if isinstance(answer, dict) else [answer])]))


def _as_json(question: Question, record: Record, result: Any) -> dict[str, Any]:
    if isinstance(result, halves.Plan):
        fields = {"method": result.method, "engine": result.engine} | plan_as_json(result)
    elif isinstance(result, halves.Census):
        fields = census_as_json(result, question.lengths([result]), question.total)
    else:
        fields = as_json(question.answer(result))
    return {"record": record.number, "name": record.graph.name} | fields


def _write_censuses(question: Question, results: list[tuple[Record, halves.Census]]) -> None:
    lengths = question.lengths([census for _, census in results])
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for place, (record, census) in enumerate(results):
        rows = census_rows(census, lengths, total=question.total)
        header, name = next(rows), record.cell
        if place == 0:
            writer.writerow(["graph", *header])
        writer.writerows([name, *row] for row in rows)
