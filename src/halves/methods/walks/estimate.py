"""The work and memory of a program, from the balls around a sample of its batches."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from halves._native import homomorphisms
from halves._native.homomorphisms import LANES
from halves.methods import costs
from halves.methods.costs import Work
from halves.methods.walks.evaluation import lifetimes
from halves.methods.walks.formulas import Code
from halves.methods.walks.program import Pass, Program
from halves.methods.walks.ranked import Ranked
from halves.runtime.limits import poll

_SAMPLES = 6, 40  # batches of a pass, at least and at most
_BATCHES_PER_SAMPLE = 50
_UNSEEN = 2  # the largest ball, as a multiple of the largest in the sample
_MOSTLY_DOUBLES = 76  # bits; the numbers of one root are far below a bound on the result
_LIGHT_BITS = 8  # of the weights of a typical shape
_CACHED_ROWS = 8192
_WEIGHTED_COST = 1.5  # of an arc
_ROW_BYTES, _EDGE_BYTES, _CREDIT_BYTES = 80, 20, 20  # with the room that their buffers keep spare


class Estimate(NamedTuple):
    """For one modulus."""

    shared: Work  # by all slices of a process
    sliced: Work
    repeated: Work  # by each slice
    batches: int  # of the pass that has most
    table_bytes: int
    thread_bytes: int


def estimate(program: Program, graph: Ranked, width: int, bits: int) -> Estimate:
    """A table's entry has `width` bytes. The results have at most so many `bits`."""
    works: list[list[Work]] = [[], [], []]
    sizes = {name // 2: width * len(table) for name, table in graph.given.items()}
    batches = table_bytes = thread_bytes = 0
    for steps, kept, whole in (program.shared, program.handed_on, 0), (program.own, program.handed_on, 2):
        for step, spent in lifetimes(steps, kept):
            for table in step.reads + step.writes:
                if table not in sizes:
                    sizes[table] = width * graph.entries[program.over[table]]
                    works[whole].append({"table entry": graph.entries[program.over[table]]})
            if isinstance(step, Pass):
                sizes |= {table: (width + 8) * graph.entries[program.over[table]] for table in step.reads}
                work, count, memory = _of_pass(step, graph, width, bits)
                batches, thread_bytes = max(batches, count * step.sliced), max(thread_bytes, memory)
                works[whole].append({"call": 1, "table entry": len(graph.ranks)})
            else:
                work = {"table entry": graph.entries[step.over] * (len(step.reads) + 1)}
                works[whole].append({"call": 0.1})
            works[1 if step.sliced else whole].append(work)
            table_bytes = max(table_bytes, sum(sizes.values()))
            for table in spent:
                del sizes[table]
    shared, sliced, repeated = (costs.total(*each) for each in works)
    return Estimate(shared, sliced, repeated, batches, table_bytes, thread_bytes)


def _of_pass(step: Pass, graph: Ranked, width: int, bits: int) -> tuple[Work, int, int]:
    """Its work, its batches and its memory. The first batches are the heaviest, and are sampled most closely."""
    poll()
    roots = graph.roots(step)
    batches = -(-len(roots) // LANES)
    if not batches:
        return {}, 0, 0
    strata = np.linspace(0, 1, int(np.clip(batches / _BATCHES_PER_SAMPLE, *_SAMPLES)) + 1)
    cuts = np.array(sorted({math.ceil(batches * stratum**2) for stratum in strata}), np.int64)
    sampled = homomorphisms.measure(graph, step, roots, (cuts[:-1] + cuts[1:]) // 2)
    measured = sampled.reshape(len(cuts) - 1, -1)
    scanned, spokes, *totals = (np.diff(cuts) @ measured.astype(float)).tolist()
    rows, edges = [batches, totals[0], *totals[2::4]], dict(enumerate(totals[1::2], 2))

    amounts: defaultdict[str, float] = defaultdict(float)
    for op in step.instructions:
        farthest = op.radius if op.code == Code.SPREAD else op.radius_b
        arcs = sum(
            count * ((near <= op.radius_a and far <= farthest) + (far <= op.radius_a and near <= farthest))
            for near, far, count in ((sum_ // 2, sum_ - sum_ // 2, count) for sum_, count in edges.items())
        )
        touched = spokes if op.code in (Code.SPOKES, Code.TO_SPOKES) else 0
        amounts["row"] += rows[max(op.radius, op.radius_b)] + touched / 2
        amounts["arc"] += (op.code == Code.SPREAD) * arcs * (_WEIGHTED_COST if op.table else 1)
        credited = {
            Code.TO_SITE: len(roots),
            Code.TO_SPOKES: spokes,
            Code.TO_VERTICES: rows[op.radius],
            Code.TO_ARCS: arcs,
        }
        amounts["credit"] += credited.get(Code(op.code), 0)
        amounts["instruction"] += batches
    work = {f"lane {unit}": amount for unit, amount in amounts.items()}
    work |= {"ball vertex": rows[step.reach // 2], "ball arc": scanned}
    beyond = math.log2(max(len(graph.ranks) / _CACHED_ROWS, 1))
    work["far row"] = beyond * (scanned + amounts["arc"] + 4 * work["ball vertex"])
    if bits > _MOSTLY_DOUBLES and graph.typical_bits * step.reach > _LIGHT_BITS:
        work["lane residue"] = LANES * (amounts["row"] + amounts["arc"])

    _, most_spokes, *most = (_UNSEEN * measured.max(axis=0)).tolist()
    most_rows = [1, *(min(count, len(graph.ranks)) for count in (most[0], *most[2::4]))]
    most_edges = min(sum(most[1::2]), len(graph.tails) // 2) + most_spokes
    vectors = _ROW_BYTES * sum(count * most_rows[radius] for radius, count in step.registers.items())
    credits = _CREDIT_BYTES * (2 * most_edges if any(op.code > Code.TO_SITE for op in step.instructions) else 0)
    memory = 12 * len(graph.ranks) + _EDGE_BYTES * most_edges + (vectors + credits) * width // 8
    return work, batches, memory
