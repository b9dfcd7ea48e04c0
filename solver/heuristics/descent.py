"""Takes colors away from a subproblem's coloring, one at a time, by two local searches in turn."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.core import prices
from cgcolor.solver.core.kernels import Ints
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem
from cgcolor.solver.heuristics.evolution import evolve
from cgcolor.solver.heuristics.tabu import MAX_CELLS, Tabu
from cgcolor.solver.heuristics.weighting import WeightedSearch
from cgcolor.solver.reductions.structure import shrink


@dataclass(frozen=True)
class DescentTuning:
    """Turns begin short, since most colors go at once, and double."""

    first_turn_a_vertex: float = (
        1e-6  # nominal seconds, for `overhead` more vertices than there are
    )
    overhead: int = 10
    max_turn: float = 0.02
    favorite_turns: int = 2  # for the search that last succeeded


TUNING = DescentTuning()


def descend(
    subproblem: Subproblem,
    context: TaskContext,
    on_turn: Callable[[int, int], None] = lambda colors, moves: None,
) -> None:
    """Runs until the subproblem is settled. `on_turn(colors, moves)` is called now and then."""
    favorite = "weighted search"
    while not subproblem.settled():
        favorite = _remove_a_color(subproblem, context, favorite, on_turn)


def _remove_a_color(
    subproblem: Subproblem, context: TaskContext, favorite: str, on_turn: Callable[[int, int], None]
) -> str:
    """The search that last succeeded gets the longer turns. Returns the new favorite."""
    with subproblem.lock:
        start, colors = subproblem.colors, subproblem.upper - 1
    reduced = shrink(subproblem.problem, colors, dominated=False)
    core = reduced.problem.graph
    partial = _without_smallest_class(start[reduced.kept], colors + 1)
    arcs = len(subproblem.graph.indices)
    context.spend(arcs * prices.COLORING_CORE_ARC + prices.HANDOVER, "coloring")

    weighted = WeightedSearch(core, partial, colors, context)
    searches: dict[str, Callable[[float], Ints | None]] = {"weighted search": weighted.run}
    tabu = None
    if core.vertices * colors <= MAX_CELLS:
        tabu = Tabu(core, colors, context)
        guess = np.where(
            partial < 0, context.random.integers(0, colors, core.vertices, np.int32), partial
        )
        searches["tabu search"] = _in_turns(evolve(tabu, guess, colors, context), context)

    turn = TUNING.first_turn_a_vertex * (core.vertices + TUNING.overhead)
    with context.until(lambda: subproblem.upper <= colors or subproblem.settled()):
        while True:
            for name, search in searches.items():
                found = search(turn * (TUNING.favorite_turns if name == favorite else 1))
                if found is not None:
                    subproblem.offer_coloring(reduced.lift_coloring(found), name)
                    context.paid_off()
                    return name
            turn = max(turn, min(2 * turn, TUNING.max_turn))
            on_turn(colors, weighted.moves + (tabu.moves if tabu else 0))
            context.review_share()
    return favorite


def _without_smallest_class(start: Ints, colors: int) -> Ints:
    smallest = np.bincount(start, minlength=colors).argmin()
    return np.where(start == smallest, -1, start - (start > smallest)).astype(np.int32)


def _in_turns(
    attempts: Iterator[Ints | None], context: TaskContext
) -> Callable[[float], Ints | None]:
    """An attempt that overruns its turn is paid for out of the next ones."""
    credit = 0.0

    def run(work: float) -> Ints | None:
        nonlocal credit
        credit += work
        while credit > 0:
            before = context.spent
            if (found := next(attempts)) is not None:
                return found
            credit -= context.spent - before
        return None

    return run
