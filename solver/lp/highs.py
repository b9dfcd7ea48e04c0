"""The covering LP in a HiGHS that stays alive, so that each solve starts from the last basis."""

from dataclasses import dataclass

import highspy
import numpy as np

from cgcolor.solver.jit.primitives import Flags, Floats, Longs
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

_DUAL, _PRIMAL = 1, 4
_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class SimplexTuning:
    """How a solve is cut into slices, and what a pivot is taken to cost."""

    longest_slice: float = 0.15  # nominal seconds; each slice begins with a new factorization
    least_pivots: int = 100
    usual_class: int = 9  # vertices; smaller classes keep the factors sparse, and pivots cheap
    fill_exponent: float = 1.3
    max_fill: float = 2.5


class MasterFailed(RuntimeError):
    """HiGHS gave no optimal solution, so there are no duals to go on with."""


class Simplex:
    """HiGHS's primal simplex, on an LP with a row for each of the `demands`."""

    def __init__(self, demands: Longs) -> None:
        self.highs = highspy.Highs()
        self._vertices = vertices = len(demands)
        self._set(output_flag=False, presolve="off", threads=1, simplex_scale_strategy=0)
        self._set(simplex_strategy=_PRIMAL)
        nothing = np.zeros(0, np.int32)
        least, unbounded = demands.astype(np.float64), np.full(vertices, highspy.kHighsInf)
        self.highs.addRows(vertices, least, unbounded, 0, nothing, nothing, np.zeros(0))

    def __len__(self) -> int:
        return int(self.highs.getNumCol())

    def add(self, columns: Columns) -> None:
        count, entries = len(columns), len(columns.members)
        self.highs.addCols(
            count,
            np.ones(count),
            np.zeros(count),
            np.full(count, highspy.kHighsInf),
            entries,
            columns.starts[:-1].astype(np.int32),
            columns.members.astype(np.int32),
            np.ones(entries),
        )

    def start_at(self, amounts: Floats) -> None:
        """Have the next solve begin at a basis that fits these amounts."""
        solution = highspy.HighsSolution()
        solution.col_value = amounts
        self.highs.setSolution(solution)

    def delete(self, stale: Flags) -> None:
        numbers = np.flatnonzero(stale).astype(np.int32)
        self.highs.deleteCols(len(numbers), numbers)

    def solve(self, context: TaskContext) -> tuple[Floats, Floats]:
        """The optimal amounts of the columns, and the duals."""
        if not self._optimize(context):
            self.highs.clearSolver()
            self._set(simplex_strategy=_DUAL)
            if not self._optimize(context):
                raise MasterFailed(self.highs.modelStatusToString(self.highs.getModelStatus()))
            self._set(simplex_strategy=_PRIMAL)
        solution = self.highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def _optimize(self, context: TaskContext) -> bool:
        tuning = context.tuning[SimplexTuning]
        size = self.highs.getNumNz() / max(1, len(self))
        fill = min(tuning.max_fill, (size / tuning.usual_class) ** tuning.fill_exponent)
        pivot_price = (
            work_costs.MASTER_PIVOT + self._vertices**1.5 * work_costs.MASTER_PIVOT_FACTOR * fill
        )
        limit = max(tuning.least_pivots, int(tuning.longest_slice / pivot_price))
        self._set(simplex_iteration_limit=limit)
        while True:
            self.highs.run()
            pivots = max(0, self.highs.getInfo().simplex_iteration_count)
            context.spend((pivots + work_costs.MASTER_START) * pivot_price, "master")
            if self.highs.getModelStatus() != _Status.kIterationLimit:
                return bool(self.highs.getModelStatus() == _Status.kOptimal)

    def _set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
