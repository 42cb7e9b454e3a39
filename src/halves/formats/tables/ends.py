"""Which two columns hold the ends of the edges.

Ends draw on the same labels, and seldom make a loop or repeat a pair. A key never repeats, and a kind or a rating often
does. Where the data favour no pair, the ends are those that the header names, or else the first two columns of labels.
"""

import re
from itertools import combinations
from typing import NamedTuple

from halves.formats.tables.frames import Frame
from halves.formats.tables.kinds import LABELS, Kind, is_counter, is_key, kind_of
from halves.formats.tables.names import Pair, is_called, is_index_name, is_value_name, named_ends, paired
from halves.formats.tables.table import MANY_ROWS
from halves.formats.text.cells import EMPTY
from halves.model.rows import pair_keys, uniques

MOST_COLUMNS = 20  # among which the ends are sought, if no header names them
_YEAR_OR_TIME = r"(19|20)\d\d|1\d{9}"
_ALIKE = 0.3  # the likeness from which two columns of numbers may hold the same labels
_PLENTY = 16  # rows, in which two columns are hardly alike by chance
_FEWEST_ROWS = 4  # in which a key or a counter is more than chance


class Evidence(NamedTuple):
    """On a pair of columns."""

    shared: int  # labels
    likeness: float  # Jaccard's index of their labels
    flaws: int  # loops and repeated pairs
    texts: int  # how many of the two hold words, not numbers
    worded: bool  # they share words, which unlike numbers they would not by chance

    @property
    def alike(self) -> bool:
        return not self.texts and self.shared >= 3 and self.likeness >= _ALIKE


def possible_ends(frame: Frame) -> list[Pair]:
    """The likeliest pair first. There are several only if the table doesn't settle it."""
    named = named_ends(frame.names) if frame.names else None
    leading = named and (min(named) < 2 or is_called("source|src", frame.name(named[0])))
    if named and leading and (frame.kind(named[0]) is not Kind.DATE or frame.width < 4):
        return [named]
    columns = label_columns(frame)
    if len(columns) <= 2:
        return [_first_two(frame, columns)]
    suggested = [pair for pair in [named, *paired(frame.names or [])] if pair and {*pair} <= {*columns}]
    return _Contest(frame, columns).outcome(suggested[0] if suggested else None)


def label_columns(frame: Frame) -> list[int]:
    kinds = [frame.kind(column) for column in range(min(frame.width, MOST_COLUMNS))]
    if any(kind_of(cell) is Kind.NUMBER for cell in set(frame.column(0)) & set(frame.column(1))):
        kinds[:2] = Kind.NAME, Kind.NAME  # labels like 1.2 show by being at both ends
    others = {column for column, name in enumerate(frame.names or []) if is_value_name(name) or _is_nameless(name)}
    columns = [column for column, kind in enumerate(kinds) if kind in LABELS and column not in others]
    timeless = [column for column in columns if not all(re.fullmatch(_YEAR_OR_TIME, x) for x in frame.column(column))]
    return timeless if frame.names and len(timeless) > 1 else columns


def _is_nameless(name: str) -> bool:
    return is_called(r"(unnamed\d+)?", name)


def _first_two(frame: Frame, labels: list[int]) -> Pair:
    if len(labels) == 2:
        return labels[0], labels[1]
    filled = [c for c in range(min(frame.width, MOST_COLUMNS)) if frame.kind(c) not in (Kind.EMPTY, Kind.ARROW)]
    named = [column for column in filled if not _is_nameless(frame.name(column))]
    one, other, *_ = named if len(named) > 1 else filled if len(filled) > 1 else [0, 1]
    return one, other


