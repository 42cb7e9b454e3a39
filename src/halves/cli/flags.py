"""The commands and their flags."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import halves

Flags = argparse.Namespace


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see --help)")


class _Groups(NamedTuple):
    what: argparse._ArgumentGroup
    reading: argparse._ArgumentGroup
    running: argparse._ArgumentGroup
    output: argparse._ArgumentGroup


def _sizes(groups: _Groups) -> None:
    add = groups.what.add_argument
    add("-k", type=_whole, metavar="N", help="this size alone; without -k or --up-to, every size")
    add("--up-to", type=_whole, metavar="N", help="each size up to this one")
    add("--total", action="store_true", help="the sum over the sizes")
    groups.output.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw the counts or a sample, as .png, .svg or .pdf"
    )


def _path_parts(groups: _Groups) -> None:
    add = groups.what.add_argument
    add("--source", action="append", metavar="VERTEX", help="only paths that start here, or at any if repeated")
    add("--target", action="append", metavar="VERTEX", help="only paths that end here, or at any if repeated")
    add("--per", metavar="KEY", help="write CSV, with counts per vertex, start, edge or pair")


def _cycle_parts(groups: _Groups) -> None:
    groups.what.add_argument("--per", metavar="KEY", help="write CSV, with counts per vertex or edge")


def _constraints(groups: _Groups) -> None:
    add = groups.what.add_argument
    add("--through", action="append", metavar="VERTEX", help="only those that hold this vertex; may be repeated")
    add("--through-edge", action="append", nargs=2, metavar=("U", "V"), help="the same for an edge")
    add("--avoid", action="append", metavar="VERTEX", help="only those without this vertex; may be repeated")
    add("--cost", metavar="NAME", help="the column or attribute that --max-cost is about")
    add("--max-cost", metavar="SUM", help="only those whose edges cost no more than this together")


def _chords(groups: _Groups) -> None:
    groups.what.add_argument(
        "--chordless", action="store_true", help="only those with no other edge among their vertices"
    )


def _other_answers(groups: _Groups) -> None:
    add = groups.what.add_mutually_exclusive_group().add_argument
    add("--at-most", type=_whole, metavar="N", help="stop at this count")
    add("--sample", type=_whole, metavar="N", help="write so many, drawn at random, in place of the count")
    add("--estimate", action="store_true", help="estimate the count, within --time-limit or else 10 s")
    groups.what.add_argument("--seed", type=_whole, metavar="N", help="for --sample and --estimate")


def _second_file(groups: _Groups) -> None:
    groups.reading.add_argument("second", nargs="?", metavar="FILE", help="the other family; by default, the same")


def _graph(groups: _Groups) -> None:
    add = groups.reading.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_const", const=True, help="take each edge as an arc")
    add("--undirected", action="store_const", const=False, dest="directed", help="take each arc as an edge")
    groups.reading.add_argument("--multigraph", action="store_const", const=True, help="keep repeated edges apart")
    purpose = "rows and columns, or the two end columns, are different vertices"
    groups.reading.add_argument("--two-mode", action="store_const", const=True, help=purpose)


def _family(groups: _Groups) -> None:
    groups.reading.add_argument("--distinct", action="store_const", const=True, help="take equal members as one")


def _counting(groups: _Groups) -> None:
    add = groups.running.add_argument
    add("--method", default="auto", metavar="NAME", help="force a method or engine that --explain names")
    add("--threads", type=_whole, metavar="N", help="by default, one for each usable core")
    add("--memory-limit", metavar="SIZE", help="keep within this, such as 2GB")
    add("--time-limit", metavar="TIME", help="stop after this, such as 10m")
    add("--checkpoint", type=Path, metavar="FILE", help="save progress here, and resume from it")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    groups.output.add_argument("--explain", action="store_true", help="show the plan and its cost, and don't count")


def _common(groups: _Groups) -> None:
    add = groups.reading.add_argument
    add("file", metavar="FILE", help="the input, compressed or not; - is standard input")
    add("--format", metavar="NAME", help="the file's format, if it isn't detected")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--ends", nargs=2, metavar=("A", "B"), help="the columns of the two ends, or of a set and its element")
    add("--part", metavar="NAME", help="the sheet, array or archived file to read")
    add("--weight", nargs="?", const=True, metavar="NAME", help="sum the products of these weights, or the file's own")
    groups.output.add_argument("--json", action="store_true", help="write JSON, with each count as a string")
    groups.output.add_argument("--quiet", action="store_true", help="no summary of the input, and no progress bar")


class _Command(NamedTuple):
    purpose: str
    example: str
    flags: list[Callable[[_Groups], None]]
    detail: str = ""


_COMMANDS = {
    "paths": _Command(
        "count paths that visit no vertex twice",
        "network.gml --source Ann --up-to 10",
        [_sizes, _path_parts, _constraints, _chords, _other_answers, _graph, _counting],
        "A path's size is its number of edges. In an undirected graph, a path and its reverse are one.",
    ),
    "cycles": _Command(
        "count cycles",
        "network.gml --up-to 8 --per vertex",
        [_sizes, _cycle_parts, _constraints, _chords, _other_answers, _graph, _counting],
        "A cycle counts once, whatever its start and, in an undirected graph, its sense.",
    ),
    "matchings": _Command(
        "count choices of edges that share no vertex",
        "molecules.smi --total",
        [_sizes, _constraints, _other_answers, _graph, _counting],
        "Sizes start at 0, so --total is the Hosoya index.",
    ),
    "packings": _Command(
        "count choices of disjoint sets", "words.sets -k 5 --distinct", [_sizes, _other_answers, _family, _counting]
    ),
    "covers": _Command(
        "count exact covers",
        "pentominoes.dlx",
        [_other_answers, _family, _counting],
        "A cover holds each primary element once, and each secondary one at most once, unless a DLX file gives"
        " multiplicities or colours.",
    ),
    "disjoint-sum": _Command(
        "count disjoint pairs of sets from two families", "left.sets right.sets", [_second_file, _family, _counting]
    ),
    "info": _Command("say what was read from a file", "network.csv --no-header", [_graph, _family]),
}


def parsed(arguments: Sequence[str]) -> Flags:
    """Raises ValueError for bad usage, and SystemExit once it has shown the help or the version."""
    parser = _Parser(
        "halves",
        description="Count paths, cycles, matchings and set packings exactly, without listing them.",
        epilog="Exit status: 0 done, 2 bad input or usage, 3 stopped by a limit, 130 interrupted.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"halves {halves.__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)
    for name, command in _COMMANDS.items():
        own = commands.add_parser(
            name,
            usage=f"%(prog)s FILE{' [FILE]' * (_second_file in command.flags)} [flags]",
            help=command.purpose,
            description=f"{command.purpose.capitalize()}. {command.detail}",
            epilog=f"Example: halves {name} {command.example}",
            allow_abbrev=False,
        )
        if name in arguments:  # the others' flags would only slow the start
            groups = _Groups(*map(own.add_argument_group, ["what to count", "input", "running", "output"]))
            for add_flags in [_common, *command.flags]:
                add_flags(groups)
    flags, extra = parser.parse_known_args(arguments or ["--help"])
    if extra and getattr(flags, "second", "") is None and not extra[0].startswith("--"):
        flags.second = extra.pop(0)  # argparse misses an optional file that comes after a flag
    if extra:
        parser.error(f"{flags.command} doesn't take {extra[0]}")
    lacking = dict.fromkeys(["second", "k", "up_to", "total", "source", "target", "per", "plot", "chordless"])
    lacking |= dict.fromkeys(
        ["through", "through_edge", "avoid", "cost", "max_cost", "at_most", "sample", "estimate", "seed"]
    )
    return Flags(**lacking | vars(flags))


def reading_keywords(flags: Flags) -> dict[str, Any]:
    """The flags on input that were given, as the readers take them."""
    names = ["format", "header", "ends", "part", "weight", "directed", "multigraph", "two_mode", "distinct"]
    return {name: value for name in names if (value := getattr(flags, name, None)) is not None}


def _whole(text: str) -> int:
    try:
        number = int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a whole number, not {text!r}") from None
    if number < 0:
        raise argparse.ArgumentTypeError(f"must not be negative, but is {number}")
    return number
