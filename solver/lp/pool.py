"""The column pool in a checkpoint."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.memory import DAMAGE, stable_sets
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.pricers import Pricer
from cgcolor.solver.runtime.scheduler import TaskContext

NAME = "pool"


@dataclass(frozen=True)
class KeepingPricer:
    """Keeps each solution before it is priced, since a search can go on only under its duals."""

    pricer: Pricer
    part: Bounds

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        keep_pool(self.part, solution, None, approximate=False)
        return self.pricer.price(solution, context)


class Pool(NamedTuple):
    solution: MasterSolution  # its last columns may be new, and then have no amount
    approximate: bool  # the approximate master was still at work
    unpriced: bool  # pricing was still at work on this solution


def keep_pool(
    part: Bounds, solution: MasterSolution, priced: Columns | None, approximate: bool
) -> None:
    """`priced` are the new columns; None until pricing has answered."""
    old, new = solution.columns, priced or Columns.none()
    state: State = {
        "columns": [[old.starts, old.members], [new.starts, new.members]],
        "amounts": solution.amounts,
        "duals": solution.duals,
        "approximate": approximate,
        "unpriced": priced is None,
    }
    part.memory.keep(NAME, state)


def recall_pool(part: Bounds) -> Pool | None:
    """Each column is checked. The amounts and duals are only hints, and need no trust."""
    if (state := part.memory.recall(NAME)) is None:
        return None
    try:
        old, new = (stable_sets(part.adjacency, *each) for each in state["columns"])
        amounts = np.append(_hints(state["amounts"], len(old)), np.zeros(len(new)))
        duals = _hints(state["duals"], part.graph.vertices)
        solution = MasterSolution(old + new, amounts, duals)
        return Pool(solution, bool(state["approximate"]), bool(state.get("unpriced")))
    except DAMAGE:
        return None


def _hints(stored: object, count: int) -> np.ndarray:
    hints = np.array(stored, np.float64)
    if hints.shape != (count,) or not np.isfinite(hints).all():
        raise ValueError("amounts or duals do not fit")
    return hints.clip(0, count)
