"""Pictures of a sample on its graph, and of counts on a logarithmic scale.

A count can be far beyond the range of a float, so what is drawn is its logarithm, on an axis that is labelled with
powers of ten. Zero has no logarithm, and negative counts are drawn by their size, so both get marks of their own.
"""

import importlib.util
import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halves.cli.census_table import selected
from halves.cli.text import inert
from halves.model.census import Census
from halves.model.inputs import Graph, Number
from halves.model.rows import Floats

_SUFFIXES = (".png", ".svg", ".pdf")
_STYLE = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "font.size": 10}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_TICK_LABELS = 40
_LONGEST_LABEL = 24
_MOST_LINES = 500
_NAMED_LINES = 10
_BLUE, _RED, _GREY = "#1f5fa8", "#c8372d", "#777777"


def check_plot(path: Path) -> None:
    """Raises ValueError if no picture could be written there. Call it before counting."""
    if path.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"--plot writes {', '.join(_SUFFIXES)}, so it can't write {path.name!r}")
    if not path.parent.is_dir() or path.is_dir():
        raise ValueError(f"--plot can't write {str(path)!r}: it is a folder, or its folder doesn't exist")
    if importlib.util.find_spec("matplotlib") is None:
        raise ValueError("--plot needs Matplotlib: pip install 'halves[plot]'")


def plot_counts(path: Path, counts: Mapping[int, Number], measure: str, title: str) -> None:
    """Draws each count against its size, which is called `measure`."""
    sizes = np.array(list(counts))
    logs, signs = _logs_and_signs(np.array(list(counts.values()), object))
    with _axes(path, title, (7, 4.4)) as axes:
        axes.plot(sizes, logs, color=_GREY, linewidth=0.8)
        _mark(axes, sizes, logs, signs, 5 if len(sizes) < 80 else 2)
        _label_lengths(axes, measure, logs, signs)
        if (signs <= 0).any():
            axes.legend()


def plot_census(path: Path, census: Census, lengths: range, title: str) -> None:
    """Draws a heat map of the sum over the lengths for pairs, and otherwise a line for each key."""
    lengths = lengths if len(lengths) == 1 else range(lengths.start, min(lengths.stop, len(census.counts)))
    if census.per == "pair":
        _plot_pairs(path, census, lengths, title)
    else:
        _plot_lines(path, census, lengths, title)


def plot_sample(path: Path, graph: Graph, kind: str, sample: list[Any], title: str) -> None:
    """Draws one of the paths, cycles or matchings over the whole graph."""
    from matplotlib.collections import LineCollection

    from halves.cli.layout import positions

    points, index = positions(graph), {label: vertex for vertex, label in enumerate(graph.labels)}
    pairs = sample if kind == "matchings" else pairwise(sample + sample[: kind == "cycles"])
    edges = np.array([[index[tail], index[head]] for tail, head in pairs], int).reshape(-1, 2)
    held, width = edges.ravel() if edges.size else [index[label] for label in sample], min(30 / len(points) ** 0.5, 3)
    with _axes(path, title, (7, 7.2)) as axes:
        axes.add_collection(
            LineCollection(list(points[np.c_[graph.tails, graph.heads]]), color="#cccccc", lw=width / 4)
        )
        axes.add_collection(LineCollection(list(points[edges]), color=_RED, lw=width, zorder=3))
        axes.plot(*points.T, "o", color=_GREY, markersize=width)
        axes.plot(*points[held].T, "o", color=_RED, markersize=2 * width, zorder=4)
        for tail, head in points[edges] if graph.directed else []:
            axes.annotate("", head, tail, arrowprops={"arrowstyle": "->", "color": _RED})
        for vertex in set(held) if len(set(held)) <= _MOST_TICK_LABELS else [held[0], held[-1]] * (kind == "paths"):
            text = inert(str(graph.labels[vertex]))[:_LONGEST_LABEL]
            axes.annotate(text, points[vertex], (4, 4), textcoords="offset points", fontsize=8, zorder=5)
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()


