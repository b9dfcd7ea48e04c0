"""Branch-and-price: two vertices that are not adjacent either share a color or do not.

The first merges them, and the second joins them by an edge. Either way the node is a graph again,
and it is closed only by integer weights that prove more than k colors.

The proof is the tree in preorder. The steps so far also fix which nodes are still open.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.exact.evidence import BranchingTree, Packed, Recording
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs, new_rng
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.loop import generate_columns
from cgcolor.solver.lp.master import HighsMaster
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns, made_maximal
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.model.memory import DAMAGE, Memory, whole_numbers
from cgcolor.solver.model.proofs import NotRecorded
from cgcolor.solver.pricing.exact_search import ExactSearch, PricingResult
from cgcolor.solver.pricing.pricers import HeuristicPricer, PricingSettings, StagedPricer
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_OPEN_BYTES = 300_000_000
LEAF, BRANCH = range(2)  # steps in a proof


@dataclass(frozen=True)
class BranchingTuning:
    columns: int = 30  # an iteration
    tolerance: float = 1e-6
    inherited: float = 0.9  # a column at least this heavy goes on to the children
    undecided: float = 0.55  # the best pair shares this much, since merging is tried first
    least_importance: float = 0.01  # added to each dual, so that weightless vertices still rank


TUNING = BranchingTuning()


class BranchAndPrice(DecisionMethod):
    name = "branch-and-price"

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_node() -> None:
            self.reporter.nodes += 1
            self.reporter.search(self.name, colors, self.reporter.nodes)

        assert self.state.relaxation
        columns = self.state.relaxation.columns(context)
        adjacency, record = self.bounds.adjacency, self.state.params.record_proof
        try:
            return decide_by_branching(
                adjacency, columns, colors, context, on_node, record, self.bounds.memory
            )
        except MasterFailed as failure:
            raise OutOfRoom from failure


@dataclass(frozen=True)
class _Node:
    matrix: FlagRows
    sets: FlagRows  # stable sets that cover the vertices
    merged_into: Ints  # by vertex of the first graph
    path: tuple[tuple[int, int, bool], ...] = ()  # each pair on the way here, and if it was merged

    def apart(self, u: int, v: int) -> _Node:
        matrix, both = self.matrix.copy(), self.sets[:, u] & self.sets[:, v]
        matrix[u, v] = matrix[v, u] = True
        without_u, without_v = self.sets.copy(), self.sets[both]
        without_u[both, u] = without_v[:, v] = False
        sets = np.concatenate([without_u, without_v])
        return _Node(matrix, sets, self.merged_into, (*self.path, (u, v, False)))

    def merged(self, u: int, v: int) -> _Node:
        matrix, sets = self.matrix.copy(), self.sets.copy()
        matrix[u] = matrix[:, u] = matrix[u] | matrix[v]
        sets[:, u] &= sets[:, v]
        sets = np.concatenate([sets, [np.arange(len(matrix)) == u]])
        others = np.arange(len(matrix)) != v
        into = np.where(self.merged_into == v, u, self.merged_into)
        return _Node(
            matrix[others][:, others],
            sets[:, others].copy(),
            into - (into > v),
            (*self.path, (u, v, True)),
        )


def decide_by_branching(
    adjacency: Adjacency,
    columns: Columns,
    colors: int,
    context: TaskContext,
    on_node: Callable[[], None],
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """`columns` must cover the vertices."""
    count, memory = adjacency.vertices, memory or Memory()
    root = _Node(adjacency.matrix, columns.rows(count), np.arange(count, dtype=np.int32))
    tree = _Tree(root, colors, record)
    with suppress(*DAMAGE):
        tree.restore(memory.recall(BranchAndPrice.name))
    with memory.keeping(BranchAndPrice.name, tree.state):
        answer = tree.search(context, on_node)
    memory.keep(BranchAndPrice.name, None)
    return answer


class _Tree:
    """Depth first, so the path to the node in hand tells all that is open: the pairs kept apart."""

    def __init__(self, root: _Node, colors: int, record: bool) -> None:
        self._open, self._colors, self._record = [root], colors, record
        self._recording, self._steps = Recording(record), list[Longs]()
        self._reached = root.path, 0  # the node in hand, and the steps before it

    def search(self, context: TaskContext, on_node: Callable[[], None]) -> Answer:
        recording, steps = self._recording, self._steps
        while self._open:
            node = self._open.pop()
            self._reached = node.path, len(steps)
            on_node()
            solution, closed = _relax(node, self._colors, context)
            if closed:
                recording.keep(np.append(LEAF, solution.weights), steps)
                continue
            rounded = round_greedily(solution)
            if rounded.max() < self._colors:
                return rounded[node.merged_into]
            if (pair := _pair(node.matrix, solution)) is None:
                # A complete graph, with more vertices than colors.
                recording.keep(np.append(LEAF, np.ones(len(node.matrix), np.int64)), steps)
                continue
            recording.keep(np.array([BRANCH, *pair]), steps)
            node = replace(node, sets=_worth_keeping(solution))
            self._open += [node.apart(*pair), node.merged(*pair)]
            if sum(each.matrix.size + each.sets.size for each in self._open) > MAX_OPEN_BYTES:
                raise OutOfRoom
        return BranchingTree(Packed.of(steps)) if recording.on else NotRecorded()

    def state(self) -> State:
        path, count = self._reached
        steps = np.concatenate([np.zeros(0, np.int64), *self._steps[:count]])
        kept = {"asked to record": self._record, "recorded": self._recording.on, "steps": steps}
        return {"colors": self._colors, "path": path, **kept}

    def restore(self, state: State) -> None:
        """Go on from a `state` of the same tree. Raises one of `DAMAGE`, and is then as before."""
        if state["colors"] != self._colors or (self._record and not state["asked to record"]):
            return
        steps, nodes = whole_numbers(state["steps"], np.int64, SCALE + 1), self._open[:]
        for *pair, merged in state["path"]:
            node = nodes.pop()
            u, v = whole_numbers(pair, np.int64, len(node.matrix)).tolist()
            if u == v or node.matrix[u, v]:
                raise ValueError("the tree branches on no open pair")
            nodes += [node.apart(u, v), node.merged(u, v)] if merged else [node.apart(u, v)]
        self._open, self._recording = nodes, Recording(self._record and state["recorded"])
        self._recording.keep(steps, self._steps)
        self._reached = nodes[-1].path, len(self._steps)


def round_greedily(solution: MasterSolution) -> Ints:
    """A coloring from the columns, those with the largest amounts first."""
    colors, used = np.full(len(solution.duals), -1, np.int32), 0
    for column in np.argsort(-solution.amounts, kind="stable").tolist():
        members = solution.columns[column]
        if len(members := members[colors[members] < 0]):
            colors[members] = used
            used += 1
            if colors.min() >= 0:
                break
    return colors


def _relax(node: _Node, colors: int, context: TaskContext) -> tuple[MasterSolution, bool]:
    """The node's LP, as far as it takes to see whether its weights close the node."""
    adjacency = Adjacency.of_matrix(node.matrix)
    columns = made_maximal(adjacency, np.ascontiguousarray(node.sets), new_rng(context.random))
    context.spend(
        work_costs.NODE_SETUP + node.sets.size * work_costs.NODE_ENTRY, "branch-and-price"
    )

    def exact(solution: MasterSolution, threshold: int, context: TaskContext) -> PricingResult:
        # The largest capacity that still proves more than `colors` is the easiest to confirm.
        capacity = max(threshold, (int(solution.weights.sum()) - 1) // colors)
        return ExactSearch(adjacency, solution.weights, capacity, TUNING.columns).run(
            context, np.inf
        )

    pricer = StagedPricer(
        HeuristicPricer(PricingSettings(adjacency, TUNING.columns, TUNING.tolerance), context),
        exact,
    )
    master = HighsMaster(adjacency.vertices, columns)
    *_, last = generate_columns(
        master, pricer, context, lambda value: value <= colors + TUNING.tolerance
    )
    capacity = last.priced.heaviest_at_most if last.priced else None
    return last.solution, bool(capacity and int(last.solution.weights.sum()) > colors * capacity)


def _worth_keeping(solution: MasterSolution) -> FlagRows:
    close = solution.columns.weigh(solution.weights) > TUNING.inherited * SCALE
    return solution.columns.where(close | (solution.amounts > 0)).rows(len(solution.duals))


def _pair(matrix: FlagRows, solution: MasterSolution) -> tuple[int, int] | None:
    """A pair that the LP is undecided about, of vertices that matter to it."""
    count, in_use = len(matrix), solution.amounts > IN_USE
    rows = solution.columns.where(in_use).rows(count).astype(np.float32)
    shared = (rows.T * solution.amounts[in_use].astype(np.float32)) @ rows
    shared = shared.clip(0, 1)
    importance = solution.duals.clip(0) + TUNING.least_importance
    doubt = np.minimum(shared / TUNING.undecided, (1 - shared) / (1 - TUNING.undecided))
    score = doubt * np.add.outer(importance, importance)
    score[matrix | np.eye(count, dtype=np.bool_)] = -1
    u, v = np.unravel_index(score.argmax(), score.shape)
    return (int(u), int(v)) if score[u, v] >= 0 else None
