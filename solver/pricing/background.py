"""Pricing beside the master, on a spare thread.

The next duals are not known while the master solves, but they will be near the last. So the scout
gathers sets that are almost heavy under the last duals, and those are priced first under the next.
"""

from __future__ import annotations

from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.columns import SCALE, Columns
from cgcolor.solver.core.scheduler import SLICE, TaskContext
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.relaxation.master import MasterSolution

ALMOST = int(0.97 * SCALE)
RESERVE_A_VERTEX = 20


class BackgroundPricer:
    def __init__(self, adjacency: Adjacency, solution: MasterSolution) -> None:
        self._adjacency, self._solution = adjacency, solution
        self._reserve = Columns.none()

    def run(self, context: TaskContext) -> None:
        """Runs until it is cancelled."""
        search, count = LocalSearch(self._adjacency, context.random), self._adjacency.vertices
        while True:
            solution = self._solution
            found, spent = search.heavier_than(
                ALMOST, solution.weights, solution.used, 500, 2 * SLICE
            )
            reserve = self._reserve + found.without(self._reserve)
            self._reserve = reserve.heaviest(solution.weights, RESERVE_A_VERTEX * count)
            context.spend(spent + 3e-4, "local search")

    def heavier_than(self, threshold: int, solution: MasterSolution, limit: int) -> Columns:
        """Price the reserve under new duals, and search by those from now on."""
        self._solution, reserve = solution, self._reserve
        heavy = reserve.where(reserve.weigh(solution.weights) > threshold)
        return heavy.heaviest(solution.weights, limit)
