"""Random graphs and families, saved by the real writers of pandas, NetworkX, igraph, SciPy and NumPy.

`python tests/writers.py 10000` reads that many files, and reports how many were right, refused and misread.
"""

import csv
import json
import pprint
import random
import re
import shlex
import sys
import tempfile
import warnings
import zipfile
from collections import Counter
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy

import halves

SYLLABLES = ["ka", "lo", "mi", "ren", "su", "tor", "vé", "zan", "bel", "qui"]
END_NAMES = [
    *[("source", "target"), ("From", "To"), ("u", "v"), ("node_a", "node_b"), ("caller", "callee"), (0, 1)],
    *[("Start Station", "End Station"), ("buyer", "seller"), ("von", "nach"), ("regulator", "gene"), ("p1", "p2")],
]
MEMBERSHIP_NAMES = [("set", "element"), ("order_id", "product"), ("team", "player"), ("Recipe", "Ingredient")]


def labels_for(count, rng, spaces):
    words = ["".join(pair) for pair in rng.sample(list(combinations(SYLLABLES, 2)), count)]
    styles = [
        list(range(count)),
        list(range(1, count + 1)),
        rng.sample(range(1000), count),
        [f"n{number}" for number in range(count)],
        [word.title() for word in words],
        words,
        [chr(ord("A") + number) for number in range(count)],
        [f"{word.title()} {rng.choice(words).title()}" if spaces else word.upper() for word in words],
    ]
    return rng.choice(styles)


def random_graph(rng, spaces=True, numbered=False, directed=None):
    """Connected, so that no writer drops a vertex."""
    order, seed = rng.randint(6, 24), rng.randrange(10**6)
    shapes = [
        lambda: nx.gnp_random_graph(order, rng.uniform(0.1, 0.6), seed),
        lambda: nx.random_regular_graph(rng.choice([3, 4]), order + order % 2, seed),
        lambda: nx.barabasi_albert_graph(order, rng.choice([1, 2, 3]), seed),
        lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(rng.randint(2, 4), rng.randint(3, 5))),
        lambda: nx.cycle_graph(order),
    ]
    shape = rng.choice(shapes)()
    shape.add_edges_from(nx.utils.pairwise(min(part) for part in list(nx.connected_components(shape))))
    labels = range(len(shape)) if numbered else labels_for(len(shape), rng, spaces)
    graph = nx.DiGraph() if (rng.random() < 0.25 if directed is None else directed) else nx.Graph()
    graph.add_nodes_from(labels)
    weigh = rng.choice(
        [lambda: rng.randint(1, 5), lambda: rng.randint(1, 500), lambda: rng.randint(1, 99) / 8 + 1 / 16]
    )
    for edge in shape.edges:
        for tail, head in rng.choice([[edge], [edge[::-1]], [edge, edge[::-1]]]) if graph.is_directed() else [edge]:
            graph.add_edge(labels[tail], labels[head], weight=weigh())
    if graph.is_directed() and all(graph.has_edge(head, tail) for tail, head in graph.edges):
        graph.remove_edge(*next(iter(graph.edges)))
    return graph


