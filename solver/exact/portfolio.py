"""Closes the gap on one subproblem: all exact methods and the local searches, side by side.

Each exact method asks whether `subproblem.enough()` colors suffice,
and drops the question as soon as another has answered it.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from cgcolor.solver.core.reporter import Reporter
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem
from cgcolor.solver.exact.answer import Answer, OutOfRoom
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.exact.diving import dive
from cgcolor.solver.exact.list_search import decide_by_list, even_weighting
from cgcolor.solver.exact.mycielski import mycielski_bounds
from cgcolor.solver.exact.sat import decide_by_sat
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.relaxation.highs import MasterFailed
from cgcolor.solver.relaxation.master import MasterSolution
from cgcolor.solver.relaxation.root import Relaxation

FEW_COLORS = 8  # up to here SAT usually beats the LP's trees

Decide = Callable[[int, TaskContext], Answer]


def close_gap(
    subproblem: Subproblem, relaxation: Relaxation | None, reporter: Reporter, context: TaskContext
) -> None:
    """Runs until the subproblem is settled."""
    _Portfolio(subproblem, relaxation, reporter).run(context)


class _Portfolio:
    def __init__(
        self, subproblem: Subproblem, relaxation: Relaxation | None, reporter: Reporter
    ) -> None:
        self._subproblem, self._relaxation, self._reporter = subproblem, relaxation, reporter
        self._listing = False

    def run(self, context: TaskContext) -> None:
        subproblem = self._subproblem
        self._reporter.phase("column generation" if self._relaxation else "exact search")
        context.start(self._sat, after=0.02)
        if self._relaxation:
            context.start(self._lp_and_trees, after=min(1e-5 * subproblem.graph.vertices, 0.01))
            context.start(self._mycielski, share=0.2, after=0.005)

        for _ in range(context.scheduler.threads - 1):
            context.start(lambda context: self._color(context, report=False), after=0.2)
        self._color(context, report=True)

    def _gap(self) -> int:
        return self._subproblem.upper - self._subproblem.enough()

    def _color(self, context: TaskContext, report: bool) -> None:
        def on_turn(colors: int, moves: int) -> None:
            if report:
                self._reporter.search("local search", colors, moves)
            # A list search on the last gap finds a coloring too, if there is one.
            context.share = 0.05 if self._listing and self._gap() == 1 else 1.0

        descend(self._subproblem, context, on_turn)

    def _sat_share(self) -> float:
        """SAT cannot count, so it rarely beats a bound that the LP has lifted above the clique."""
        subproblem = self._subproblem
        if subproblem.lower > FEW_COLORS:
            if self._listing or subproblem.fraction_lower > len(subproblem.clique) + 1:
                return 0.02
            return 1.0 if subproblem.lower <= 12 and self._gap() <= 2 else 0.15
        return 2.0 if self._gap() <= 2 else 0.3

    def _keep_asking(self, method: str, decide: Decide, context: TaskContext) -> None:
        subproblem = self._subproblem
        while True:
            colors = subproblem.enough()
            with context.until(lambda asked=colors: subproblem.lower > asked):  # type: ignore[misc]
                found = decide(colors, context)
                if found is None:
                    subproblem.offer_lower(colors + 1, method)
                else:
                    subproblem.offer_coloring(found, method)
            context.spend(1e-4, method)

    def _sat(self, context: TaskContext) -> None:
        def decide(colors: int, context: TaskContext) -> Answer:
            conflicts = 0

            def on_progress(new: int) -> None:
                nonlocal conflicts
                conflicts += new
                self._reporter.search("SAT", colors, conflicts)
                context.share = self._sat_share()

            context.share = self._sat_share()
            return decide_by_sat(
                self._subproblem.graph, colors, self._subproblem.clique, context, on_progress
            )

        with suppress(OutOfRoom):
            self._keep_asking("SAT", decide, context)

    def _mycielski(self, context: TaskContext) -> None:
        subproblem = self._subproblem
        with context.until(lambda: context.spent > 0.12):
            for colors in mycielski_bounds(subproblem.adjacency, subproblem.clique, context):
                subproblem.offer_lower(colors, "Mycielski subgraph")

    def _lp_and_trees(self, context: TaskContext) -> None:
        assert self._relaxation
        self._relaxation.solve(context)
        self._reporter.end_of_bound()
        self._reporter.phase("exact search")
        with suppress(MasterFailed, OutOfRoom):
            if solution := self._relaxation.covering():
                context.start(partial(self._dive, solution), share=0.3, after=0.005)
            try:
                self._keep_asking("list search", self._by_list, context)
            except OutOfRoom:
                self._listing = False
                self._reporter.note("Too many stable sets to list, so branch-and-price takes over.")
            context.share = 0.5
            self._keep_asking("branch-and-price", self._by_branching, context)

    def _dive(self, solution: MasterSolution, context: TaskContext) -> None:
        with suppress(MasterFailed):
            while True:
                self._subproblem.offer_coloring(
                    dive(self._subproblem.adjacency, solution, context), "diving"
                )
                context.share = max(0.02, context.share * 0.8)
                context.spend(1e-4, "diving")

    def _by_list(self, colors: int, context: TaskContext) -> Answer:
        def on_progress(nodes: int, done: float | None) -> None:
            self._listing = True
            self._reporter.nodes += nodes
            self._reporter.search("list search", colors, self._reporter.nodes, done)

        subproblem = self._subproblem
        weighting = subproblem.weighting
        if weighting.capacity == 1:
            weighting = even_weighting(subproblem.adjacency, colors, context) or weighting
        return decide_by_list(subproblem.adjacency, weighting, colors, context, on_progress)

    def _by_branching(self, colors: int, context: TaskContext) -> Answer:
        def on_node() -> None:
            self._reporter.nodes += 1
            self._reporter.search("branch-and-price", colors, self._reporter.nodes)

        assert self._relaxation
        columns = self._relaxation.columns(context)
        return decide_by_branching(self._subproblem.adjacency, columns, colors, context, on_node)
