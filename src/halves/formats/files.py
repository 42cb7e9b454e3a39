"""The functions that read files."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from halves.model.errors import InputError
from halves.model.inputs import Graph, SetFamily

if TYPE_CHECKING:
    from halves.formats.reading import Reading

Path = str | os.PathLike[str]
Ends = tuple[str | int, str | int]


def read_graph(
    path: Path,
    *,
    format: str | None = None,
    directed: bool | None = None,
    multigraph: bool = False,
    weight: str | bool | None = None,
    header: bool | None = None,
    ends: Ends | None = None,
    two_mode: bool = False,
    part: str | None = None,
) -> Graph:
    """The graph in a file, which may be compressed; "-" is standard input. Its labels are text.

    `format` and `directed` override what the file's content and name say. Repeated edges are one edge, unless the file
    declares a multigraph or `multigraph` is true. `weight` is the name of a column or attribute, or True for the
    file's own weights; every count on the graph is then weighted. `header` says whether a table starts with a row
    that is not an edge, and `ends` which two columns hold the ends, by name or by number from 1. With `two_mode`, those
    two columns, or a matrix's rows and columns, are different vertices. `part` names a sheet, an array, or a file in a
    zip archive. These are needed only where the file is ambiguous, and the error then says so.

    A file that can't be read raises `InputError`, which names the line and the cause.
    """
    return _reading(path, part, format, directed, multigraph, weight, header, ends, two_mode).only_graph()


def read_graphs(
    path: Path,
    *,
    format: str | None = None,
    directed: bool | None = None,
    multigraph: bool = False,
    weight: str | bool | None = None,
    header: bool | None = None,
    ends: Ends | None = None,
    two_mode: bool = False,
    part: str | None = None,
) -> Iterator[Graph | InputError]:
    """Each graph of a graph6, sparse6, SMILES or SDF file, or the one graph of any other. See `read_graph`.

    A record that can't be read gives its error in place of a graph, and the rest follow. A fault of the whole file is
    raised.
    """
    return _reading(path, part, format, directed, multigraph, weight, header, ends, two_mode).graphs()


def read_sets(
    path: Path,
    *,
    format: str | None = None,
    distinct: bool = False,
    weight: str | bool | None = None,
    header: bool | None = None,
    ends: Ends | None = None,
    part: str | None = None,
) -> SetFamily:
    """The set family in a file. With `distinct`, equal members are one.

    With `ends`, each row has a set's name in the first of those columns, and one of its elements in the second. The
    other arguments are as in `read_graph`.
    """
    return _reading(path, part, format, None, False, weight, header, ends).family(distinct)


def read_any(
    path: Path,
    *,
    format: str | None = None,
    directed: bool | None = None,
    multigraph: bool = False,
    distinct: bool = False,
    weight: str | bool | None = None,
    header: bool | None = None,
    ends: Ends | None = None,
    two_mode: bool = False,
    part: str | None = None,
) -> SetFamily | Iterator[Graph | InputError]:
    """What `read_graphs` or `read_sets` gives, whichever suits the file."""
    return _reading(path, part, format, directed, multigraph, weight, header, ends, two_mode).either(distinct)


def _reading(path: Path, part: str | None, *asked: Any) -> "Reading":
    from halves.formats.draft import Asked
    from halves.formats.reading import Reading

    return Reading(path, part, Asked(*asked))
