"""What works on a piece, and with what share of the time."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cgcolor.solver.coloring.cliques import CliqueSearch
from cgcolor.solver.coloring.descent import descend
from cgcolor.solver.first_bounds import better_bounds, first_bounds
from cgcolor.solver.ledger import Ledger
from cgcolor.solver.pace import Pace
from cgcolor.solver.params import RECIPES, Params
from cgcolor.solver.pieces import Piece
from cgcolor.solver.relaxation.root import Relaxation
from cgcolor.solver.splits import split
from cgcolor.solver.subgraphs import MOST_DENSE_VERTICES

PIECES_AT_ONCE = 4
DEEPEST_SPLIT = 12
COLORING_WITHOUT_LP = 20.0  # nominal seconds, where the LP is out of reach
LONG_CYCLE = 100  # vertices


class Strategy:
    def __init__(self, params: Params, ledger: Ledger) -> None:
        self._params, self._ledger = params, ledger
        self._exact = params.goal == "exact" or params.colors is not None
        self._accelerated = RECIPES[params.method].accelerated

    def run(self, pace: Pace) -> None:
        whole, ledger = self._ledger.whole, self._ledger
        ledger.phase("first bounds")
        first_bounds(whole)
        ledger.open()
        self._work_on(whole, pace, 0)
        if not self._exact:
            ledger.end_of_bound()
            self._polish(whole, pace)

    def _finished(self, piece: Piece) -> bool:
        return piece.settled() if self._exact else piece.upper <= piece.fraction_enough()

    def _work_on(self, piece: Piece, pace: Pace, depth: int) -> None:
        if self._finished(piece):
            return
        with pace.until(lambda: self._finished(piece)), pace.team():
            if depth:
                first_bounds(piece)
            better_bounds(piece, pace)
            pace.spend(1e-4, "coloring")
            parts = self._split(piece) if depth < DEEPEST_SPLIT else None
            pace.spend(piece.graph.edges * 2e-8, "reductions")
            if parts is None:
                self._solve(piece, pace)
            else:
                self._work_on_all(parts, pace, depth + 1)

    def _split(self, piece: Piece) -> list[Piece] | None:
        if not self._accelerated:
            return None
        at_hand = piece.enough() if self._exact else math.floor(piece.fraction_enough())
        parts = split(piece, at_hand, certified=not self._exact)
        if parts and piece is self._ledger.whole:
            left = sum(part.graph.vertices for part in parts)
            self._ledger.note(
                f"The graph splits into {len(parts)} parts."
                if len(parts) > 1
                else f"Reductions leave {left:,} of {piece.graph.vertices:,} vertices."
            )
        return parts

    def _work_on_all(self, parts: list[Piece], pace: Pace, depth: int) -> None:
        queue: Iterator[Piece] = iter(sorted(parts, key=lambda part: part.graph.vertices))

        def take_turns(pace: Pace) -> None:
            for part in queue:
                self._work_on(part, pace, depth)

        if parts:
            pace.together([take_turns] * min(len(parts), PIECES_AT_ONCE if depth < 3 else 1))

    def _solve(self, piece: Piece, pace: Pace) -> None:
        if self._accelerated and _is_long_odd_cycle(piece):
            # The LP would need a column of half the vertices for each vertex.
            piece.offer_fraction_upper(math.nextafter(float(piece.weighting.bound), math.inf))
            return
        relaxation = None
        if piece.graph.vertices <= MOST_DENSE_VERTICES:
            relaxation = Relaxation(piece, self._params, self._ledger)
            pace.start(lambda pace: _seek_cliques(piece, pace), share=0.05, after=0.05)
        else:
            self._ledger.give_up(
                f"the LP is out of reach above {MOST_DENSE_VERTICES:,} vertices, "
                "so χ_f is bracketed by a clique and a coloring"
            )
        if self._exact:
            from cgcolor.solver.exact.portfolio import close_gap

            close_gap(piece, relaxation, self._ledger, pace)
        elif relaxation:
            self._ledger.phase("column generation")
            pace.start(lambda pace: _color_beside(piece, pace), share=0.1, after=0.001)
            relaxation.solve(pace)
        else:
            self._ledger.phase("coloring")
            _color_for(piece, pace, COLORING_WITHOUT_LP)

    def _polish(self, whole: Piece, pace: Pace) -> None:
        """A short last try for a coloring that meets the bound."""
        if not whole.settled():
            self._ledger.phase("coloring")
            _color_for(whole, pace, min(2e-7 * whole.graph.vertices**3, 0.3 + min(pace.spent, 0.5)))


def _is_long_odd_cycle(piece: Piece) -> bool:
    graph = piece.graph
    return LONG_CYCLE < graph.vertices == graph.edges == len(piece.weighting.vertices)


def _color_for(piece: Piece, pace: Pace, work: float) -> None:
    stop_at = pace.spent + work
    with pace.until(lambda: pace.spent > stop_at):
        descend(piece, pace)


def _color_beside(piece: Piece, pace: Pace) -> None:
    def adjust_share(_colors: int, _moves: int) -> None:
        # While the clique is the best bound, a coloring may yet meet it and end the run.
        clique = len(piece.clique)
        hopeful = piece.fraction_lower == clique and piece.upper < 1.5 * clique + 4
        hopeful &= pace.spent > 0.02
        pace.share = 0.7 if hopeful else 0.1

    descend(piece, pace, adjust_share)


def _seek_cliques(piece: Piece, pace: Pace) -> None:
    with pace.until(lambda: piece.fraction_lower > len(piece.clique) + 2):
        CliqueSearch(piece, pace).run(pace, piece.graph.vertices**2 * 1e-6)
