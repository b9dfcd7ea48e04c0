"""Pricing beside the master, on a spare thread.

The next duals are not known while the master solves, but they will be near the last. So sets
that are almost heavy under the last duals are gathered, and those are priced first under the next.
"""

from __future__ import annotations

from dataclasses import dataclass

from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext


@dataclass(frozen=True)
class BackgroundTuning:
    """How many sets the background pricer gathers, and how heavy they must be."""

    almost: int = int(0.97 * SCALE)  # lighter sets seldom turn heavy under the next duals
    sets_a_turn: int = 500
    reserve_a_vertex: int = 20


class BackgroundPricer:
    """On a spare thread, gathers sets that are nearly heavy while the master is being solved."""

    def __init__(self, adjacency: Adjacency, solution: MasterSolution) -> None:
        self._adjacency, self._solution = adjacency, solution
        self._reserve = Columns.none()

    def run(self, context: TaskContext) -> None:
        """Runs until it is cancelled."""
        tuning = context.tuning[BackgroundTuning]
        search, count = LocalSearch(self._adjacency, context.random), self._adjacency.vertices
        while True:
            solution = self._solution
            found, spent = search.heavier_than(
                tuning.almost, solution.weights, solution.used, tuning.sets_a_turn, 2 * SLICE
            )
            reserve = self._reserve + found.without(self._reserve)
            self._reserve = reserve.heaviest(solution.weights, tuning.reserve_a_vertex * count)
            context.spend(spent + work_costs.LOCAL_SEARCH_SORTING, "local search")

    def heavier_than(self, threshold: int, solution: MasterSolution, limit: int) -> Columns:
        """Price the reserve under new duals, and search by those from now on."""
        self._solution, reserve = solution, self._reserve
        heavy = reserve.where(reserve.weigh(solution.weights) > threshold)
        return heavy.heaviest(solution.weights, limit)
