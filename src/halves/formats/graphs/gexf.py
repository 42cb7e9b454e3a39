"""GEXF, in any version. The labels are the ids of the nodes, and a dynamic graph has all edges that it ever has."""

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.markup import Attributes, Markup
from halves.formats.text.document import Text

# A mutual edge runs both ways, as an undirected one does.
_TYPES = {"directed": True, "undirected": False, "mutual": False, "dir": True, "sim": False, "dou": False}


def parse(text: Text, asked: Asked) -> Draft:
    document = _Gexf(text, asked)
    document.walk()
    # Gephi leaves out a weight of 1.
    own = {"weight": "1"} if "weight" in document.listing.attributes else {}
    draft = document.listing.draft(document.directed, own | document.defaults)
    if document.dynamic:
        draft.notes += ("dynamic: the edges of all times are taken together",)
    return draft


class _Gexf(Markup):
    root = "gexf"

    def __init__(self, text: Text, asked: Asked) -> None:
        super().__init__(text, asked)
        self.directed = self.dynamic = False
        self.defaults: dict[str, str] = {}
        self._titles: dict[str, str] = {}
        self._values: dict[str, str] = {}  # of the open edge
        self._of_edges = False
        self._title = ""

    def enter(self, tag: str, attributes: Attributes) -> None:
        if tag == "graph":
            self.directed = self.flag(attributes, "defaultedgetype", _TYPES, False)
            self.dynamic = attributes.get("mode", attributes.get("type")) == "dynamic"
        elif tag == "node":
            self.listing.add_vertex(self.label(attributes, "id"))
        elif tag == "edge":
            directed = self.flag(attributes, "type", _TYPES, self.directed)
            self.listing.add_edge(
                self.line, self.label(attributes, "source"), self.label(attributes, "target"), directed
            )
            self._values.clear()
            if "weight" in attributes:
                self._note("weight", attributes["weight"])
        elif tag == "attributes":
            self._of_edges = attributes.get("class") == "edge"
        elif tag == "attribute" and self._of_edges:
            self._title = self._titles[attributes.get("id", "")] = attributes.get("title", attributes.get("id", ""))
        elif tag == "attvalue" and self.path[-2:] == ["edge", "attvalues"]:
            key = attributes.get("for", attributes.get("id", ""))
            self._note(self._titles.get(key, key), attributes.get("value", ""))

    def _note(self, title: str, value: str) -> None:
        """An attribute that is given more than once, for different times, must always have the same value."""
        name = "weight" if title.lower() == "weight" else title
        if self._values.setdefault(name, value).removesuffix(".0") != value.removesuffix(".0"):
            self._values[name] = "different at different times"
        self.listing.set_attribute(name, self._values[name])

    def leave(self, tag: str, content: str) -> None:
        if tag == "default" and self._of_edges:
            self.defaults["weight" if self._title.lower() == "weight" else self._title] = content.strip()
