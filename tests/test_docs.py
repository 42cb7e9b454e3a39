"""The manual's examples run, and its links lead somewhere."""

import doctest
import importlib
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import halves

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
PAGES = ["README.md", *sorted(page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/**/*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(halves.__path__, "halves.")]
FENCED = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_examples(test):
    report = []
    doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, out=report.append)
    assert not report, "".join(report)


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in text_of(page)])
def test_examples_on_a_page(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = re.sub(r"^```$", "", text_of(page), flags=re.MULTILINE)  # or a fence would be taken for output
    check_examples(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))


def commands_on(page):
    """Each command of a console block with its output, and each `halves` of a shell block that needs no cluster."""
    for block in FENCED.findall(text_of(page)):
        if block.startswith("```console"):
            yield from re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", block, re.MULTILINE)
        elif block.startswith("```sh"):
            yield from ((line, "...") for line in re.findall(r"^halves (?!.*--scheduler).*", block, re.MULTILINE))


@pytest.mark.parametrize("page", [page for page in PAGES if any(commands_on(page))])
def test_commands_on_a_page(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    setup = 'set -o pipefail; python() { "$PYTHON" "$@"; }; halves() { python -m halves "$@"; }; '
    for command, output in commands_on(page):
        environment = os.environ | {"PYTHON": sys.executable}
        ended = subprocess.run(["bash", "-c", setup + command], cwd=tmp_path, env=environment, capture_output=True)
        assert ended.returncode == 0, (command, ended.stderr)
        assert doctest.OutputChecker().check_output(output, ended.stdout.decode(), doctest.ELLIPSIS), command


def test_examples_in_docstrings():
    public = {name: getattr(halves, name) for name in halves.__all__}
    modules = [importlib.import_module(name) for name in MODULES if not name.endswith("__main__")]
    tests = [test for module in modules for test in doctest.DocTestFinder().find(module) if test.examples]
    assert "halves.api.routes.count_paths" in {test.name for test in tests}
    for test in tests:
        test.globs = public | test.globs
        check_examples(test)


def test_the_readme_command_prints_what_it_says():
    arguments = re.search(r"\.venv/bin/halves (.*)", README)[1].split()
    ended = subprocess.run([sys.executable, "-m", "halves", *arguments], cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    assert f"prints `{ended.stdout.strip()}`" in README


def test_ci_runs_the_readme_test_command():
    assert re.search(r"^.*\.venv/bin/pytest.*\n", README, re.MULTILINE)[0] in text_of(".ci/run")


def test_every_public_name_is_in_the_reference():
    reference = text_of("docs/python.md")
    assert [name for name in halves.__all__ if not re.search(rf"`{name}\b", reference)] == []


@pytest.mark.parametrize("page", PAGES)
def test_relative_links_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", text_of(page)))
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        file, _, anchor = link.partition("#")
        target = ((ROOT / page).parent / file).resolve() if file else ROOT / page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link
