"""Takes one subproblem to χ_f by the chosen method, and reports each iteration."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cgcolor.solver.core.columns import SCALE, Columns
from cgcolor.solver.core.reporter import Reporter
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem, Weighting
from cgcolor.solver.params import Params
from cgcolor.solver.pricing import pricers
from cgcolor.solver.pricing.background import BackgroundPricer
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.relaxation.first_columns import first_columns, maximal_classes
from cgcolor.solver.relaxation.first_order import FirstOrderMaster
from cgcolor.solver.relaxation.highs import MasterFailed
from cgcolor.solver.relaxation.loop import PricingRound, generate_columns
from cgcolor.solver.relaxation.master import HighsMaster, MasterSolution
from cgcolor.solver.relaxation.prover import prove_bounds

FIRST_ORDER_FROM = 50  # vertices; below this the simplex is quick enough at once
LEAST_GAIN, QUIET_ROUNDS = 0.003, 3
HANDED_A_VERTEX = 1.4
SCOUT_FROM = 150  # vertices; a smaller master is solved too soon


class Relaxation:
    def __init__(self, subproblem: Subproblem, params: Params, reporter: Reporter) -> None:
        assert params.columns and params.tolerance
        self.latest: MasterSolution | None = None
        self._subproblem, self._params, self._reporter = subproblem, params, reporter
        self._lowest = np.inf
        self._recipe = RECIPES[params.method]
        self._pricing = pricers.PricingSettings(
            subproblem.adjacency, params.columns, params.tolerance
        )

    def solve(self, context: TaskContext) -> None:
        """Returns at convergence, at the iteration limit, or when the subproblem no longer matters."""
        try:
            with (
                context.until(lambda: self._low_enough(self._subproblem.fraction_upper)),
                context.team(),
            ):
                if self._reporter.may_iterate():
                    for done in self._rounds(context):
                        self._record(done)
                        if done.priced and done.priced.columns and not self._reporter.may_iterate():
                            break
        except MasterFailed as failure:
            self._reporter.give_up(f"the LP solver failed ({failure}), so χ_f is only bracketed")

    def covering(self) -> MasterSolution | None:
        """The last master, if its columns cover every vertex."""
        latest = self.latest
        covers = latest and len(np.unique(latest.columns.members)) == len(latest.duals)
        return latest if covers else None

    def columns(self, context: TaskContext) -> Columns:
        """Good columns that cover every vertex."""
        classes = maximal_classes(self._subproblem.adjacency, self._subproblem.colors, context)
        return self.latest.columns + classes if self.latest else classes

    def _rounds(self, context: TaskContext) -> Iterator[PricingRound]:
        assert self._params.initial
        columns = first_columns(self._subproblem, self._params.initial, context)
        self._reporter.initial_columns += len(columns)
        self._lowest = float(len(columns))
        if not self._recipe.local_search:
            pricer = pricers.PublishedPricer(self._pricing)
            yield from generate_columns(
                self._master(columns), pricer, context, self._needs_no_pricing
            )
            return

        heuristic, background = pricers.HeuristicPricer(self._pricing, context), None
        if self._subproblem.graph.vertices < FIRST_ORDER_FROM:
            master = self._master(columns)
        else:
            self._reporter.note("An approximate master fills the pool first.")
            for number, done in enumerate(self._estimate(columns, heuristic, context)):
                yield done
                if number == 0:
                    context.start(self._prove_bounds, share=0.1, after=0.03)
            self._reporter.note("The simplex takes over.")
            master = self._master_near(done.solution, context)
            if context.scheduler.threads > 1 and self._subproblem.graph.vertices >= SCOUT_FROM:
                background = BackgroundPricer(self._subproblem.adjacency, done.solution)
                context.start(background.run, share=0.5)
        staged = pricers.StagedPricer(heuristic, self._exact_pricer(context), background)
        yield from generate_columns(master, staged, context, self._needs_no_pricing)

    def _estimate(
        self, columns: Columns, heuristic: pricers.HeuristicPricer, context: TaskContext
    ) -> Iterator[PricingRound]:
        """The first-order phase. It ends when new columns have dried up or no longer help."""
        subproblem = self._subproblem
        guess = (subproblem.fraction_lower + subproblem.upper) / 2
        master = FirstOrderMaster(subproblem.graph.vertices, columns, guess)
        quiet, best, best_at = 0, np.inf, 0
        for number in range(10**9):
            solution = master.solve(context)
            priced = heuristic.price(solution, context)
            yield PricingRound(solution, priced)
            gain = priced.columns.weigh(solution.weights).max(initial=SCALE) / SCALE - 1
            quiet = quiet + 1 if gain < LEAST_GAIN else 0
            if solution.value < best * (1 - 1e-4):
                best, best_at = solution.value, number
            if quiet >= QUIET_ROUNDS or number > 1.3 * best_at + 20:
                return
            master.add(priced.columns)

    def _master_near(self, estimate: MasterSolution, context: TaskContext) -> HighsMaster:
        subproblem = self._subproblem
        keep = FirstOrderMaster.promising(
            estimate, int(HANDED_A_VERTEX * subproblem.graph.vertices)
        )
        # A coloring's classes keep the master feasible, whatever the estimate left uncovered.
        classes = maximal_classes(subproblem.adjacency, subproblem.colors, context)
        return self._master(estimate.columns.where(keep) + classes)

    def _master(self, columns: Columns) -> HighsMaster:
        vertices = self._subproblem.graph.vertices
        if self._recipe.master == "direct":
            return HighsMaster(vertices, columns)
        from cgcolor.solver.relaxation.cvxpy_master import ColdCvxpyMaster, CvxpyMaster

        warm = self._recipe.master == "cvxpy-warm"
        return (CvxpyMaster if warm else ColdCvxpyMaster)(vertices, columns)

    def _exact_pricer(self, context: TaskContext) -> pricers.ExactPricer:
        search = pricers.IntegerPricer(self._pricing, context.scheduler.threads)
        if self._recipe.exact_pricer == "search":
            return search
        return pricers.ScipFirst(self._pricing, search, self._reporter.note)

    def _prove_bounds(self, context: TaskContext) -> None:
        def latest() -> MasterSolution:
            assert self.latest
            return self.latest

        prove_bounds(self._subproblem, latest, context)

    def _needs_no_pricing(self, value: float) -> bool:
        self._subproblem.offer_fraction_upper(value)
        return self._low_enough(value)

    def _low_enough(self, value: float) -> bool:
        return value <= self._subproblem.fraction_enough() * (
            1 + min(self._pricing.tolerance, 1e-7)
        )

    def _record(self, done: PricingRound) -> None:
        solution, priced = done.solution, done.priced
        self.latest = solution
        if priced and priced.heaviest_at_most:
            weighting = Weighting.of_all(solution.weights, priced.heaviest_at_most)
            self._subproblem.offer_weighting(weighting, "dual weights")
        # The first-order master's value wavers, and the lowest so far is as true a bound.
        self._lowest = min(self._lowest, solution.value)
        self._subproblem.offer_fraction_upper(self._lowest)
        self._reporter.iteration(self._subproblem.whole_value(self._lowest), done)
