"""JSON with nodes and links, as NetworkX, D3, Cytoscape, vis.js, Graphology and the JSON Graph Format write it."""

from dataclasses import replace
from typing import Any

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.listing import Listing
from halves.formats.tables.table import spelling
from halves.formats.text.document import Text, is_whole, shown
from halves.model.inputs import SetFamily

Record = dict[str, Any]

_ENDS = (("source", "target"), ("from", "to"))
_FLAGS = {"true": True, "directed": True, "1": True, "false": False, "undirected": False, "0": False, "mixed": True}


def draft_of(document: Any, text: Text, asked: Asked) -> Draft | None:
    """None if the document is not of this kind."""
    graph, nodes, links = _parts(document, text)
    ends = next((pair for pair in _ENDS if all(pair[0] in link and pair[1] in link for link in links[:1])), None)
    if nodes is None or ends is None or not (nodes or links or "links" in graph):
        return None
    listing, directed = Listing(text, asked), bool(_direction(graph, text))
    for number, node in enumerate(nodes):
        name = spelling(next((node[key] for key in ("id", "key", "name") if key in node), number))
        if name in listing.vertices:
            raise text.error(None, f"a second node has the id {shown(name)}")
        listing.add_vertex(name)
    pairs = [[spelling(x.get("id") if isinstance(x := link.get(end), dict) else x) for end in ends] for link in links]
    used = {end for pair in pairs for end in pair}
    if "" in used:
        raise text.error(None, f"a link lacks its {ends[0]} or its {ends[1]}")
    # In D3's older form, a link gives the places of its nodes.
    if not used <= listing.vertices.keys() and all(is_whole(end) and int(end) < len(nodes) for end in used):
        names = list(listing.vertices)
        pairs = [[names[int(end)] for end in pair] for pair in pairs]
    for link, (tail, head) in zip(links, pairs, strict=True):
        own = _direction(link, text)
        listing.add_edge(0, tail, head, directed if own is None else own)
        for key, value in link.items() if asked.weight else ():
            if key not in (*ends, "id", "key") and isinstance(value, str):
                listing.set_attribute(key, value)
    draft = listing.draft(directed, {})
    draft.multigraph = _flag(graph, "multigraph", text) or _flag(graph, "multi", text) or False
    if "adjacency" in graph and not directed:  # which lists each edge at both ends
        draft = replace(draft.take(draft.tails <= draft.heads), symmetric=True)
    return draft


def completed(read: Draft | SetFamily, declared: list[str], around: Record, text: Text) -> Draft | SetFamily:
    """With the labels that are declared but not used, and with the declared direction or secondary elements."""
    known = set(declared)
    if strangers := [label for label in read.labels if label not in known] if declared else []:
        if not isinstance(read, Draft) or len(read.labels) > len(declared):
            raise text.error(None, f"{shown(strangers[0])} is not declared")
        declared = []  # they name the rows of a matrix, or vertices that go by their places
    labels = list(dict.fromkeys([*read.labels, *declared])) if declared else read.labels
    if isinstance(read, SetFamily):
        optional = set(map(spelling, around["secondary"])) if isinstance(around.get("secondary"), list) else set()
        return replace(read, labels=labels, secondary=frozenset(i for i, x in enumerate(labels) if x in optional))
    if (directed := _direction(around, text)) is not None:
        read = replace(read.as_arcs() if directed else read, arcs=directed, symmetric=False, doubt="")
    return replace(read, labels=labels, multigraph=read.multigraph or bool(_flag(around, "multigraph", text)))


def _parts(document: Any, text: Text) -> tuple[Record, list[Record] | None, list[Record]]:
    """The graph's own settings, its nodes and its links, each with what Cytoscape and others keep one level down."""
    if (
        isinstance(document, list)
        and document
        and all(isinstance(x, dict) and isinstance(x.get("data"), dict) for x in document)
    ):
        document = {"elements": document}
    if not isinstance(document, dict):
        return {}, None, []
    if isinstance(graphs := document.get("graphs"), list) and graphs and isinstance(graphs[0], dict):
        if len(graphs) > 1:
            raise text.error(None, "the file holds a second graph; put each in a file of its own")
        document = graphs[0]
    graph = _flattened(document, ("graph", "elements", "options"))
    if isinstance(elements := graph.get("elements"), list) and all(isinstance(x, dict) for x in elements):
        records = [_flattened(element, ("data",)) for element in elements]
        graph["nodes"], graph["edges"] = ([x for x in records if ("source" in x) == kind] for kind in (False, True))
    nodes, links = graph.get("nodes", graph.get("vertices", [])), graph.get("links", graph.get("edges"))
    if isinstance(nodes, dict):
        nodes = [{"id": key} for key in nodes]
    if not isinstance(nodes, list):
        return graph, None, []
    nodes = [_flattened(node, ("data",)) if isinstance(node, dict) else {"id": node} for node in nodes]
    lists = graph.get("adjacency")
    if (
        links is None
        and isinstance(lists, list)
        and len(lists) == len(nodes)
        and all(isinstance(x, list) for x in lists)
    ) and all(isinstance(x, dict) for row in lists for x in row):
        links = [
            x | {"source": node.get("id"), "target": x.get("id")}
            for node, row in zip(nodes, lists, strict=True)
            for x in row
        ]
    if not isinstance(links, list) or not all(isinstance(link, dict) for link in links):
        return graph, None, []
    return graph, nodes, [_flattened(link, ("data", "attributes", "metadata")) for link in links]


def _flattened(record: Record, keys: tuple[str, ...]) -> Record:
    return {
        name: value for key in keys if isinstance(record.get(key), dict) for name, value in record[key].items()
    } | record


def _direction(record: Record, text: Text) -> bool | None:
    if (undirected := _flag(record, "undirected", text)) is not None:
        return not undirected
    kind = spelling(record.get("type")).lower()
    return _FLAGS[kind] if kind in ("directed", "undirected", "mixed") else _flag(record, "directed", text)


def _flag(record: Record, key: str, text: Text) -> bool | None:
    if record.get(key) is None:
        return None
    if (word := spelling(record[key]).lower()) not in _FLAGS:
        raise text.error(None, f'"{key}" must be true or false, not {shown(record[key])}')
    return _FLAGS[word]
