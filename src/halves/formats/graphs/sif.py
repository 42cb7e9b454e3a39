"""Cytoscape's SIF: a vertex, a kind of relation and its neighbours, or a vertex alone.

Tabs part them, if the file has any, and otherwise spaces.
"""

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.listing import Listing
from halves.formats.text.document import Text, shown


def parse(text: Text, asked: Asked) -> Draft:
    listing, separator = Listing(text, asked), "\t" if b"\t" in text.data else None
    for number, line in text.lines(("# ",)):
        words = [word.strip() for word in line.split(separator)]
        if len(words) == 2 or (len(words) == 1 and separator and len(line.split()) > 2):
            raise text.error(number, f"expected `VERTEX RELATION NEIGHBOUR...` or a lone vertex, not {shown(line)}")
        listing.add_vertex(words[0])
        for head in filter(None, words[2:]):
            listing.add_vertex(head)
            listing.add_edge(number, words[0], head, False)
            listing.set_attribute("relation", words[1])
    return listing.draft(False, {})
