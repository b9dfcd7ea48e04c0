"""The root LP: takes a problem to χ_f by the chosen method, and reports each iteration."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from cgcolor.solver.jit.primitives import Floats
from cgcolor.solver.lp.farley import FarleyTuning, HeaviestClass
from cgcolor.solver.lp.first_columns import first_columns, maximal_classes
from cgcolor.solver.lp.first_order import FirstOrderMaster, FirstOrderTuning, until_stalled
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.loop import PricingRound, generate_columns
from cgcolor.solver.lp.master import SimplexMaster, direct_master
from cgcolor.solver.lp.pool import KeepingPricer, Pool, keep_pool, recall_pool
from cgcolor.solver.lp.prover import prove_bounds
from cgcolor.solver.model import covers
from cgcolor.solver.model.bounds import Bounds, float_at_most
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.params import Params
from cgcolor.solver.pricing import pricers
from cgcolor.solver.pricing.background import BackgroundPricer
from cgcolor.solver.pricing.confirmation import ConfirmingPricer
from cgcolor.solver.pricing.pricers import Pricer
from cgcolor.solver.pricing.shortlist import RoughPricer, Shortlist
from cgcolor.solver.pricing.user_pricer import ClassReader, UserFirst, as_columns
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.runtime.lp_snapshot import Round
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext
from cgcolor.solver.watching import NO_PRICING, SMALL_GRAPH

BACKGROUND_FROM = 150  # vertices; a smaller master is solved before that pricer has found anything
SOLVER_SLACK = 1e-6  # what HiGHS's tolerances and SCIP's margin may add to ε
SOON = 0.2  # nominal seconds; with a listing as cheap as this, no bound need come before it
NEGLIGIBLE = 1e-7  # a master this close to a proved bound has met it
NEARLY = 0.005  # an approximate one this close to it is likely to meet it as a simplex


def has_converged(lower: float, upper: float, tolerance: float) -> bool:
    """Whether these bounds on χ_f are as close as the run asks for."""
    return upper - lower <= (tolerance + SOLVER_SLACK) * upper


class Relaxation:
    """Chooses the master and the pricers for a problem without lists, and runs the loop on them.

    `prover` and `background` are the time for the early bounds, and for pricing on the side.
    """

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
        self.has_ended = False
        self._part, self._params, self._reporter = bounds, params, reporter
        self._prover_time, self._background_time = prover, background
        self._lowest = np.inf
        self._master_name = ""
        self._recipe = RECIPES[params.method]
        self._heaviest: HeaviestClass | None = None
        self._is_watched = bool(reporter.watcher and reporter.watcher.live)
        # In the app, a small graph runs on CVXPY and SCIP alone while they are quick.
        is_small = reporter.whole.graph.vertices <= SMALL_GRAPH and params.method == "standard"
        self._scip_alone_first = self._is_watched and is_small and not reporter.steering
        if self._scip_alone_first or reporter.steering:
            self._recipe = replace(self._recipe, approximate_master=False)
        self._pricing = pricers.PricingSettings(
            bounds.problem, params.columns, params.tolerance, bounds.memory
        )

    def solve(self, context: TaskContext) -> None:
        """Returns at convergence, at the iteration limit, or when χ_f no longer matters."""
        self._solve(context)
        self.has_ended = True

    def _solve(self, context: TaskContext) -> None:
        if self._is_watched:
            in_a_hurry = self._recipe.master == "direct"
            self._heaviest = HeaviestClass(
                self._part.problem, context.tuning[FarleyTuning], in_a_hurry
            )
        if pool := recall_pool(self._part):
            self._take(pool.solution)
            if self._has_converged():
                return
        try:
            with (
                context.until(lambda: self._low_enough(self._part.fraction_upper)),
                context.task_group(),
            ):
                if self._reporter.may_iterate():
                    for done in self._rounds(pool, context):
                        self._record(done, context)
                        if done.entering and not self._reporter.may_iterate():
                            break
        except MasterFailed as failure:
            self._reporter.give_up(f"the LP solver failed ({failure}), so χ_f is only bracketed")

    def columns(self, context: TaskContext) -> Columns:
        """Good columns that cover every vertex."""
        classes = maximal_classes(self._part, context)
        return self.latest.columns + classes if self.latest else classes

    def _rounds(self, pool: Pool | None, context: TaskContext) -> Iterator[PricingRound]:
        columns = self.columns(context) if pool else self._first_columns(context)
        guess = pool.solution.amounts if pool else None
        pricer: Pricer
        if self._recipe.local_search:
            heuristic, shortlist = pricers.heuristic_pricer(self._pricing, context), None
            if self._recipe.shortlist and isinstance(heuristic, pricers.HeuristicPricer):
                shortlist = Shortlist.if_affordable(heuristic, context)
            large = self._part.graph.vertices >= context.tuning[FirstOrderTuning].approximate_from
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
        else:
            pricer = pricers.ScipPricer(self._pricing, self._recipe.exact_pricer != "scip-many")
        if self._scip_alone_first:
            pricer = pricers.ScipAloneFirst(self._pricing, pricer, self._reporter.note)
        if (steering := self._reporter.steering) and steering.pricer is not None:
            reader = ClassReader(self._reporter.whole.graph)
            pricer = UserFirst(
                steering.pricer, reader, self._part.whole_vertices(), self._pricing, pricer
            )
        pricer = KeepingPricer(self._confirming(pricer), self._part)
        if pool and pool.unpriced:
            self._master_name = "stored solution"
            priced = pricer.price(pool.solution, context)
            yield PricingRound(pool.solution, priced)
            if not priced.columns and self._has_converged():
                return
            columns += priced.columns
        master = self._master(columns, context)
        if guess is not None:
            master.start_at(guess)
        for done in generate_columns(master, pricer, context, self._low_enough):
            self._master_name = master.name
            yield done

    def _first_columns(self, context: TaskContext) -> Columns:
        assert self._params.initial
        columns = first_columns(self._part, self._params.initial, context)
        if steering := self._reporter.steering:
            given = as_columns(steering.start_columns, self._part.whole_vertices())
            columns += given.without(columns)
        self._reporter.initial_columns += len(columns)
        self._lowest = np.inf if self._part.problem.has_demands else float(len(columns))
        return columns

    def _confirming(self, pricer: Pricer) -> Pricer:
        searches = self._params.goal == "exact" or self._params.colors is not None
        insist = searches or not self._part.problem.is_plain
        return ConfirmingPricer(pricer, self._pricing, lambda: self._part.farley_bound, insist)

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
        self._reporter.note(
            "An approximate master gathers columns first, which is quicker at this size."
        )
        estimate = (part.fraction_lower + part.upper) / 2
        master = FirstOrderMaster(part.problem.demands, columns, estimate, context.tuning)
        self._master_name = master.name
        if pool:
            master.start_at(pool.solution.amounts, pool.solution.duals)
        pricer = RoughPricer(shortlist) if shortlist and shortlist.has_list else heuristic
        for number, done in enumerate(
            until_stalled(generate_columns(master, pricer, context), context)
        ):
            yield done
            if number == 0 and not (shortlist and shortlist.expected_work < SOON):
                context.start(self._prove_bounds, self._prover_time)
            if self._is_nearly_low_enough(done.solution.value):
                break
        # The duals' sum tells χ_f long before the value does. At a proved bound it needs no proof.
        needs_proof = not self._is_nearly_low_enough(done.solution.total_weight / SCALE)
        if shortlist and pricer is heuristic and needs_proof and shortlist.is_due(context):
            rounds = generate_columns(master, RoughPricer(shortlist), context)
            for done in until_stalled(rounds, context):
                yield done
        self._reporter.note(
            "The simplex takes over, since the approximate master gains little now."
        )
        handed = int(context.tuning[FirstOrderTuning].handed_a_vertex * vertices)
        keep = master.promising(done.solution, handed)
        # A coloring's classes keep the master feasible, whatever the estimate left uncovered.
        classes = maximal_classes(part, context)
        return done.solution.columns.where(keep) + classes, done.solution.amounts[keep]

    def _start_background(self, context: TaskContext) -> BackgroundPricer | None:
        is_small = self._part.graph.vertices < BACKGROUND_FROM
        if context.scheduler.threads == 1 or is_small or self._part.problem.has_capacity:
            return None
        assert self.latest
        background = BackgroundPricer(self._part.adjacency, self.latest)
        context.start(background.run, self._background_time)
        return background

    def _master(self, columns: Columns, context: TaskContext) -> SimplexMaster:
        demands = self._part.problem.demands
        if self._recipe.master == "direct":
            return direct_master(demands, columns, context.tuning)
        from cgcolor.solver.lp.cvxpy_master import ColdCvxpyMaster, CvxpyMaster

        warm = self._recipe.master == "cvxpy-warm"
        return (CvxpyMaster if warm else ColdCvxpyMaster)(demands, columns, context.tuning)

    def _exact_pricer(self, context: TaskContext) -> pricers.ExactPricer:
        search = pricers.IntegerPricer(self._pricing, context.scheduler.threads)
        if self._recipe.exact_pricer == "search" or self._scip_alone_first:
            return search
        return pricers.ScipFirst(self._pricing, search, self._reporter.note)

    def _prove_bounds(self, context: TaskContext) -> None:
        def latest() -> MasterSolution:
            assert self.latest
            return self.latest

        if not self._part.problem.has_capacity:
            prove_bounds(self._part, latest, context)

    def _has_converged(self) -> bool:
        part = self._part
        return has_converged(part.fraction_lower, part.fraction_upper, self._pricing.tolerance)

    def _low_enough(self, value: float) -> bool:
        return value <= self._part.fraction_enough() * (
            1 + min(self._pricing.tolerance, NEGLIGIBLE)
        )

    def _is_nearly_low_enough(self, value: float) -> bool:
        return value <= self._part.fraction_enough() * (1 + NEARLY)

    def _take(self, solution: MasterSolution) -> None:
        # The first-order master's value wavers, and the lowest so far is as true a bound.
        self.latest, self._lowest = solution, min(self._lowest, solution.value)
        self._part.offer_fraction_upper(solution.value, partial(covers.of_solution, solution))

    def _record(self, done: PricingRound, context: TaskContext) -> None:
        part, solution, priced = self._part, done.solution, done.priced
        heaviest = self._heaviest.weight(done, context) if self._heaviest else None
        in_floats = not heaviest and bool(priced and priced.in_floats)
        farley = None
        if heaviest := heaviest or (priced.heaviest_at_most if priced else None):
            weighting = part.problem.weighting(solution.weights, heaviest)
            part.offer_weighting(replace(weighting, in_floats=in_floats), "dual weights")
            farley = None if in_floats else float_at_most(Fraction(solution.total_weight, heaviest))
        self._take(solution)
        approximate = self._master_name == FirstOrderMaster.name
        keep_pool(part, solution, done.entering, approximate)
        names = (self._master_name, priced.pricer if priced else NO_PRICING)
        told = Round(solution, done.entering, *names, farley, not approximate)
        self._reporter.iteration(part, self._lowest, told)
