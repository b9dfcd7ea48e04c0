"""Closes the gap on one piece: all exact methods and the local searches, side by side.

They share bounds through the piece. Each exact method asks whether `piece.enough()` colors suffice,
and drops the question as soon as another has answered it.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from cgcolor.solver.coloring.descent import descend
from cgcolor.solver.exact.answer import Answer, OutOfRoom
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.exact.diving import dive
from cgcolor.solver.exact.list_search import decide_by_list, even_weighting
from cgcolor.solver.exact.mycielski import mycielski_bounds
from cgcolor.solver.exact.sat import decide_by_sat
from cgcolor.solver.ledger import Ledger
from cgcolor.solver.pace import Pace
from cgcolor.solver.pieces import Piece
from cgcolor.solver.relaxation.highs import MasterFailed
from cgcolor.solver.relaxation.master import Relaxed
from cgcolor.solver.relaxation.root import Relaxation

FEW_COLORS = 8  # up to here SAT usually beats the LP's trees

Decide = Callable[[int, Pace], Answer]


def close_gap(piece: Piece, relaxation: Relaxation | None, ledger: Ledger, pace: Pace) -> None:
    """Runs until the piece is settled."""
    _Portfolio(piece, relaxation, ledger).run(pace)


class _Portfolio:
    def __init__(self, piece: Piece, relaxation: Relaxation | None, ledger: Ledger) -> None:
        self._piece, self._relaxation, self._ledger = piece, relaxation, ledger
        self._listing = False

    def run(self, pace: Pace) -> None:
        piece = self._piece
        self._ledger.phase("column generation" if self._relaxation else "exact search")
        pace.start(self._sat, after=0.02)
        if self._relaxation:
            pace.start(self._lp_and_trees, after=min(1e-5 * piece.graph.vertices, 0.01))
            pace.start(self._mycielski, share=0.2, after=0.005)

        for _ in range(pace.crew.threads - 1):
            pace.start(lambda pace: self._color(pace, report=False), after=0.2)
        self._color(pace, report=True)

    def _gap(self) -> int:
        return self._piece.upper - self._piece.enough()

    def _color(self, pace: Pace, report: bool) -> None:
        def on_turn(colors: int, moves: int) -> None:
            if report:
                self._ledger.search("local search", colors, moves)
            # A list search on the last gap finds a coloring too, if there is one.
            pace.share = 0.05 if self._listing and self._gap() == 1 else 1.0

        descend(self._piece, pace, on_turn)

    def _sat_share(self) -> float:
        """SAT cannot count, so it rarely beats a bound that the LP has lifted above the clique."""
        piece = self._piece
        if piece.lower > FEW_COLORS:
            if self._listing or piece.fraction_lower > len(piece.clique) + 1:
                return 0.02
            return 1.0 if piece.lower <= 12 and self._gap() <= 2 else 0.15
        return 2.0 if self._gap() <= 2 else 0.3

    def _keep_asking(self, method: str, decide: Decide, pace: Pace) -> None:
        piece = self._piece
        while True:
            colors = piece.enough()
            with pace.until(lambda asked=colors: piece.lower > asked):  # type: ignore[misc]
                found = decide(colors, pace)
                if found is None:
                    piece.offer_lower(colors + 1, method)
                else:
                    piece.offer_coloring(found, method)
            pace.spend(1e-4, method)

    def _sat(self, pace: Pace) -> None:
        def decide(colors: int, pace: Pace) -> Answer:
            conflicts = 0

            def on_progress(new: int) -> None:
                nonlocal conflicts
                conflicts += new
                self._ledger.search("SAT", colors, conflicts)
                pace.share = self._sat_share()

            pace.share = self._sat_share()
            return decide_by_sat(self._piece.graph, colors, self._piece.clique, pace, on_progress)

        with suppress(OutOfRoom):
            self._keep_asking("SAT", decide, pace)

    def _mycielski(self, pace: Pace) -> None:
        piece = self._piece
        with pace.until(lambda: pace.spent > 0.12):
            for colors in mycielski_bounds(piece.dense, piece.clique, pace):
                piece.offer_lower(colors, "Mycielski subgraph")

    def _lp_and_trees(self, pace: Pace) -> None:
        assert self._relaxation
        self._relaxation.solve(pace)
        self._ledger.end_of_bound()
        self._ledger.phase("exact search")
        with suppress(MasterFailed, OutOfRoom):
            if relaxed := self._relaxation.covering():
                pace.start(partial(self._dive, relaxed), share=0.3, after=0.005)
            try:
                self._keep_asking("list search", self._by_list, pace)
            except OutOfRoom:
                self._listing = False
                self._ledger.note("Too many stable sets to list, so branch-and-price takes over.")
            pace.share = 0.5
            self._keep_asking("branch-and-price", self._by_branching, pace)

    def _dive(self, relaxed: Relaxed, pace: Pace) -> None:
        with suppress(MasterFailed):
            while True:
                self._piece.offer_coloring(dive(self._piece.dense, relaxed, pace), "diving")
                pace.share = max(0.02, pace.share * 0.8)
                pace.spend(1e-4, "diving")

    def _by_list(self, colors: int, pace: Pace) -> Answer:
        def on_progress(nodes: int, done: float | None) -> None:
            self._listing = True
            self._ledger.nodes += nodes
            self._ledger.search("list search", colors, self._ledger.nodes, done)

        piece = self._piece
        weighting = piece.weighting
        if weighting.capacity == 1:
            weighting = even_weighting(piece.dense, colors, pace) or weighting
        return decide_by_list(piece.dense, weighting, colors, pace, on_progress)

    def _by_branching(self, colors: int, pace: Pace) -> Answer:
        def on_node() -> None:
            self._ledger.nodes += 1
            self._ledger.search("branch-and-price", colors, self._ledger.nodes)

        assert self._relaxation
        columns = self._relaxation.columns(pace)
        return decide_by_branching(self._piece.dense, columns, colors, pace, on_node)
