"""Turns a master's solution into plain data, in the user's vertex numbers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from cgcolor.solver.jit.primitives import Floats, Ints, Longs
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.watching import LpSnapshot, WeightedSet


def describe(
    solution: MasterSolution,
    new: Columns,
    vertices: Ints,
    demands: Longs,
    facts: dict[str, Any],
    most_listed: int | None,
) -> LpSnapshot:
    """`vertices` has the user's number for each row. `facts` are the snapshot's other fields."""

    def listed(columns: Columns, values: Floats) -> list[WeightedSet]:
        order = np.argsort(-values, kind="stable")
        order = order[columns.sizes()[order].cumsum() <= (most_listed or math.inf)]
        return [(sorted(vertices[columns[j]].tolist()), values[j].item()) for j in order.tolist()]

    return LpSnapshot(
        value=solution.value,
        vertices=vertices.tolist(),
        demands=demands.tolist(),
        duals=(solution.weights / SCALE).tolist(),
        cover=listed(solution.used, solution.amounts[solution.amounts > IN_USE]),
        in_use=len(solution.used),
        entering=listed(new, new.weigh(solution.weights) / SCALE),
        **facts,
    )
