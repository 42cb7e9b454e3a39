"""The Hypergraph Interchange Format: JSON with `incidences` of edges and nodes, and optional lists of both."""

from typing import Any

import numpy as np

from halves.formats.draft import Asked
from halves.formats.either.documents import Numeral
from halves.formats.sets.members import family_of
from halves.formats.text.document import Text, shown
from halves.formats.text.weights import chosen_name, parsed_weights
from halves.model.inputs import Number, SetFamily


def family(document: dict[str, Any], text: Text, asked: Asked) -> SetFamily:
    """The node 1 stays apart from the node "1"."""
    if document["incidences"] is None:
        raise text.error(None, '"incidences" must be a list of objects')
    nodes: dict[tuple[bool, str], int] = {}
    edges: dict[tuple[bool, str], int] = {}
    for record in _records(text, document, "nodes"):
        _number(text, record, "node", nodes)
    listed = {_number(text, record, "edge", edges): record for record in _records(text, document, "edges")}
    incidences = _records(text, document, "incidences")
    owners = np.array([_number(text, record, "edge", edges) for record in incidences], np.int64)
    elements = np.array([_number(text, record, "node", nodes) for record in incidences], np.int64)
    labels = [f'"{name}"' if not numeric and (True, name) in nodes else name for numeric, name in nodes]
    weights = None
    if asked.weight:
        weights = _weights(text, [listed.get(edge, {}) for edge in edges.values()], list(edges), asked.weight)
    directed = str(document.get("network-type")).strip().lower() == "directed"
    notes = ("the head and the tail of a directed edge make one set",) if directed else ()
    return family_of(labels, len(edges), owners, elements, weights, notes, "hif")


def _records(text: Text, document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    records = [] if document.get(key) is None else document[key]
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise text.error(None, f'"{key}" must be a list of objects')
    return records


def _number(text: Text, record: dict[str, Any], key: str, index: dict[tuple[bool, str], int]) -> int:
    name = record.get(key)
    if not isinstance(name, str):
        raise text.error(None, f'{shown(record)} needs a string or a number as its "{key}"')
    numeric = isinstance(name, Numeral)
    return index.setdefault((numeric, name.removesuffix(".0") if numeric else name), len(index))


def _weights(
    text: Text, records: list[dict[str, Any]], edges: list[tuple[bool, str]], wanted: str | bool
) -> list[Number]:
    attributes = [(record["attrs"] if isinstance(record.get("attrs"), dict) else {}) | record for record in records]
    names = dict.fromkeys(name for found in attributes for name in found if name not in ("edge", "attrs"))
    name = chosen_name(text, names, wanted)
    words = ["" if found.get(name) is None else str(found[name]) for found in attributes]
    return parsed_weights(
        words, lambda edge, problem: text.error(None, f"the weight of the edge {shown(edges[edge][1])} {problem}")
    )
