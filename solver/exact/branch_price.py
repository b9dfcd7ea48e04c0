"""Branch-and-price: two vertices that are not adjacent either share a color or do not.

This is Zykov's recurrence (1949), which on the LP is the branching of Ryan and Foster (1981); see
Mehrotra and Trick (1996, 2007). Either child is a `Problem` again, so its pricing is that of the
root. A node is closed only by integer weights that prove more than k colors.

The proof is the tree in preorder.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cgcolor.solver.continuation import State
from cgcolor.solver.exact.conquer import Conquest, OnProgress
from cgcolor.solver.exact.evidence import BranchingTree, Packed
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.exact.parts import Count, Outcome, Part, Piece, SplittableSearch
from cgcolor.solver.jit.primitives import FlagRows, Ints
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.node import inherited, solve_node
from cgcolor.solver.model.colorings import from_classes
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import IN_USE, WHOLE, MasterSolution
from cgcolor.solver.model.memory import Memory, stable_sets, whole_numbers
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Proof
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime.scheduler import Cancelled, TaskContext
from cgcolor.solver.tuning import DEFAULTS

USUAL_DEPTH = 50  # a part whose open nodes take more room than so many roots is split
BYTES_A_PAIR = 6  # of vertices, in an open node: its matrices and its lists of neighbors
LEAF, BRANCH = range(2)  # steps in a proof

Path = tuple[tuple[int, int, bool], ...]  # each pair on the way to a node, and if it is together


@dataclass(frozen=True)
class BranchingTuning:
    """Which pair to branch on, and which columns the children get."""

    inherited: float = 0.9  # a column at least this heavy goes on to the children
    branching_amount: float = DEFAULTS["branching_amount"]
    least_importance: float = 0.01  # added to each dual, so that weightless vertices still rank
    work_together: float = 0.45  # of a node's work, the share that lies under its first child


class BranchAndPrice(DecisionMethod):
    """The tree as an exact method. It needs the root's LP, and takes any problem without lists."""

    name = "branch-and-price"

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_progress(nodes: int, outlook: Outlook | None) -> None:
            self.reporter.nodes += nodes
            self.report(colors, self.reporter.nodes, outlook, context)

        assert self.state.relaxation
        problem, columns = self.bounds.problem, self.state.relaxation.columns(context)
        # Under a capacity, released versions gave a certificate of the tree without being asked.
        record = self.state.params.record_proof or problem.has_capacity
        return decide_by_branching(
            problem, columns, colors, context, on_progress, record, self.bounds.memory
        )


@dataclass(frozen=True)
class _Node:
    problem: Problem
    sets: FlagRows  # color classes for its first master
    stands_for: list[tuple[int, ...]]  # for each vertex, those of the root that it gives a color
    path: Path = ()

    def child(self, u: int, v: int, together: int) -> _Node:
        """For a step that was stored or sent. Raises one of `DAMAGE`."""
        if u == v or min(u, v) < 0 or self.problem.conflicts.matrix[u, v]:
            raise ValueError("the tree branches on no open pair")
        return self.together(u, v) if together else self.apart(u, v)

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
    on_progress: OnProgress,
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """A coloring with so many colors, or a proof that there is none. Raises OutOfRoom.

    `columns` are classes to begin with.
    """
    search = BranchingSearch(problem, colors, record, columns, context.tuning[BranchingTuning])
    return Conquest(search, context, on_progress).run(memory)


class BranchingSearch(SplittableSearch):
    """A part is a node: its path, and its first columns. Within a part the tree is depth first."""

    name, holds_gil = BranchAndPrice.name, True

    def __init__(
        self, problem: Problem, colors: int, record: bool, columns: Columns, tuning: BranchingTuning
    ) -> None:
        super().__init__(problem, colors, record)
        self._sets, self._tuning = columns.rows(problem.graph.vertices), tuning
        self.bytes_a_thread = USUAL_DEPTH * _bytes_of(self._root(self._sets))

    def root(self) -> Part:
        return self._part(self._root(self._sets))

    def unpacked(self, part: Part) -> _Node:
        numbers = part.numbers()
        path, sizes, members = np.split(numbers[2:], np.cumsum(numbers[:2]))
        node = self._root(self._sets[:0])
        for u, v, together in path.reshape(-1, 3).tolist():
            node = node.child(u, v, together)
        columns = stable_sets(node.problem.conflicts, np.append(0, np.cumsum(sizes)), members)
        sets, (loads, capacity) = columns.rows(node.problem.graph.vertices), node.problem.knapsack
        if (sets @ loads > capacity).any():
            raise ValueError("a column is over the capacity")
        return replace(node, sets=sets)

    def work(self, part: Part, budget: float, context: TaskContext, count: Count) -> Outcome:
        stack, steps, stop_at = [self.unpacked(part)], list[ArrayLike](), context.spent + budget
        with suppress(Cancelled):  # what is left is handed back all the same
            while stack and not (steps and context.spent > stop_at):
                problem = (node := stack[-1]).problem
                count(1)
                solution, closed = self._relax(node, context)
                stack.pop()
                if closed:
                    steps += [LEAF, solution.weights]
                elif (rounded := _rounded(problem, solution)).max() < self.colors:
                    return Outcome(coloring=node.root_coloring(rounded))
                elif pair := _pair(problem, solution, self._tuning):
                    steps += [BRANCH, pair]
                    node = replace(node, sets=_worth_keeping(solution, self._tuning))
                    stack += [node.apart(*pair), node.together(*pair)]
                else:  # no two vertices can share a color, and together they need too many
                    steps += [LEAF, np.ones(len(solution.duals), np.int64)]
                if sum(map(_bytes_of, stack)) > self.bytes_a_thread:
                    break
        recorded = np.hstack(steps).astype("<i8").tobytes() if steps and self.record else b""
        return Outcome([recorded, *map(self._part, reversed(stack))])

    def stitched(self, steps: list[bytes]) -> Proof:
        numbers = [np.frombuffer(each, "<i8") for each in steps]
        return BranchingTree(Packed.of(numbers), self.problem.has_capacity)

    def upgraded(self, state: State) -> list[Piece]:
        """The path to the node in hand tells all that was open: the pairs kept apart."""
        if state["colors"] != self.colors:
            raise ValueError("it is another tree")
        steps, stack = whole_numbers(state["steps"], "<i8", SCALE + 1), [self._root(self._sets)]
        for u, v, together in state["path"]:
            node = stack.pop()
            stack += [node.child(u, v, each) for each in range(1 + bool(together))]
        return [steps.tobytes(), *map(self._part, reversed(stack))]

    def _root(self, sets: FlagRows) -> _Node:
        return _Node(self.problem, sets, [(v,) for v in range(self.problem.graph.vertices)])

    def _part(self, node: _Node) -> Part:
        columns, share = Columns.of_rows(node.sets[node.sets.any(1)]), self._tuning.work_together
        weight = math.prod(share if together else 1 - share for *_, together in node.path)
        path, sizes = np.ravel(node.path), np.diff(columns.starts)
        return Part.of(
            len(path), len(sizes), path, sizes, columns.members, weight=max(weight, 1e-300)
        )

    def _relax(self, node: _Node, context: TaskContext) -> tuple[MasterSolution, bool]:
        columns = inherited(node.problem, node.sets, context, self.name)
        try:
            return solve_node(node.problem, columns, self.colors, context, proving=True)
        except MasterFailed as failure:
            raise OutOfRoom from failure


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