def save_frame(frame, path, rng, index=None, header=None):
    """Gives the path, which gets the suffix of its format."""
    index = rng.random() < 0.4 if index is None else index
    header = rng.random() < 0.8 if header is None else header
    draw = rng.random()
    if draw < 0.04:
        frame.to_excel(path := path.with_suffix(".xlsx"), index=index, header=header)
    elif draw < 0.1 and header:
        frame.rename(columns=str).to_parquet(path := path.with_suffix(".parquet"), index=index)
    elif draw < 0.16 and header:
        orient = rng.choice(["split", "columns"] if index else ["records", "split", "table"])
        frame.rename(columns=str).to_json(
            path := path.with_suffix(".json"), orient=orient, index=index or orient == "split" or orient == "table"
        )
    else:
        quoting = rng.choice([csv.QUOTE_MINIMAL] * 4 + [csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
        path = path.with_suffix(rng.choice([".csv", ".txt", ".csv.gz"]))
        frame.to_csv(path, sep=rng.choice(",,,;\t|"), index=index, header=header, quoting=quoting)
    return path


def edge_table(rng, path):
    graph = random_graph(rng, directed=False)
    frame = nx.to_pandas_edgelist(graph)
    frame = frame.sample(frac=1, random_state=1, ignore_index=True) if rng.random() < 0.5 else frame
    weights, rows = frame.pop("weight"), len(frame)
    frame.columns = rng.choice(END_NAMES)
    extras = {
        rng.choice(["weight", "km", "strength"]): weights,
        rng.choice(["trip", "record_no", "id"]): rng.sample(range(2000, 9000), rows),
        rng.choice(["ref", "ticket"]): [f"T-{number}" for number in rng.sample(range(900), rows)],
        rng.choice(["day", "sent"]): [f"2021-03-{rng.randint(1, 28):02}" for _ in range(rows)],
        rng.choice(["mode", "how", "type"]): rng.choices(["rail", "road", "air"], k=rows),
        "since": rng.choices(range(1990, 2020), k=rows),
    }
    header = rng.random() < 0.8
    for name in rng.sample(list(extras), rng.choice([0, 1, 1, 2, 3])):
        # With no header, whole numbers before the ends can't be told from them.
        bare = not header and pd.Series(extras[name]).dtype.kind == "i"
        frame.insert(len(frame.columns) if bare else rng.randint(0, len(frame.columns)), name, extras[name])
    if header and list(frame.columns) == [0, 1] and frame[0].dtype.kind == "i":
        return save_frame(frame, path, rng, True, True), graph  # or else the header is an edge, to anyone's eye
    return save_frame(frame, path, rng, header=header), graph


def matrix_table(rng, path):
    graph = random_graph(rng)
    frame = nx.to_pandas_adjacency(graph, weight=rng.choice(["weight", None, None]))
    index, header = rng.choice([(True, True)] * 3 + [(False, True), (False, False), (True, False)])
    form = rng.choice(["plain", "plain", "whole", "truth", "blank", "triangle"])
    if form == "whole":
        frame = np.ceil(frame).astype(int)
    elif form == "truth":
        frame = frame > 0
    elif form == "blank" and index:
        frame = frame.where(frame > 0)
    elif form == "triangle" and index and not graph.is_directed():
        frame = frame.where(rng.choice([np.tril, np.triu])(np.ones(frame.shape, bool)))
    if index and header and rng.random() < 0.2:
        frame = frame.sample(frac=1, random_state=1)
    return save_frame(frame, path, rng, index, header), graph


def two_mode_table(rng, path):
    shape = rng.randint(4, 12), rng.randint(3, 9)
    cells = np.array(
        [[rng.random() < 0.4 or i % shape[1] == j % shape[0] for j in range(shape[1])] for i in range(shape[0])]
    )
    rows, columns = [f"{rng.choice(SYLLABLES)} {i}" for i in range(shape[0])], [f"site_{j}" for j in range(shape[1])]
    frame = pd.DataFrame(cells.astype(rng.choice([int, float, bool])), rows, columns)
    graph = nx.Graph((rows[i], columns[j]) for i, j in zip(*np.nonzero(cells), strict=True))
    labelled = rng.random() < 0.7 or shape[0] == shape[1]  # a bare square is an adjacency matrix
    return save_frame(frame, path, rng, labelled, labelled or (rng.random() < 0.5 and shape[0] != shape[1])), graph


def networkx_text(rng, path):
    delimiter = rng.choice("  ,\t;")
    writer = rng.choice([nx.write_edgelist, nx.write_weighted_edgelist, nx.write_adjlist, nx.write_multiline_adjlist])
    graph = random_graph(rng, spaces=delimiter != " ", directed=None if "adjlist" in writer.__name__ else False)
    options = {"data": rng.choice([True, False, ["weight"]])} if writer is nx.write_edgelist else {}
    writer(
        graph,
        path := path.with_suffix(rng.choice([".txt", ".adjlist" if "adj" in writer.__name__ else ".edges"])),
        delimiter=delimiter,
        **options,
    )
    return path, graph


def networkx_markup(rng, path):
    graph = random_graph(rng)
    rng.choice([nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])(graph, path)
    return path, graph


def documents(rng, path):
    graph = random_graph(rng)
    forms = [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_lists, nx.to_dict_of_dicts]
    if not graph.is_directed():
        forms += [
            lambda g: list(g.edges),
            lambda g: list(g.edges(data=True)),
            lambda g: {"nodes": list(g), "edges": list(g.edges)},
        ]
    forms.append(lambda g: nx.to_numpy_array(g, dtype=int, weight=None).tolist())
    data = rng.choice(forms)(graph)
    lines = (lambda data: "".join(f"{row}\n" for row in data)) if isinstance(data, list) else repr
    spell = rng.choice([json.dumps, lambda data: json.dumps(data, indent=2), repr, pprint.pformat, lines])
    (path := path.with_suffix(".json" if spell is json.dumps else ".txt")).write_text(spell(data), "utf-8")
    return path, graph


def igraph_files(rng, path):
    format = rng.choice(["lgl", "ncol", "dot", "edgelist", "pajek", "gml", "graphml", "adjacency"])
    graph = random_graph(rng, spaces=False, directed=False if format in ("lgl", "ncol", "edgelist") else None)
    other = igraph.Graph.from_networkx(
        nx.relabel_nodes(graph, lambda label: ascii(label).strip("'").replace("\\", "")), vertex_attr_hashable="name"
    )
    options = {"weights": rng.choice(["weight", None])} if format in ("lgl", "ncol") else {}
    other.write(str(path := path.with_suffix(rng.choice([".txt", f".{format}"]))), format, **options)
    return path, graph


def arrays(rng, path):
    graph = random_graph(rng, numbered=True)
    matrix = nx.to_numpy_array(graph, weight=rng.choice(["weight", None]))
    array = rng.choice(
        [matrix, np.ceil(matrix).astype(int)]
        + [np.array(graph.edges), np.array(graph.edges).T] * (not graph.is_directed())
    )
    sparse = scipy.sparse.coo_array(matrix).asformat(rng.choice(["csr", "csc", "coo", "bsr", "dia"]))
    suffix, save = rng.choice(
        [
            (".txt", lambda path: np.savetxt(path, array, rng.choice(["%.18e", "%g", "%.4f"]), rng.choice(" ,\t"))),
            (".txt", lambda path: path.write_text(np.array2string(array, threshold=10**6))),
            (".npy", lambda path: np.save(path, rng.choice([array, np.asfortranarray(array)]))),
            (".npz", lambda path: rng.choice([np.savez, np.savez_compressed])(path, A=array)),
            (".npz", lambda path: scipy.sparse.save_npz(path, sparse)),
            (".mtx", lambda path: scipy.io.mmwrite(path, rng.choice([matrix, sparse]))),
        ]
    )
    save(path := path.with_suffix(suffix))
    return path, graph


def random_family(rng):
    """Each element is in two sets or more, so that none could be the name of one."""
    labels = labels_for(rng.randint(5, 14), rng, spaces=True)
    family = [rng.sample(labels, rng.randint(1, 4)) for _ in range(rng.randint(5, 20))] + [rng.sample(labels, 3)]
    for label in labels * 2:
        if sum(label in member for member in family) < 2:
            rng.choice([member for member in family if label not in member]).append(label)
    return (
        labels,
        family,
        [f"{stem}{number}" for stem in [rng.choice(["S", "set ", "T-"])] for number in range(len(family))],
    )


def incidence_table(rng, path):
    labels, family, names = random_family(rng)
    cells = np.array([[label in member for label in labels] for member in family]).astype(
        rng.choice([int, float, bool])
    )
    if rng.random() < 0.15:
        np.savetxt(path, cells, "%d", rng.choice([" ", ",", ""]))
    elif rng.random() < 0.1:
        np.save(path := path.with_suffix(".npy"), cells)
    else:
        path = save_frame(pd.DataFrame(cells, rng.choice([names, None]), labels), path, rng)
    return path, family


def membership_table(rng, path):
    _, family, names = random_family(rng)
    names = rng.choice([names, range(100, 100 + len(family))])
    rows = [(name, element) for name, member in zip(names, family, strict=True) for element in member]
    frame = pd.DataFrame(
        rng.sample(rows, len(rows)) if rng.random() < 0.3 else rows, columns=rng.choice(MEMBERSHIP_NAMES)
    )
    if rng.random() < 0.3:
        frame[rng.choice(["weight", "quantity"])] = rng.choices([1, 2, 3], k=len(frame))
    return save_frame(frame[frame.columns[:: rng.choice([1, 1, -1])]], path, rng, header=True), family


def set_rows(rng, path):
    _, family, names = random_family(rng)
    form = rng.choice(["frame", "column", "json", "printed", "named"])
    if form == "frame":
        frame = pd.DataFrame(family, rng.choice([names, None]))
        index = rng.random() < 0.5
        return save_frame(frame, path, rng, index, header=index and rng.random() < 0.8), family
    if form == "column":
        lists = [rng.choice([", ".join(map(str, member))] * 0 + [member]) for member in family]
        return save_frame(pd.DataFrame({"name": names, "members": lists}), path, rng, header=True), family
    kind = rng.choice([list, tuple, set, frozenset])
    content = {
        "json": json.dumps(rng.choice([family, dict(zip(names, family, strict=True)), {"sets": family}])),
        "printed": rng.choice(
            ["\n".join(str(kind(member)) for member in family), pprint.pformat(list(map(kind, family)))]
        ),
        "named": "".join(
            f"{name}: {', '.join(map(str, member))}\n" for name, member in zip(names, family, strict=True)
        ),
    }
    path.write_text(content[form], "utf-8")
    return path, family


GRAPH_WRITERS = [*[edge_table] * 4, *[matrix_table] * 2, two_mode_table, *[networkx_text, documents] * 2]
GRAPH_WRITERS += [networkx_markup, igraph_files, arrays]
FAMILY_WRITERS = [incidence_table, membership_table, set_rows, set_rows]


class Saved(NamedTuple):
    writer: str
    path: Path
    truth: object  # a graph of NetworkX, or a list of members


def saved(seed, folder):
    rng = random.Random(seed)
    writer = rng.choice(GRAPH_WRITERS + FAMILY_WRITERS)
    with warnings.catch_warnings(action="ignore"):
        path, truth = writer(rng, Path(folder, str(seed)))
    if rng.random() < 0.03:
        with zipfile.ZipFile(path.with_name(f"{seed}.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data/README.txt", "About the data")
            archive.write(path, f"data/{path.name}")
        path = Path(archive.filename)
    return Saved(writer.__name__, path, truth)


def outline(graph):
    """The same for graphs that differ only in their labels, and hardly for any others."""
    with warnings.catch_warnings(action="ignore"):
        colours = nx.weisfeiler_lehman_graph_hash(graph, node_attr="kind" if graph.graph.get("of sets") else None)
    return graph.is_directed(), len(graph), graph.size(), colours


def family_graph(members):
    graph = nx.Graph(**{"of sets": True})
    for number, member in enumerate(members):
        graph.add_node(number, kind="set")
        graph.add_nodes_from(((element,) for element in member), kind="element")
        graph.add_edges_from((number, (element,)) for element in member)
    return graph


def is_right(file, **options):
    if isinstance(file.truth, list):
        return outline(family_graph(halves.read_sets(file.path, **options))) == outline(family_graph(file.truth))
    read = halves.read_graph(file.path, **options)
    graph = nx.empty_graph(len(read.labels), nx.DiGraph if read.directed else nx.Graph)
    graph.add_edges_from(zip(read.tails.tolist(), read.heads.tolist(), strict=True))
    return outline(graph) == outline(file.truth) and graph.size() == len(read.tails)


def ways_out(message):
    """The keywords for each set of flags that a refusal offers."""
    for flags in re.findall(r"(?<=\()--[^()]*(?=\))|--(?:un)?directed", message):
        options = {}
        for flag, *values in (shlex.split(part) for part in f" {flags}".split(" --")[1:]):
            name = flag.removeprefix("no-").removeprefix("un").replace("-", "_")
            options[name] = tuple(values) if flag == "ends" else values[0] if values else name == flag.replace("-", "_")
        yield options


def verdict(file, depth=0, **options):
    """Right, misread, refused with flags that then read it rightly, or refused with no way out."""
    try:
        return "right" if is_right(file, **options) else "misread"
    except halves.InputError as error:
        ways = ways_out(str(error)) if depth < 2 else ()
        helped = any(verdict(file, depth + 1, **options | way) in ("right", "refused") for way in ways)
        return "refused" if helped else "stuck"


if __name__ == "__main__":
    tally = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(*map(int, sys.argv[1:])):
            tally[found := verdict(one := saved(number, scratch))] += 1
            if found in ("misread", "stuck"):
                print(f"seed {number}, {one.writer}: {found}")
    print(dict(tally))
