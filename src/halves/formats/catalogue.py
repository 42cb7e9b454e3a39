"""The formats, and how a file is recognised as one of them."""

import re
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from halves.formats.text.document import Text

_HEAD = 2**18  # bytes in which a signature is sought


class Format(NamedTuple):
    """A file is in the first format whose `signature` it starts with, or else in the one that owns its suffix.

    Failing both, the modules of formats with a `shape` are asked in turn whether it `fits`, provided that its first
    line of data has that shape.
    """

    name: str
    module: str
    suffixes: str = ""
    clues: bytes = b""  # the signature has one of these bytes; without them, it need not be compiled
    signature: bytes = b""
    shape: str = ""

    def holds(self, sets: bool) -> bool:
        return self.module.startswith(("either.", "sets." if sets else "graphs."))

    @property
    def reader(self) -> Any:
        return import_module(f"halves.formats.{self.module}")


_XML = rb"\s*+(?=<[?!g])(?s:.*?)<(?:\w++:)?"
_GML = rb"(?:\s*+(?:#.*+|(?!graph\b)\w++ ++(?:\"[^\"]*+\"|[\d.]++)))*+\s*+graph\s*+\["
_REMARKS = rb"(?:\s*+(?:c\b|[#%]).*+)*+\s*+"
_TWO_NUMBERS = rb"[ \t]++\d++[ \t]++\d++"
_DIMACS = rb"%b(?:p[ \t]++(?:edges?|col|sp|arcs?|max|min|tww?|td|ds|cep)%b|(?:p[ \t].*\d[ \t]*+\n|e%b\s)%b[ea]%b)" % (
    (_REMARKS, _TWO_NUMBERS, _TWO_NUMBERS, _REMARKS, _TWO_NUMBERS)
)
_DOT = rb"(?i)(?:\s*+(?:(?://|#).*+|/\*(?s:.*?)\*/))*+\s*+(?:strict\s++)?(?:di)?graph(?:\s*+\"[^\"]*+\"|\s++[^\s{]++)?\s*+\{"
_DELIMITED = Format("delimited", "either.delimited")
FORMATS = (
    Format("graphml", "graphs.graphml", "graphml xml", b"<", _XML + rb"graphml\b"),
    Format("gexf", "graphs.gexf", "gexf", b"<", _XML + rb"gexf\b"),
    Format("mtx", "either.market", "", b"%", rb"(?i)\s*+%%? ?MatrixMarket"),
    Format("pajek", "graphs.pajek", "paj", b"*", rb"(?i)(?:\s*+[%#].*+)*+\s*+\*(?:vertices|network)\b"),
    Format("gml", "graphs.gml", "gml", b"[", _GML),
    Format("dot", "graphs.dot", "dot gv", b"{", _DOT),
    Format("dl", "graphs.ucinet", "dl", b"=", rb"(?i)\s*+dl[\s,]++(?:n[rcm]?|format)\s*+="),
    Format("json", "either.documents", "json hif cyjs jsonl ndjson", b"{", rb"[\s\[]*+\{\s*+\"[^\"]*+\"\s*+:"),
    Format("sdf", "graphs.sdf", "sdf sd mol", b"V", rb"(?:.*+\n){3}[ \d]{6}.*V[23]000"),
    Format("pace", "sets.pace", "", b"h", _REMARKS + rb"p[ \t]++(?:hs|htd)" + _TWO_NUMBERS),
    Format("dimacs", "graphs.dimacs", "dimacs clq", b"pe", _DIMACS),
    Format("graph6", "graphs.graph6", "g6 s6 d6 graph6", b">", rb"\s*+>>(graph|sparse|digraph)6<<", "[:&]?[?-~]+$"),
    Format("alist", "graphs.alist", "alist", shape=r"\d+\s+\d+$"),
    Format("lgl", "graphs.lgl", "lgl", shape=r"\S+(\s+\S+)?$"),
    Format("multiline-adjlist", "graphs.multiline", shape=r".+[\s,;|]\d+$"),
    Format("sif", "graphs.sif", "sif"),
    Format("metis", "graphs.metis", "graph metis", shape=r"\d+\s+\d+(\s+[01]{1,3}(\s+\d+)?)?$"),
    Format("smiles", "graphs.smiles", "smi smiles", shape=r".*(smiles|Smiles|SMILES)|[\[BCNOPSFIcnos]"),
    Format("hmetis", "sets.hmetis", "hgr hmetis", shape=r"\d+\s+\d+(\s+[01]{1,2})?$"),
    Format("gmt", "sets.gmt", "gmt", shape=r"[^\t]+\t[^\t]*\t"),
    Format("dlx", "sets.dlx", "dlx xc xcc", shape=r"(?!\|\S.*\|)"),
    Format("xlsx", "either.workbook"),
    Format("parquet", "either.parquet"),
    Format("npy", "either.arrays"),
    Format("npz", "either.arrays"),
)
# These choose among the readings of a table, whatever holds it.
GRAPH_READINGS, SET_READINGS = ("edges", "edge-index", "adjlist", "matrix"), ("sets", "named-sets", "set-columns")
_READINGS = (*GRAPH_READINGS, *SET_READINGS, "incidence", "incidence-columns", "csv", "tsv")
_ALIASES = dict.fromkeys(["edgelist", "snap", "konect", "ncol"], "edges") | {"matrixmarket": "mtx", "net": "pajek"}
_ALIASES |= {"sparse6": "graph6", "digraph6": "graph6", "col": "dimacs", "fimi": "sets", "ucinet": "dl"}


def canonical(name: str | None) -> str | None:
    """The name under which the readers know a format that the user has named."""
    if name is None:
        return None
    if not isinstance(name, str):
        raise TypeError(f"format must be a name, not {name!r}")
    wanted = _ALIASES.get(name.lower(), name.lower())
    if wanted in (*_READINGS, "hgr"):
        return wanted
    for known in FORMATS:
        if wanted == known.name or wanted in known.suffixes.split():
            return known.name
    raise ValueError(f"unknown format {name!r}; choose from {', '.join([*(f.name for f in FORMATS), *_READINGS])}")


def format_of(text: Text, name: str | None, sets: bool) -> Format:
    """The format with this canonical name, or else the one that the text is in. `sets` says what the caller wants."""
    named = next((known for known in FORMATS if known.name == (text.binary or name)), None)
    if named and named.name in ("xlsx", "parquet", "npy", "npz") and not text.binary:
        raise text.error(None, f"this is text, not {name}")
    if named:
        return named
    head, suffix = text.data[:_HEAD], name if name == "hgr" else text.suffix
    formats = [known for known in FORMATS if name not in _READINGS or known.module.startswith("either.")]
    for known in formats:
        if any(clue in head for clue in known.clues) and re.match(known.signature, head):
            return known
    for known in formats:
        if suffix in known.suffixes.split():
            return known
    if name in (None, "adjlist") and suffix not in ("sets", "fimi"):
        for _, line in islice(text.lines(("%", "#")), 1):
            for known in (known for known in FORMATS if not name or known.name == "multiline-adjlist"):
                if known.holds(sets) and known.shape and re.match(known.shape, line) and known.reader.fits(text):
                    return known
    return _DELIMITED
