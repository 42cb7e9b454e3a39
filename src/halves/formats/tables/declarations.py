"""What the comments above an edge list declare, in the styles of SNAP, KONECT and NumPy."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from halves.formats.draft import Asked
from halves.formats.tables.frames import Frame
from halves.formats.tables.headers import frames_of
from halves.formats.tables.names import named_ends
from halves.formats.tables.table import Delimited, Table
from halves.formats.text.cells import Cells
from halves.formats.text.document import Text


class Declared(NamedTuple):
    format: str = ""
    directed: bool = False
    multigraph: bool = False
    counted: bool = False  # a third column says how often the edge is there
    bipartite: bool = False  # each column numbers its own vertices
    claim: tuple[int, int] | None = None  # the line that gives the number of edges, and that number
    last_comment: str = ""  # which may name the columns


def declared_frames(table: Table, asked: Asked) -> tuple[list[Frame], Asked]:
    """The frames of the table, and what is asked once its comments have had their say."""
    declared = Declared() if asked.sets else declarations(table)
    frames = frames_of(table, asked, sized=declared.claim is not None)
    if isinstance(table, Delimited) and declared.last_comment and '"' not in declared.last_comment:
        names = Cells(Text("", declared.last_comment.encode()), table.dialect._replace(comments=())).rows()
        if names and len(names[0]) == table.width and (named_ends(names[0]) or {*(asked.ends or [0])} <= {*names[0]}):
            frames = [frame if frame.names else replace(frame, names=names[0]) for frame in frames]
    if declared.format and not asked.ends and asked.format in (None, "csv", "tsv"):
        ends = None if any(frame.names for frame in frames) else (1, 2)
        if declared.format == "konect" or declared.claim:
            asked = asked._replace(format="edges", ends=ends if table.width > 2 else None)
    return frames, asked


def declarations(table: Table) -> Declared:
    if not isinstance(table, Delimited):
        return Declared()
    text = table.text
    above = takewhile(lambda numbered: numbered[0] < table.line(1), text.lines())
    comments = [(number, line) for number, line in above if line[0] in "#%"]
    found = Declared(last_comment=comments[-1][1].lstrip("#% ") if comments else "")
    for number, line in comments:
        if konect := re.match(r"%\s*(sym|asym|bip)(?:\s+(\w+)|$)", line):
            kind, weights = konect[1], konect[2] or ""
            if weights == "dynamic":
                raise text.error(number, "a dynamic network adds and removes edges, so it is not one graph")
            repeated = weights == "positive" or weights.startswith("multi")
            found = Declared("konect", kind == "asym", repeated, weights == "positive", kind == "bip", *found[-2:])
        elif found.format == "konect" and (sizes := re.fullmatch(r"%\s*([0-9]{1,18})\s+\d+\s+\d+", line)):
            found = found._replace(claim=(number, int(sizes[1])))
        elif snap := re.match(r"[#%]\s*(un)?directed(\s+(multi)?graph\b|\s+network\b|$)", line, re.IGNORECASE):
            found = found._replace(format="snap", directed=not snap[1], multigraph=bool(snap[3]))
        elif sizes := re.fullmatch(r"#\s*Nodes:\s*\d+\s+Edges:\s*([0-9]{1,18})", line):
            found = found._replace(format="snap", claim=(number, int(sizes[1])))
    return found
