"""`halves info`: what was read from a file."""

from itertools import chain, islice
from typing import Any

import numpy as np

import halves
from halves.cli.flags import Flags, reading_keywords
from halves.cli.question import given
from halves.cli.records import Records
from halves.cli.report import show_json
from halves.cli.text import inert, show
from halves.formats import read_any
from halves.model.inputs import Graph, SetFamily

_LABELS_SHOWN = 8  # enough to see whether a header or a stray column was taken for data


def show_info(flags: Flags) -> None:
    found, json = read_any(flags.file, **reading_keywords(flags)), flags.json
    if isinstance(found, SetFamily):
        _show_one(found, json)
    elif len(first := list(islice(found, 2))) != 1:
        _show_each(Records(chain(first, found)), json)
    elif isinstance(first[0], halves.InputError):
        raise first[0]
    else:
        _show_one(first[0], json)


def _show_one(read: Graph | SetFamily, json: bool) -> None:
    if json:
        show_json(_facts(read))
        return
    for name, value in _facts(read).items():
        if value != []:
            show(f"{name.replace('_', ' ') + ':':<17}{inert(_as_text(value))}")


def _show_each(records: Records, json: bool) -> None:
    if json:
        graphs = [{"record": record.number} | _facts(record.graph) for record in records]
        show_json({"graphs": graphs, "errors": records.failures})
    else:
        for record in records:
            show(f"{record.cell}\t{inert(record.graph.summary())}")
    records.finish()


def _facts(read: Graph | SetFamily) -> dict[str, Any]:
    return {
        "summary": read.summary(),
        "format": read.origin.format,
        **(_graph_facts(read) if isinstance(read, Graph) else _family_facts(read)),
        "repeats_merged": read.origin.repeats,
        "weighted": read.weights is not None,
        "first_labels": list(islice(read.labels, _LABELS_SHOWN)),
    }


def _graph_facts(graph: Graph) -> dict[str, Any]:
    _, degrees = np.unique(np.concatenate([graph.tails, graph.heads]), return_counts=True)
    return given(
        name=graph.name,
        vertices=len(graph.labels),
        edges=len(graph.tails),
        directed=graph.directed,
        loops=int(np.count_nonzero(graph.tails == graph.heads)),
        isolated=len(graph.labels) - len(degrees),
        largest_degree=int(degrees.max(initial=0)),
        source=graph.source,
        target=graph.target,
        max_length=graph.max_length,
    )


def _family_facts(family: SetFamily) -> dict[str, Any]:
    sizes = family.members.sizes
    extremes = {"smallest_set": int(sizes.min()), "largest_set": int(sizes.max())} if len(sizes) else {}
    return {"sets": len(sizes), "elements": len(family.labels), "secondary": len(family.secondary), **extremes}


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(map(repr, value)) if isinstance(value, list) else str(value)
