"""The graph of a table whose ends are known, with each row checked against the ways in which it can mislead."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from halves.formats import limits
from halves.formats.draft import Asked, Draft
from halves.formats.objects.weights import checked_weights, weight_in
from halves.formats.tables.declarations import declarations
from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import ARROWS
from halves.formats.tables.names import Pair, named_ends, plain_name
from halves.formats.tables.table import Delimited
from halves.formats.text.cells import EMPTY, Cells, first
from halves.formats.text.document import Text, is_whole, shown
from halves.formats.text.weights import chosen_name, is_number, no_weights

_TYPES = {"directed": True, "undirected": False, "mutual": False}
_ATTRIBUTE = r"""['"]([^'"]*)['"]: (?:np\.\w+\()?(Fraction\(-?\d+, \d+\)|[^,})]*)"""  # as NetworkX writes it


def draft_of(frame: Frame, pair: Pair, asked: Asked) -> Draft:
    table, declared = frame.table, declarations(frame.table)
    cells = table.cells(pair, frame.start)
    _check_rows(frame, pair, cells, strict=not asked.format)
    labels, ends = table.labelled(cells, cells.codes)
    draft = Draft(labels, ends[0::2].copy(), ends[1::2].copy(), declared.directed, None, table.text, cells.lines)
    draft.format, draft.multigraph = declared.format or table.format, declared.multigraph
    draft.weightless = int(cells.sizes.max()) == 2
    if frame.start and (frame.top or not named_ends(frame.names or ["0"])) and table.separator:
        draft.notes += (f"the edges start on line {cells.lines[0]}",)
    if frame.width > 2 and (pair != named_ends(frame.names) if frame.names else pair != (0, 1)):
        draft.notes += (f"read as with {frame.ends_flag(pair)}",)
    if isinstance(table, Delimited) and "#" not in table.dialect.comments:
        _check_hashtags(draft, table.text)
    if declared.multigraph:
        draft.notes += ("declared a multigraph, so each row is an edge of its own",)
    _read_directions(frame, pair, draft)
    if claim := declared.claim or frame.claim:
        draft.check_count(*claim)
    if asked.two_mode or declared.bipartite:
        draft = draft.in_two_modes()
    if asked.weight:
        _weigh(frame, pair, draft, asked.weight)
    if not asked.format and (present := frame.nonzero_rows(pair, cells)) is not None:
        draft = replace(draft.take(present), notes=(*draft.notes, "all pairs are listed, so a zero is no edge"))
        if len(cells) >= len(labels) * (len(labels) - 1):
            draft = draft.as_matrix(np.ones(len(draft.tails)))
    if not asked.weight and declared.counted and not draft.weightless:
        draft = _multiplied(frame, draft)
    if not asked.weight:
        draft.lines = None  # only faults in weights need them, and they are a third of the graph's size
    return draft


def _check_rows(frame: Frame, pair: Pair, cells: Cells, strict: bool) -> None:
    table, sizes, names = frame.table, cells.sizes, frame.names

    def fault(row: int, problem: str) -> Exception:
        return table.fault(cells, row, frame.start, problem)

    if (gap := first(cells.codes == EMPTY)) is not None:
        advice = "; for lists of neighbours, give --format adjlist" * bool(table.text and sizes[gap // 2] == 1)
        raise fault(gap // 2, f"does not have the two ends of an edge{advice}")
    cut = table.text and table.spaced and not table.text.data.endswith(b"\n")
    if cut and len(sizes) > 2 and sizes[-1] < sizes[:-1].min():
        raise fault(len(sizes) - 1, "is shorter than all rows before it; is the file cut off?")
    widest = frame.width if names else max(frame.width, 3) if table.spaced else max(map(len, frame.body))
    if (names or strict) and (wide := first(sizes > widest)) is not None:
        raise fault(wide, f"has {sizes[wide]} cells, not {frame.width}; a cell that holds the separator needs quotes")
    if strict and not names and sizes.min() < sizes.max():
        # A cell that only some rows have must be a weight, or it may be the second half of a name.
        extras = table.cells([int(sizes.max()) - 1], frame.start)
        odd = [code for code, word in enumerate(extras.words) if not is_number(word) and word[0] not in "{#"]
        if odd and (table.spaced or not set(extras.words).isdisjoint(cells.words)):
            problem = "a name with spaces needs quotes (--format edges or --format adjlist reads it as it is)"
            raise fault(int(np.argmax(extras.codes == odd[0])), f"has more cells than other rows; {problem}")
    if names and frame.start and table.separator and all(names[end] in cells.words for end in pair):
        again = first((cells.codes.reshape(-1, 2) == [cells.words.index(names[end]) for end in pair]).all(axis=1))
        if (
            again is not None
            and table.cells(skip=frame.start + again, most=1).row(0) == names
            and not is_whole(names[0])
        ):
            raise fault(again, "repeats the header; were two files joined?")
    if strict:
        frame.check_no_total(cells)
    top, *rest = ([row[end] for end in pair] for row in frame.body)
    if names and strict and len(rest) > 2 and all(map(is_whole, chain(*rest))) and not any(map(is_number, top)):
        raise fault(0, "has words where all other edges have numbers; is it a second header?")


def _check_hashtags(draft: Draft, text: Text) -> None:
    """A label #a that only ever starts a row, beside a label a, may be an edge that was commented out."""
    labels = set(draft.labels)
    for vertex in sorted(set(draft.tails.tolist()).difference(draft.heads.tolist())):
        label = str(draft.labels[vertex])
        if label[0] in "#%" and label[1:] in labels and f'"{label}"'.encode() not in text.data:
            problem = f"may start a comment or an edge; put a space after the {label[0]}, or the label in quotes"
            raise text.error(text.line_at(text.data.find(label.encode())), f"{shown(label)} {problem}")
    draft.notes += ("a # or % with no space after it starts a label, not a comment",)


