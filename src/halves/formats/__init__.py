"""Files and foreign objects, each turned into a Graph or a SetFamily.

A file passes through `text` (bytes to clean text and cells), `catalogue` (which format it is), one module of `graphs`,
`sets` or `either`, and `draft` (the rules on direction and repeats). Objects enter through `objects`. Whatever is a
table, in a file or an object, goes through `tables`.
"""

from halves.formats.files import read_any, read_graph, read_graphs, read_sets
from halves.formats.objects import as_family, as_graph
from halves.formats.objects.tables import from_biadjacency, from_edge_index, from_edge_table, from_incidence

__all__ = [
    "as_family",
    "as_graph",
    "from_biadjacency",
    "from_edge_index",
    "from_edge_table",
    "from_incidence",
    "read_any",
    "read_graph",
    "read_graphs",
    "read_sets",
]
