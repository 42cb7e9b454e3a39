"""The method `walks` on networks with hubs.

    python benchmarks/hubs.py DATA halves           beside --method halves, as whole commands
    python benchmarks/hubs.py DATA scope --scope F  beside SCOPE, whose programs are in the folder F
    python benchmarks/hubs.py DATA confirm          the longest counts, each in two other ways
    python benchmarks/hubs.py DATA growth           on generated power-law graphs

DATA is a folder that holds large/facebook.edges, enron.edges and caida.edges. Times are CPU seconds on one thread.
"""

import argparse
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from measure import HALVES, agree, finished, print_head, print_row, run

SHORT = {
    "paths": {"facebook": 7, "enron": 6, "caida": 7},
    "cycles": {"facebook": 7, "enron": 6},
    "matchings": {"facebook": 5},
}
SCOPE = {"paths": {"facebook": 5, "enron": 5, "caida": 6}, "cycles": {"facebook": 5, "enron": 5, "caida": 7}}
LONG = {
    "paths": {"facebook": 8, "enron": 7, "caida": 8},
    "cycles": {"facebook": 8, "enron": 7},
    "matchings": {"enron": 7},
}
MEAN_DEGREE = 10  # of the generated graphs


def counts_in(table):
    return [(kind, name, k) for kind, sizes in table.items() for name, k in sizes.items()]


def capped(command, seconds):
    """A limit on CPU time leaves a true lower bound on a busy machine too."""
    result = run(["sh", "-c", f'ulimit -t {seconds}; exec "$@"', "sh", *command])
    return result if result.failure and result.cpu_seconds > 0.8 * seconds else finished(result)


def time_of(rival):
    return f"{'over ' * bool(rival.failure)}{rival.cpu_seconds:.3g} s"


def in_child(function, *arguments):
    return finished(run([sys.executable, __file__, "--call", function.__name__, *arguments]))


def halves(options, _folder):
    print_head(["Count", "`auto`", "`halves`"])
    for kind, name, k in counts_in(SHORT):
        command = [*HALVES, kind, options.data / f"large/{name}.edges", "-k", k, "--threads", 1, "--quiet"]
        ours, theirs = finished(run(command)), capped([*command, "--method", "halves"], options.limit)
        agree(*(result.answer for result in (ours, theirs) if not result.failure))
        print_row([f"{name}, {kind}, k = {k}", f"{ours.cpu_seconds:.2f} s", time_of(theirs)])


def timed_count(file, kind, k, per=""):
    """Prints the seconds after reading, and the count, or a census's sorted counts for this length."""
    import halves

    graph, began = halves.read_graph(file), time.process_time()
    if per:
        counts = getattr(halves, f"{kind[:-1]}_census")(graph, int(k), per=per, threads=1).counts[-1].tolist()
    else:
        counts = [getattr(halves, f"count_{kind}")(graph, int(k), threads=1)]
    print(time.process_time() - began, *sorted(counts))


def scope(options, folder):
    """SCOPE counts for each vertex the cycles through it, or the paths from it. Its index of triangles is not timed."""
    print_head(["Count", "SCOPE", "Plain count", "Census"])
    raw, graph, triangles, query, found = (folder / name for name in ["raw", "graph", "triangles", "query", "found"])
    for kind, name, k in counts_in(SCOPE):
        file, per = options.data / f"large/{name}.edges", "start" if kind == "paths" else "vertex"
        raw.write_text(scope_form(sorted(sorted(map(int, line.split())) for line in file.read_text().splitlines())))
        finished(run([options.scope / "preprocess.out", raw, graph, triangles]))
        pattern = [*pairwise(range(k + (kind == "paths"))), *[(0, k - 1)] * (kind == "cycles")]
        query.write_text(scope_form(sorted(pattern)) + "1 0\n")
        flags = ["-q", query, "-d", graph, "-t", triangles, "-r", found]
        theirs = capped([options.scope / "scope.out", *flags], options.limit)
        plain, census = (in_child(timed_count, file, kind, k, *extra).answer.split() for extra in ([], [per]))
        if not theirs.failure:
            agree(" ".join(census[1:]), " ".join(sorted(found.read_text().split(), key=int)))
        agree(int(plain[1]) * (2 if kind == "paths" else k), sum(map(int, census[1:])))
        print_row([f"{name}, {kind}, k = {k}", time_of(theirs), *(f"{float(own[0]):.2f} s" for own in (plain, census))])


