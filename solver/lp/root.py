"""Takes one subproblem to χ_f by the chosen method, and reports each iteration."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from cgcolor.solver.jit.primitives import Floats
from cgcolor.solver.lp import first_order
from cgcolor.solver.lp.first_columns import first_columns, maximal_classes
from cgcolor.solver.lp.first_order import FirstOrderMaster
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.loop import PricingRound, generate_columns
from cgcolor.solver.lp.master import SimplexMaster, direct_master
from cgcolor.solver.lp.pool import KeepingPricer, Pool, keep_pool, recall_pool
from cgcolor.solver.lp.prover import prove_bounds
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.proofs import Weighting
from cgcolor.solver.params import Params
from cgcolor.solver.pricing import pricers
from cgcolor.solver.pricing.background import BackgroundPricer
from cgcolor.solver.pricing.confirmation import ConfirmingPricer
from cgcolor.solver.pricing.pricers import Pricer
from cgcolor.solver.pricing.shortlist import RoughPricer, Shortlist
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext

BACKGROUND_FROM = 150  # vertices; a smaller master is solved before that pricer has found anything
SOLVER_SLACK = 1e-6  # what HiGHS's tolerances and SCIP's margin may add to ε
SOON = 0.2  # nominal seconds; with a listing as cheap as this, no bound need come before it
NEGLIGIBLE = 1e-7  # a master this close to a proved bound has met it
NEARLY = 0.005  # an approximate one this close to it is likely to meet it as a simplex


class Relaxation:
    """`prover` and `background` are the time for the early bounds, and for pricing on the side."""

    def __init__(
        self,
        bounds: Bounds,
        params: Params,
        reporter: Reporter,
        prover: Allotment,
        background: Allotment,
    ) -> None:
        assert params.columns and params.tolerance
        self.latest: MasterSolution | None = None
        self._part, self._params, self._reporter = bounds, params, reporter
        self._prover_time, self._background_time = prover, background
        self._lowest = np.inf
        self._master_name = ""
        self._recipe = RECIPES[params.method]
        self._pricing = pricers.PricingSettings(
            bounds.adjacency, params.columns, params.tolerance, bounds.memory
        )

    def solve(self, context: TaskContext) -> None:
        """Returns at convergence, at the iteration limit, or when χ_f no longer matters."""
        if pool := recall_pool(self._part):
            self.latest, self._lowest = pool.solution, pool.solution.value
            self._part.offer_fraction_upper(self._lowest)
            if self._has_converged():
                return
        try:
            with (
                context.until(lambda: self._low_enough(self._part.fraction_upper)),
                context.task_group(),
            ):
                if self._reporter.may_iterate():
                    for done in self._rounds(pool, context):
                        self._record(done)
                        if done.priced and done.priced.columns and not self._reporter.may_iterate():
                            break
        except MasterFailed as failure:
            self._reporter.give_up(f"the LP solver failed ({failure}), so χ_f is only bracketed")

    def columns(self, context: TaskContext) -> Columns:
        """Good columns that cover every vertex."""
        classes = maximal_classes(self._part.adjacency, self._part.colors, context)
        return self.latest.columns + classes if self.latest else classes

    def _rounds(self, pool: Pool | None, context: TaskContext) -> Iterator[PricingRound]:
        columns = self.columns(context) if pool else self._first_columns(context)
        guess = pool.solution.amounts if pool else None
        pricer: Pricer
        if self._recipe.local_search:
            heuristic = pricers.HeuristicPricer(self._pricing, context)
            shortlist = (
                Shortlist.if_affordable(heuristic, context) if self._recipe.shortlist else None
            )
            large = self._part.graph.vertices >= first_order.TUNING.least_vertices
            approximates = self._recipe.approximate_master and large
            if approximates and pool and not pool.approximate:
                context.start(self._prove_bounds, self._prover_time)
            elif approximates:
                columns, guess = yield from self._fill_pool(
                    columns, pool, heuristic, shortlist, context
                )
            background = self._start_background(context) if approximates and not shortlist else None
            pricer = shortlist or pricers.StagedPricer(
                heuristic, self._exact_pricer(context), background
            )
        elif self._recipe.exact_pricer == "scip-many":
            pricer = pricers.ScipPricer(self._pricing)
        else:
            pricer = pricers.PublishedPricer(self._pricing)
        pricer = KeepingPricer(self._confirming(pricer), self._part)
        if pool and pool.unpriced:
            self._master_name = "stored solution"
            priced = pricer.price(pool.solution, context)
            yield PricingRound(pool.solution, priced)
            if not priced.columns and self._has_converged():
                return
            columns += priced.columns
        master = self._master(columns)
        if guess is not None:
            master.start_at(guess)
        for done in generate_columns(master, pricer, context, self._needs_no_pricing):
            self._master_name = master.name
            yield done

    def _first_columns(self, context: TaskContext) -> Columns:
        assert self._params.initial
        columns = first_columns(self._part, self._params.initial, context)
        self._reporter.initial_columns += len(columns)
        self._lowest = float(len(columns))
        return columns

    def _confirming(self, pricer: Pricer) -> Pricer:
        searches = self._params.goal == "exact" or self._params.colors is not None
        return ConfirmingPricer(pricer, self._pricing, lambda: self._part.weighting.bound, searches)

    def _fill_pool(
        self,
        columns: Columns,
        pool: Pool | None,
        heuristic: Pricer,
        shortlist: Shortlist | None,
        context: TaskContext,
    ) -> Generator[PricingRound, None, tuple[Columns, Floats]]:
        """The approximate master's rounds. Returns the columns for the simplex, and amounts."""
        part, vertices = self._part, self._part.graph.vertices
        self._reporter.note("An approximate master fills the pool first.")
        master = FirstOrderMaster(vertices, columns, (part.fraction_lower + part.upper) / 2)
        self._master_name = master.name
        if pool:
            master.start_at(pool.solution.amounts, pool.solution.duals)
        pricer = RoughPricer(shortlist) if shortlist and shortlist.has_list else heuristic
        for number, done in enumerate(first_order.estimate(master, pricer, context)):
            yield done
            if number == 0 and not (shortlist and shortlist.expected_work < SOON):
                context.start(self._prove_bounds, self._prover_time)
            if self._is_nearly_low_enough(done.solution.value):
                break
        # The duals' sum tells χ_f long before the value does. At a proved bound it needs no proof.
        needs_proof = not self._is_nearly_low_enough(done.solution.duals.sum())
        if shortlist and pricer is heuristic and needs_proof and shortlist.is_due(context):
            for done in first_order.estimate(master, RoughPricer(shortlist), context):
                yield done
        self._reporter.note("The simplex takes over.")
        keep = master.promising(done.solution, int(first_order.TUNING.handed_a_vertex * vertices))
        # A coloring's classes keep the master feasible, whatever the estimate left uncovered.
        classes = maximal_classes(part.adjacency, part.colors, context)
        return done.solution.columns.where(keep) + classes, done.solution.amounts[keep]

    def _start_background(self, context: TaskContext) -> BackgroundPricer | None:
        if context.scheduler.threads == 1 or self._part.graph.vertices < BACKGROUND_FROM:
            return None
        assert self.latest
        background = BackgroundPricer(self._part.adjacency, self.latest)
        context.start(background.run, self._background_time)
        return background

    def _master(self, columns: Columns) -> SimplexMaster:
        vertices = self._part.graph.vertices
        if self._recipe.master == "direct":
            return direct_master(vertices, columns)
        from cgcolor.solver.lp.cvxpy_master import ColdCvxpyMaster, CvxpyMaster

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

        prove_bounds(self._part, latest, context)

    def _needs_no_pricing(self, value: float) -> bool:
        self._part.offer_fraction_upper(value)
        return self._low_enough(value)

    def _has_converged(self) -> bool:
        lower, upper = self._part.fraction_lower, self._part.fraction_upper
        return upper - lower <= (self._pricing.tolerance + SOLVER_SLACK) * upper

    def _low_enough(self, value: float) -> bool:
        return value <= self._part.fraction_enough() * (
            1 + min(self._pricing.tolerance, NEGLIGIBLE)
        )

    def _is_nearly_low_enough(self, value: float) -> bool:
        return value <= self._part.fraction_enough() * (1 + NEARLY)

    def _record(self, done: PricingRound) -> None:
        solution, priced = done.solution, done.priced
        self.latest = solution
        if priced and priced.heaviest_at_most:
            weighting = Weighting.of_all(solution.weights, priced.heaviest_at_most)
            self._part.offer_weighting(
                replace(weighting, in_floats=priced.in_floats), "dual weights"
            )
        # The first-order master's value wavers, and the lowest so far is as true a bound.
        self._lowest = min(self._lowest, solution.value)
        self._part.offer_fraction_upper(self._lowest)
        new, pricer = (priced.columns, priced.pricer) if priced else (Columns.none(), "none needed")
        keep_pool(self._part, solution, new, self._master_name == FirstOrderMaster.name)
        value = self._part.whole_value(self._lowest)
        self._reporter.iteration(value, solution, new, self._master_name, pricer)
