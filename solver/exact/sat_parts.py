"""SAT by cube and conquer. A cube says of some pairs of vertices whether they share a color.

The pairs join a vertex to a member of a clique, or keep it apart, so a cube fixes colors without
naming them, and no two cubes differ only by a renaming. Each is a graph again, for CaDiCaL.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.exact.conquer import Conquest, OnProgress
from cgcolor.solver.exact.evidence import Cases
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.exact.parts import Count, Outcome, Part, Piece, SplittableSearch
from cgcolor.solver.exact.sat import MAX_CLAUSES, SatTuning, decide_by_sat
from cgcolor.solver.heuristics.cliques import greedy_clique
from cgcolor.solver.jit.primitives import FlagRows, Ints
from cgcolor.solver.model.memory import Memory, whole_numbers
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import decode, encode
from cgcolor.solver.model.proofs import Clique, Proof
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_VERTICES = 2000  # each cube on the way to a split has a matrix of its own
BYTES_A_CLAUSE = 500  # in CaDiCaL's process, with what it learns


@dataclass(frozen=True)
class CubeTuning:
    """How a formula is split. CaDiCaL's work on a cube is lost when the cube is split again."""

    ways: int = 12  # no new cube has more than this share of the colorings that were left
    patience: float = 2.0  # nominal seconds for a cube,
    loads: int = 10  # and this many times what it costs to load


class SatInParts(DecisionMethod):
    """It runs beside plain SAT, which is better where what it learns holds in every cube."""

    name = "SAT in parts"

    def decide(self, colors: int, context: TaskContext) -> Answer:
        conflicts = 0

        def on_progress(more: int, outlook: Outlook | None) -> None:
            nonlocal conflicts
            conflicts += more
            self.report(colors, conflicts, outlook, context)
            context.review_share()

        context.review_share()
        bounds, record = self.bounds, self.state.params.record_proof
        return decide_by_cubes(bounds.problem, colors, context, on_progress, record, bounds.memory)