def _read_directions(frame: Frame, pair: Pair, draft: Draft) -> None:
    """Gephi's column `Type` says of each edge whether it is directed, and so does an arrow between the ends."""
    columns = [(column, _TYPES) for column, name in enumerate(frame.names or []) if plain_name(name) == "type"]
    if pair[1] == pair[0] + 2 and frame.body[0][pair[0] + 1] in ARROWS:
        columns.append((pair[0] + 1, ARROWS))
    for column, meanings in columns:
        cells = frame.table.cells([column], frame.start)
        kinds = [*(word.lower() for word in cells.words), ""]
        if not meanings.keys().isdisjoint(kinds):
            if (odd := first(~np.isin(kinds, list(meanings))[cells.codes])) is not None:
                raise frame.table.fault(cells, odd, frame.start, f"has none of the directions {', '.join(meanings)}")
            draft.arcs = np.array([meanings.get(kind, False) for kind in kinds])[cells.codes]


def _weigh(frame: Frame, pair: Pair, draft: Draft, wanted: str | bool) -> None:
    table = frame.table
    cells = table.cells([frame.weight_column(pair, wanted)], frame.start)
    if not cells.words:
        raise no_weights(table.text)
    if not table.text:
        values = (None if code == EMPTY else weight_in(cells.labels[code], wanted) for code in cells.codes.tolist())
        draft.weights = checked_weights(values, draft.labels, draft.tails, draft.heads, wanted)
    else:
        draft.weigh(attribute_words(cells.spelled(cells.codes), draft, wanted))


def attribute_words(words: list[str], draft: Draft, wanted: str | bool) -> list[str]:
    """The words themselves, or what they give for the attribute, if they are dictionaries."""
    if not words or not words[0].startswith("{"):
        return words
    attributes = [dict(re.findall(_ATTRIBUTE, word)) for word in words]
    name = chosen_name(draft.text, dict.fromkeys(name for found in attributes for name in found), wanted)
    return [re.sub(r"Fraction\((.*), (.*)\)", r"\1/\2", found.get(name, "")) for found in attributes]


def _multiplied(frame: Frame, draft: Draft) -> Draft:
    """Each edge as often as its third cell says."""
    cells = frame.table.cells([2], frame.start)
    copies = np.where(cells.codes == EMPTY, 1, cells.wholes[cells.codes])
    if (bad := first(copies < 0)) is not None:
        raise frame.table.fault(cells, bad, frame.start, "must give a whole number of edges")
    if copies.sum(dtype=float) > len(copies) + limits.MOST_IMPLIED:
        problem = f"the multiplicities add up to more than the limit of {limits.MOST_IMPLIED:,} edges"
        raise frame.table.error(None, f"{problem}; --weight gives the same counts")
    draft = replace(draft, notes=(*draft.notes, "the third column is the number of parallel edges"))
    return draft.take(np.repeat(np.arange(len(copies)), copies))
