"""The column pool in a checkpoint."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.model import covers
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
    """Keeps each solution before it is priced, which may take long and be cut short."""

    pricer: Pricer
    part: Bounds

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        keep_pool(self.part, solution, None, approximate=False)
        self.part.offer_fraction_upper(solution.value, partial(covers.of_solution, solution))
        return self.pricer.price(solution, context)


class Pool(NamedTuple):
    """The master's columns, and how far the work on them had come."""

    solution: MasterSolution  # its last columns may be new, and then have no amount
    approximate: bool  # the approximate master was still at work
    unpriced: bool  # pricing was still at work on this solution


def keep_pool(
    part: Bounds, solution: MasterSolution, priced: Columns | None, approximate: bool
) -> None:
    """Put the pool in the part's memory. `priced` are the new columns, or None before pricing."""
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
        most = int(part.problem.offsets[-1])
        amounts = np.append(_hints(state["amounts"], len(old), most), np.zeros(len(new)))
        duals = _hints(state["duals"], part.graph.vertices, most)
        columns, (sizes, capacity) = old + new, part.problem.knapsack
        if (columns.weigh(sizes) > capacity).any():
            raise ValueError("a column is over the capacity")
        solution = MasterSolution(columns, amounts, duals, part.problem.demands)
        return Pool(solution, bool(state["approximate"]), bool(state.get("unpriced")))
    except DAMAGE:
        return None


def _hints(stored: object, count: int, most: int) -> np.ndarray:
    hints = np.array(stored, np.float64)
    if hints.shape != (count,) or not np.isfinite(hints).all():
        raise ValueError("amounts or duals do not fit")
    return hints.clip(0, most)
