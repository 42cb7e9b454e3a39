"""Graphviz's DOT. The labels are the ids. A port is part of its node, and a subgraph stands for all its nodes."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from halves.formats import limits
from halves.formats.draft import Asked, Draft
from halves.formats.graphs.listing import Listing
from halves.formats.text.document import Text, shown

Attributes = dict[str, str]

_TOKEN = re.compile(
    r"(?:\s++|//.*+|(?<![^\n])[ \t]*+#.*+|/\*(?:[^*]|\*(?!/))*+\*/)*+"
    r'(?:(?P<quoted>"(?:[^"\\]|\\[\s\S])*+")|(?P<word>(?:[\w.\x80-\U0010ffff]|-(?=[\d.])(?<![\w.-]-))++)|(?P<mark>--|->|\S)|\Z)'
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ID, _END = "id", "the end of the file"
_MOST_ATTRIBUTES = 100  # kept for each edge


def parse(text: Text, asked: Asked) -> Draft:
    return _Parser(text, asked).graph()


def _tokens(text: Text) -> Iterator[tuple[str, str, int]]:
    """The kind of each token, which for a keyword or a mark is itself; its value; and its line."""
    content, at, line = text.data.decode(), 0, text.first_line
    while (token := _TOKEN.match(content, at)) and (kind := token.lastgroup):
        word, start, end = token[kind], token.start(kind), token.end()
        line += content.count("\n", at, start)
        if word == "<":  # an HTML string, whose angle brackets nest
            depth = 0
            for bracket in re.compile("[<>]").finditer(content, start):
                depth, end = depth + (1 if bracket[0] == "<" else -1), bracket.end()
                if not depth:
                    break
            yield _END if depth else _ID, content[start + 1 : end - 1], line
        elif kind == "quoted":
            yield _ID, word[1:-1].replace("\\\n", "").replace('\\"', '"'), line
        else:
            yield word if kind == "mark" else word.lower() if word.lower() in _KEYWORDS else _ID, word, line
        line, at = line + content.count("\n", start, end), end
    while True:
        yield _END, "", text.last_line


class _Parser:
    def __init__(self, text: Text, asked: Asked) -> None:
        self.text, self.listing, self.tokens = text, Listing(text, asked), _tokens(text)
        self.kind, self.value, self.line = next(self.tokens)
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.directed, self.redrawn, self.work = False, "", 0

    def graph(self) -> Draft:
        self._take("strict")
        self.directed = self._take("digraph")
        if not self.directed:
            self._expect("graph")
        if self.kind == _ID:
            self._id()
        self._block({}, {}, 0)
        self._take(";")
        if self.kind in _KEYWORDS:
            raise self.text.error(self.line, "the file holds a second graph; put each in a file of its own")
        self._expect(_END)
        draft = self.listing.draft(self.directed, {"weight": "1"} if "weight" in self.listing.attributes else {})
        if self.redrawn:
            draft.doubt = f"an edge is drawn with dir={shown(self.redrawn)}, against the kind of its graph"
        return draft

    def _block(self, nodes: dict[str, None], inherited: Attributes, depth: int) -> None:
        """Statements in braces, whose nodes are added to `nodes`."""
        if depth > limits.MOST_DEPTH:
            raise self.text.error(self.line, f"subgraphs are nested deeper than the limit of {limits.MOST_DEPTH}")
        defaults = dict(inherited)
        self._expect("{")
        while not self._take("}"):
            if self._take("edge"):
                defaults = self._attributes(defaults)
            elif self._take("node") or self._take("graph"):
                self._attributes({})
            elif not self._take(";"):
                self._statement(nodes, defaults, depth)

    def _statement(self, nodes: dict[str, None], defaults: Attributes, depth: int) -> None:
        line, groups = self.line, [self._group(defaults, depth)]
        while self.kind in ("--", "->"):
            self._expect("->" if self.directed else "--")
            groups.append(self._group(defaults, depth))
        attributes = self._attributes(defaults)
        self.work += sum(map(len, groups)) + sum(len(one) * len(other) for one, other in pairwise(groups))
        if self.work > len(self.text.data) + limits.MOST_IMPLIED // 10:
            raise self.text.error(
                line, f"subgraphs stand for more edges than the limit of {limits.MOST_IMPLIED // 10:,}"
            )
        for group in groups:
            nodes.update(dict.fromkeys(group))
        if len(groups) > 1 and attributes.get("dir") not in (
            None,
            *(["forward"] if self.directed else ["none", "both"]),
        ):
            self.redrawn = attributes["dir"]
        for tail, head in (pair for one, other in pairwise(groups) for pair in product(one, other)):
            self.listing.add_edge(line, tail, head, self.directed)
            for name, value in attributes.items():
                self.listing.set_attribute(name, value)

    def _group(self, defaults: Attributes, depth: int) -> list[str]:
        """The nodes of a subgraph or of a list like `a, b`, or none if this sets an attribute of the graph."""
        if self._take("subgraph") or self.kind == "{":
            named = self.kind == _ID
            nodes = self.subgraphs.setdefault(self._id(), {}) if named else {}
            if self.kind == "{" or not named:
                self._block(nodes, defaults, depth + 1)
            return list(nodes)
        names: list[str] = []
        while not names or self._take(","):
            if names and self.kind != _ID:
                break
            names.append(self._id())
            if self._take("="):
                self._id()
                self._take(",")
                return []
            self.listing.add_vertex(names[-1])
            while self._take(":"):
                self._id()
        return names

    def _attributes(self, defaults: Attributes) -> Attributes:
        attributes = dict(defaults)
        while self._take("["):
            while not self._take("]"):
                name = self._id()
                value = self._id() if self._take("=") else "true"
                if len(attributes) < _MOST_ATTRIBUTES or name in attributes:
                    attributes[name] = value
                _ = self._take(",") or self._take(";")
        return attributes

    def _id(self) -> str:
        parts = [self._expect(_ID)]
        while self._take("+"):
            parts.append(self._expect(_ID))
        return "".join(parts).strip()

    def _take(self, kind: str) -> bool:
        if taken := self.kind == kind:
            self.kind, self.value, self.line = next(self.tokens)
        return taken

    def _expect(self, kind: str) -> str:
        value = self.value
        if not self._take(kind):
            found = f"{_END}; is it cut off?" if self.kind == _END else shown(value)
            raise self.text.error(
                self.line, f"expected {({_ID: 'a name', _END: _END}).get(kind, f'`{kind}`')}, not {found}"
            )
        return value
