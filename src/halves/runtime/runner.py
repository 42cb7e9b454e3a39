"""Runs the jobs of one count, and watches over them: the clock, free memory, the checkpoint and the progress bar."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from halves.model.errors import LimitError
from halves.model.rows import Integers
from halves.model.work import Job, Slices
from halves.runtime import limits, machine, memory, threads
from halves.runtime.progress import Display, percent
from halves.runtime.settings import Settings, is_dask_client
from halves.runtime.tally import Tally

if TYPE_CHECKING:
    from halves.runtime.checkpoint import Checkpoint
    from halves.runtime.checkpoint_file import Entry
    from halves.runtime.cluster import Cluster

FIRST_REVIEW = 2.0  # seconds of one core; a prediction is reviewed then, and whenever that time has doubled
_FAR_OVER = 4


class Label(NamedTuple):
    """What a job is, for the progress bar and a checkpoint. Jobs with the same name have the same slices."""

    seconds: float  # predicted, on one core
    name: str = ""
    plan: dict[str, Any] | None = None


class _CrowdedError(Exception):
    """Others have taken memory that the slices were promised."""


class Runner:
    """One count, which answers `question` by one or more jobs that are predicted to take `seconds` on one core."""

    def __init__(self, settings: Settings, question: Sequence[object], seconds: float) -> None:
        self._settings, self._question = settings, question
        self._display, self._exits = Display(settings.progress), ExitStack()
        self._checkpoint: Checkpoint | None = None
        self._tally = Tally(Slices([]))
        # Work is measured in predicted seconds: of it all, this job, finished jobs, and what a checkpoint held.
        self._predicted, self._own, self._behind, self._resumed = seconds, 0.0, 0.0, 0.0

    def __enter__(self) -> Self:
        with ExitStack() as exits:
            if path := self._settings.checkpoint:
                from halves.runtime.checkpoint import Checkpoint
                from halves.runtime.locked_file import locking

                self._checkpoint = Checkpoint(path, exits.enter_context(locking(path)), self._question)
                exits.callback(self._checkpoint.save)
            exits.callback(self._display.close)
            exits.enter_context(self._settings.limit.in_use())
            self._exits = exits.pop_all()
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._exits.close()
        if self._checkpoint and isinstance(error, KeyboardInterrupt | LimitError):
            error.add_note(self._checkpoint.state())

    @property
    def entries(self) -> "Mapping[str, Entry] | None":
        """Of the checkpoint, if there is one."""
        return self._checkpoint.entries if self._checkpoint else None

    def record(self, label: Label) -> None:
        """Stores a plan that has no slices of its own."""
        if self._checkpoint:
            self._checkpoint.tally_for(label.name, label.plan or {}, Slices([]))

    def run(self, job: Job, label: Label | None = None, revise: Callable[[float], None] | None = None) -> Integers:
        """The job's answer. After an exception, another job may be run in its place.

        `revise` is told the seconds that seem to be left on one core, if the job runs far over its prediction here.
        """
        self._own, name, plan = label or Label(job.slices.seconds)
        checkpoint = self._checkpoint
        self._tally = tally = checkpoint.tally_for(name, plan or {}, job.slices) if checkpoint else Tally(job.slices)
        self._resumed += self._own * tally.share_done()
        if tally.left:
            self._watch([])
            self._finish(job, tally, revise)
        self._behind, self._own, self._tally = self._behind + self._own, 0, Tally(Slices([]))
        with limits.guarded("putting the result together", self._settings.deadline, self._settings.limit):
            return job.finish(tally.sums)

    @cached_property
    def _cluster(self) -> "Cluster":
        from halves.runtime.cluster import Cluster

        return Cluster(self._settings, self._watch)

    def _finish(self, job: Job, tally: Tally, revise: Callable[[float], None] | None) -> None:
        settings = self._settings
        if is_dask_client(settings.executor):
            self._cluster.run(job, tally)
        elif settings.executor is not None:
            from halves.runtime.executor import run_on_executor

            run_on_executor(job, tally, settings, self._watch)
        elif self._own >= threads.BRIEF_SECONDS or not threads.try_briefly(job, tally, settings.memory):
            self._run_on_threads(job, tally, _Review(tally, self._own, settings.threads, revise))

    def _run_on_threads(self, job: Job, tally: Tally, review: "_Review") -> None:
        def watch(running: Sequence[tuple[float, float]]) -> None:
            self._watch(running)
            review(running)
            if limit.is_crowded(room, held):
                raise _CrowdedError

        count, limit, checkpoint = self._settings.threads, self._settings.limit, self._checkpoint
        midway_of = checkpoint.midway_of if checkpoint and job.threaded else None
        while tally.left:
            held, at_once = machine.held_memory(), 1 if job.threaded else min(count, tally.left)
            room = limit.present_room(count) + (checkpoint.stage_bytes if checkpoint else 0)
            allowance = memory.Allowance(room, at_once)
            with suppress(_CrowdedError):  # the running slices start again, in the room that is left
                threads.SliceThreads(job, tally, allowance, count if job.threaded else 1, midway_of).run(at_once, watch)

    def _watch(self, running: Sequence[tuple[float, float]]) -> None:
        tally, whole = self._tally, max(self._predicted, self._behind + self._own, 1e-9)
        fraction = (self._behind + self._own * tally.share_done(sum(time * done for time, done in running))) / whole
        if time.monotonic() >= self._settings.deadline:
            slices = f"{len(tally.slices) - tally.left:,} of {len(tally.slices):,} slices"
            raise LimitError(f"the time limit was reached with about {percent(fraction)} done ({slices})")
        if self._checkpoint:
            self._checkpoint.save_if_due()
        self._display.update(fraction, self._resumed / whole)


class _Review:
    """Compares the time that a job has had on the cores with the share of it that is done."""

    def __init__(self, tally: Tally, predicted: float, threads: int, revise: Callable[[float], None] | None) -> None:
        self._tally, self._predicted, self._threads, self._revise = tally, predicted, threads, revise
        self._began, self._share_before, self._due = (
            (time.monotonic(), time.process_time()),
            tally.share_done(),
            FIRST_REVIEW,
        )

    def __call__(self, running: Sequence[tuple[float, float]]) -> None:
        # The wall's clock runs on while the machine is busy, and the process's while other counts run.
        spent = min((time.monotonic() - self._began[0]) * self._threads, time.process_time() - self._began[1])
        if self._revise and running and spent >= self._due:
            self._due = 2 * spent
            # A slice that tells no progress is taken to be half done.
            share = self._tally.share_done(sum(time * (done or 0.5) for time, done in running))
            gained = max(share - self._share_before, 1e-12)
            if spent > _FAR_OVER * self._predicted * gained:
                self._revise(spent * (1 - share) / gained)
