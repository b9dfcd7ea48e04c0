"""The tasks of a run with rules.

Lower bounds come from easier problems: the graph alone, and the graph with its capacity. Allowed
colors are decided for one K at a time. A local search that keeps every rule runs beside them.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from cgcolor.solver import events
from cgcolor.solver.capacity.plan import CapacityPlan
from cgcolor.solver.exact.method import OutOfRoom
from cgcolor.solver.heuristics.first_bounds import first_bounds
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio.checkpoints import Checkpoints
from cgcolor.solver.portfolio.subproblems import Plan
from cgcolor.solver.rules.bounds import RuledBounds
from cgcolor.solver.rules.decision import decide, on_the_side, with_capacity
from cgcolor.solver.rules.descent import METHOD, Descent, offer_with_the_rest
from cgcolor.solver.rules.first_bounds import begin_from, first_ruled_bounds
from cgcolor.solver.rules.proofs import NoColoring
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, Scheduler, Task, TaskContext

PALETTE = "search with allowed colors"
NO_WAY = "the allowed colors cannot all be kept"


@dataclass(frozen=True)
class RuledShares:
    """Beside 1 for the local search. Times are nominal seconds."""

    plain: float = 1.0
    capacity: float = 2.0
    decisions: float = 1.0
    decisions_start: float = 0.02  # the local search settles most problems before that
    last_try: float = 1.0  # for all tasks together, after the LP of the goal `bound`


SHARES = RuledShares()


class RuledPlan:
    def __init__(
        self,
        whole: RuledBounds,
        params: Params,
        reporter: Reporter,
        checkpoints: Checkpoints,
        start: list[int] | None,
    ) -> None:
        self._whole, self._ruled, self._start = whole, whole.ruled, start
        self._params, self._reporter, self._checkpoints = params, reporter, checkpoints
        self._exact = params.goal == "exact" or params.colors is not None
        self._plain = Bounds(Problem(self._ruled.graph), whole.lock, asked=whole.asked)
        self._packed: Bounds | None = None
        self._shown: Reporter | None = None  # of the solver whose iterations are the run's
        self._ends_at = math.inf

    def run(self, context: TaskContext) -> None:
        whole, reporter = self._whole, self._reporter
        reporter.phase("first bounds")
        first_bounds(self._plain)
        self._share()
        first_ruled_bounds(whole)
        if whole.infeasible:
            return
        self._checkpoints.begin()
        relax = self._relaxations(context.scheduler)
        try:
            if self._start:
                begin_from(self._start, whole, reporter, context)
            self._open()
            self._checkpoints.restore(whole, context)
            with context.until(partial(self._finished, context.scheduler)), context.task_group():
                context.check()
                for task, share in relax:
                    context.start(task, Allotment(share))
                if self._ruled.has_lists:
                    for task in (self._decide_feasibility, self._decide_colors):
                        context.start(task, Allotment(SHARES.decisions, SHARES.decisions_start))
                Descent(whole, self._plain, partial(reporter.search, METHOD)).run(context)
        finally:
            self._share()
            self._count()

    def _finished(self, scheduler: Scheduler) -> bool:
        """Under the goal `bound` too, a run goes on until it has a coloring."""
        return self._whole.settled() or (self._whole.colored and scheduler.spent > self._ends_at)

    def _open(self) -> None:
        self._reporter.open()
        tell = self._whole.on_change

        def tell_and_share() -> None:
            tell()
            self._share()

        self._whole.on_change = tell_and_share
        self._share()

    def _relaxations(self, scheduler: Scheduler) -> list[tuple[Task, float]]:
        params, ruled, whole = self._params, self._ruled, self._whole
        kept = self._checkpoints.beside("plain", self._plain)
        if not ruled.capacity:
            self._shown = Reporter(self._plain, scheduler, params.max_iterations, self._relay)
            plain = Plan(params, self._shown, checkpoints=kept)
            return [(partial(self._solve_plain, plain), SHARES.plain)]
        unheard = Reporter(self._plain, scheduler, None, lambda _: self._share())
        plain = Plan(on_the_side(params, params.colors), unheard, checkpoints=kept)
        sizes = (ruled.sizes, ruled.capacity)
        problem, self._packed = with_capacity(ruled.graph, *sizes, whole.lock, whole.asked)
        self._shown = Reporter(self._packed, scheduler, params.max_iterations, self._relay)
        self._checkpoints.beside("packed", self._packed).begin()
        packing = CapacityPlan(problem, params, self._shown)
        self._shown.open()
        return [
            (partial(self._solve_packed, packing), SHARES.capacity),
            (partial(self._solve_plain, plain), SHARES.plain),
        ]

    def _solve_plain(self, plan: Plan, context: TaskContext) -> None:
        """Once the graph alone has few enough colors, it can raise no bound."""
        is_shown = self._packed is None
        wanted = is_shown and not self._exact
        with context.until(lambda: not wanted and self._plain.upper <= self._whole.enough()):
            context.check()
            plan.run(context)
        self._share()
        if is_shown:
            self._end_of_bound(context)

    def _solve_packed(self, plan: CapacityPlan, context: TaskContext) -> None:
        plan.relax(context)
        self._end_of_bound(context)
        if not self._ruled.has_lists:
            plan.close_gap(context)

    def _end_of_bound(self, context: TaskContext) -> None:
        self._reporter.end_of_bound()
        self._reporter.phase("exact search" if self._exact else "coloring")
        if not self._exact:
            self._ends_at = context.scheduler.spent + SHARES.last_try

    def _decide_feasibility(self, context: TaskContext) -> None:
        whole, ruled = self._whole, self._ruled
        with suppress(OutOfRoom), context.until(lambda: whole.colored):
            context.check()
            answer = decide(
                ruled.of_listed, ruled.last_listed, self._params, self._reporter, context
            )
            if isinstance(answer, Proof):
                whole.offer_infeasible(NO_WAY, NoColoring(ruled.listed, answer))
            else:
                offer_with_the_rest(whole, answer, PALETTE)

    def _decide_colors(self, context: TaskContext) -> None:
        whole, ruled = self._whole, self._ruled
        with suppress(OutOfRoom):
            # With all of their colors, it is the question whether there is a coloring at all.
            while ruled.of_listed is not ruled or whole.enough() < ruled.last_listed:
                self._decide(whole.enough(), context)
                context.spend(work_costs.HANDOVER, PALETTE)

    def _decide(self, colors: int, context: TaskContext) -> None:
        whole = self._whole
        with context.until(lambda: whole.lower > colors):
            answer = decide(self._ruled, colors, self._params, self._reporter, context)
            if isinstance(answer, Proof):
                whole.offer_lower(LowerBound(colors + 1, PALETTE, answer))
            else:
                whole.offer_coloring(answer, PALETTE)

    def _relay(self, event: events.Event) -> None:
        if isinstance(event, events.Phase | events.Iteration | events.Search | events.Note):
            self._reporter.relay(event)
        else:
            self._share()

    def _share(self) -> None:
        """Lower bounds pass from an easier problem to a harder one, and colorings the other way."""
        whole, packed, ruled = self._whole, self._packed, self._ruled
        with whole.lock:
            if packed is None:
                _pass_on(self._plain, whole)
                if not ruled.capacity:
                    whole.offer_fraction_upper(self._plain.fraction_upper)
            else:
                _pass_on(self._plain, packed)
                _pass_on(packed, whole)
                whole.offer_fraction_upper(packed.fraction_upper)
                if whole.upper < packed.upper:
                    packed.offer_coloring(whole.colors, whole.upper_method)
                elif packed.upper < whole.upper and not ruled.has_lists:
                    whole.offer_coloring(packed.colors, packed.upper_method)
            bound = whole.recorded_bound
            exact = not getattr(bound.proof, "in_floats", False)
            if ruled.of_listed is ruled and bound.colors > ruled.last_listed and exact:
                whole.offer_infeasible(NO_WAY, NoColoring(ruled.listed, bound.proof))

    def _count(self) -> None:
        if shown := self._shown:
            reporter = self._reporter
            reporter.initial_columns += shown.initial_columns
            reporter.nodes += shown.nodes
            reporter.cut_short |= shown.cut_short
            reporter.warnings += shown.warnings


def _pass_on(easier: Bounds, harder: Bounds) -> None:
    harder.offer_clique(easier.clique)
    harder.offer_weighting(easier.weighting, easier.weighting_method)
    harder.offer_lower(easier.recorded_bound)
    harder.offer_lower(easier.lower_bound)
