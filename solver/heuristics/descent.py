"""Takes colors away from a subproblem's coloring, one at a time, by local searches in turn."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.heuristics.evolution import evolve
from cgcolor.solver.heuristics.tabu import MAX_CELLS, Tabu
from cgcolor.solver.heuristics.weighting import PATIENT, WeightedSearch
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class DescentTuning:
    """Turns begin short, since most colors go at once, and double. Times are nominal seconds."""

    first_turn_a_vertex: float = 1e-6  # for `overhead` more vertices than there are
    overhead: int = 10
    max_turn: float = 0.02
    favorite_turns: int = 3  # for the search that has come closest
    first_life: float = 0.2  # of the brisk search, before it starts again from nothing,
    life_an_edge: float = 3e-6  # and at least this
    life_growth: float = 1.05  # slow, since the patient search makes the long runs


TUNING = DescentTuning()


class _Search(Protocol):
    name: str

    def run(self, work: float) -> Ints | None: ...

    def progress(self) -> tuple[int, int]:
        """The fewest vertices or edges that were at fault at one time, and the moves made."""


def descend(
    bounds: Bounds,
    context: TaskContext,
    on_turn: Callable[[int, int], None] = lambda colors, moves: None,
) -> None:
    """Runs until the subproblem is settled. `on_turn(colors, moves)` is called now and then."""
    while not bounds.settled():
        _remove_a_color(bounds, context, on_turn)


def _remove_a_color(
    bounds: Bounds, context: TaskContext, on_turn: Callable[[int, int], None]
) -> None:
    with bounds.lock:
        start, colors = bounds.colors, bounds.upper - 1
    reduced = shrink(bounds.problem, colors, dominated=False)
    core = reduced.problem.graph
    partial = _without_smallest_class(start[reduced.kept], colors + 1)
    arcs = len(bounds.graph.indices)
    context.spend(arcs * work_costs.COLORING_CORE_ARC + work_costs.HANDOVER, "coloring")

    kinds: list[Callable[..., _Search]] = [_Brisk, _Memetic, _Patient]
    if core.vertices * colors > MAX_CELLS:
        kinds.remove(_Memetic)
    searches = [kind(core, partial, colors, context) for kind in kinds]
    turn = TUNING.first_turn_a_vertex * (core.vertices + TUNING.overhead)
    with context.until(lambda: bounds.upper <= colors or bounds.settled()):
        while True:
            # On a tie the later one wins, since it is the one that gains most from a long run.
            favorite = min(reversed(searches), key=lambda search: search.progress()[0])
            for search in searches:
                found = search.run(turn * (TUNING.favorite_turns if search is favorite else 1))
                if found is not None:
                    bounds.offer_coloring(reduced.lift_coloring(found), search.name)
                    context.paid_off()
                    return
            turn = max(turn, min(2 * turn, TUNING.max_turn))
            on_turn(colors, sum(search.progress()[1] for search in searches))
            context.review_share()


def _without_smallest_class(start: Ints, colors: int) -> Ints:
    smallest = np.bincount(start, minlength=colors).argmin()
    return np.where(start == smallest, -1, start - (start > smallest)).astype(np.int32)


class _Patient(WeightedSearch):
    name = "weighted search"

    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        super().__init__(graph, partial, colors, context, PATIENT)

    def progress(self) -> tuple[int, int]:
        return self.fewest_left_out, self.moves


class _Brisk:
    """The weighted search with restarts, since a coloring to start from can be a trap."""

    name = "weighted search"

    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        self._afresh = lambda: WeightedSearch(graph, np.full_like(partial, -1), colors, context)
        self._search = WeightedSearch(graph, partial, colors, context)
        self._life = self._left = max(TUNING.first_life, graph.edges * TUNING.life_an_edge)
        self._earlier_moves = 0

    def run(self, work: float) -> Ints | None:
        if self._left <= 0:
            self._earlier_moves += self._search.moves
            self._search, self._life = self._afresh(), self._life * TUNING.life_growth
            self._left = self._life
        self._left -= work
        return self._search.run(work)

    def progress(self) -> tuple[int, int]:
        return self._search.fewest_left_out, self._earlier_moves + self._search.moves


class _Memetic:
    """An attempt that overruns its turn is paid for out of the next ones."""

    name = "tabu search"

    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        guess = context.random.integers(0, colors, graph.vertices, np.int32)
        self._tabu, self._context, self._credit = Tabu(graph, colors, context), context, 0.0
        self._attempts = evolve(self._tabu, np.where(partial < 0, guess, partial), colors, context)

    def run(self, work: float) -> Ints | None:
        self._credit += work
        while self._credit > 0:
            before = self._context.spent
            if (found := next(self._attempts)) is not None:
                return found
            self._credit -= self._context.spent - before
        return None

    def progress(self) -> tuple[int, int]:
        return self._tabu.fewest_clashes, self._tabu.moves