def scope_form(edges):
    return f"{max(map(max, edges)) + 1} {len(edges)}\n" + "".join(f"{low} {high}\n" for low, high in edges)


def confirm(options, _folder):
    """A shuffled copy has other roots and batches. A census and the recurrence of matchings have other formulas."""
    import numpy as np

    import halves

    print_head(["Count", "Answer", "Confirmed by"])
    for kind, name, k in counts_in(LONG):
        edges, chance = np.loadtxt(options.data / f"large/{name}.edges", int), np.random.default_rng(0)
        count = partial(getattr(halves, f"count_{kind}"), method="walks", threads=1)
        answer = count(edges.tolist(), k)
        shuffled = chance.permutation(edges.max() + 1)[chance.permutation(edges)].tolist()
        if kind == "matchings":
            edge = np.argmax(np.bincount(edges.ravel())[edges].min(axis=1))
            apart = edges[~np.isin(edges, edges[edge]).any(axis=1)]
            other = count(np.delete(edges, edge, 0).tolist(), k) + count(apart.tolist(), k - 1)
            way = "those with and without the busiest edge"
        else:
            census = getattr(halves, f"{kind[:-1]}_census")(shuffled, k, method="walks", threads=1)
            other, rest = divmod(sum(census.counts[k].tolist()), k + (kind == "paths"))
            agree(rest, 0)
            way = "the sum of its census"
        agree(answer, count(shuffled, k), other)
        print_row([f"{name}, {kind}, k = {k}", f"{answer:,}", f"a shuffled copy, and {way}"])


def write_power_law(file, edges):
    """After Chung and Lu: the ends of each edge are drawn so that degrees have exponent 2.5."""
    import numpy as np

    chance, edges = np.random.default_rng(0), int(edges)
    order = 2 * edges // MEAN_DEGREE
    ends = (order * chance.random((2, edges + edges // 10)) ** 3).astype(np.int64)
    keys = chance.permutation(np.unique((ends.min(axis=0) << 32 | ends.max(axis=0))[ends[0] != ends[1]]))[:edges]
    ends = chance.permutation(order)[np.array([keys >> 32, keys & 2**32 - 1])]
    with Path(file).open("w") as out:
        for chunk in np.array_split(ends, 100, axis=1):
            out.writelines(f"{tail} {head}\n" for tail, head in chunk.T.tolist())
    print(np.bincount(ends.ravel()).max())


def growth(options, folder):
    print_head(["Edges", "Greatest degree", *(f"k = {k}" for k in options.sizes)])
    for edges in options.edges:
        degree = int(in_child(write_power_law, folder / "graph.edges", edges).answer)
        command = [*HALVES, "paths", folder / "graph.edges", "--threads", 1, "--quiet", "-k"]
        results = (finished(run([*command, k])) for k in options.sizes)
        cells = [f"{result.cpu_seconds:.3g} s, {result.peak / 1e6:,.0f} MB" for result in results]
        print_row([f"{edges:,}", f"{degree:,}", *cells])


def main():
    if sys.argv[1:2] == ["--call"]:
        globals()[sys.argv[2]](*sys.argv[3:])
        return
    parts = {part.__name__: part for part in [halves, scope, confirm, growth]}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--scope", type=Path, help="the folder of scope.out and preprocess.out")
    parser.add_argument("--limit", type=int, default=12, help="CPU seconds for a rival")
    parser.add_argument("--edges", nargs="+", type=int, default=[10**5, 10**6])
    parser.add_argument("--sizes", nargs="+", type=int, default=[4, 5, 6])
    options = parser.parse_args()
    if options.part == "scope" and not options.scope:
        parser.error("this part needs --scope")
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](options, Path(folder))


if __name__ == "__main__":
    main()
