"""The LP of a node or of a dive: can these vertices be covered with so many colors?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from cgcolor.solver.capacity.pricers import Searches, entering_weight
from cgcolor.solver.capacity.problem import Packing
from cgcolor.solver.capacity.proofs import FittingWeights
from cgcolor.solver.jit.primitives import Flags
from cgcolor.solver.lp.highs import Simplex
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

WHOLE = 1 - 1e-6  # an amount from here on is 1


@dataclass(frozen=True)
class CoveringTuning:
    columns: int = 40  # an iteration
    tolerance: float = 2e-7


TUNING = CoveringTuning()


class Covering:
    def __init__(self, packing: Packing, columns: Columns, context: TaskContext) -> None:
        self._packing, self._columns = packing, columns + packing.singletons()
        self._simplex = Simplex(packing.vertices)
        self._simplex.add(self._columns)
        self._needed = np.ones(packing.vertices, np.bool_)
        context.spend(
            work_costs.NODE_SETUP + len(columns.members) * work_costs.NODE_ENTRY, "master"
        )

    def need(self, needed: Flags) -> None:
        """From now on, only these vertices must be covered."""
        count, self._needed = len(needed), needed
        rows = np.arange(count, dtype=np.int32)
        highs: Any = self._simplex.highs  # its stubs lack this method
        highs.changeRowsBounds(count, rows, needed * 1.0, np.full(count, np.inf))

    def solve(
        self, colors: int, context: TaskContext, *, proving: bool
    ) -> MasterSolution | FittingWeights | None:
        """A fractional cover, or weights that prove that `colors`, at least 1, are too few.

        Unless `proving`, it prices only by truncated searches, and None stands for too few.
        """
        while True:
            amounts, duals = self._simplex.solve(context)
            solution = MasterSolution(self._columns, amounts, duals * self._needed)
            weights, enough = solution.weights, amounts.sum() * WHOLE <= colors
            share = (int(weights.sum()) - 1) // colors  # some color would have to carry more
            threshold = max(share, entering_weight(self._columns, weights, TUNING.tolerance))
            joiners = np.flatnonzero(self._needed)
            searches = Searches(self._packing, weights, threshold, TUNING.columns, joiners)
            priced = searches.truncated(context)
            if proving and not enough and not priced.conclusive:
                priced = searches.whole(context)
            if priced.heaviest_at_most is not None and priced.heaviest_at_most <= share:
                support = np.flatnonzero(weights).astype(np.int32)
                return FittingWeights(support, weights[support], priced.heaviest_at_most)
            if not priced.columns:
                return solution if proving or enough else None
            self._columns += priced.columns
            self._simplex.add(priced.columns)
