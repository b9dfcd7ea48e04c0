"""The covering LP in a HiGHS that stays alive, so that each solve starts from the last basis."""

import highspy
import numpy as np

from cgcolor.solver.kernels import Flags, Floats
from cgcolor.solver.pace import Pace
from cgcolor.solver.pricing.columns import Columns

_DUAL, _PRIMAL = 1, 4
_LONGEST_SLICE = 0.15  # nominal seconds; each slice begins with a new factorization
_Status = highspy.HighsModelStatus


class MasterFailed(RuntimeError):
    """HiGHS gave no optimal solution, so there are no duals to go on with."""


class Simplex:
    def __init__(self, vertices: int) -> None:
        self.highs = highspy.Highs()
        self._vertices = vertices
        self._pivot_price = 5e-6 + vertices * 4e-7
        self._set(output_flag=False, presolve="off", threads=1, simplex_scale_strategy=0)
        self._set(simplex_strategy=_DUAL)
        nothing = np.zeros(0, np.int32)
        ones, unbounded = np.ones(vertices), np.full(vertices, highspy.kHighsInf)
        self.highs.addRows(vertices, ones, unbounded, 0, nothing, nothing, np.zeros(0))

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

    def delete(self, stale: Flags) -> None:
        numbers = np.flatnonzero(stale).astype(np.int32)
        self.highs.deleteCols(len(numbers), numbers)

    def guess_basis(self, basic_columns: Flags, slack_rows: Flags) -> None:
        """HiGHS repairs a guess that is singular or has the wrong size."""
        status = (highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic)
        basis = highspy.HighsBasis()
        basis.col_status = [status[basic] for basic in basic_columns.tolist()]
        basis.row_status = [status[slack] for slack in slack_rows.tolist()]
        basis.alien = True
        self.highs.setBasis(basis)

    def solve(self, pace: Pace) -> tuple[Floats, Floats]:
        """The optimal amounts of the columns, and the duals."""
        if not self._optimize(pace):
            self.highs.clearSolver()
            self._set(simplex_strategy=_DUAL)
            if not self._optimize(pace):
                raise MasterFailed(self.highs.modelStatusToString(self.highs.getModelStatus()))
        # New columns leave this basis primal feasible.
        self._set(simplex_strategy=_PRIMAL)
        solution = self.highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def _optimize(self, pace: Pace) -> bool:
        self._set(simplex_iteration_limit=int(_LONGEST_SLICE / self._pivot_price))
        while True:
            self.highs.run()
            pivots = max(0, self.highs.getInfo().simplex_iteration_count)
            pace.spend((pivots + 20) * self._pivot_price, "master")
            if self.highs.getModelStatus() != _Status.kIterationLimit:
                return bool(self.highs.getModelStatus() == _Status.kOptimal)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
