"""The covering LP in a simplex of our own, for masters of up to about a thousand rows.

The factors of a master's basis fill in almost wholly, so sparse ones gain nothing over a dense
inverse, whose loops vectorize. With it come exact steepest edges, and a start from any cover.
No bound depends on its accuracy: weights are proved in integers, and amounts are checked.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import Flags, Floats, Longs
from cgcolor.solver.lp import pivoting
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.pivoting import Basis, Variables
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext


@dataclass(frozen=True)
class DenseSimplexTuning:
    """Its tolerances, and when it gives up."""

    max_vertices: int = 1200  # above this the inverse leaves the cache
    perturbation: float = 5e-8  # of the demands, so that ties are rare and no basis comes back
    max_error: float = 1e-9  # in the basic reduced costs, together; with more, it starts afresh
    max_drift: float = 1e-8  # likewise, in a vertex's cover
    max_fresh_starts: int = 3  # in one solve
    max_pivots_a_vertex: int = 200  # from one start
    slices_a_call: int = 4  # each call begins with new reduced costs
    spare_slices: int = 10  # a slice may end early, for new reduced costs


class DenseSimplex:
    """Has the methods of `highs.Simplex`."""

    def __init__(self, demands: Longs, tuning: DenseSimplexTuning) -> None:
        self._count = vertices = len(demands)
        self._columns, self._tuning, self._exact_demands = Columns.none(), tuning, demands
        self._amounts = np.zeros(0)
        self._random = np.random.default_rng(0)
        self._demands, self._duals = demands.astype(np.float64), np.zeros(vertices)
        self._basis: Basis | None = None
        self._pool = self._variables(np.zeros(vertices, np.int32), np.zeros(vertices))

    def __len__(self) -> int:
        return len(self._columns)

    def add(self, columns: Columns) -> None:
        self._columns += columns
        slots = np.concatenate([self._pool.slots, np.full(len(columns), -1, np.int32)])
        self._pool = self._variables(slots, np.append(self._pool.norms, np.zeros(len(columns))))

    def start_at(self, amounts: Floats) -> None:
        """Have the next solve begin at a basis that is no worse, once they are made a cover."""
        self._amounts, self._basis = amounts.clip(0), None

    def delete(self, stale: Flags) -> None:
        """None of them may be basic."""
        assert self._basis
        keep = np.append(np.ones(self._count, np.bool_), ~stale)
        self._columns, self._amounts = self._columns.where(~stale), self._amounts[~stale]
        self._pool = self._variables(self._pool.slots[keep], self._pool.norms[keep])
        self._basis.variables[:] = (np.cumsum(keep) - 1)[self._basis.variables]

    def solve(self, context: TaskContext) -> tuple[Floats, Floats]:
        """The optimal amounts of the columns, and the duals."""
        for _ in range(self._tuning.max_fresh_starts):
            basis, self._basis = self._basis or self._fresh_basis(context), None
            optimal = self._optimize(basis, context)
            self._amounts = np.nan_to_num(self._of_columns(basis, basis.values))
            if optimal and self._is_feasible(basis):
                self._basis = basis
                return self._unperturbed(basis), self._duals.copy()
        raise MasterFailed("the basis is ill-conditioned")

    def _variables(self, slots: np.ndarray, norms: Floats) -> Variables:
        columns = self._columns
        return Variables(columns.starts, columns.members, slots, np.zeros(len(slots)), norms)

    def _fresh_basis(self, context: TaskContext) -> Basis:
        count, pool = self._count, self._pool
        self._demands = self._exact_demands + self._tuning.perturbation * self._random.random(count)
        amounts = np.append(self._amounts, np.zeros(len(self) - len(self._amounts)))
        surplus = self._columns.coverage(amounts, count) - self._demands
        order = np.argsort(-amounts, kind="stable").astype(np.int32)
        pivoting.top_up(pool, order, amounts, surplus)
        if surplus.min() < -self._tuning.max_drift:
            raise MasterFailed("a vertex is in no column")
        surpluses = np.arange(count, dtype=np.int32)
        basis = Basis(-np.eye(count), surpluses, surplus.clip(0), *np.zeros((3, count)))
        pool.slots[:count], pool.slots[count:], pool.norms[:], self._duals[:] = surpluses, -1, 0, 0
        order = order[amounts[order] > 0]
        a_slice = int(SLICE / work_costs.MASTER_DENSE_STEP / count**2) + 1
        for first in range(0, len(order), a_slice):
            _spend(pivoting.push(basis, pool, order[first : first + a_slice], amounts), context)
        return basis

    def _optimize(self, basis: Basis, context: TaskContext) -> bool:
        pool, budget = (
            self._pool,
            int(self._tuning.slices_a_call * SLICE / work_costs.MASTER_DENSE_STEP),
        )
        while _spend(pivoting.measure_edges(basis, pool, budget), context) >= budget:
            pass
        pivot_steps = self._count**2 + pivoting.steps_to_price(pool)
        slices = self._tuning.max_pivots_a_vertex * self._count * pivot_steps // budget
        for _ in range(slices + self._tuning.spare_slices):
            if not self._reprice(basis):
                break
            if pool.reduced.min() >= -pivoting.OPTIMAL:
                return True
            _spend(pivoting.pivot(basis, pool, budget), context)
        return False

    def _reprice(self, basis: Basis) -> bool:
        """Whether the inverse is still good for the duals, with a second refinement if need be."""
        errors = (pivoting.price(basis, self._pool, self._duals) for _ in range(2))
        return any(error < self._tuning.max_error for error in errors)

    def _is_feasible(self, basis: Basis) -> bool:
        covered = self._columns.coverage(self._amounts, self._count)
        slots = self._pool.slots[: self._count]
        surplus = np.where(slots >= 0, basis.values[slots], 0)
        return bool(np.abs(covered - surplus - self._demands).max() < self._tuning.max_drift)

    def _unperturbed(self, basis: Basis) -> Floats:
        """The amounts for the exact demands, if the basis is feasible for those too."""
        values = basis.values - (self._demands - self._exact_demands) @ basis.inverse
        return self._of_columns(basis, values.clip(0) if values.min() > -1e-11 else basis.values)

    def _of_columns(self, basis: Basis, values: Floats) -> Floats:
        everything = np.zeros(len(self._pool.slots))
        everything[basis.variables] = values
        return everything[self._count :]


def _spend(steps: int, context: TaskContext) -> int:
    context.spend(steps * work_costs.MASTER_DENSE_STEP + work_costs.MASTER_DENSE_CALL, "master")
    return steps
