"""Colorings from the LP: fix its largest columns, solve for the rest, and go back at a dead end."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.capacity.covering import WHOLE, Covering
from cgcolor.solver.capacity.problem import Packing
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class DivingTuning:
    dead_ends: int = 30  # in one dive
    tries_a_step: int = 2
    noise: float = 0.4  # on the amounts, so that no two dives are alike


TUNING = DivingTuning()


def keep_diving(part: Bounds, packing: Packing, pool: Columns, context: TaskContext) -> None:
    """Runs until cancelled. Dives aim in turn at the lower bound, and at one color fewer."""

    def aim_at(target: int) -> None:
        context.check()
        with context.until(lambda: not part.lower <= target < part.upper):
            if (colors := dive(packing, pool, target, context)) is not None:
                part.offer_coloring(colors, "diving")

    while True:
        aim_at(part.enough())
        if part.asked is None:
            aim_at(part.upper - 1)


def dive(packing: Packing, pool: Columns, colors: int, context: TaskContext) -> Ints | None:
    covering, dead_ends = Covering(packing, pool, context), 0
    todo = [np.full(packing.vertices, -1, np.int32)]
    while todo and dead_ends < TUNING.dead_ends:
        partial = todo.pop()
        left = colors - int(partial.max()) - 1
        if left >= 0 and partial.min() >= 0:
            return partial
        covering.need(partial < 0)
        solution = covering.solve(left, context, proving=False) if left > 0 else None
        if isinstance(solution, MasterSolution):
            todo += reversed(_next_steps(partial, solution, context.random))
        else:
            dead_ends += 1
    return None


def _next_steps(partial: Ints, solution: MasterSolution, random: np.random.Generator) -> list[Ints]:
    """All whole columns are fixed, and with them one of the largest others."""
    amounts, columns = solution.amounts, solution.columns
    partial = with_columns(partial, columns.where(amounts >= WHOLE))
    split = np.flatnonzero((amounts > IN_USE) & (amounts < WHOLE))
    order = split[np.argsort(-amounts[split] - TUNING.noise * random.random(len(split)))]
    useful = [j for j in order.tolist() if (partial[columns[j]] < 0).any()]
    chosen = (np.arange(len(columns)) == j for j in useful[: TUNING.tries_a_step])
    return [with_columns(partial, columns.where(one)) for one in chosen] or [partial]


def with_columns(partial: Ints, columns: Columns) -> Ints:
    """A copy, with a new color for each column that has a vertex without one."""
    partial = partial.copy()
    for j in range(len(columns)):
        members = columns[j]
        partial[members[partial[members] < 0]] = partial.max() + 1
    return partial
