"""Decides whether K colors keep the rules: on the palette graph, and by SAT on the lists."""

from __future__ import annotations

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cgcolor.data.graph import Graph
from cgcolor.solver import events
from cgcolor.solver.capacity.plan import CapacityPlan
from cgcolor.solver.capacity.problem import CapacityProblem
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.jit.primitives import FlagRows, Longs
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Proof
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio.subproblems import Plan
from cgcolor.solver.rules.problem import Palette, RuledProblem
from cgcolor.solver.rules.proofs import Forced, OnPalette
from cgcolor.solver.rules.sat import decide_lists
from cgcolor.solver.rules.search import first_fit
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext

MAX_PALETTE = 2000  # colors; their clique has an edge for each pair
SHORT_LISTS = 0.5  # of the colors; with longer ones, the colors' symmetry is worth breaking


def on_the_side(params: Params, colors: int | None) -> Params:
    """For a solver whose iterations are not shown, so that it may as well be the fastest."""
    kept = {name: getattr(params, name) for name in ("goal", "seed", "threads", "record_proof")}
    return Params(method="fast", colors=colors, **kept).resolved()


def with_capacity(
    graph: Graph, sizes: Longs, capacity: int, lock: threading.RLock, asked: int | None
) -> tuple[CapacityProblem, Bounds]:
    problem = CapacityProblem(graph, sizes, capacity)
    colors = first_fit(RuledProblem.without_lists(graph, sizes, capacity))
    return problem, Bounds(problem, lock, colors, asked=asked)


def decide(
    problem: RuledProblem, colors: int, params: Params, reporter: Reporter, context: TaskContext
) -> Answer:
    """Raises OutOfRoom."""
    if not problem.can_narrow(colors):
        raise OutOfRoom
    permitted = problem.narrowed(colors)
    if isinstance(permitted, int):
        return Forced(colors)
    answers: list[Answer] = []

    def by_sat(context: TaskContext) -> None:
        with suppress(OutOfRoom):
            on_progress = partial(reporter.search, "SAT", colors)
            answer = decide_lists(
                problem.graph, permitted, params.record_proof, context, on_progress
            )
            if isinstance(answer, Proof) or problem.keeps(answer):
                answers.append(answer)

    def by_palette(context: TaskContext) -> None:
        with suppress(OutOfRoom):
            answers.append(_by_palette(problem, permitted, params, reporter, context))

    with context.until(lambda: bool(answers)):
        context.in_parallel(
            [by_sat, by_palette] if permitted.mean() <= SHORT_LISTS else [by_palette]
        )
    if not answers:
        raise OutOfRoom
    return answers[0]


def _by_palette(
    problem: RuledProblem,
    permitted: FlagRows,
    params: Params,
    reporter: Reporter,
    context: TaskContext,
) -> Answer:
    if permitted.any(axis=0).sum() > MAX_PALETTE:
        raise OutOfRoom
    palette, colors = Palette.of(problem, permitted), permitted.shape[1]

    def relay(event: events.Event) -> None:
        if isinstance(event, events.Search):
            reporter.relay(replace(event, colors=colors))

    count = len(palette.colors)
    parts = _attack(palette, problem.capacity, on_the_side(params, count), relay, context)
    if parts[-1].upper <= count:
        return palette.lifted(parts[-1].colors)
    for bound in [part.recorded_bound for part in parts] + [part.lower_bound for part in parts]:
        if bound.colors > count:
            return OnPalette(colors, bound.proof)
    raise OutOfRoom


def _attack(
    palette: Palette, capacity: int, params: Params, relay: events.OnEvent, context: TaskContext
) -> list[Bounds]:
    """The palette graph alone, and then with the capacity, if there is one."""
    count, lock, scheduler = len(palette.colors), threading.RLock(), context.scheduler
    parts = [Bounds(Problem(palette.graph), lock, asked=count)]
    plain = Plan(params, Reporter(parts[0], scheduler, None, relay))
    if capacity:
        problem, part = with_capacity(palette.graph, palette.sizes, capacity, lock, count)
        packing = CapacityPlan(problem, params, Reporter(part, scheduler, None, relay))
        parts.append(part)
    for part in parts:
        part.offer_clique(palette.clique)

    def answered() -> bool:
        return parts[-1].upper <= count or any(part.lower > count for part in parts)

    with context.until(answered), context.task_group():
        context.check()
        if capacity:
            context.start(plain.run, Allotment())
            packing.relax(context)
            packing.close_gap(context)
        else:
            plain.run(context)
    return parts
