"""Checkpoints that release b463501 left half done. No warning may come: it would mean that their work is lost."""

import json
import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from legacy.old_questions import FOLDER, QUESTIONS, SHARED, plain, second_thirds

import halves
from halves.legacy import jobs
from halves.planner import shrink
from halves.runtime import checkpoint_file
from halves.runtime.tally import Finished

pytestmark = pytest.mark.filterwarnings("error")

ANSWERS = json.loads((FOLDER / "answers.json").read_text())
UNUSED = "can't be used now"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "count.checkpoint"


def planned(name, path, change=None, **options):
    """From a copy of the file. If its last entry is changed, that copy is of format 2."""
    path.write_bytes((FOLDER / f"{name}.checkpoint").read_bytes())
    if change:
        saved = checkpoint_file.read(path)
        last = [*saved.entries][-1]
        saved.entries[last] = change(saved.entries[last])
        with path.open("wb") as file:
            checkpoint_file.write(file, saved)
    count, arguments, keywords = QUESTIONS[name]()
    return halves.explain(count, *arguments, **keywords | options, checkpoint=path)


def with_another_sum(entry):
    slices, sums = entry.finished
    return entry._replace(finished=Finished(slices, sums + 2 * math.lcm(*range(1, 20))))  # any divisor divides this


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_engine_resumes_from_its_saved_sum(name, path):
    plan = planned(name, path)
    assert plain(plan.run()) == ANSWERS[name]
    assert f"{name.partition('-')[0]}/format-1" in plan.engine
    assert plain(plan.run()) == ANSWERS[name]  # now finished, and in format 2
    assert plain(planned(name, path, with_another_sum).run()) != ANSWERS[name]


@pytest.mark.parametrize("name", [name for name in QUESTIONS if name.endswith("windows")])
def test_either_window_can_be_counted_now(name, path):
    planned(name, path).run()
    (whole,) = checkpoint_file.read(path).entries.values()

    def only_the_second(entry):
        return entry._replace(finished=Finished(0b10, whole.finished.sums - entry.finished.sums))

    assert plain(planned(name, path, only_the_second).run()) == ANSWERS[name]


@pytest.mark.parametrize("name", SHARED)
def test_a_share_of_a_range_counts_what_it_did(name, path):
    choice = planned(name, path)._choices[0]
    assert second_thirds(choice.engine.job(choice.problem, choice.offer.plan())) == ANSWERS[f"shares of {name}"]


def test_any_method_resumes_under_auto_and_is_explained(path):
    plan = planned("subsets-sparse-paths", path, method="auto")
    assert "* subsets/format-1" in str(plan)
    assert plain(plan.run()) == ANSWERS["subsets-sparse-paths"]


def test_workers_take_the_old_slices(path):
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        for name in ["halves-ends", "polyspace-packings", "frontier-path-windows"]:
            assert plain(planned(name, path, executor=executor).run()) == ANSWERS[name]


@pytest.mark.parametrize("method", ["halves", "search/backtracking"])
def test_a_forced_engine_leaves_the_work_of_others_in_the_file(method, path):
    with pytest.warns(UserWarning, match=UNUSED):
        assert plain(planned("search-cycles", path, with_another_sum, method=method).run()) == ANSWERS["search-cycles"]
    assert any(
        entry.plan.get("format") == 1 and entry.has_work for entry in checkpoint_file.read(path).entries.values()
    )


@pytest.mark.parametrize("name", ["search-symmetry", "search-census", "halves-symmetry", "subsets-sparse-packings"])
def test_a_job_whose_digest_is_not_matched_is_counted_afresh(name, path):
    def of_another_slicing(entry):
        return with_another_sum(entry)._replace(plan=entry.plan | {"slicing": "0" * 64})

    with pytest.warns(UserWarning, match=UNUSED):
        assert plain(planned(name, path, of_another_slicing).run()) == ANSWERS[name]


def test_a_sum_is_not_given_to_another_part_if_the_shrinkers_change(path):
    with shrink.without("components"), pytest.warns(UserWarning, match=UNUSED):
        assert plain(planned("frontier-parts", path).run()) == ANSWERS["frontier-parts"]


def test_the_shrinkers_are_those_of_format_1():
    """With others, its parts would be lost: a count must then be shrunk the old way if its checkpoint has any."""
    assert {kind: " ".join(shrink.SHRINKERS[kind]) for kind in jobs.SHRINKERS} == jobs.SHRINKERS
