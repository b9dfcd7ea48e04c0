"""An approximate master that fills the pool before the first simplex.

It is an augmented Lagrangian, minimized one column at a time. A sweep costs about as much as one
pivot, and its duals move smoothly, so pricing finds the columns that the optimum needs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import Floats, Longs, Offsets, Shorts, kernel
from cgcolor.solver.lp.loop import PricingRound
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.tuning import DEFAULTS, Tuning


class FirstOrderTuning(NamedTuple):
    """How the approximate master moves, and when it hands over to the simplex."""

    approximate_from: int = DEFAULTS["approximate_from"]
    sweeps: int = DEFAULTS["sweeps"]
    penalty: float = DEFAULTS["penalty"]
    smoothing: float = DEFAULTS["smoothing"]
    pool_size: int = DEFAULTS["pool_size"]  # a larger pool is cut to two thirds
    slices_a_call: int = 10
    handed_a_vertex: float = 1.4  # columns that the first simplex gets
    least_gain: float = 0.003  # it ends after `quiet_rounds` with no column this far above 1,
    quiet_rounds: int = 3
    progress: float = 1e-4  # or when its value has not fallen by this much
    patience: float = 1.3  # for this many times as long as it took to get there,
    patience_rounds: int = 20  # and these rounds more
    large_gain: float = 0.05  # while gains above this still fall, the value may waver


def until_stalled(rounds: Iterator[PricingRound], context: TaskContext) -> Iterator[PricingRound]:
    """The rounds of an approximate master, until new columns have dried up or no longer help."""
    tuning = context.tuning[FirstOrderTuning]
    quiet, best, best_at, least_gain = 0, np.inf, 0, np.inf
    for number, done in enumerate(rounds):
        yield done
        solution = done.solution
        gain = done.entering.weigh(solution.weights).max(initial=SCALE) / SCALE - 1
        quiet = quiet + 1 if gain < tuning.least_gain else 0
        if solution.value < best * (1 - tuning.progress):
            best, best_at = solution.value, number
        if tuning.large_gain < gain < least_gain:
            best_at = number
        least_gain = min(least_gain, gain)
        stalled = number > tuning.patience * best_at + tuning.patience_rounds
        if quiet >= tuning.quiet_rounds or stalled:
            return


class FirstOrderMaster:
    """The RMP by the method of multipliers. `colors` is an estimate of χ_f, to start the duals."""

    name = "approximate"
    is_approximate = True

    def __init__(self, demands: Longs, columns: Columns, colors: float, tuning: Tuning) -> None:
        self._demands, self._columns, self._tuning = demands, columns, tuning[FirstOrderTuning]
        self._amounts = np.zeros(len(columns))
        self._duals = np.full(len(demands), colors / demands.sum())
        self._penalty = self._tuning.penalty * self._duals[0] / demands.mean()
        self._last: MasterSolution | None = None

    def start_at(self, amounts: Floats, duals: Floats) -> None:
        """`amounts` are for the first columns."""
        self._amounts[: len(amounts)], self._duals = amounts, duals.copy()

    def add(self, columns: Columns) -> None:
        room = self._tuning.pool_size * len(self._duals)
        if self._last and len(self._columns) > room:
            keep = self.promising(self._last, 2 * room // 3)
            self._columns, self._amounts = self._columns.where(keep), self._amounts[keep]
        self._columns += columns
        self._amounts = np.concatenate([self._amounts, np.zeros(len(columns))])

    def solve(self, context: TaskContext) -> MasterSolution:
        columns = self._columns
        entries = len(columns.members) + work_costs.MASTER_SWEEP_COLUMN * len(columns)
        sweep_price = entries * work_costs.MASTER_SWEEP_ENTRY
        sweeps = self._tuning.sweeps
        while sweeps > 0:
            now = min(sweeps, int(self._tuning.slices_a_call * SLICE / sweep_price) + 1)
            shortfall = self._demands - columns.coverage(self._amounts, len(self._duals))
            trial = self._duals + self._penalty * shortfall
            _sweep(
                columns.starts,
                columns.members,
                self._amounts,
                self._duals,
                trial,
                self._penalty,
                1 - self._tuning.smoothing,
                now,
            )
            sweeps -= now
            context.spend(now * sweep_price + work_costs.HANDOVER, "master")
        self._last = MasterSolution(
            columns, self._amounts.copy(), self._duals.copy(), self._demands
        )
        return self._last

    @staticmethod
    def promising(solution: MasterSolution, limit: int) -> np.ndarray:
        """Flags the columns in use, and the heaviest others up to `limit` in all."""
        totals = np.where(solution.amounts > 0, 1 << 62, solution.columns.weigh(solution.weights))
        keep = solution.amounts > 0
        keep[np.argsort(-totals, kind="stable")[:limit]] = True
        return keep


@kernel
def _sweep(
    starts: Offsets,
    members: Shorts,
    amounts: Floats,
    duals: Floats,
    trial: Floats,
    penalty: float,
    dual_step: float,
    sweeps: int,
) -> None:
    """Keeps `trial` = duals + penalty × (demand - coverage), whose positive part sets prices."""
    for _ in range(sweeps):
        for j in range(len(amounts)):
            first, last = starts[j], starts[j + 1]
            weight = 0.0
            for at in range(first, last):
                weight += max(trial[members[at]], 0.0)
            if weight <= 1 and amounts[j] == 0:
                continue
            change = max(-amounts[j], (weight - 1) / (penalty * (last - first)))
            amounts[j] += change
            for at in range(first, last):
                trial[members[at]] -= penalty * change
        for v in range(len(duals)):
            move = dual_step * (max(trial[v], 0.0) - duals[v])
            duals[v] += move
            trial[v] += move
