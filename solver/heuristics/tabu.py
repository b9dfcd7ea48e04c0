"""Tabu search for a coloring with a given number of colors.

TabuCol (Hertz and de Werra, 1987) gives every vertex a color, and recolors those that clash.
PartialCol (Blöchliger and Zufferey, 2008) allows no clash, and colors the vertices that are left
out, at the cost of their neighbors. The moves are made in `byte_tabu.py`. Where a graph is too
large for that, or a count outgrows its byte, `sparse_tabu.py` takes over, always as TabuCol.
"""

from collections.abc import Generator
from types import ModuleType

import numpy as np

from cgcolor.solver.heuristics import byte_tabu, sparse_tabu
from cgcolor.solver.heuristics.tabu_state import (
    COUNTS,
    FAULTS,
    FEWEST,
    MOVES,
    OVERFLOWED,
    Tenure,
    Walk,
)
from cgcolor.solver.jit.primitives import Ints, new_rng
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

# Yields where to start a walk and for how many moves, and is sent its best state and its faults.
Plan = Generator[tuple[Ints, int], tuple[Ints, int], None]


class TabuSearch:
    """Makes the walks that `plan` asks for. A start may have -1 for a vertex without a color."""

    name = "tabu search"

    def __init__(
        self,
        problem: Problem,
        colors: int,
        plan: Plan,
        partial: bool,
        tenure: Tenure,
        context: TaskContext,
    ) -> None:
        self._graph, self._colors, self._plan, self._context = problem.graph, colors, plan, context
        self._earlier_moves, self.fewest_faults = 0, problem.graph.edges + problem.graph.vertices
        now, best = np.empty((2, problem.graph.vertices), np.int32)
        self._walk = Walk(now, best, np.zeros(COUNTS, np.int64), tenure, new_rng(context.random))
        self._table: byte_tabu.Table | sparse_tabu.Table
        if problem.fits_matrix:
            self._kernels: ModuleType = byte_tabu
            self._step, self._partial = work_costs.COLORING_BYTE_STEP, partial
            self._table = byte_tabu.Table.of(problem.adjacency.bits, colors, partial)
        else:
            self._fall_back()
        self._begin(*next(plan))

    @property
    def moves(self) -> int:
        return self._earlier_moves + int(self._walk.counts[MOVES])

    @property
    def best(self) -> Ints:
        """The state with the fewest faults of the walk in hand."""
        return self._walk.best

    def run(self, work: float) -> Ints | None:
        """Go on for `work` nominal seconds. Returns a coloring, if one was found."""
        walk, context = self._walk, self._context
        end = context.spent + work
        while walk.counts[FEWEST] and context.spent < end:
            budget = int(min(end - context.spent, SLICE) / self._step) + 1
            spent = self._kernels.search(self._table, walk, self._length, budget) * self._step
            moves, _, fewest, _, overflowed = walk.counts.tolist()
            self.fewest_faults = min(self.fewest_faults, fewest)
            context.spend(spent + work_costs.COLORING_TABU_CALL, "coloring")
            if fewest and overflowed:
                self._fall_back()
                self._begin(walk.colors, self._length)
            elif fewest and moves >= self._length:
                self._begin(*self._plan.send((self._filled(walk.best), fewest)))
        return None if walk.counts[FEWEST] else walk.best

    def _fall_back(self) -> None:
        self._kernels, self._table = sparse_tabu, sparse_tabu.Table.of(self._graph, self._colors)
        self._step, self._partial = work_costs.COLORING_TABU_STEP, False

    def _filled(self, colors: Ints) -> Ints:
        """A copy with random colors in the gaps."""
        filled, gaps = colors.copy(), np.flatnonzero(colors < 0)
        filled[gaps] = self._context.random.integers(0, self._colors, len(gaps))
        return filled

    def _begin(self, start: Ints, moves: int) -> None:
        walk, graph = self._walk, self._graph
        self._earlier_moves, self._length = self.moves, moves
        walk.colors[:], walk.counts[:] = start if self._partial else self._filled(start), 0
        self._kernels.begin(self._table, walk)
        if walk.counts[OVERFLOWED]:
            self._fall_back()
            return self._begin(start, moves)
        walk.best[:], walk.counts[FEWEST] = walk.colors, walk.counts[FAULTS]
        steps = graph.vertices * self._colors + (0 if self._kernels is byte_tabu else graph.edges)
        self._context.spend(steps * self._step + work_costs.COLORING_TABU_START, "coloring")


def ever_longer_walks(start: Ints, moves: int) -> Plan:
    """One walk from `start`, and then walks from nothing, each twice as long as the last."""
    while True:
        yield start, moves
        start, moves = np.full_like(start, -1), 2 * moves
