"""The restricted master problem: cover every vertex, fractionally, with the columns at hand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from cgcolor.solver.core.columns import Columns, to_weights
from cgcolor.solver.core.kernels import Floats, Longs
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.relaxation.highs import Simplex

COLUMNS_A_VERTEX = 3  # a larger pool is cut back
_ROUNDING = 1e-12  # more than the relative error of the sums below


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """A solution of the restricted master."""

    columns: Columns
    amounts: Floats
    duals: Floats

    @cached_property
    def weights(self) -> Longs:
        return to_weights(self.duals)

    @cached_property
    def used(self) -> Columns:
        return self.columns.where(self.amounts > 1e-9)

    @cached_property
    def value(self) -> float:
        """An upper bound on χ_f that trusts no solver: what is short of a cover is made good."""
        covered = self.columns.coverage(self.amounts, len(self.duals))
        total = self.amounts.clip(0).sum()
        topped_up = total + (1 - covered).clip(0).sum()
        scaled_up = total / covered.min() if covered.min() > 0 else np.inf
        return float(min(topped_up, scaled_up)) * (1 + _ROUNDING)


class Master(Protocol):
    def add(self, columns: Columns) -> None: ...

    def solve(self, context: TaskContext) -> MasterSolution: ...


class HighsMaster:
    """Solves the master with HiGHS directly, and retires columns that have gone stale."""

    def __init__(self, vertices: int, columns: Columns) -> None:
        self.vertices = vertices
        self.columns = columns
        self.simplex = Simplex(vertices)
        self._last: MasterSolution | None = None
        self._retired_at = np.inf

    def add(self, columns: Columns) -> None:
        self._retire()
        self.columns += columns

    def solve(self, context: TaskContext) -> MasterSolution:
        self._last = MasterSolution(self.columns, *self._optimize(context))
        return self._last

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        return self.resolve(self.columns, context)

    def resolve(self, columns: Columns, context: TaskContext) -> tuple[Floats, Floats]:
        """Hand HiGHS those of `columns` that it has not seen, and solve."""
        self.simplex.add(columns.where(np.arange(len(columns)) >= len(self.simplex)))
        return self.simplex.solve(context)

    def _retire(self) -> None:
        last, room = self._last, COLUMNS_A_VERTEX * self.vertices
        # Only after progress, or a degenerate master could drop and regain columns forever.
        if not last or len(self.columns) <= room + 100 or last.value > self._retired_at - 1e-9:
            return
        totals = last.columns.weigh(last.weights)
        lightest_kept = np.partition(totals, -2 * room // 3)[-2 * room // 3]
        stale = totals < min(lightest_kept, totals.max() * (1 - 1e-6))
        self.simplex.delete(stale)
        self.columns, self._retired_at = last.columns.where(~stale), last.value
