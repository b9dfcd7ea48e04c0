"""Pricing under a capacity: a truncated search first, and then SCIP or the whole search."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cgcolor.solver.capacity.knapsack import UNLIMITED, KnapsackSearch
from cgcolor.solver.capacity.problem import Packing
from cgcolor.solver.jit.primitives import FlagRows, Longs
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.recipes import Recipe
from cgcolor.solver.runtime.scheduler import TaskContext

TRUNCATED, WHOLE = "truncated search", "knapsack search"


@dataclass(frozen=True)
class CapacityPricingTuning:
    nodes_a_root: tuple[int, ...] = (60, 1500)  # of the truncated searches, tried in turn
    scip_allowance: float = 1.0  # nominal seconds a run, where the whole search can take over


TUNING = CapacityPricingTuning()


def entering_weight(columns: Columns, weights: Longs, tolerance: float) -> int:
    """A column enters above 1 + ε, and above every column that the master already has."""
    return max(SCALE + int(SCALE * tolerance), int(columns.weigh(weights).max()))


class Searches:
    """The integer searches for one set of weights. Sets are filled up with the `joiners`."""

    def __init__(
        self, packing: Packing, weights: Longs, threshold: int, limit: int, joiners: Longs
    ) -> None:
        self._packing, self._limit, self._joiners = packing, limit, joiners
        self._search = KnapsackSearch(packing, weights, threshold)

    def truncated(self, context: TaskContext) -> PricingResult:
        for nodes in TUNING.nodes_a_root:
            if (priced := self._run(nodes, TRUNCATED, context)).conclusive:
                break
        return priced

    def whole(self, context: TaskContext) -> PricingResult:
        """Always conclusive. Sets are rare by now, so it stops at the first."""
        return self._run(UNLIMITED, WHOLE, context)

    def _run(self, nodes: int, name: str, context: TaskContext) -> PricingResult:
        limit = 1 if nodes == UNLIMITED else self._limit
        sets, heaviest = self._search.run(limit, nodes, context, name)
        columns = self._packing.filled(sets, self._joiners, context.random)
        return PricingResult(columns, heaviest, name)


class CapacityPricer:
    """For the root. No bound leaves it that was not proved in integers."""

    def __init__(
        self,
        packing: Packing,
        recipe: Recipe,
        limit: int,
        tolerance: float,
        note: Callable[[str], None],
    ) -> None:
        self._packing, self._recipe, self._note = packing, recipe, note
        self._limit, self._tolerance = limit, tolerance
        self._everyone = np.arange(packing.vertices)
        self._allowance = TUNING.scip_allowance if recipe.local_search else math.inf
        self._has_scip = recipe.exact_pricer != "search"

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        weights = solution.weights
        threshold = entering_weight(solution.columns, weights, self._tolerance)
        searches = Searches(self._packing, weights, threshold, self._limit, self._everyone)
        if self._recipe.local_search:
            priced = searches.truncated(context)
            if priced.columns or (priced.conclusive and not self._has_scip):
                return priced
        sets = self._by_scip(weights, threshold, context) if self._has_scip else None
        if sets is None:
            return searches.whole(context)
        if len(sets):
            columns = self._packing.filled(sets, self._everyone, context.random)
            return PricingResult(columns, None, "SCIP")
        confirmed = searches.whole(context)
        return confirmed if confirmed.columns else replace(confirmed, pricer="SCIP")

    def _by_scip(self, weights: Longs, threshold: int, context: TaskContext) -> FlagRows | None:
        """Its heavy sets: none if it closed its tree without one, and None if it gave no answer."""
        from cgcolor.solver.pricing.scip import clique_model

        packing, before = self._packing, context.spent
        model = clique_model(packing.adjacency, weights, threshold, context)
        model.limit_size(packing.sizes, packing.capacity)
        finished = False
        while not finished and not model.scip.getNLimSolsFound():
            if context.spent - before > self._allowance:
                self._has_scip = False
                self._note("SCIP would take long here, so the integer search takes over.")
                return None
            finished = model.solve_a_slice(context)
        self._allowance -= context.spent - before
        sets = model.sets_heavier_than(threshold, self._limit, packing.adjacency)
        sets = sets[sets @ packing.sizes <= packing.capacity]
        return sets if finished or len(sets) else None
