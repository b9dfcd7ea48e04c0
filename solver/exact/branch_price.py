"""Branch-and-price: two vertices that are not adjacent either share a color or do not.

This is Zykov's recurrence (1949), which on the LP is the branching of Ryan and Foster (1981); see
Mehrotra and Trick (1996, 2007). Either child is a `Problem` again, so its pricing is that of the
root. A node is closed only by integer weights that prove more than k colors.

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
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.node import inherited, solve_node
from cgcolor.solver.model.colorings import from_classes
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import IN_USE, WHOLE, MasterSolution
from cgcolor.solver.model.memory import DAMAGE, Memory, whole_numbers
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import NotRecorded
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS

MAX_OPEN_BYTES = 1_000_000_000
BYTES_A_PAIR = 6  # of vertices, in an open node: its matrices and its lists of neighbors
LEAF, BRANCH = range(2)  # steps in a proof

Path = tuple[tuple[int, int, bool], ...]  # each pair on the way to a node, and if it is together


@dataclass(frozen=True)
class BranchingTuning:
    """Which pair to branch on, and which columns the children get."""

    inherited: float = 0.9  # a column at least this heavy goes on to the children
    branching_amount: float = DEFAULTS["branching_amount"]
    least_importance: float = 0.01  # added to each dual, so that weightless vertices still rank


class BranchAndPrice(DecisionMethod):
    """The tree as an exact method. It needs the root's LP, and takes any problem without lists."""

    name = "branch-and-price"

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_node(closed: float) -> None:
            self.reporter.nodes += 1
            self.reporter.search(self.name, colors, self.reporter.nodes, closed)

        assert self.state.relaxation
        problem, columns = self.bounds.problem, self.state.relaxation.columns(context)
        # Under a capacity, released versions gave a certificate of the tree without being asked.
        record = self.state.params.record_proof or problem.has_capacity
        try:
            return decide_by_branching(
                problem, columns, colors, context, on_node, record, self.bounds.memory
            )
        except MasterFailed as failure:
            raise OutOfRoom from failure


@dataclass(frozen=True)
class _Node:
    problem: Problem
    sets: FlagRows  # color classes for its first master
    stands_for: list[tuple[int, ...]]  # for each vertex, those of the root that it gives a color
    path: Path = ()

    def apart(self, u: int, v: int) -> _Node:
        both = self.sets[:, u] & self.sets[:, v]
        without_u, without_v = self.sets.copy(), self.sets[both]
        without_u[both, u] = without_v[:, v] = False
        sets, path = np.concatenate([without_u, without_v]), (*self.path, (u, v, False))
        return _Node(self.problem.apart(u, v), sets, self.stands_for, path)

    def together(self, u: int, v: int) -> _Node:
        (problem, order), both = self.problem.together(u, v), self.sets[:, u] & self.sets[:, v]
        sets = np.column_stack([self.sets, both])
        sets[both, u] = sets[both, v] = False
        stands_for = [*self.stands_for, self.stands_for[u] + self.stands_for[v]]
        path = (*self.path, (u, v, True))
        return _Node(problem, sets[:, order], [stands_for[each] for each in order], path)

    def root_coloring(self, colors: Ints) -> Ints:
        owners = self.problem.owners.tolist()
        pairs = [
            (v, c) for u, c in zip(owners, colors.tolist(), strict=True) for v in self.stands_for[u]
        ]
        return np.array([color for _, color in sorted(pairs)], np.int32)


