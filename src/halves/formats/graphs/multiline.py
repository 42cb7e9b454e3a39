"""NetworkX's multi-line adjacency lists: a vertex and its degree, then a line for each neighbour and its attributes."""

import re
from collections.abc import Iterator
from itertools import islice

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.listing import Listing
from halves.formats.tables.edge_rows import attribute_words
from halves.formats.tables.neighbours import with_direction
from halves.formats.text.document import Text, shown
from halves.model.errors import InputError

_VERTEX = r"(.*[^\s,;|])[\s,;|]([0-9]{1,9})"
_NEIGHBOUR = r"([^{]*[^{\s,;|])(?:[\s,;|](\{.*\}))?"


def parse(text: Text, asked: Asked) -> Draft:
    listing, attributes = Listing(text, Asked()), []
    lists = list(_lists(text))
    for tail, _ in lists:
        listing.add_vertex(tail)
    for tail, neighbours in lists:
        for number, head, words in neighbours:
            listing.add_edge(number, tail, head, False)
            attributes.append(words or "{}")
    draft = listing.draft(False, {})
    if asked.weight:
        draft.weigh(attribute_words(attributes, draft, asked.weight))
    return with_direction(draft, asked, once=bool((draft.tails <= draft.heads).all()))


def fits(text: Text) -> bool:
    """Whether the first degrees are right, and their neighbours come with dictionaries or alone."""
    lines = [line for _, line in islice(text.lines(("#",)), 100)]
    if not any(line.endswith("}") or not re.search(r"[\s,;|]", line) for line in lines):
        return False
    try:
        lists = list(islice(_lists(text), 100))
    except InputError:
        return len(lines) > 1 and bool(re.match(r"[^\s,;|{]+[\s,;|]\{", lines[1]))
    heads = [(head, words) for _, neighbours in lists for _, head, words in neighbours]
    bare = [head for head, words in heads if not words]
    return bool(heads) and not re.search(
        r"[\s,;|]", "".join(bare + [tail for tail, _ in lists] * (len(bare) == len(heads)))
    )


def _lists(text: Text) -> Iterator[tuple[str, list[tuple[int, str, str | None]]]]:
    lines = text.lines(("#",))
    for top, line in lines:
        if not (vertex := re.fullmatch(_VERTEX, line)):
            raise text.error(top, f"expected a vertex and its degree, not {shown(line)}")
        neighbours = []
        for number, content in islice(lines, int(vertex[2])):
            if not (neighbour := re.fullmatch(_NEIGHBOUR, content)):
                raise text.error(number, f"expected a neighbour and its attributes, not {shown(content)}")
            neighbours.append((number, neighbour[1], neighbour[2]))
        if len(neighbours) < int(vertex[2]):
            raise text.miscount(top, int(vertex[2]), len(neighbours), "neighbours")
        yield vertex[1], neighbours