def _plot_lines(path: Path, census: Census, lengths: range, title: str) -> None:
    logs, signs = _logs_and_signs(selected(census, lengths))
    ranked = np.argsort(-np.nan_to_num(logs, nan=-np.inf).max(axis=0, initial=-np.inf), kind="stable")
    named, others = ranked[:_NAMED_LINES], ranked[_NAMED_LINES:]
    others = others[:: math.ceil(len(others) / _MOST_LINES) or 1]
    sizes = np.array(lengths)
    with _axes(path, title, (8.5, 4.8)) as axes:
        if others.size and sizes.size:
            axes.plot(sizes, logs[:, others], ".-", color=_GREY, linewidth=0.5, markersize=2, alpha=0.3)
        lines = [axes.plot(sizes, logs[:, key], "o-", linewidth=1.2, markersize=3)[0] for key in named]
        names = [_key_text(census, key) for key in named]
        rows, columns = np.nonzero(signs[:, named] < 0)
        if rows.size:
            lines += axes.plot(sizes[rows], logs[rows, named[columns]], "v", color="black", fillstyle="none")
            names.append("negative")
        _label_lengths(axes, "length", logs, signs)
        if lines:
            heading = f"{census.per}, largest {len(named)}" if others.size else census.per
            axes.legend(lines, names, title=heading, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _plot_pairs(path: Path, census: Census, lengths: range, title: str) -> None:
    order = len(census.keys)
    logs, signs = _logs_and_signs(selected(census, lengths, total=True).reshape(order, order))
    low, high = _span(logs)
    span = f"length {lengths.start}" if len(lengths) <= 1 else f"lengths {lengths.start} to {lengths[-1]}"
    with _axes(path, f"{title}\n{span}; white is zero", (8, 6.6)) as axes:
        layers = [(1, "viridis", "count")]
        if (signs < 0).any():
            layers = [(1, "winter_r", "positive count"), (-1, "autumn_r", "size of a negative count")]
        for sign, colours, name in layers if order else []:
            image = axes.imshow(np.where(signs == sign, logs, np.nan), colours, vmin=low, vmax=high)
            _label_powers(axes.figure.colorbar(image, ax=axes, label=name, shrink=0.8).ax.yaxis, low, high)
        ticks = range(0, order, math.ceil(order / _MOST_TICK_LABELS) or 1)
        names = [_key_text(census, key) for key in ticks]
        axes.set_xticks(ticks, names, rotation=90, fontsize=7)
        axes.set_yticks(ticks, names, fontsize=7)
        axes.set(xlabel="target", ylabel="source")


@contextmanager
def _axes(path: Path, title: str, inches: tuple[float, float]) -> Iterator[Any]:
    check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # a label may be in any script
        figure = Figure(inches, layout="constrained")
        axes = figure.add_subplot()
        axes.set_title("\n".join(map(inert, title.split("\n"))))
        yield axes
        figure.savefig(path, dpi=150)


def _mark(axes: Any, sizes: NDArray[Any], logs: Floats, signs: NDArray[Any], width: float) -> None:
    for sign, marker, colour, name in [(1, "o", _BLUE, "positive"), (-1, "v", _RED, "negative")]:
        if (chosen := signs == sign).any():
            axes.plot(sizes[chosen], logs[chosen], marker, color=colour, markersize=width, label=name)
    if (zeros := sizes[signs == 0]).size:
        on_axis = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(zeros, np.zeros(len(zeros)), "x", color=_GREY, markersize=width + 1, label="zero", **on_axis)


def _label_lengths(axes: Any, measure: str, logs: Floats, signs: NDArray[Any]) -> None:
    from matplotlib.ticker import MaxNLocator

    low, high = _span(logs)
    margin = (high - low) / 16
    axes.set(xlabel=measure, ylabel="size of the count" if (signs < 0).any() else "count")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _label_powers(axes.yaxis, low, high)
    axes.set_ylim(low - margin, high + margin)
    axes.grid(alpha=0.25)


def _label_powers(axis: Any, low: int, high: int) -> None:
    from matplotlib.ticker import MaxNLocator

    powers = [int(tick) for tick in MaxNLocator(8, integer=True).tick_values(low, high) if low <= tick <= high]
    axis.set_ticks(powers, [f"10{str(power).translate(_RAISED)}" for power in powers])
    if high - low <= 6:
        axis.set_ticks([power + math.log10(digit) for power in range(low, high) for digit in range(2, 10)], minor=True)


def _span(logs: Floats) -> tuple[int, int]:
    """The powers of ten between which all the counts lie."""
    drawn = logs[~np.isnan(logs)]
    low = math.floor(drawn.min()) if drawn.size else 0
    return low, max(math.ceil(drawn.max(initial=low)), low + 1)


def _logs_and_signs(counts: NDArray[Any]) -> tuple[Floats, NDArray[np.int8]]:
    """log10 of each count's size, or NaN for zero."""
    signs = (counts > 0).astype(np.int8) - (counts < 0)
    logs, sizes = np.full(counts.shape, np.nan), np.abs(counts[signs != 0])
    if counts.dtype == object:
        logs[signs != 0] = [math.log10(size.numerator) - math.log10(size.denominator) for size in map(Fraction, sizes)]
    else:
        logs[signs != 0] = np.log10(sizes)
    return logs, signs


def _key_text(census: Census, index: int) -> str:
    key: Any = census.keys[index]
    texts = [inert(str(label)) for label in (key if census.per == "edge" else [key])]
    return ", ".join(text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…" for text in texts)
