"""Which search prices when."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.pace import SLICE, Pace
from cgcolor.solver.pricing.columns import SCALE, Columns
from cgcolor.solver.pricing.exact_search import ExactSearch, Priced
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.pricing.scout import Scout
from cgcolor.solver.relaxation.master import Relaxed
from cgcolor.solver.subgraphs import Dense

MOVES_A_VERTEX = 15
EFFORTS = (2, 8)  # of local search, before an exact pricer is called
SEARCH_HEAD_START = 1.0  # nominal seconds, before SCIP joins the race on a sparse graph
SCIP_ALLOWANCE = 1.25  # nominal seconds a run, which are up to 2.5 real ones
SCIP_MOST_EDGES = 3300  # with more among the weighted vertices, one proof overruns the allowance

ExactPricer = Callable[[Relaxed, int, Pace], Priced]


@dataclass(frozen=True)
class Pricing:
    """The settings that all pricers share."""

    dense: Dense
    most: int
    tolerance: float

    def threshold(self, relaxed: Relaxed) -> int:
        """A column enters above 1 + ε, and above every column that the master already has."""
        heaviest = int(relaxed.columns.weigh(relaxed.weights).max())
        return max(SCALE + int(SCALE * self.tolerance), heaviest)


class PublishedPricer:
    def __init__(self, pricing: Pricing) -> None:
        self._pricing = pricing

    def price(self, relaxed: Relaxed, pace: Pace) -> Priced:
        from cgcolor.solver.pricing.scip import price_as_published

        pricing = self._pricing
        threshold = pricing.threshold(relaxed)
        return price_as_published(pricing.dense, relaxed.weights, threshold, pricing.most, pace)


class HeuristicPricer:
    """Local search alone, for the approximate master."""

    def __init__(self, pricing: Pricing, pace: Pace) -> None:
        self.pricing = pricing
        self._search = LocalSearch(pricing.dense, pace.random)
        moves = MOVES_A_VERTEX * max(pricing.dense.vertices, 2 * pricing.most)
        self.effort = moves * self._search.move_price

    def price(self, relaxed: Relaxed, pace: Pace) -> Priced:
        found = self.search(relaxed, SCALE, self.effort, pace)
        return Priced(found.without(relaxed.columns), None, "local search")

    def search(self, relaxed: Relaxed, threshold: int, work: float, pace: Pace) -> Columns:
        """Stops early, between slices, once it has columns."""
        while True:
            columns, spent = self._search.heavier_than(
                threshold, relaxed.weights, relaxed.used, self.pricing.most, min(work, 10 * SLICE)
            )
            pace.spend(spent, "local search")
            work -= spent
            if columns or work <= 0:
                return columns


class StagedPricer:
    """Local search, harder if it must, and then an exact pricer."""

    def __init__(
        self, heuristic: HeuristicPricer, exact: ExactPricer, scout: Scout | None = None
    ) -> None:
        self._heuristic, self._exact, self._scout = heuristic, exact, scout

    def price(self, relaxed: Relaxed, pace: Pace) -> Priced:
        heuristic = self._heuristic
        threshold = heuristic.pricing.threshold(relaxed)
        most = heuristic.pricing.most
        for effort in EFFORTS:
            columns = heuristic.search(relaxed, threshold, effort * heuristic.effort, pace)
            if self._scout:
                columns += self._scout.heavier_than(threshold, relaxed, most).without(columns)
            if columns:
                return Priced(columns.heaviest(relaxed.weights, most), None, "local search")
        return self._exact(relaxed, threshold, pace)


class IntegerPricer:
    """The integer search that suits the graph. On a sparse graph SCIP races it, if it is slow."""

    def __init__(self, pricing: Pricing, threads: int) -> None:
        self._pricing, self._threads = pricing, threads

    def __call__(self, relaxed: Relaxed, threshold: int, pace: Pace) -> Priced:
        dense, most = self._pricing.dense, self._pricing.most
        search = ExactSearch(dense, relaxed.weights, threshold, most, self._threads)
        priced = search.run(pace, SEARCH_HEAD_START if search.sparse else np.inf)
        if priced.conclusive:
            return priced
        from cgcolor.solver.pricing.scip import TunedScip

        scip = TunedScip(dense, relaxed.weights, threshold, most, pace)
        while True:
            for racer in (scip, search):
                if (priced := racer.run(pace, 0.5)).conclusive:
                    return priced


class ScipFirst:
    """SCIP, until it proves slow."""

    def __init__(
        self, pricing: Pricing, fallback: ExactPricer, note: Callable[[str], None]
    ) -> None:
        self._pricing, self._fallback, self._note = pricing, fallback, note
        self._allowance = SCIP_ALLOWANCE
        self._replaced = False

    def __call__(self, relaxed: Relaxed, threshold: int, pace: Pace) -> Priced:
        if not self._replaced:
            if (priced := self._try_scip(relaxed, threshold, pace)) and priced.conclusive:
                return priced
            self._replaced = True
            self._note("SCIP would take long here, so the integer search takes over.")
        return self._fallback(relaxed, threshold, pace)

    def _try_scip(self, relaxed: Relaxed, threshold: int, pace: Pace) -> Priced | None:
        from cgcolor.solver.pricing.scip import TunedScip

        dense, before = self._pricing.dense, pace.spent
        ends = np.count_nonzero(dense.among(np.flatnonzero(relaxed.weights)))
        if self._allowance <= 0 or ends > 2 * SCIP_MOST_EDGES:
            return None
        scip = TunedScip(dense, relaxed.weights, threshold, self._pricing.most, pace)
        priced = scip.run(pace, self._allowance)
        self._allowance -= pace.spent - before
        return priced
