"""Which search prices when."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.pricing.background import BackgroundPricer
from cgcolor.solver.pricing.exact_search import ExactSearch, PricingResult
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.recipes import SCIP_MAX_EDGES
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext


@dataclass(frozen=True)
class PricingTuning:
    moves_a_vertex: int = 15  # one effort of local search
    efforts: tuple[int, ...] = (2, 8)  # tried in turn, before an exact pricer is called
    slices_a_call: int = 10  # of local search, which keeps only the best sets of one call
    search_head_start: float = 0.3  # nominal seconds, before the race on a sparse graph
    rival_turn: float = 0.1
    scip_start: float = 0.7  # more for the favorite, before SCIP joins
    race_turn: float = 0.5
    scip_allowance: float = 1.25  # nominal seconds a run, which are up to 2.5 real ones


TUNING = PricingTuning()
SCIP_REPLACED = "SCIP was replaced"


class Pricer(Protocol):
    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult: ...


ExactPricer = Callable[[MasterSolution, int, TaskContext], PricingResult]


@dataclass(frozen=True)
class PricingSettings:
    """The settings that all pricers share."""

    adjacency: Adjacency
    limit: int
    tolerance: float
    memory: Memory = field(default_factory=Memory)  # for searches to go on in a later stretch

    def threshold(self, solution: MasterSolution) -> int:
        """A column enters above 1 + ε, and above every column that the master already has."""
        heaviest = int(solution.columns.weigh(solution.weights).max())
        return max(SCALE + int(SCALE * self.tolerance), heaviest)


class PublishedPricer:
    def __init__(self, pricing: PricingSettings) -> None:
        self._pricing = pricing

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        from cgcolor.solver.pricing.scip import price_as_published

        pricing = self._pricing
        threshold = pricing.threshold(solution)
        return price_as_published(
            pricing.adjacency, solution.weights, threshold, pricing.limit, context
        )


class ScipPricer:
    """SCIP alone, with many columns a solve."""

    def __init__(self, pricing: PricingSettings) -> None:
        self._pricing = pricing

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        from cgcolor.solver.pricing.scip_collector import collect_sets

        pricing = self._pricing
        threshold = pricing.threshold(solution)
        return collect_sets(pricing.adjacency, solution.weights, threshold, pricing.limit, context)


class HeuristicPricer:
    """Local search alone, for the approximate master."""

    def __init__(self, pricing: PricingSettings, context: TaskContext) -> None:
        self.pricing = pricing
        self._search = LocalSearch(pricing.adjacency, context.random)
        moves = TUNING.moves_a_vertex * max(pricing.adjacency.vertices, 2 * pricing.limit)
        self.effort = moves * self._search.move_price

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        found = self.search(solution, SCALE, self.effort, context)
        return PricingResult(found.without(solution.columns), None, "local search")

    def search(
        self, solution: MasterSolution, threshold: int, work: float, context: TaskContext
    ) -> Columns:
        """Stops early, between slices, once it has columns."""
        while True:
            columns, spent = self._search.heavier_than(
                threshold,
                solution.weights,
                solution.used,
                self.pricing.limit,
                min(work, TUNING.slices_a_call * SLICE),
            )
            context.spend(spent, "local search")
            work -= spent
            if columns or work <= 0:
                return columns


class StagedPricer:
    """Local search, harder if it must, and then an exact pricer."""

    def __init__(
        self,
        heuristic: HeuristicPricer,
        exact: ExactPricer,
        background: BackgroundPricer | None = None,
    ) -> None:
        self._heuristic, self._exact, self._background = heuristic, exact, background

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        heuristic = self._heuristic
        threshold = heuristic.pricing.threshold(solution)
        limit = heuristic.pricing.limit
        for effort in TUNING.efforts:
            columns = heuristic.search(solution, threshold, effort * heuristic.effort, context)
            if self._background:
                columns += self._background.heavier_than(threshold, solution, limit).without(
                    columns
                )
            if columns:
                return PricingResult(
                    columns.heaviest(solution.weights, limit), None, "local search"
                )
        return self._exact(solution, threshold, context)


class IntegerPricer:
    """The integer search that suits the graph.

    If it is slow on a sparse graph, the other one races it, and then SCIP too. The last one to
    win has the head start next time.
    """

    def __init__(self, pricing: PricingSettings, threads: int) -> None:
        self._pricing, self._threads = pricing, threads
        self._sparse: bool | None = None

    def __call__(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> PricingResult:
        with ExitStack() as remembering:
            return self._race(solution, threshold, context, remembering)

    def _race(
        self, solution: MasterSolution, threshold: int, context: TaskContext, remembering: ExitStack
    ) -> PricingResult:
        problem = (self._pricing.adjacency, solution.weights, threshold, self._pricing.limit)
        favorite = ExactSearch(*problem, self._threads, self._sparse)
        remembering.enter_context(favorite.remembered(self._pricing.memory))
        priced = favorite.run(context, TUNING.search_head_start if favorite.thin else np.inf)
        if priced.conclusive:
            return priced
        rival = ExactSearch(*problem, self._threads, not favorite.sparse)
        if rival.name != favorite.name:
            remembering.enter_context(rival.remembered(self._pricing.memory))
        if (priced := rival.run(context, TUNING.rival_turn)).conclusive:
            self._sparse = rival.sparse
            return priced
        if (priced := favorite.run(context, TUNING.scip_start)).conclusive:
            return priced
        from cgcolor.solver.pricing.scip import TunedScip

        racers: list[tuple[TunedScip | ExactSearch, float]] = [
            (TunedScip(*problem, context), TUNING.race_turn),
            (favorite, TUNING.race_turn),
            (rival, TUNING.rival_turn),
        ]
        while True:
            for racer, turn in racers:
                if (priced := racer.run(context, turn)).conclusive:
                    self._sparse = rival.sparse if racer is rival else self._sparse
                    return priced


class ScipFirst:
    """SCIP, until it proves slow."""

    def __init__(
        self, pricing: PricingSettings, fallback: ExactPricer, note: Callable[[str], None]
    ) -> None:
        self._pricing, self._fallback, self._note = pricing, fallback, note
        self._allowance = TUNING.scip_allowance
        self._replaced = pricing.memory.recall(SCIP_REPLACED) is True

    def __call__(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> PricingResult:
        if not self._replaced:
            if (priced := self._try_scip(solution, threshold, context)) and priced.conclusive:
                return priced
            self._replaced = True
            self._pricing.memory.keep(SCIP_REPLACED, True)
            self._note("SCIP would take long here, so the integer search takes over.")
        return self._fallback(solution, threshold, context)

    def _try_scip(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> PricingResult | None:
        from cgcolor.solver.pricing.scip import TunedScip

        adjacency, before = self._pricing.adjacency, context.spent
        ends = np.count_nonzero(adjacency.among(np.flatnonzero(solution.weights)))
        if self._allowance <= 0 or ends > 2 * SCIP_MAX_EDGES:
            return None
        scip = TunedScip(adjacency, solution.weights, threshold, self._pricing.limit, context)
        priced = scip.run(context, self._allowance)
        self._allowance -= context.spent - before
        return priced