def decide_by_branching(
    problem: Problem,
    columns: Columns,
    colors: int,
    context: TaskContext,
    on_node: Callable[[float], None],
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """A coloring with so many colors, or a proof that there is none. Raises OutOfRoom.

    `columns` are classes to begin with. `on_node` gets the share of the tree that is closed.
    """
    count, memory = problem.graph.vertices, memory or Memory()
    tree = _Tree(_Node(problem, columns.rows(count), [(v,) for v in range(count)]), colors, record)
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
        self._fitting = root.problem.has_capacity

    def search(self, context: TaskContext, on_node: Callable[[float], None]) -> Answer:
        recording, steps, tuning = self._recording, self._steps, context.tuning[BranchingTuning]
        while self._open:
            node = self._open.pop()
            problem, self._reached = node.problem, (node.path, len(steps))
            on_node(sum(0.5**depth for depth, step in enumerate(node.path, 1) if not step[2]))
            columns = inherited(problem, node.sets, context, BranchAndPrice.name)
            solution, closed = solve_node(problem, columns, self._colors, context, proving=True)
            if closed:
                recording.keep(np.append(LEAF, solution.weights), steps)
                continue
            if (rounded := _rounded(problem, solution)).max() < self._colors:
                return node.root_coloring(rounded)
            if (pair := _pair(problem, solution, tuning)) is None:
                # No two vertices can share a color, and together they need too many.
                recording.keep(np.append(LEAF, np.ones(len(solution.duals), np.int64)), steps)
                continue
            recording.keep(np.array([BRANCH, *pair]), steps)
            node = replace(node, sets=_worth_keeping(solution, tuning))
            self._open += [node.apart(*pair), node.together(*pair)]
            if sum(map(_bytes_of, self._open)) > MAX_OPEN_BYTES:
                raise OutOfRoom
        return BranchingTree(Packed.of(steps), self._fitting) if recording.on else NotRecorded()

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
        for *pair, together in state["path"]:
            node = nodes.pop()
            u, v = whole_numbers(pair, np.int64, node.problem.graph.vertices).tolist()
            if u == v or node.problem.conflicts.matrix[u, v]:
                raise ValueError("the tree branches on no open pair")
            nodes += [node.apart(u, v), node.together(u, v)] if together else [node.apart(u, v)]
        self._open, self._recording = nodes, Recording(self._record and state["recorded"])
        self._recording.keep(steps, self._steps)
        self._reached = nodes[-1].path, len(self._steps)


def _bytes_of(node: _Node) -> int:
    return BYTES_A_PAIR * node.problem.graph.vertices**2 + node.sets.size


def _rounded(problem: Problem, solution: MasterSolution) -> Ints:
    """A coloring from the whole parts of the amounts, and then from the largest fractions."""
    whole = (solution.amounts + 1 - WHOLE).astype(np.int64)
    order = np.argsort(whole - solution.amounts, kind="stable")
    times = np.append(whole, np.ones_like(order))
    colors = from_classes(
        problem.offsets, solution.columns, np.append(np.arange(len(whole)), order), times
    )
    everyone = np.arange(problem.graph.vertices, dtype=np.int32)
    return colors if colors.min() >= 0 else problem.completed([(everyone, colors)])


def _worth_keeping(solution: MasterSolution, tuning: BranchingTuning) -> FlagRows:
    close = solution.columns.weigh(solution.weights) > tuning.inherited * SCALE
    return solution.columns.where(close | (solution.amounts > 0)).rows(len(solution.duals))


def _pair(
    problem: Problem, solution: MasterSolution, tuning: BranchingTuning
) -> tuple[int, int] | None:
    """A pair that the LP is undecided about, of vertices that matter to it."""
    count, in_use, best = len(solution.duals), solution.amounts > IN_USE, tuning.branching_amount
    rows = solution.columns.where(in_use).rows(count).astype(np.float32)
    shared = (rows.T * solution.amounts[in_use].astype(np.float32)) @ rows
    shared = shared % 1 if problem.has_demands else shared.clip(0, 1)
    importance = solution.duals.clip(0) + tuning.least_importance
    score = np.minimum(shared / best, (1 - shared) / (1 - best)) * np.add.outer(
        importance, importance
    )
    score[problem.conflicts.matrix | np.eye(count, dtype=np.bool_)] = -1
    u, v = np.unravel_index(score.argmax(), score.shape)
    return (int(u), int(v)) if score[u, v] >= 0 else None