class _Contest:
    def __init__(self, frame: Frame, columns: list[int]) -> None:
        cells = frame.table.cells(columns, frame.start, MANY_ROWS)
        self.frame, self.columns, self.rows, self.words = frame, columns, len(cells), cells.words
        self.codes = dict(zip(columns, cells.codes.reshape(-1, len(columns)).T, strict=True))
        self.labels = {column: set(codes.tolist()) - {EMPTY} for column, codes in self.codes.items()}
        self.texts = {column for column in columns if frame.kind(column) is not Kind.WHOLE}
        self.keys = {c for c in columns if len(self.labels[c]) == self.rows >= _FEWEST_ROWS}
        self.of = {pair: self._evidence(pair) for pair in combinations(columns, 2)}

    def outcome(self, named: Pair | None) -> list[Pair]:
        first, *later = self.columns
        if named:
            ours = min(named), max(named)
            rivals = [p for p, theirs in self.of.items() if theirs.worded or (theirs.alike and p == (first, later[0]))]
            rivals = [pair for pair in rivals if pair != ours and self.of[pair].flaws <= self.of[ours].flaws]
            return [named, *(pair for pair in rivals if self.of[pair].worded or {*pair}.isdisjoint(ours))]
        if self.frame.names and is_index_name(self.frame.name(first)) and is_key(self.frame.column(first)):
            return self._by_data((later[0], later[1]))
        if not self._counts_rows(first, later[0]):
            return self._by_data((first, later[0]))
        self.of = {pair: evidence for pair, evidence in self.of.items() if first not in pair}
        found = self._by_data((later[0], later[1]))
        best = self.of[found[0]]
        plain = best.texts == 2 or (best.alike and not best.flaws and self.rows >= 2 * _FEWEST_ROWS)
        return found if plain else [(first, later[0]), *found]

    def _by_data(self, usual: Pair) -> list[Pair]:
        """Shared words are the strongest evidence, and shared numbers the next. Without either, it is bipartite."""
        ours = self.of[usual]
        if worded := sorted((pair for pair in self.of if self.of[pair].worded), key=lambda pair: self.of[pair].flaws):
            best = self.of[worded[0]]
            found = [p for p in worded if self.of[p].flaws == best.flaws or not {*p}.isdisjoint(worded[0])]
            keyed = self.keys.intersection(usual) and not ours.alike
            sound = usual not in found and ours.flaws <= best.flaws and not keyed
            contends = sound and ({*usual}.isdisjoint(worded[0]) or best.flaws) and (ours.shared or ours.texts == 2)
            return [usual] * bool(contends) + sorted(found)
        # In a short table of numbers, it takes a header for the second column to be doubted before the first.
        short = not (self.frame.names or ours.texts) and self.rows < _PLENTY
        better = [p for p in self.of if self._beats(self.of[p], ours) and not (short and p[0] == usual[0])]
        better = [pair for pair in better if not any(self._beats(self.of[other], self.of[pair]) for other in better)]
        unsound = ours.flaws >= max(2, self.rows / 5) or usual[0] in self.keys
        if better and ours.texts == 2 and not unsound and usual[1] in self.keys:
            return [usual, *better]
        if better and (ours.texts < 2 or unsound):
            plain = not ours.shared and (ours.texts > 0 or (self.frame.names and (unsound or self.rows >= _PLENTY)))
            return better[: 1 if better[0][1] - better[0][0] == 1 else None] if plain else [usual, *better]
        return [usual, *(pair for pair in self.of if pair != usual and self._may_replace(pair, usual, unsound))]

    def _beats(self, theirs: Evidence, ours: Evidence) -> bool:
        """Whether two columns of numbers are clearly more like ends than ours. Chance is large in a short table."""
        if ours.texts == 1 and not theirs.texts and theirs.shared >= 2 and not theirs.flaws:
            return True
        if not theirs.alike or theirs.flaws > ours.flaws:
            return False
        headed = bool(self.frame.names)
        many = theirs.shared >= 5 or not ours.shared or (headed and theirs.shared > ours.shared + 2)
        if many and theirs.likeness > 2 * ours.likeness:
            return True
        flawed = ours.flaws >= max(2 - headed, self.rows / 20)
        return flawed and not theirs.flaws and (headed or theirs.likeness >= ours.likeness)

    def _may_replace(self, pair: Pair, usual: Pair, unsound: bool) -> bool:
        """Where no labels are shared, a key, a kind or a weight may stand before an end."""
        theirs, ours = self.of[pair], self.of[usual]
        if theirs.flaws > ours.flaws or (self.keys.issuperset(pair) and ours.texts != 1):
            return False
        if theirs.texts == 2:
            return ours.texts == 1 or (unsound and not theirs.flaws and not ours.shared)
        if theirs.texts or theirs.flaws:
            return False
        if ours.texts == 1 and ours.flaws and theirs.shared:
            return True
        keyed = usual[0] in self.keys and usual[0] not in pair and (not ours.shared or theirs.likeness > ours.likeness)
        if not self.frame.names:
            return keyed and ours.texts > 0
        loose = ours.flaws > 1 or (theirs.shared > 1 and not ours.texts)
        if theirs.shared and usual[1] not in pair:  # a key or a rating may also stand between the ends
            rating = ours.flaws >= max(3, self.rows / 5) and self.keys.isdisjoint(pair)
            return rating or (usual[1] in self.keys and not ours.shared and not ours.texts and theirs.shared > 1)
        return keyed or (loose and not ours.shared and usual[0] not in pair)

    def _counts_rows(self, column: int, next_column: int) -> bool:
        """Whether the column numbers the rows, and not the vertices of a path or of a tree."""
        texts = next_column in self.texts
        if not is_counter(self.frame.column(column), (0, 1) if texts else (0,)):
            return False
        if texts:
            return len(self.texts) > 1 or (len(self.columns) > 3 and self.rows >= _FEWEST_ROWS)
        pathlike = len(self.labels[next_column]) == self.rows and not self.of[column, next_column].flaws
        spaced = self.frame.table.spaced and not self.of[column, next_column].flaws
        return self.rows >= _FEWEST_ROWS and not pathlike and not spaced and not self.texts.issuperset(self.columns[2:])

    def _evidence(self, pair: Pair) -> Evidence:
        one, other = (self.labels[column] for column in pair)
        tails, heads = (self.codes[column] for column in pair)
        proper, shared, texts = tails != heads, one & other, len(self.texts.intersection(pair))
        flaws = self.rows - len(uniques(pair_keys(tails[proper], heads[proper])))
        worded = texts == 2 and any(kind_of(self.words[code]) is not Kind.WHOLE for code in shared)
        return Evidence(len(shared), len(shared) / max(len(one | other), 1), flaws, texts, worded)
