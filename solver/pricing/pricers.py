"""The pricers: each looks for color classes that weigh more than 1 under the master's duals.

The pricing problem is the maximum weight independent set problem, with one more row if there is a
capacity. A heuristic answers most rounds. Only an exact search can say that there is no such class.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from cgcolor.solver.jit.primitives import Longs
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.background import BackgroundPricer
from cgcolor.solver.pricing.exact_search import ExactSearch, PricingResult
from cgcolor.solver.pricing.knapsack import KnapsackSearch
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.recipes import SCIP_MAX_EDGES
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.tuning import DEFAULTS

SCIP_REPLACED = "SCIP was replaced"
TRUNCATED = "truncated search"


@dataclass(frozen=True)
class PricingTuning:
    """How long each pricer may try. Times are nominal seconds."""

    pricing_moves: int = DEFAULTS["pricing_moves"]
    efforts: tuple[int, ...] = (2, 8)  # times those moves, in turn, before an exact pricer
    nodes_a_root: tuple[int, ...] = (60, 1500)  # the same for the truncated knapsack search
    slices_a_call: int = 10  # of local search, which keeps only the best sets of one call
    search_head_start: float = 0.3  # before the race on a sparse graph
    rival_turn: float = 0.1
    scip_start: float = 0.7  # more for the favorite, before SCIP joins
    race_turn: float = 0.5
    scip_allowance: float = DEFAULTS["scip_allowance"]


class Pricer(Protocol):
    """Gives the columns that should enter, and a bound on the heaviest class if it proved one."""

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult: ...


ExactPricer = Callable[[MasterSolution, int, TaskContext], PricingResult]  # given the threshold


@dataclass(frozen=True)
class PricingSettings:
    """What all pricers of one LP share."""

    problem: Problem
    limit: int  # columns a round
    tolerance: float
    memory: Memory = field(default_factory=Memory)  # for searches to go on in a resumed run
    colors: int = 0  # where the LP only has to tell whether so many are too few

    @property
    def adjacency(self) -> Adjacency:
        return self.problem.conflicts

    def threshold(self, solution: MasterSolution) -> int:
        """A column enters above 1 + ε, and above every column that the master already has."""
        heaviest = int(solution.columns.weigh(solution.weights).max())
        return max(SCALE + int(SCALE * self.tolerance), heaviest)

    def refuting_weight(self, solution: MasterSolution) -> int:
        """If no class is heavier than this, the Farley bound shows that `colors` are too few."""
        return (solution.total_weight - 1) // self.colors if self.colors else 0


def integer_search(
    problem: Problem,
    weights: Longs,
    threshold: int,
    limit: int,
    context: TaskContext,
    threads: int = 1,
) -> ExactSearch | KnapsackSearch:
    """The exact search for classes of this problem that are heavier than `threshold`."""
    if problem.has_capacity:
        return KnapsackSearch(
            problem, weights, threshold, 1, context.tuning
        )  # such are rare by now
    return ExactSearch(problem.adjacency, weights, threshold, limit, threads)


def heuristic_pricer(
    pricing: PricingSettings, context: TaskContext
) -> HeuristicPricer | TruncatedPricer:
    """The quick pricer for this problem."""
    if pricing.problem.has_capacity:
        return TruncatedPricer(pricing)
    return HeuristicPricer(pricing, context)


@dataclass(frozen=True)
class ScipPricer:
    """SCIP alone: `as_published`, or with many columns a solve."""

    pricing: PricingSettings
    as_published: bool

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        from cgcolor.solver.pricing import scip, scip_collector

        pricing = self.pricing
        question = (solution.weights, pricing.threshold(solution), pricing.limit, context)
        if pricing.problem.has_capacity:
            return scip.TunedScip(pricing.problem, *question).run(context, math.inf)
        solve = scip.price_as_published if self.as_published else scip_collector.collect_sets
        return solve(pricing.adjacency, *question)


class HeuristicPricer:
    """Local search for heavy stable sets. It proves nothing."""

    def __init__(self, pricing: PricingSettings, context: TaskContext) -> None:
        self.pricing, tuning = pricing, context.tuning[PricingTuning]
        self._search = LocalSearch(pricing.adjacency, context.random)
        moves = tuning.pricing_moves * max(pricing.adjacency.vertices, 2 * pricing.limit)
        self.effort, self.efforts = moves * self._search.move_price, tuning.efforts

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        """One quick try, for an approximate master, whose own columns may be heavy too."""
        found = self.search(solution, SCALE, self.effort, context)
        return PricingResult(found.without(solution.columns), None, "local search")

    def attempts(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> Iterator[PricingResult]:
        """Ever longer tries."""
        for effort in self.efforts:
            found = self.search(solution, threshold, effort * self.effort, context)
            yield PricingResult(found, None, "local search")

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
                min(work, context.tuning[PricingTuning].slices_a_call * SLICE),
            )
            context.spend(spent, "local search")
            work -= spent
            if columns or work <= 0:
                return columns


@dataclass(frozen=True)
class TruncatedPricer:
    """The same under a capacity: the knapsack search, cut off after some nodes for each vertex."""

    pricing: PricingSettings

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        priced = next(self.attempts(solution, SCALE, context))
        return PricingResult(priced.columns.without(solution.columns), None, TRUNCATED)

    def attempts(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> Iterator[PricingResult]:
        pricing, tuning = self.pricing, context.tuning
        threshold = max(threshold, pricing.refuting_weight(solution))
        search = KnapsackSearch(pricing.problem, solution.weights, threshold, pricing.limit, tuning)
        for nodes in tuning[PricingTuning].nodes_a_root:
            yield (priced := search.run(context, math.inf, TRUNCATED, nodes))
            if priced.conclusive:
                return


@dataclass(frozen=True)
class StagedPricer:
    """A heuristic, harder if it must, and then an `exact` pricer if there is one."""

    heuristic: HeuristicPricer | TruncatedPricer
    exact: ExactPricer | None
    background: BackgroundPricer | None = None

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        pricing = self.heuristic.pricing
        threshold = pricing.threshold(solution)
        for priced in self.heuristic.attempts(solution, threshold, context):
            if self.background:
                reserve = self.background.heavier_than(threshold, solution, pricing.limit)
                columns = priced.columns + reserve.without(priced.columns)
                priced = replace(priced, columns=columns.heaviest(solution.weights, pricing.limit))
            if priced.columns:
                return priced
        return self.exact(solution, threshold, context) if self.exact else priced


class IntegerPricer:
    """The integer search that suits the problem.

    If it is slow on a sparse graph, the other one races it, and then SCIP too. The last one to
    win has the head start next time.
    """

    def __init__(self, pricing: PricingSettings, threads: int) -> None:
        self._pricing, self._threads = pricing, threads
        self._sparse: bool | None = None

    def __call__(
        self, solution: MasterSolution, threshold: int, context: TaskContext
    ) -> PricingResult:
        if (problem := self._pricing.problem).has_capacity:
            search = integer_search(problem, solution.weights, threshold, 1, context)
            return search.run(context, math.inf)
        with ExitStack() as remembering:
            return self._race(solution, threshold, context, remembering)

    def _race(
        self, solution: MasterSolution, threshold: int, context: TaskContext, remembering: ExitStack
    ) -> PricingResult:
        pricing, tuning = self._pricing, context.tuning[PricingTuning]
        question = (solution.weights, threshold, pricing.limit)
        favorite = ExactSearch(pricing.adjacency, *question, self._threads, self._sparse)
        remembering.enter_context(favorite.remembered(pricing.memory))
        priced = favorite.run(context, tuning.search_head_start if favorite.thin else np.inf)
        if priced.conclusive:
            return priced
        rival = ExactSearch(pricing.adjacency, *question, self._threads, not favorite.sparse)
        if rival.name != favorite.name:
            remembering.enter_context(rival.remembered(pricing.memory))
        if (priced := rival.run(context, tuning.rival_turn)).conclusive:
            self._sparse = rival.sparse
            return priced
        if (priced := favorite.run(context, tuning.scip_start)).conclusive:
            return priced
        from cgcolor.solver.pricing.scip import TunedScip

        racers: list[tuple[TunedScip | ExactSearch, float]] = [
            (TunedScip(pricing.problem, *question, context), tuning.race_turn),
            (favorite, tuning.race_turn),
            (rival, tuning.rival_turn),
        ]
        while True:
            context.review_share()
            for racer, turn in racers:
                if (priced := racer.run(context, turn)).conclusive:
                    self._sparse = rival.sparse if racer is rival else self._sparse
                    return priced


@dataclass
class ScipAloneFirst:
    """SCIP gives every column, until the run has used up SCIP's allowance. Then `fallback` does."""

    pricing: PricingSettings
    fallback: Pricer
    note: Callable[[str], None]

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        if self.pricing.memory.recall(SCIP_REPLACED) is not True:
            spent, most = context.scheduler.nominal, context.tuning[PricingTuning].scip_allowance
            with context.until(lambda: spent["SCIP"] > most):
                context.check()
                return ScipPricer(self.pricing, as_published=False).price(solution, context)
            self.pricing.memory.keep(SCIP_REPLACED, True)
            self.note("SCIP alone is slow here, so local search and the integer search take over.")
        return self.fallback.price(solution, context)


class ScipFirst:
    """SCIP, until it has used up its allowance. Then the `fallback` takes over for good."""

    def __init__(
        self, pricing: PricingSettings, fallback: ExactPricer, note: Callable[[str], None]
    ) -> None:
        self._pricing, self._fallback, self._note = pricing, fallback, note
        self._spent = 0.0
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

        pricing, before = self._pricing, context.spent
        allowance = context.tuning[PricingTuning].scip_allowance - self._spent
        ends = np.count_nonzero(pricing.adjacency.among(np.flatnonzero(solution.weights)))
        if allowance <= 0 or ends > 2 * SCIP_MAX_EDGES:
            return None
        scip = TunedScip(pricing.problem, solution.weights, threshold, pricing.limit, context)
        priced = scip.run(context, allowance)
        self._spent += context.spent - before
        return priced
