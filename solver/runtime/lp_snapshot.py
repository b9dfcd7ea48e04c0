"""Turns one iteration into plain data, in the user's vertex numbers."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import Floats
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.watching import LpSnapshot, WeightedSet


class Round(NamedTuple):
    """What one iteration did."""

    solution: MasterSolution
    entering: Columns
    master: str
    pricer: str
    farley: float | None  # the bound that its duals prove in integers
    exact: bool  # its master was a simplex


def describe(
    done: Round, part: Bounds, iteration: int, lower: float, most_listed: int | None
) -> LpSnapshot:
    """`most_listed` caps the members of all columns in use, and again of those that enter."""
    solution, vertices = done.solution, part.whole_vertices()

    def listed(columns: Columns, values: Floats) -> list[WeightedSet]:
        order = np.argsort(-values, kind="stable")
        order = order[columns.sizes()[order].cumsum() <= (most_listed or math.inf)]
        return [(sorted(vertices[columns[j]].tolist()), values[j].item()) for j in order.tolist()]

    return LpSnapshot(
        iteration=iteration,
        value=solution.value,
        lower=lower,
        farley=done.farley,
        vertices=vertices.tolist(),
        demands=solution.demands.tolist(),
        duals=(solution.weights / SCALE).tolist(),
        cover=listed(solution.used, solution.amounts[solution.amounts > IN_USE]),
        in_use=len(solution.used),
        entering=listed(done.entering, done.entering.weigh(solution.weights) / SCALE),
        pricer=done.pricer,
        exact=done.exact,
    )
