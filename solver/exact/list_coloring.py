"""List coloring: decides for one K at a time whether the first K colors keep the lists.

Two methods race: the whole solver on the palette graph, and SAT with a variable for each choice.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver import events
from cgcolor.solver.exact import direct_encoding
from cgcolor.solver.exact.evidence import ListRefutation
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.exact.sat import run_solver
from cgcolor.solver.jit.primitives import FlagRows
from cgcolor.solver.model.bounds import LISTS_TOO_SHORT, Bounds
from cgcolor.solver.model.problem import Problem, Restriction
from cgcolor.solver.model.proofs import LowerBound, NotRecorded, Proof
from cgcolor.solver.model.rule_proofs import Forced, NoColoring, OnPalette
from cgcolor.solver.reductions.palette import Palette, can_narrow, narrowed
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext

METHOD = "search with allowed colors"
MAX_PALETTE = 2000  # colors; their clique has an edge for each pair
MAX_LOOKED_AT = 20_000_000  # pairs of choices, of which some become clauses
SHORT_LISTS = 0.5  # of the colors; with longer ones, the colors' symmetry is worth breaking


@dataclass(frozen=True)
class ListColoring:
    """Works on `bounds`, whose demands are 1. `solve` settles a problem that has no lists."""

    bounds: Bounds
    solve: Callable[[Bounds, TaskContext, events.OnEvent], None]
    reporter: Reporter
    record: bool

    def decide_feasibility(self, context: TaskContext) -> None:
        """Find any coloring, or prove that there is none. Only the listed vertices matter."""
        with suppress(OutOfRoom):
            self._find_any(context)

    def decide_colors(self, context: TaskContext) -> None:
        """Raise the lower bound until a coloring meets it.

        It passes the last listed color only once there is a coloring: if there is none, every K
        is too few, and the bound would climb forever.
        """
        bounds = self.bounds
        with suppress(OutOfRoom):
            while True:
                if (colors := bounds.enough()) >= bounds.problem.lists.last_listed:
                    self._find_any(context)
                self._decide_for(colors, context)
                context.spend(work_costs.HANDOVER, METHOD)

    def _find_any(self, context: TaskContext) -> None:
        bounds, problem = self.bounds, self.bounds.problem
        with context.until(lambda: bounds.colored):
            context.check()
            listed = Restriction(problem, problem.lists.listed)
            answer = self._answer(listed.problem, problem.lists.last_listed, context)
            if isinstance(answer, Proof):
                bounds.offer_infeasible(LISTS_TOO_SHORT, NoColoring(listed.kept, answer))
            else:
                bounds.offer_coloring(problem.completed([(listed.kept, answer)]), METHOD)

    def _decide_for(self, colors: int, context: TaskContext) -> None:
        bounds = self.bounds
        with context.until(lambda: bounds.lower > colors):
            context.check()
            answer = self._answer(bounds.problem, colors, context)
            if isinstance(answer, Proof):
                bounds.offer_lower(LowerBound(colors + 1, METHOD, answer))
            else:
                bounds.offer_coloring(answer, METHOD)

    def _answer(self, problem: Problem, colors: int, context: TaskContext) -> Answer:
        """Raises OutOfRoom."""
        if not can_narrow(problem, colors):
            raise OutOfRoom
        if isinstance(permitted := narrowed(problem, colors), int):
            return Forced(colors)
        answers: list[Answer] = []

        def by_sat(context: TaskContext) -> None:
            with suppress(OutOfRoom):
                on_progress = partial(self.reporter.search, "SAT", colors)
                answer = decide_lists(problem.graph, permitted, self.record, context, on_progress)
                if isinstance(answer, Proof) or problem.keeps(answer):
                    answers.append(answer)

        def by_palette(context: TaskContext) -> None:
            with suppress(OutOfRoom):
                answers.append(self._by_palette(problem, permitted, context))

        with context.until(lambda: bool(answers)):
            is_short = permitted.mean() <= SHORT_LISTS
            context.in_parallel([by_sat, by_palette] if is_short else [by_palette])
        if not answers:
            raise OutOfRoom
        return answers[0]

    def _by_palette(self, problem: Problem, permitted: FlagRows, context: TaskContext) -> Answer:
        if permitted.any(axis=0).sum() > MAX_PALETTE:
            raise OutOfRoom
        palette, colors = Palette(problem, permitted), permitted.shape[1]

        def tell_progress(event: events.Event) -> None:
            if isinstance(event, events.Search):
                left = event.core_seconds_left
                outlook = None if left is None else Outlook(colors, event.done or 0, left)
                self.reporter.search(event.method, colors, event.nodes, outlook)

        count = len(palette.clique)
        part = Bounds(palette.problem, threading.RLock(), asked=count)
        part.offer_clique(palette.clique)
        self.solve(part, context, tell_progress)
        if part.upper <= count:
            return palette.lift_coloring(part.colors)
        for bound in (part.recorded_bound, part.lower_bound):
            if bound.colors > count:
                return OnPalette(colors, bound.proof)
        raise OutOfRoom


def decide_lists(
    graph: Graph,
    permitted: FlagRows,
    record: bool,
    context: TaskContext,
    on_progress: Callable[[int], None],
) -> Answer:
    """Decide list colorability with SAT. A capacity is ignored, so only "no" is a final answer.

    Raises OutOfRoom.
    """
    counts = permitted.sum(axis=1)
    if (counts * (graph.degrees() + counts)).sum() > MAX_LOOKED_AT:
        raise OutOfRoom
    cliques = tuple(direct_encoding.full_cliques(graph, permitted, context))
    literals = np.concatenate(list(direct_encoding.clauses(graph, permitted, cliques)))
    clauses = len(literals) - np.count_nonzero(literals)
    if clauses > direct_encoding.MAX_CLAUSES:
        raise OutOfRoom
    request = direct_encoding.as_request(literals)
    reply, steps = run_solver(request, int(clauses), record, context, on_progress)
    if not reply["verdict"]:
        return ListRefutation(permitted.shape[1], cliques, *steps) if steps else NotRecorded()
    taken = np.zeros_like(permitted)
    taken[permitted] = np.array(reply["model"]) > 0
    return taken.argmax(axis=1).astype(np.int32)
