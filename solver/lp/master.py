"""The restricted master problem: cover every vertex, fractionally, with the columns at hand."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgcolor.solver.jit.primitives import Floats
from cgcolor.solver.lp import dense_simplex
from cgcolor.solver.lp.dense_simplex import DenseSimplex
from cgcolor.solver.lp.highs import MasterFailed, Simplex
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class MasterTuning:
    # A pool with more than this, and `spare_columns`, is cut to two thirds.
    columns_a_vertex: int = 3
    spare_columns: int = 100
    progress: float = 1e-9  # the least fall in value between two cuts
    tight: float = 1e-6  # a column this close to the heaviest may be basic, and stays


TUNING = MasterTuning()


class Master(Protocol):
    def add(self, columns: Columns) -> None: ...

    def solve(self, context: TaskContext) -> MasterSolution: ...


def direct_master(vertices: int, columns: Columns) -> SimplexMaster:
    """The quickest master for this size."""
    if vertices > dense_simplex.TUNING.max_vertices:
        return HighsMaster(vertices, columns)
    return DenseMaster(vertices, columns)


class SimplexMaster:
    """Keeps a simplex alive between solves, and retires columns that have gone stale."""

    name: str
    simplex: Simplex | DenseSimplex

    def __init__(self, vertices: int, columns: Columns) -> None:
        self.vertices = vertices
        self.columns = columns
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
        self._last = MasterSolution(self.columns, *self._optimize(context))
        return self._last

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        return self.resolve(self.columns, context)

    def resolve(self, columns: Columns, context: TaskContext) -> tuple[Floats, Floats]:
        """Hand the simplex those of `columns` that it has not seen, and solve."""
        self.simplex.add(columns.where(np.arange(len(columns)) >= len(self.simplex)))
        return self.simplex.solve(context)

    def _retire(self) -> None:
        last, room = self._last, TUNING.columns_a_vertex * self.vertices
        # Only after progress, or a degenerate master could drop and regain columns forever.
        crowded = len(self.columns) > room + TUNING.spare_columns
        if not last or not crowded or last.value > self._retired_at - TUNING.progress:
            return
        totals = last.columns.weigh(last.weights)
        lightest_kept = np.partition(totals, -2 * room // 3)[-2 * room // 3]
        stale = totals < min(lightest_kept, totals.max() * (1 - TUNING.tight))
        self.simplex.delete(stale)
        self.columns, self._retired_at = last.columns.where(~stale), last.value


class HighsMaster(SimplexMaster):
    name = "HiGHS"
    simplex: Simplex

    def __init__(self, vertices: int, columns: Columns) -> None:
        super().__init__(vertices, columns)
        self.simplex = Simplex(vertices)


class DenseMaster(SimplexMaster):
    """Hands over to HiGHS if its own simplex fails."""

    name = "dense simplex"

    def __init__(self, vertices: int, columns: Columns) -> None:
        super().__init__(vertices, columns)
        self.simplex = DenseSimplex(vertices)

    def _optimize(self, context: TaskContext) -> tuple[Floats, Floats]:
        try:
            return self.resolve(self.columns, context)
        except MasterFailed:
            self.name, self.simplex = HighsMaster.name, Simplex(self.vertices)
            return self.resolve(self.columns, context)
