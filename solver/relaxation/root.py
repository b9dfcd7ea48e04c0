"""Takes one piece to χ_f by the chosen method, and reports each iteration."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cgcolor.solver.ledger import Ledger
from cgcolor.solver.pace import Pace
from cgcolor.solver.params import RECIPES, Params
from cgcolor.solver.pieces import Piece, Weighting
from cgcolor.solver.pricing import pricers
from cgcolor.solver.pricing.columns import SCALE, Columns
from cgcolor.solver.pricing.scout import Scout
from cgcolor.solver.relaxation.first_columns import first_columns, maximal_classes
from cgcolor.solver.relaxation.first_order import FirstOrderMaster
from cgcolor.solver.relaxation.highs import MasterFailed
from cgcolor.solver.relaxation.loop import Round, generate_columns
from cgcolor.solver.relaxation.master import HighsMaster, Relaxed
from cgcolor.solver.relaxation.prover import prove_bounds

FIRST_ORDER_FROM = 50  # vertices; below this the simplex is quick enough from the start
LEAST_GAIN, QUIET_ROUNDS = 0.003, 3
HANDED_A_VERTEX = 1.4  # columns that the first simplex gets
SCOUT_FROM = 150  # vertices; a smaller master is solved before the scout has found anything


class Relaxation:
    def __init__(self, piece: Piece, params: Params, ledger: Ledger) -> None:
        assert params.columns and params.tolerance
        self.latest: Relaxed | None = None
        self._piece, self._params, self._ledger = piece, params, ledger
        self._lowest = np.inf
        self._recipe = RECIPES[params.method]
        self._pricing = pricers.Pricing(piece.dense, params.columns, params.tolerance)

    def solve(self, pace: Pace) -> None:
        """Returns at convergence, at the iteration limit, or when the piece no longer matters."""
        try:
            with pace.until(lambda: self._low_enough(self._piece.fraction_upper)), pace.team():
                if self._ledger.may_iterate():
                    for done in self._rounds(pace):
                        self._record(done)
                        if done.priced and done.priced.columns and not self._ledger.may_iterate():
                            break
        except MasterFailed as failure:
            self._ledger.give_up(f"the LP solver failed ({failure}), so χ_f is only bracketed")

    def covering(self) -> Relaxed | None:
        """The last master, if its columns cover every vertex."""
        latest = self.latest
        covers = latest and len(np.unique(latest.columns.members)) == len(latest.duals)
        return latest if covers else None

    def columns(self, pace: Pace) -> Columns:
        """Good columns that cover every vertex."""
        classes = maximal_classes(self._piece.dense, self._piece.colors, pace)
        return self.latest.columns + classes if self.latest else classes

    def _rounds(self, pace: Pace) -> Iterator[Round]:
        assert self._params.initial
        columns = first_columns(self._piece, self._params.initial, pace)
        self._ledger.initial_columns += len(columns)
        self._lowest = float(len(columns))
        if not self._recipe.accelerated:
            pricer = pricers.PublishedPricer(self._pricing)
            yield from generate_columns(self._master(columns), pricer, pace, self._needs_no_pricing)
            return

        heuristic, scout = pricers.HeuristicPricer(self._pricing, pace), None
        if self._piece.graph.vertices < FIRST_ORDER_FROM:
            master = self._master(columns)
        else:
            self._ledger.note("An approximate master fills the pool first.")
            for number, done in enumerate(self._estimate(columns, heuristic, pace)):
                yield done
                if number == 0:
                    pace.start(self._prove_bounds, share=0.1, after=0.03)
            self._ledger.note("The simplex takes over.")
            master = self._master_near(done.relaxed, pace)
            if pace.crew.threads > 1 and self._piece.graph.vertices >= SCOUT_FROM:
                scout = Scout(self._piece.dense, done.relaxed)
                pace.start(scout.run, share=0.5)
        staged = pricers.StagedPricer(heuristic, self._exact_pricer(pace), scout)
        yield from generate_columns(master, staged, pace, self._needs_no_pricing)

    def _estimate(
        self, columns: Columns, heuristic: pricers.HeuristicPricer, pace: Pace
    ) -> Iterator[Round]:
        """The first-order phase. It ends when new columns have dried up or no longer help."""
        piece = self._piece
        guess = (piece.fraction_lower + piece.upper) / 2
        master = FirstOrderMaster(piece.graph.vertices, columns, guess)
        quiet, best, best_at = 0, np.inf, 0
        for number in range(10**9):
            relaxed = master.solve(pace)
            priced = heuristic.price(relaxed, pace)
            yield Round(relaxed, priced)
            gain = priced.columns.weigh(relaxed.weights).max(initial=SCALE) / SCALE - 1
            quiet = quiet + 1 if gain < LEAST_GAIN else 0
            if relaxed.value < best * (1 - 1e-4):
                best, best_at = relaxed.value, number
            if quiet >= QUIET_ROUNDS or number > 1.3 * best_at + 20:
                return
            master.add(priced.columns)

    def _master_near(self, estimate: Relaxed, pace: Pace) -> HighsMaster:
        piece = self._piece
        keep = FirstOrderMaster.promising(estimate, int(HANDED_A_VERTEX * piece.graph.vertices))
        # A coloring's classes keep the master feasible, whatever the estimate left uncovered.
        classes = maximal_classes(piece.dense, piece.colors, pace)
        return self._master(estimate.columns.where(keep) + classes)

    def _master(self, columns: Columns) -> HighsMaster:
        vertices = self._piece.graph.vertices
        if self._recipe.master == "direct":
            return HighsMaster(vertices, columns)
        from cgcolor.solver.relaxation.cvxpy_master import ColdCvxpyMaster, CvxpyMaster

        warm = self._recipe.master == "cvxpy-warm"
        return (CvxpyMaster if warm else ColdCvxpyMaster)(vertices, columns)

    def _exact_pricer(self, pace: Pace) -> pricers.ExactPricer:
        search = pricers.IntegerPricer(self._pricing, pace.crew.threads)
        if self._recipe.exact_pricer == "search":
            return search
        return pricers.ScipFirst(self._pricing, search, self._ledger.note)

    def _prove_bounds(self, pace: Pace) -> None:
        def latest() -> Relaxed:
            assert self.latest
            return self.latest

        prove_bounds(self._piece, latest, pace)

    def _needs_no_pricing(self, value: float) -> bool:
        self._piece.offer_fraction_upper(value)
        return self._low_enough(value)

    def _low_enough(self, value: float) -> bool:
        return value <= self._piece.fraction_enough() * (1 + min(self._pricing.tolerance, 1e-7))

    def _record(self, done: Round) -> None:
        relaxed, priced = done.relaxed, done.priced
        self.latest = relaxed
        if priced and priced.heaviest_at_most:
            weighting = Weighting.of_all(relaxed.weights, priced.heaviest_at_most)
            self._piece.offer_weighting(weighting, "dual weights")
        # The first-order master's value wavers, and the lowest so far is as true a bound.
        self._lowest = min(self._lowest, relaxed.value)
        self._piece.offer_fraction_upper(self._lowest)
        self._ledger.iteration(self._piece.whole_value(self._lowest), done)
