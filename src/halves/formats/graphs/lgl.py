"""LGL: a line `# vertex`, and then one for each of its neighbours, with an optional weight."""

import re
from itertools import islice

from halves.formats.draft import Asked, Draft
from halves.formats.graphs.listing import Listing
from halves.formats.text.document import Text, shown
from halves.formats.text.weights import is_number


def parse(text: Text, asked: Asked) -> Draft:
    listing, tail = Listing(text, asked), None
    for number, line in text.lines():
        words = line.removeprefix("#").split()
        if line[0] == "#" and len(words) == 1:
            listing.add_vertex(tail := words[0])
        elif tail is not None and line[0] != "#" and (len(words) == 1 or (len(words) == 2 and is_number(words[1]))):
            listing.add_vertex(words[0])
            listing.add_edge(number, tail, words[0], False)
            if words[1:]:
                listing.set_attribute("weight", words[1])
        else:
            raise text.error(number, f"expected `# VERTEX` or `NEIGHBOUR [WEIGHT]`, not {shown(line)}")
    return listing.draft(False, {})


def fits(text: Text) -> bool:
    """Whether what would be comments above edges name vertices, and are not what the rows below them start with."""
    if not text.data[:100].lstrip().startswith(b"#"):
        return False
    rows = [line.split() for _, line in islice(text.lines(), 1000)]
    if any(
        len(row) > 2 or (row[0] == "#" and len(row) == 1) or (row[0] != "#" and not all(map(is_number, row[1:])))
        for row in rows
    ):
        return False
    tails, heads, tail = [], [], None
    for row in rows:
        if row[0] == "#":
            tails.append(tail := row[1])
        else:
            heads.append((row[0], row[0] == tail, len(row) == 1))
    if (
        len(tails) < 2
        or not heads
        or all(re.search("[,;|]", name) for name, _, _ in heads)
        or 2 * sum(loop for _, loop, _ in heads) > len(heads)
    ):
        return False
    named = all(not is_number(name) for name, _, _ in heads)
    return all(bare for _, _, bare in heads) or named or all(map(is_number, tails))
