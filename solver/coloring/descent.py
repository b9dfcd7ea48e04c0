"""Takes colors away from a piece's coloring, one at a time, by two local searches in turn."""

from collections.abc import Callable, Iterator

import numpy as np

from cgcolor.solver.coloring.evolution import evolve
from cgcolor.solver.coloring.greedy import complete_coloring
from cgcolor.solver.coloring.reductions import shrink
from cgcolor.solver.coloring.tabu import MOST_CELLS, Tabu
from cgcolor.solver.coloring.weighting import WeightedSearch
from cgcolor.solver.kernels import Ints
from cgcolor.solver.pace import Pace
from cgcolor.solver.pieces import Piece
from cgcolor.solver.subgraphs import induced

TURN = 0.02  # nominal seconds, at most


def descend(
    piece: Piece, pace: Pace, on_turn: Callable[[int, int], None] = lambda colors, moves: None
) -> None:
    """Runs until the piece is settled. `on_turn(colors, moves)` is called now and then."""
    favorite = "weighted search"
    while not piece.settled():
        favorite = _remove_a_color(piece, pace, favorite, on_turn)


def _remove_a_color(
    piece: Piece, pace: Pace, favorite: str, on_turn: Callable[[int, int], None]
) -> str:
    """The search that last succeeded gets the longer turns. Returns the new favorite."""
    with piece.lock:
        start, colors = piece.colors, piece.upper - 1
    kept, removed = shrink(piece.graph, colors)
    core = induced(piece.graph, kept) if len(removed) else piece.graph
    partial = _without_smallest_class(start[kept], colors + 1)
    pace.spend(len(piece.graph.indices) * 3e-9 + 1e-4, "coloring")

    weighted = WeightedSearch(core, partial, colors, pace)
    searches: dict[str, Callable[[float], Ints | None]] = {"weighted search": weighted.run}
    tabu = None
    if core.vertices * colors <= MOST_CELLS:
        tabu = Tabu(core, colors, pace)
        guess = np.where(partial < 0, pace.random.integers(0, colors, len(kept), np.int32), partial)
        searches["tabu search"] = _in_turns(evolve(tabu, guess, colors, pace), pace)

    turn = 1e-6 * (core.vertices + 10)
    with pace.until(lambda: piece.upper <= colors or piece.settled()):
        while True:
            for name, search in searches.items():
                found = search(turn * (2 if name == favorite else 1))
                if found is not None:
                    whole = np.full(piece.graph.vertices, -1, np.int32)
                    whole[kept] = found
                    complete_coloring(piece.graph, whole, removed[::-1].copy())
                    piece.offer_coloring(whole, name)
                    return name
            turn = max(turn, min(2 * turn, TURN))
            on_turn(colors, weighted.moves + (tabu.moves if tabu else 0))
    return favorite


def _without_smallest_class(start: Ints, colors: int) -> Ints:
    smallest = np.bincount(start, minlength=colors).argmin()
    return np.where(start == smallest, -1, start - (start > smallest)).astype(np.int32)


def _in_turns(attempts: Iterator[Ints | None], pace: Pace) -> Callable[[float], Ints | None]:
    """An attempt that overruns its turn is paid for out of the next ones."""
    credit = 0.0

    def run(work: float) -> Ints | None:
        nonlocal credit
        credit += work
        while credit > 0:
            before = pace.spent
            if (found := next(attempts)) is not None:
                return found
            credit -= pace.spent - before
        return None

    return run
