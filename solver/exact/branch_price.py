"""Branch-and-price: two vertices that are not adjacent either share a color or do not.

The first merges them, and the second joins them by an edge. Either way the node is a graph again,
and it is closed only by integer weights that prove more than k colors.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.exact.answer import Answer, OutOfRoom
from cgcolor.solver.kernels import FlagRows, Ints, new_dice
from cgcolor.solver.pace import Pace
from cgcolor.solver.pricing.columns import SCALE, Columns, made_maximal
from cgcolor.solver.pricing.exact_search import ExactSearch, Priced
from cgcolor.solver.pricing.pricers import HeuristicPricer, Pricing, StagedPricer
from cgcolor.solver.relaxation.loop import generate_columns
from cgcolor.solver.relaxation.master import HighsMaster, Relaxed
from cgcolor.solver.subgraphs import Dense

MOST_OPEN_BYTES = 300_000_000
_COLUMNS, _TOLERANCE = 30, 1e-6


@dataclass(frozen=True)
class _Node:
    matrix: FlagRows
    sets: FlagRows  # stable sets that cover the vertices
    merged_into: Ints  # by vertex of the first graph

    def apart(self, u: int, v: int) -> _Node:
        matrix, both = self.matrix.copy(), self.sets[:, u] & self.sets[:, v]
        matrix[u, v] = matrix[v, u] = True
        without_u, without_v = self.sets.copy(), self.sets[both]
        without_u[both, u] = without_v[:, v] = False
        return _Node(matrix, np.concatenate([without_u, without_v]), self.merged_into)

    def merged(self, u: int, v: int) -> _Node:
        matrix, sets = self.matrix.copy(), self.sets.copy()
        matrix[u] = matrix[:, u] = matrix[u] | matrix[v]
        sets[:, u] &= sets[:, v]
        sets = np.concatenate([sets, [np.arange(len(matrix)) == u]])
        others = np.arange(len(matrix)) != v
        into = np.where(self.merged_into == v, u, self.merged_into)
        return _Node(matrix[others][:, others], sets[:, others].copy(), into - (into > v))


def decide_by_branching(
    dense: Dense, columns: Columns, colors: int, pace: Pace, on_node: Callable[[], None]
) -> Answer:
    """`columns` must cover the vertices."""
    count = dense.vertices
    open_nodes = [_Node(dense.matrix, columns.rows(count), np.arange(count, dtype=np.int32))]
    while open_nodes:
        node = open_nodes.pop()
        on_node()
        relaxed = _relax(node, colors, pace)
        if relaxed is None:
            continue
        rounded = round_greedily(relaxed)
        if rounded.max() < colors:
            return rounded[node.merged_into]
        if (pair := _pair(node.matrix, relaxed)) is None:
            continue  # a complete graph, with more vertices than colors
        node = _Node(node.matrix, _worth_keeping(relaxed), node.merged_into)
        open_nodes += [node.apart(*pair), node.merged(*pair)]
        if sum(each.matrix.size + each.sets.size for each in open_nodes) > MOST_OPEN_BYTES:
            raise OutOfRoom
    return None


def round_greedily(relaxed: Relaxed) -> Ints:
    """A coloring from the columns, those with the largest amounts first."""
    colors, used = np.full(len(relaxed.duals), -1, np.int32), 0
    for column in np.argsort(-relaxed.amounts, kind="stable").tolist():
        members = relaxed.columns[column]
        if len(members := members[colors[members] < 0]):
            colors[members] = used
            used += 1
            if colors.min() >= 0:
                break
    return colors


def _relax(node: _Node, colors: int, pace: Pace) -> Relaxed | None:
    """The node's LP, as far as it takes to see that it cannot close the node. None if it does."""
    dense = Dense.of_matrix(node.matrix)
    columns = made_maximal(dense, np.ascontiguousarray(node.sets), new_dice(pace.random))
    pace.spend(1e-3 + node.sets.size * 1e-8, "branch-and-price")

    def exact(relaxed: Relaxed, threshold: int, pace: Pace) -> Priced:
        # The largest capacity that still proves more than `colors` is the easiest to confirm.
        capacity = max(threshold, (int(relaxed.weights.sum()) - 1) // colors)
        return ExactSearch(dense, relaxed.weights, capacity, _COLUMNS).run(pace, np.inf)

    pricer = StagedPricer(HeuristicPricer(Pricing(dense, _COLUMNS, _TOLERANCE), pace), exact)
    master = HighsMaster(dense.vertices, columns)
    *_, last = generate_columns(master, pricer, pace, lambda value: value <= colors + 1e-6)
    capacity = last.priced.heaviest_at_most if last.priced else None
    if capacity and int(last.relaxed.weights.sum()) > colors * capacity:
        return None
    return last.relaxed


def _worth_keeping(relaxed: Relaxed) -> FlagRows:
    close = relaxed.columns.weigh(relaxed.weights) > 0.9 * SCALE
    return relaxed.columns.where(close | (relaxed.amounts > 0)).rows(len(relaxed.duals))


def _pair(matrix: FlagRows, relaxed: Relaxed) -> tuple[int, int] | None:
    """A pair that the LP is undecided about, of vertices that matter to it."""
    count, in_use = len(matrix), relaxed.amounts > 1e-9
    rows = relaxed.columns.where(in_use).rows(count).astype(np.float32)
    shared = (rows.T * relaxed.amounts[in_use].astype(np.float32)) @ rows
    shared = shared.clip(0, 1)
    importance = relaxed.duals.clip(0) + 0.01
    score = np.minimum(shared / 0.55, (1 - shared) / 0.45) * np.add.outer(importance, importance)
    score[matrix | np.eye(count, dtype=np.bool_)] = -1
    u, v = np.unravel_index(score.argmax(), score.shape)
    return (int(u), int(v)) if score[u, v] >= 0 else None
