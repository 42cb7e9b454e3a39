"""From the files of a command to its answer."""

import sys
import textwrap
from itertools import chain, islice
from typing import Any

import halves
from halves.cli.flags import Flags
from halves.cli.question import Question
from halves.cli.report import (
    as_json,
    census_as_json,
    estimates_as_json,
    plan_as_json,
    show_answer,
    show_estimates,
    show_json,
    show_samples,
)
from halves.cli.session import Session
from halves.cli.text import show

_TITLE_WIDTH = 64


def answer(flags: Flags) -> None:
    question = Question.of(flags)
    with Session(flags) as session:
        _check_plot(question, session)
        (_answer_for_graphs if question.kind.of_graph else _answer_for_sets)(question, session)


def _answer_for_graphs(question: Question, session: Session) -> None:
    with session.limited():
        records = halves.read_graphs(session.files[0], **session.reading)
        first = list(islice(records, 2))
    if len(first) != 1:
        from halves.cli.records import answer_for_each

        answer_for_each(question, session, chain(first, records))
    elif isinstance(graph := first[0], halves.InputError):
        raise graph
    else:
        session.note(graph.summary())
        asked = question.with_defaults_of(graph)
        flagged = question.described()
        if taken := [f"{name} {value}" for name, value in asked.described().items() if name not in flagged]:
            session.note(f"from the file: {', '.join(sorted(taken)).replace('_', ' ')}")
        _answer(asked, session, graph)


def _answer_for_sets(question: Question, session: Session) -> None:
    families = {}
    for file in dict.fromkeys(session.files):
        with session.limited():
            families[file] = halves.read_sets(file, **session.reading)
        session.note(families[file].summary())
    _answer(question, session, *(families[file] for file in session.files))


def _answer(question: Question, session: Session, *inputs: Any) -> None:
    if question.sample is not None:
        _show_samples(question, session, *inputs)
    elif question.estimate:
        _show_estimates(question, session, *inputs)
    else:
        _count(question, session, *inputs)


def _count(question: Question, session: Session, *inputs: Any) -> None:
    count, arguments = question.call(inputs)
    with session.timed():
        options = session.options()
    with session.limited():
        plan = halves.explain(count, *inputs, *arguments, **question.keywords, **options)
    with session.timed():
        result = None if session.flags.explain else plan.run()
    heading = session.heading(question) | {"method": plan.method, "engine": plan.engine}
    if session.flags.explain:
        if session.flags.json:
            show_json(heading | plan_as_json(plan))
        else:
            show(str(plan))
    elif question.per is not None:
        _show_census(question, session, heading, result)
    else:
        _show_counts(question, session, heading, result)


def _show_samples(question: Question, session: Session, read: Any) -> None:
    count, arguments = question.call([read])
    with session.timed():
        samples = halves.sample(
            count, read, *arguments, size=question.sample or 0, **question.keywords, **session.options()
        )
    if session.flags.plot and samples:
        from halves.cli.plot import plot_sample

        plot_sample(session.flags.plot, read, question.command, samples[0], _title(question, session))
    if session.flags.json:
        show_json(session.heading(question) | {"samples": samples})
    else:
        show_samples(samples, question.command == "matchings")


def _show_estimates(question: Question, session: Session, read: Any) -> None:
    count, arguments = question.call([read])
    with session.timed():
        result = halves.estimate(count, read, *arguments, **question.keywords, **session.options())
    estimates: Any = question.answer(result)
    if session.flags.json:
        show_json(session.heading(question) | estimates_as_json(estimates))
    else:
        show_estimates(estimates)


def _show_counts(question: Question, session: Session, heading: dict[str, Any], result: Any) -> None:
    counts = question.answer(result)
    if session.flags.json:
        show_json(heading | as_json(counts))
    else:
        show_answer(counts, question.kind.measure)
    if session.flags.plot and isinstance(counts, dict):
        from halves.cli.plot import plot_counts

        plot_counts(session.flags.plot, counts, question.kind.measure, _title(question, session))


def _show_census(question: Question, session: Session, heading: dict[str, Any], census: Any) -> None:
    from halves.cli.census_table import write_census

    lengths = question.lengths([census])
    if session.flags.json:
        show_json(heading | census_as_json(census, lengths, question.total))
    else:
        write_census(census, sys.stdout, lengths, total=question.total)
    if session.flags.plot:
        from halves.cli.plot import plot_census

        plot_census(session.flags.plot, census, lengths, _title(question, session))


def _check_plot(question: Question, session: Session) -> None:
    if session.flags.plot:
        from halves.cli.plot import check_plot

        if question.estimate or (question.sample is not None and not question.kind.of_graph):
            raise ValueError("--plot draws exact counts, or a sample on its graph, but no estimate or sample of sets")
        if not question.listed and question.per is None and question.sample is None:
            raise ValueError("--plot draws a count for each size, so it doesn't go with -k or --total")
        check_plot(session.flags.plot)


def _title(question: Question, session: Session) -> str:
    file = "standard input" if session.files[0] == "-" else session.files[0].rpartition("/")[2]
    details = "".join(f", {name} {_in_words(value)}" for name, value in question.keywords.items())
    return textwrap.fill(f"{question.command.capitalize()} in {file}{details}", _TITLE_WIDTH)


def _in_words(value: object) -> str:
    return " ".join(map(_in_words, value)) if isinstance(value, list | tuple) else str(value)
