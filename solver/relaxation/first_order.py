"""An approximate master that fills the pool before the first simplex.

It is an augmented Lagrangian, minimized one column at a time. A sweep costs about as much as one
pivot, and its duals move smoothly, so pricing finds the columns that the optimum needs.
"""

import numpy as np

from cgcolor.solver.core.columns import Columns
from cgcolor.solver.core.kernels import Floats, Offsets, Shorts, kernel
from cgcolor.solver.core.scheduler import SLICE, TaskContext
from cgcolor.solver.relaxation.master import MasterSolution

SWEEPS = 20
PENALTY = 0.07  # of the mean dual
DUAL_STEP = 0.3
POOL_A_VERTEX, KEPT_A_VERTEX = 3, 2
_ENTRY = 1e-9


class FirstOrderMaster:
    def __init__(self, vertices: int, columns: Columns, colors: float) -> None:
        """`colors` is an estimate of χ_f."""
        self._columns = columns
        self._amounts = np.zeros(len(columns))
        self._duals = np.full(vertices, colors / vertices)
        self._penalty = PENALTY * colors / vertices
        self._last: MasterSolution | None = None

    def add(self, columns: Columns) -> None:
        if self._last and len(self._columns) > POOL_A_VERTEX * len(self._duals):
            keep = self.promising(self._last, KEPT_A_VERTEX * len(self._duals))
            self._columns, self._amounts = self._columns.where(keep), self._amounts[keep]
        self._columns += columns
        self._amounts = np.concatenate([self._amounts, np.zeros(len(columns))])

    def solve(self, context: TaskContext) -> MasterSolution:
        columns = self._columns
        sweep_price = (len(columns.members) + 5 * len(columns)) * _ENTRY
        sweeps = SWEEPS
        while sweeps > 0:
            now = min(sweeps, int(10 * SLICE / sweep_price) + 1)
            shortfall = 1 - columns.coverage(self._amounts, len(self._duals))
            prices = self._duals + self._penalty * shortfall
            _sweep(
                columns.starts,
                columns.members,
                self._amounts,
                self._duals,
                prices,
                self._penalty,
                now,
            )
            sweeps -= now
            context.spend(now * sweep_price + 1e-4, "master")
        self._last = MasterSolution(columns, self._amounts.copy(), self._duals.copy())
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
    prices: Floats,
    penalty: float,
    sweeps: int,
) -> None:
    """Keeps `prices` = duals + penalty × (1 - coverage). Their positive part prices a column."""
    for _ in range(sweeps):
        for j in range(len(amounts)):
            first, last = starts[j], starts[j + 1]
            weight = 0.0
            for at in range(first, last):
                weight += max(prices[members[at]], 0.0)
            if weight <= 1 and amounts[j] == 0:
                continue
            change = max(-amounts[j], (weight - 1) / (penalty * (last - first)))
            amounts[j] += change
            for at in range(first, last):
                prices[members[at]] -= penalty * change
        for v in range(len(duals)):
            move = DUAL_STEP * (max(prices[v], 0.0) - duals[v])
            duals[v] += move
            prices[v] += move
