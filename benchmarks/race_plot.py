"""Draws the wide suite of race.py: time against path length, a line for each tool."""

import sys
from pathlib import Path
from typing import Any

Record = dict[str, Any]  # one run: its suite, tool, variant and limit, and the fields of its Case and its Run

IMAGE = Path(__file__).parents[1] / "docs" / "images" / "race.png"
STYLES = {
    "networkx": ("NetworkX", "#009e73", "v"),
    "rustworkx": ("rustworkx", "#cc79a7", "^"),
    "igraph": ("igraph", "#e69f00", "s"),
    "graphillion": ("Graphillion", "#777777", "P"),
    "backtracking": ("backtracking in C++", "#d55e00", "D"),
    "halves": ("halves", "#0072b2", "o"),
}
LEAST_SECONDS = 1e-3  # where the axis begins


def draw(records: list[Record], image: Path) -> None:
    from matplotlib.figure import Figure

    wide = [record for record in records if record["suite"] == "wide"]
    if not wide:
        sys.exit("nothing to draw: no wide network was raced")
    file, limit = wide[0]["file"], wide[0]["limit"]
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    axes = figure.subplots()
    for tool, (name, color, marker) in STYLES.items():
        if runs := [record for record in wide if (record["tool"], record["file"]) == (tool, file)]:
            points = {run["k"]: run["seconds"] for run in runs if not run["failure"]}
            label = f"{name}: k = {max(points)}" if points else f"{name}: none"
            width = 2.5 if tool == "halves" else 1.3
            axes.semilogy(list(points), list(points.values()), marker=marker, color=color, lw=width, label=label)
    axes.axhline(limit, color="black", linestyle=":", linewidth=1)
    axes.set(xlabel="k, the edges of a path", ylabel="seconds", ylim=(LEAST_SECONDS, 2 * limit))
    axes.set_title(f"Counting all paths of k edges in the {Path(file).stem} network")
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=15)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(title=f"Longest within {limit:g} s", loc="outside right center", reverse=True, alignment="left")
    figure.savefig(image, dpi=120)
