"""What works on a subproblem, and with what share of the time."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cgcolor.solver.core.adjacency import MAX_DENSE_VERTICES
from cgcolor.solver.core.reporter import Reporter
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem
from cgcolor.solver.heuristics.cliques import CliqueSearch
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.heuristics.first_bounds import better_bounds, first_bounds
from cgcolor.solver.params import Params
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.reductions.splits import split
from cgcolor.solver.relaxation.root import Relaxation

PIECES_AT_ONCE = 4
DEEPEST_SPLIT = 12
COLORING_WITHOUT_LP = 20.0  # nominal seconds, where the LP is out of reach
LONG_CYCLE = 100  # vertices


class Strategy:
    def __init__(self, params: Params, reporter: Reporter) -> None:
        self._params, self._reporter = params, reporter
        self._exact = params.goal == "exact" or params.colors is not None
        self._accelerated = RECIPES[params.method].local_search

    def run(self, context: TaskContext) -> None:
        whole, reporter = self._reporter.whole, self._reporter
        reporter.phase("first bounds")
        first_bounds(whole)
        reporter.open()
        self._work_on(whole, context, 0)
        if not self._exact:
            reporter.end_of_bound()
            self._polish(whole, context)

    def _finished(self, subproblem: Subproblem) -> bool:
        return (
            subproblem.settled()
            if self._exact
            else subproblem.upper <= subproblem.fraction_enough()
        )

    def _work_on(self, subproblem: Subproblem, context: TaskContext, depth: int) -> None:
        if self._finished(subproblem):
            return
        with context.until(lambda: self._finished(subproblem)), context.team():
            if depth:
                first_bounds(subproblem)
            better_bounds(subproblem, context)
            context.spend(1e-4, "coloring")
            parts = self._split(subproblem) if depth < DEEPEST_SPLIT else None
            context.spend(subproblem.graph.edges * 2e-8, "reductions")
            if parts is None:
                self._solve(subproblem, context)
            else:
                self._work_on_all(parts, context, depth + 1)

    def _split(self, subproblem: Subproblem) -> list[Subproblem] | None:
        if not self._accelerated:
            return None
        at_hand = subproblem.enough() if self._exact else math.floor(subproblem.fraction_enough())
        parts = split(subproblem, at_hand, certified=not self._exact)
        if parts and subproblem is self._reporter.whole:
            left = sum(part.graph.vertices for part in parts)
            self._reporter.note(
                f"The graph splits into {len(parts)} parts."
                if len(parts) > 1
                else f"Reductions leave {left:,} of {subproblem.graph.vertices:,} vertices."
            )
        return parts

    def _work_on_all(self, parts: list[Subproblem], context: TaskContext, depth: int) -> None:
        queue: Iterator[Subproblem] = iter(sorted(parts, key=lambda part: part.graph.vertices))

        def take_turns(context: TaskContext) -> None:
            for part in queue:
                self._work_on(part, context, depth)

        if parts:
            context.together([take_turns] * min(len(parts), PIECES_AT_ONCE if depth < 3 else 1))

    def _solve(self, subproblem: Subproblem, context: TaskContext) -> None:
        if self._accelerated and _is_long_odd_cycle(subproblem):
            # The LP would need a column of half the vertices for each vertex.
            subproblem.offer_fraction_upper(
                math.nextafter(float(subproblem.weighting.bound), math.inf)
            )
            return
        relaxation = None
        if subproblem.graph.vertices <= MAX_DENSE_VERTICES:
            relaxation = Relaxation(subproblem, self._params, self._reporter)
            context.start(
                lambda context: _seek_cliques(subproblem, context), share=0.05, after=0.05
            )
        else:
            self._reporter.give_up(
                f"the LP is out of reach above {MAX_DENSE_VERTICES:,} vertices, "
                "so χ_f is bracketed by a clique and a coloring"
            )
        if self._exact:
            from cgcolor.solver.exact.portfolio import close_gap

            close_gap(subproblem, relaxation, self._reporter, context)
        elif relaxation:
            self._reporter.phase("column generation")
            context.start(
                lambda context: _color_beside(subproblem, context), share=0.1, after=0.001
            )
            relaxation.solve(context)
        else:
            self._reporter.phase("coloring")
            _color_for(subproblem, context, COLORING_WITHOUT_LP)

    def _polish(self, whole: Subproblem, context: TaskContext) -> None:
        """A short last try for a coloring that meets the bound."""
        if not whole.settled():
            self._reporter.phase("coloring")
            _color_for(
                whole, context, min(2e-7 * whole.graph.vertices**3, 0.3 + min(context.spent, 0.5))
            )


def _is_long_odd_cycle(subproblem: Subproblem) -> bool:
    graph = subproblem.graph
    return LONG_CYCLE < graph.vertices == graph.edges == len(subproblem.weighting.vertices)


def _color_for(subproblem: Subproblem, context: TaskContext, work: float) -> None:
    stop_at = context.spent + work
    with context.until(lambda: context.spent > stop_at):
        descend(subproblem, context)


def _color_beside(subproblem: Subproblem, context: TaskContext) -> None:
    def adjust_share(_colors: int, _moves: int) -> None:
        # While the clique is the best bound, a coloring may yet meet it and end the run.
        clique = len(subproblem.clique)
        hopeful = subproblem.fraction_lower == clique and subproblem.upper < 1.5 * clique + 4
        hopeful &= context.spent > 0.02
        context.share = 0.7 if hopeful else 0.1

    descend(subproblem, context, adjust_share)


def _seek_cliques(subproblem: Subproblem, context: TaskContext) -> None:
    with context.until(lambda: subproblem.fraction_lower > len(subproblem.clique) + 2):
        CliqueSearch(subproblem, context).run(context, subproblem.graph.vertices**2 * 1e-6)