def decide_by_cubes(
    problem: Problem,
    colors: int,
    context: TaskContext,
    on_progress: OnProgress,
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """A coloring with `colors` colors, or a proof that there is none. Raises OutOfRoom."""
    reduced = shrink(problem, colors)
    core = reduced.problem.graph
    if core.vertices > MAX_VERTICES or core.edges * colors > MAX_CLAUSES:
        raise OutOfRoom
    if not core.edges:
        return reduced.lift_coloring(np.zeros(core.vertices, np.int32))
    search = CubeSearch(reduced.problem, colors, record, context)
    answer = Conquest(search, context, on_progress).run(memory)
    return (
        answer.lifted(reduced.kept) if isinstance(answer, Proof) else reduced.lift_coloring(answer)
    )


class _Cube(NamedTuple):
    path: tuple[int, ...]  # u, v, and whether they share a color, for each pair
    matrix: FlagRows  # a vertex that took another's color has lost its edges to that one
    color_of: Ints  # by vertex: the vertex whose color it has
    clique: tuple[int, ...]

    def child(self, u: int, v: int, together: int) -> _Cube:
        matrix, color_of = self.matrix.copy(), self.color_of
        if together:
            matrix[u] = matrix[:, u] = matrix[u] | matrix[v]
            matrix[v] = matrix[:, v] = False
            color_of = np.where(color_of == v, u, color_of).astype(np.int32)
        else:
            matrix[u, v] = matrix[v, u] = True
        return _Cube((*self.path, u, v, together), matrix, color_of, _maximal(self.clique, matrix))


def _maximal(clique: tuple[int, ...], matrix: FlagRows) -> tuple[int, ...]:
    while len(joining := np.flatnonzero(matrix[list(clique)].all(0))):
        clique += (int(joining[matrix[joining].sum(1).argmax()]),)
    return clique


class CubeSearch(SplittableSearch):
    """A part's numbers are the path of its cube."""

    name = SatInParts.name

    def __init__(self, problem: Problem, colors: int, record: bool, context: TaskContext) -> None:
        super().__init__(problem, colors, record)
        graph, self._tuning = problem.graph, context.tuning[CubeTuning]
        clique = greedy_clique(graph, context.tuning[SatTuning].clique_work)
        self._clique = _maximal(tuple(clique.tolist()), problem.adjacency.matrix)
        load = work_costs.SAT_PROCESS + graph.edges * colors * work_costs.SAT_CLAUSE
        self.least_budget = self._tuning.patience + self._tuning.loads * load
        self.bytes_a_thread = BYTES_A_CLAUSE * graph.edges * colors

    def root(self) -> Part:
        return Part.of([])

    def unpacked(self, part: Part) -> _Cube:
        count = self.problem.graph.vertices
        vertices = np.arange(count, dtype=np.int32)
        cube = _Cube((), self.problem.adjacency.matrix, vertices, self._clique)
        for u, v, together in whole_numbers(part.numbers(), int, count).reshape(-1, 3).tolist():
            if u not in cube.clique or v in cube.clique or cube.matrix[u, v]:
                raise ValueError("a cube branches on no open pair")
            cube = cube.child(u, v, together)
        return cube

    def work(self, part: Part, budget: float, context: TaskContext, count: Count) -> Outcome:
        cube, counted = self.unpacked(part), 0

        def on_progress(conflicts: int) -> None:
            nonlocal counted
            count(conflicts - counted)
            counted = conflicts

        if not cube.path and self._branch(cube):  # plain SAT has the whole formula
            return Outcome(self._split(cube, context))
        tails, heads = np.nonzero(np.triu(cube.matrix))
        graph = Graph.from_edges(range(len(cube.matrix)), tails, heads)
        clique = np.array(cube.clique, np.int32)
        with context.for_work(budget):
            answer = decide_by_sat(
                Problem(graph), self.colors, clique, context, on_progress, self.record, self.name
            )
            if isinstance(answer, Proof):
                return Outcome([self._step(answer)])
            return Outcome(coloring=answer[cube.color_of])
        return Outcome(self._split(cube, context))

    def stitched(self, steps: list[bytes]) -> Proof:
        return Cases.of(
            [decode(each, Proof if "kind" in each else int) for each in map(json.loads, steps)]
        )

    def _branch(self, cube: _Cube) -> tuple[int, int, int] | None:
        """The vertex with fewest colors left for its degree, one of them, and their number."""
        degrees, free = cube.matrix.sum(1), ~cube.matrix[list(cube.clique)]
        degrees[list(cube.clique)] = 0
        if not degrees.any() or len(cube.clique) > self.colors:
            return None
        choices = free.sum(0) + self.colors - len(cube.clique)
        v = int((degrees / np.maximum(choices, 1)).argmax())
        ways = int(free[:, v].sum()) + (len(cube.clique) < self.colors)  # new colors are all alike
        return cube.clique[free[:, v].argmax()], v, ways

    def _split(self, whole: _Cube, context: TaskContext) -> list[Piece]:
        pieces, stack = list[Piece](), [(whole, 1.0)]
        while stack:
            cube, share = stack.pop()
            context.spend(
                work_costs.HANDOVER + cube.matrix.size * work_costs.SAT_CUBE_ENTRY, self.name
            )
            if len(cube.clique) > self.colors:
                pieces.append(self._step(Clique(np.array(cube.clique, np.int32))))
            elif share * self._tuning.ways > 1 and (branch := self._branch(cube)):
                u, v, ways = branch
                pieces.append(self._step([u, v]))
                stack.append((cube.child(u, v, 0), share - share / ways))
                stack.append((cube.child(u, v, 1), share / ways))
            else:
                pieces.append(Part.of(cube.path, weight=share))
        return pieces

    def _step(self, step: Proof | list[int]) -> bytes:
        return json.dumps(encode(step)).encode() if self.record else b""
