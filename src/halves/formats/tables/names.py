"""What the names in a header suggest. No list of words is complete, so the readings lean on the data first."""

import re
from itertools import chain, combinations

from halves.formats.text.document import is_whole

Pair = tuple[int, int]

SET_NAME = r"(set|subset|group|edge|hyperedge|basket|transaction|order|option)(id|name|no|number)?|id|tid|name"
GROUP_NAME = r"(team|club|committee|recipe|cluster|module|pathway|bag|cart|invoice|bundle|playlist|clause)(id|name|no)?"
TOTAL = r"(grand|row|column)?(totals?|sum)|all"
ELEMENT_NAME = r"(element|item|member|node|vertex|gene|product|col|column)s?(id|name|\d+)?"

_SOURCES = {"source", "src", "from", "origin", "start", "sender", "parent"}
_TARGETS = {"target", "tgt", "trg", "dst", "dest", "destination", "to", "end", "receiver", "recipient", "child"}
_ROLES = [
    ({"source"}, {"target"}),
    ({"from"}, {"to"}),
    (_SOURCES, _TARGETS),
    ({"subject"}, {"object"}),
    ({"row", "rows"}, {"col", "cols", "column"}),
]
_LOOSE_ROLES = [*_ROLES, *(({one}, {other}) for one, other in ("uv", "ij", "ab", "01", "12", ("left", "right")))]
_VALUES = r"w|weights?|value|cost|count|distance|length|score|data|amount|quantity|qty|price|rating|sign|lat|lon"
_KINDS = r"time(stamp)?|date|year|type|kind|relation(ship)?|interaction|predicate"
_VERTICES = r"(id|node|vertex|protein|gene|user|person|item|author|character|entity|name)(id)?"
_THINGS = r"(item|movie|film|product|book|song|paper|course|event|group|project|job|task)s?(id|no|number)?"
_WIDEST = 100  # a wider row is not searched for names


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def is_called(pattern: str, name: str) -> bool:
    return bool(re.fullmatch(pattern, plain_name(name)))


def is_index_name(name: str) -> bool:
    """Whether this is what pandas, R or a database calls the column that numbers the rows."""
    return is_called(r"(unnamed\d+|index|id|row|edge|edgeid)?", name)


def is_value_name(name: str) -> bool:
    return is_called(f"{_VALUES}|{_KINDS}", name)


def name_two_modes(one: str, other: str) -> bool:
    """As `user, movie` and `set, element` do."""
    things = [bool(re.search(_THINGS, plain_name(name))) for name in (one, other)]
    people = any(is_called("(user|customer|author|actor|student|person|worker)(id)?", name) for name in (one, other))
    grouped = is_called(SET_NAME, one) and not is_called("id|name", one) and is_called(ELEMENT_NAME, other)
    return grouped or (people and sum(things) == 1)


def named_ends(row: list[str]) -> Pair | None:
    """The columns of the two ends, if the row names them beyond doubt, as `Source, Target` or `node1, node2` do."""
    if all(map(is_whole, row)):
        return None
    names = [plain_name(name) for name in row[:_WIDEST]]
    roles = [re.sub(r"^(node|vertex)|(node|vertex)?(id|name|label|index)?$", "", name) for name in names]
    for sources, targets in _ROLES:
        found = [[index for index, role in enumerate(roles) if role in wanted] for wanted in (sources, targets)]
        # Beside other columns, `start` and `end` may be times, and `row` and `col` a place.
        if all(found) and not (roles[found[0][0]] in ("start", "row", "rows") and found[0][0] >= 2):
            return found[0][0], found[1][0]
    if "head" in roles and "tail" in roles:  # fields disagree on which comes first, but all write it first
        one, other = sorted([roles.index("head"), roles.index("tail")])
        return one, other
    numbered = (pair for pair in paired(row) if re.fullmatch(_VERTICES + "[1a]", names[pair[0]]))
    return next(chain(numbered, (pair for pair in paired(row, _ROLES[:3]) if names[pair[0]] not in _SOURCES)), None)


def paired(row: list[str], roles: list[tuple[set[str], set[str]]] = _LOOSE_ROLES) -> list[Pair]:
    """Columns whose names differ only in a role, as `from_stop, to_stop` and `cityA, cityB` do."""
    split = (re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+", name[:100]) for name in row[:_WIDEST])
    words = [{word.casefold() for word in name} for name in split]
    known = set().union(*chain(*roles))
    pairs = []
    for one, other in combinations([index for index, name in enumerate(words) if name & known], 2):
        common = words[one] & words[other]
        if len(words[one]) == len(words[other]) == len(common) + 1 and not any(map(is_value_name, common)):
            [first], [second] = words[one] - common, words[other] - common
            if any(common | {third} in words for third in {"01": "2", "12": "03", "ab": "c"}.get(first + second, "")):
                continue
            pairs += [(one, other) for ours, theirs in roles if first in ours and second in theirs][:1]
            pairs += [(other, one) for ours, theirs in roles if second in ours and first in theirs][:1]
    return pairs


def names_sets(row: list[str]) -> bool:
    """Whether the row is a header like `set, element` or `item1, item2, weight`."""
    names = [name for name in row[:_WIDEST] if name]
    known = sum(is_called(f"{SET_NAME}|{ELEMENT_NAME}|weight", name) for name in names)
    return 2 * known > len(names) or (len(names) > 1 and names[-1].lower() == "weight")
