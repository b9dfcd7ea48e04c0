"""Branch-and-price under a capacity. Two vertices share a color, and merge, or they do not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.solver.capacity.covering import WHOLE, Covering
from cgcolor.solver.capacity.diving import with_columns
from cgcolor.solver.capacity.problem import Packing
from cgcolor.solver.capacity.proofs import FittingTree, FittingWeights, Step
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.model.proofs import NotRecorded
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_WAITING_PAIRS = 400_000_000  # of vertices: each waiting node holds its parent's matrix
MAX_RECORDED_WEIGHTS = 2_000_000
INHERITED_A_VERTEX = 4  # columns
_NO_WEIGHTS = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class _Node:
    packing: Packing
    owner: Ints  # for each vertex of the root, the one here that it was merged into
    columns: Columns

    def originals(self, vertices: Ints) -> Ints:
        """One of the root's vertices for each of these."""
        return np.unique(self.owner, return_index=True)[1][vertices].astype(np.int32)


def decide_by_tree(
    packing: Packing,
    pool: Columns,
    colors: int,
    context: TaskContext,
    on_node: Callable[[float], None],
) -> Answer:
    """`on_node` gets the share of the tree that is closed. Raises OutOfRoom."""
    root = _Node(packing, np.arange(packing.vertices, dtype=np.int32), pool)
    todo: list[tuple[Callable[[], _Node], float]] = [(lambda: root, 1.0)]
    steps: list[Step] = []
    closed, weights = 0.0, 0
    while todo:
        make, share = todo.pop()
        node = make()
        answer = Covering(node.packing, node.columns, context).solve(colors, context, proving=True)
        assert answer is not None
        if isinstance(answer, FittingWeights):
            closed, weights = closed + share, weights + len(answer.weights)
            step = Step(node.originals(answer.vertices), answer.weights)
        elif (rounded := _rounded(answer)).max() < colors:
            return rounded[node.owner]
        elif len(todo) * packing.vertices**2 > MAX_WAITING_PAIRS:
            raise OutOfRoom
        else:
            pair = _branching_pair(node.packing, answer)
            kept = answer.columns.heaviest(answer.weights, INHERITED_A_VERTEX * len(rounded))
            parent = _Node(node.packing, node.owner, answer.used + kept.without(answer.used))
            todo += [(partial(side, parent, *pair), share / 2) for side in (_different, _same)]
            step = Step(node.originals(pair), _NO_WEIGHTS)
        if weights <= MAX_RECORDED_WEIGHTS:
            steps.append(step)
        on_node(closed)
    return FittingTree(colors, tuple(steps)) if weights <= MAX_RECORDED_WEIGHTS else NotRecorded()


def _rounded(solution: MasterSolution) -> Ints:
    """Its whole columns, and then the others that it uses."""
    amounts, columns = solution.amounts, solution.columns
    colors = np.full(len(solution.duals), -1, np.int32)
    colors = with_columns(colors, columns.where(amounts >= WHOLE))
    return with_columns(colors, solution.used)


def _branching_pair(packing: Packing, solution: MasterSolution) -> Ints:
    """Heavy vertices that the LP keeps together half of the time. Any that may share would do."""
    rows = solution.used.rows(packing.vertices).astype(np.float32)
    together = (rows.T * solution.amounts[solution.amounts > IN_USE].astype(np.float32)) @ rows
    duals = solution.duals.clip(0) + 1 / packing.vertices
    score = np.minimum(together, 1 - together).clip(1 - WHOLE) * np.add.outer(duals, duals)
    score[packing.adjacency.matrix | np.tri(packing.vertices, dtype=np.bool_)] = 0
    if not score.any():  # then the LP is the count of the vertices, unless its solver failed
        raise OutOfRoom
    return np.array(np.unravel_index(score.argmax(), score.shape), np.int32)


def _same(parent: _Node, u: int, v: int) -> _Node:
    """v merges into u, which comes before it."""
    packing = parent.packing
    matrix, sizes = packing.adjacency.matrix.copy(), packing.sizes.copy()
    matrix[u] = matrix[:, u] = matrix[u] | matrix[v]
    sizes[u] += sizes[v]
    rows = parent.columns.rows(packing.vertices)
    rows[:, u] &= rows[:, v]
    kept = np.arange(packing.vertices) != v
    number = np.cumsum(kept, dtype=np.int32) - 1
    number[v] = u
    merged = Packing.of(matrix[kept][:, kept], sizes[kept], packing.capacity)
    return _Node(merged, number[parent.owner], Columns.of_rows(rows[:, kept]))


def _different(parent: _Node, u: int, v: int) -> _Node:
    packing = parent.packing
    matrix = packing.adjacency.matrix.copy()
    matrix[u, v] = matrix[v, u] = True
    rows = parent.columns.rows(packing.vertices)
    rows[:, v] &= ~rows[:, u]
    return _Node(
        Packing.of(matrix, packing.sizes, packing.capacity), parent.owner, Columns.of_rows(rows)
    )
