"""The column pool in a checkpoint."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.core.columns import Columns
from cgcolor.solver.core.master_solution import MasterSolution
from cgcolor.solver.core.memory import DAMAGE, whole_numbers
from cgcolor.solver.core.subproblem import Subproblem

NAME = "pool"


class Pool(NamedTuple):
    solution: MasterSolution  # its last columns may be new, and then have no amount
    approximate: bool  # the approximate master was still at work


def keep_pool(part: Subproblem, solution: MasterSolution, new: Columns, approximate: bool) -> None:
    old = solution.columns
    state: State = {
        "columns": [[old.starts, old.members], [new.starts, new.members]],
        "amounts": solution.amounts,
        "duals": solution.duals,
        "approximate": approximate,
    }
    part.memory.keep(NAME, state)


def recall_pool(part: Subproblem) -> Pool | None:
    """Each column is checked. The amounts and duals are only hints, and need no trust."""
    if (state := part.memory.recall(NAME)) is None:
        return None
    try:
        old, new = (_columns(part, *each) for each in state["columns"])
        amounts = np.append(_hints(state["amounts"], len(old)), np.zeros(len(new)))
        duals = _hints(state["duals"], part.graph.vertices)
        return Pool(MasterSolution(old + new, amounts, duals), bool(state["approximate"]))
    except DAMAGE:
        return None


def _columns(part: Subproblem, starts: object, members: object) -> Columns:
    vertices = whole_numbers(members, np.uint16, part.graph.vertices)
    sizes = np.diff(whole_numbers(starts, np.int64, len(vertices) + 1))
    if sizes.sum() != len(vertices) or (sizes <= 0).any():
        raise ValueError("the columns do not add up")
    columns, matrix = Columns.of_sizes(sizes, vertices), part.adjacency.matrix
    for size in np.unique(sizes).tolist():
        sets = np.sort(columns.where(sizes == size).members.reshape(-1, size))
        clash = any(matrix[sets[:, :place], sets[:, place, None]].any() for place in range(size))
        if clash or (sets[:, 1:] == sets[:, :-1]).any():
            raise ValueError("a column is no stable set")
    return columns


def _hints(stored: object, count: int) -> np.ndarray:
    hints = np.array(stored, np.float64)
    if hints.shape != (count,) or not np.isfinite(hints).all():
        raise ValueError("amounts or duals do not fit")
    return hints.clip(0, count)
