"""The offer and the job for a problem that is short enough."""

from dataclasses import replace
from functools import partial

from halves._native.control import Control
from halves.arithmetic.moduli import Moduli
from halves.methods import costs
from halves.methods.engine import Budget, JobPlan, Offer, shared
from halves.methods.slicing import modular_job, slice_count
from halves.methods.walks.estimate import estimate
from halves.methods.walks.evaluation import Evaluation
from halves.methods.walks.homomorphisms import Problem
from halves.methods.walks.questions import question_of
from halves.methods.walks.ranked import Ranked
from halves.model.work import Job, Key, SliceGroup, Sums

_SLICES_PER_CORE = 16
_CELL_BYTES = 48  # of a result, as a Python integer


def offer(problem: Problem, budget: Budget) -> Offer:
    question = question_of(problem)
    budget.give_way({"folding": question.foldings, "ranked edge": question.edges})
    program, graph = question.program(), _ranked(problem)
    most = question.bound(graph)
    moduli = Moduli.covering(most, question.weights)
    need = estimate(program, graph, moduli.first_bits // 8, most.bit_length())

    cells = sum(graph.entries[program.over[table]] for table in program.results)
    repeated = costs.total(need.repeated, {"table cell": cells, "residue": cells * (not moduli.one_word)})
    seconds, again = costs.seconds(need.sliced), costs.seconds(repeated)
    # A slice also touches its vectors' memory anew, which is worth it only to keep cores busy or a checkpoint fresh.
    touching = costs.seconds({"table entry": need.thread_bytes / 8})
    fewest = max(
        slice_count(seconds, len(moduli), again + touching), _SLICES_PER_CORE * budget.cores, int(seconds / 10)
    )
    parts = min(fewest, slice_count(seconds, len(moduli), again), max(need.batches, 1))
    # Where slices are too few for the cores, threads share each pass.
    threaded = parts * len(moduli) < 2 * budget.cores - 1 and budget.cores * parts <= need.batches
    memory = need.table_bytes + need.thread_bytes + _CELL_BYTES * cells
    work = costs.total(need.shared, need.sliced, costs.total(repeated, times=parts), times=len(moduli))
    # The slice that begins first also makes what all need.
    each = seconds / parts + again
    groups = [SliceGroup((0, parts), 1, costs.seconds(need.shared) + each)]
    groups += [SliceGroup((1, parts), parts - 1, (parts - 1) * each)] * (parts > 1)
    plan = JobPlan(groups, memory, moduli, {"threaded": threaded, "thread_bytes": max(need.thread_bytes, 1)})
    return Offer(work, memory, lambda: plan, most_cores=max(need.batches, 1) * len(moduli))


def job(problem: Problem, plan: JobPlan) -> Job:
    question = question_of(problem)
    program, graph = question.program(), _ranked(problem)
    evaluation = Evaluation(program, graph, plan.parameters["thread_bytes"])
    sums = modular_job(partial(_count, evaluation), plan, threaded=plan.parameters["threaded"])
    rows = len(program.results)
    return replace(sums, finish=lambda total: question.answer(graph, sums.finish(total).reshape(rows, -1)))


def _count(evaluation: Evaluation, key: Key, modulus: int, control: Control) -> Sums:
    first, parts, later, _ = key
    return evaluation((first + later, parts), modulus, control)


@shared
def _ranked(problem: Problem) -> Ranked:
    return question_of(problem).graph()
