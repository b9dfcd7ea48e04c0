"""The restricted master problem (RMP): cover each vertex, fractionally, with the columns at hand.

    minimize Σ λ_S   subject to   Σ_{S ∋ v} λ_S ≥ d_v  for each vertex v,   λ ≥ 0

A column S is a color class, and d_v is the vertex's demand. The duals of the rows are the weights
for pricing. docs/lp.md has the whole method.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgcolor.solver.jit.primitives import Floats, Longs
from cgcolor.solver.lp.dense_simplex import DenseSimplex, DenseSimplexTuning
from cgcolor.solver.lp.highs import MasterFailed, Simplex
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS, Tuning


@dataclass(frozen=True)
class MasterTuning:
    """When the pool is cut: to two thirds, once it is `spare_columns` above `pool_size`."""

    pool_size: int = DEFAULTS["pool_size"]
    spare_columns: int = 100
    progress: float = 1e-9  # the least fall in value between two cuts
    tight: float = 1e-6  # a column this close to the heaviest may be basic, and stays


class Master(Protocol):
    """Solves the RMP, again and again as columns are added."""

    name: str
    is_approximate: bool  # then it gains from another solve even without a new column

    def add(self, columns: Columns) -> None: ...

    def solve(self, context: TaskContext) -> MasterSolution: ...


def direct_master(demands: Longs, columns: Columns, tuning: Tuning) -> SimplexMaster:
    """The quickest master for this size."""
    is_large = len(demands) > tuning[DenseSimplexTuning].max_vertices
    return (HighsMaster if is_large else DenseMaster)(demands, columns, tuning)


class SimplexMaster:
    """Keeps a simplex alive between solves, and retires columns that have gone stale."""

    name: str
    is_approximate = False
    simplex: Simplex | DenseSimplex

    def __init__(self, demands: Longs, columns: Columns, tuning: Tuning) -> None:
        self.demands, self.columns, self._tuning = demands, columns, tuning[MasterTuning]
        self._last: MasterSolution | None = None
        self._retired_at = np.inf

    def add(self, columns: Columns) -> None:
        self._retire()
        self.columns += columns

    def start_at(self, amounts: Floats) -> None:
        """`amounts` are for the first columns, and need be no more than a guess."""
        self.simplex.add(self.columns)
        self.simplex.start_at(np.append(amounts, np.zeros(len(self.columns) - len(amounts))))

    def solve(self, context: TaskContext) -> MasterSolution:
        self._last = MasterSolution(self.columns, *self._optimize(context), self.demands)
        return self._last

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        return self.resolve(self.columns, context)

    def resolve(self, columns: Columns, context: TaskContext) -> tuple[Floats, Floats]:
        """Hand the simplex those of `columns` that it has not seen, and solve."""
        self.simplex.add(columns.where(np.arange(len(columns)) >= len(self.simplex)))
        return self.simplex.solve(context)

    def _retire(self) -> None:
        last, room = self._last, self._tuning.pool_size * len(self.demands)
        # Only after progress, or a degenerate master could drop and regain columns forever.
        crowded = len(self.columns) > room + self._tuning.spare_columns
        if not last or not crowded or last.value > self._retired_at - self._tuning.progress:
            return
        totals = last.columns.weigh(last.weights)
        lightest_kept = np.partition(totals, -2 * room // 3)[-2 * room // 3]
        stale = totals < min(lightest_kept, totals.max() * (1 - self._tuning.tight))
        self.simplex.delete(stale)
        self.columns, self._retired_at = last.columns.where(~stale), last.value


class HighsMaster(SimplexMaster):
    """The RMP in HiGHS."""

    name = "HiGHS"
    simplex: Simplex

    def __init__(self, demands: Longs, columns: Columns, tuning: Tuning) -> None:
        super().__init__(demands, columns, tuning)
        self.simplex = Simplex(demands)


class DenseMaster(SimplexMaster):
    """The RMP in our dense simplex. It hands over to HiGHS if that fails."""

    name = "dense simplex"

    def __init__(self, demands: Longs, columns: Columns, tuning: Tuning) -> None:
        super().__init__(demands, columns, tuning)
        self.simplex = DenseSimplex(demands, tuning[DenseSimplexTuning])

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        try:
            return self.resolve(self.columns, context)
        except MasterFailed:
            self.name, self.simplex = HighsMaster.name, Simplex(self.demands)
            return self.resolve(self.columns, context)
