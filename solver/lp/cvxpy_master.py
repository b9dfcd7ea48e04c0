"""The master as CVXPY states it: model (3) of the paper, without the redundant λ ≤ 1."""

from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS
from scipy.sparse import csc_array

from cgcolor.solver.jit.primitives import Floats
from cgcolor.solver.lp.highs import MasterFailed, Simplex
from cgcolor.solver.lp.master import HighsMaster
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext


class CvxpyMaster(HighsMaster):
    """States the RMP in CVXPY for each solve. HiGHS begins at its last basis."""

    name = "CVXPY"

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        columns = self.columns
        incidence = csc_array(
            (np.ones(len(columns.members)), columns.members, columns.starts.astype(np.int32)),
            shape=(len(self.demands), len(columns)),
        )
        amounts = cp.Variable(len(columns), nonneg=True)
        covered = incidence @ amounts >= self.demands
        problem = cp.Problem(cp.Minimize(cp.sum(amounts)), [covered])
        problem.solve(solver=_LiveHighs(self, context))
        context.spend(work_costs.MASTER_CVXPY_CALL, "master")
        if problem.status != cp.OPTIMAL:
            raise MasterFailed(problem.status)
        return np.asarray(amounts.value), np.asarray(covered.dual_value).reshape(-1)


class ColdCvxpyMaster(CvxpyMaster):
    """Keeps every column, and solves from scratch each time."""

    def add(self, columns: Columns) -> None:
        self.columns += columns
        self.simplex = Simplex(self.demands)


class _LiveHighs(HIGHS):
    """Sends CVXPY's problem to the master's own HiGHS, which has its basis and obeys the clock."""

    def __init__(self, master: HighsMaster, context: TaskContext) -> None:
        super().__init__()
        self._master, self._context = master, context

    def name(self) -> str:
        return "LIVE_HIGHS"

    def solve_via_data(self, data: Any, *_: Any, **__: Any) -> dict[str, Any]:
        # CVXPY writes the rows as -Ax ≤ -d, so signs flip on the way in and on the way out.
        matrix = data["A"].tocsc()
        rows = matrix.shape[0] - len(self._master.demands)
        matrix = matrix[rows:] if rows else matrix
        columns = Columns.of_sizes(np.diff(matrix.indptr), matrix.indices)
        duals = self._master.resolve(columns, self._context)[1]
        highs = self._master.simplex.highs
        solution: Any = highs.getSolution()
        solution.row_dual = np.concatenate([np.zeros(rows), -duals])
        return {
            "solution": solution,
            "info": highs.getInfo(),
            "model_status": highs.getModelStatus().name,
            "run_time": highs.getRunTime(),
        }
