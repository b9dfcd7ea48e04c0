"""Pricing beside the master, on a spare thread.

The next duals are not known while the master solves, but they will be near the last. So the scout
gathers sets that are almost heavy under the last duals, and those are priced first under the next.
"""

from __future__ import annotations

from cgcolor.solver.pace import SLICE, Pace
from cgcolor.solver.pricing.columns import SCALE, Columns
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.relaxation.master import Relaxed
from cgcolor.solver.subgraphs import Dense

ALMOST = int(0.97 * SCALE)
RESERVE_A_VERTEX = 20


class Scout:
    def __init__(self, dense: Dense, relaxed: Relaxed) -> None:
        self._dense, self._relaxed = dense, relaxed
        self._reserve = Columns.none()

    def run(self, pace: Pace) -> None:
        """Runs until it is cancelled."""
        search, count = LocalSearch(self._dense, pace.random), self._dense.vertices
        while True:
            relaxed = self._relaxed
            found, spent = search.heavier_than(
                ALMOST, relaxed.weights, relaxed.used, 500, 2 * SLICE
            )
            reserve = self._reserve + found.without(self._reserve)
            self._reserve = reserve.heaviest(relaxed.weights, RESERVE_A_VERTEX * count)
            pace.spend(spent + 3e-4, "local search")

    def heavier_than(self, threshold: int, relaxed: Relaxed, most: int) -> Columns:
        """Price the reserve under new duals, and search by those from now on."""
        self._relaxed, reserve = relaxed, self._reserve
        heavy = reserve.where(reserve.weigh(relaxed.weights) > threshold)
        return heavy.heaviest(relaxed.weights, most)
