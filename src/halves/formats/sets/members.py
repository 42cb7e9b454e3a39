"""The members of a family, from the elements that a file lists."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from halves.formats.text.document import Text
from halves.formats.text.weights import parsed_weights
from halves.model.inputs import Number, Origin, SetFamily
from halves.model.rows import Rows, pair_keys


def family_of(
    labels: Sequence[Hashable],
    count: int,
    owners: NDArray[np.integer],
    elements: NDArray[np.integer],
    weights: Sequence[Number] | None = None,
    notes: tuple[str, ...] = (),
    format: str = "",
) -> SetFamily:
    """The `count` members, where member `owners[i]` holds `elements[i]`."""
    pairs = np.sort(pair_keys(owners, elements))
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    if len(pairs) < len(owners):
        notes += ("an element that is listed twice in a set counts once",)
    members = Rows.of_sizes(np.bincount(pairs >> 32, minlength=count), pairs.astype(np.int32))
    return SetFamily(labels, members, weights=weights, origin=Origin(format, notes=notes))


def set_weights(text: Text, words: Sequence[str], lines: NDArray[np.integer]) -> list[Number]:
    return parsed_weights(words, lambda row, problem: text.error(int(lines[row]), f"the weight of the set {problem}"))
