"""Pricing by SCIP: model (4) of the paper, with a row for each edge or for each clique.

SCIP works in floats, so its bound counts only after `MARGIN` is added to it.
"""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterable, Iterator

import numpy as np
import pyscipopt

from cgcolor.solver.core import prices
from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.columns import SCALE, Columns, made_maximal
from cgcolor.solver.core.kernels import FlagRows, Longs, new_rng
from cgcolor.solver.core.scheduler import POLL, TaskContext
from cgcolor.solver.pricing.exact_search import PricingResult

# A dual of 1 is written as 10,000, so the margin is 10,000 times SCIP's tolerance on reduced costs.
UNIT = 1e4
MARGIN = 1e-7
_ROWS_A_SLICE = 256
_NODES_A_SLICE = 200  # at most; the first slices are shorter


def price_as_published(
    adjacency: Adjacency, weights: Longs, threshold: int, limit: int, context: TaskContext
) -> PricingResult:
    """A row for each edge, and SCIP's own settings."""
    edges = (
        (u, v) for u, row in enumerate(adjacency.matrix) for v in np.flatnonzero(row[:u]).tolist()
    )
    model = _Model(np.arange(adjacency.vertices), weights, edges, context)
    model.solve(context)
    sets = model.sets_heavier_than(threshold, limit, adjacency)
    return PricingResult(Columns.of_rows(sets), model.heaviest_at_most(0), "SCIP")


class TunedScip:
    """A row for each clique of a cover, no weightless vertex, and no search for lighter sets."""

    def __init__(
        self, adjacency: Adjacency, weights: Longs, threshold: int, limit: int, context: TaskContext
    ) -> None:
        self._adjacency, self._threshold, self._limit = adjacency, threshold, limit
        support = np.flatnonzero(weights)
        self._model = _Model(support, weights, _edge_cover(adjacency.among(support)), context)
        scip, off = self._model.scip, pyscipopt.SCIP_PARAMSETTING.OFF
        scip.setSeparating(off)
        scip.setHeuristics(off)
        scip.setPresolve(off)
        scip.setParams({"conflict/enable": False, "branching/pscost/priority": 1_000_000})
        scip.setObjlimit(threshold / SCALE * UNIT)
        self._nodes = 0

    def run(self, context: TaskContext, work: float) -> PricingResult:
        """Go on for about `work`. An inconclusive search can be run again."""
        model, stop_at = self._model, context.spent + work
        finished = False
        while not finished and context.spent < stop_at and not model.scip.getNLimSolsFound():
            self._nodes += 1 + min(self._nodes, _NODES_A_SLICE)
            model.scip.setParam("limits/nodes", self._nodes)
            finished = model.solve(context)
        sets = model.sets_heavier_than(self._threshold, self._limit, self._adjacency)
        columns = made_maximal(self._adjacency, sets, new_rng(context.random))
        return PricingResult(
            columns, model.heaviest_at_most(self._threshold) if finished else None, "SCIP"
        )


class _Model:
    def __init__(
        self, vertices: Longs, weights: Longs, rows: Iterable[Iterable[int]], context: TaskContext
    ) -> None:
        self._vertices, self._weights = vertices, weights
        self.scip = scip = pyscipopt.Model()
        scip.hideOutput()
        scip.setParam("misc/catchctrlc", False)
        scip.setMaximize()
        self._chosen = [scip.addVar(vtype="B", obj=w / SCALE * UNIT) for w in weights[vertices]]
        self._rows = self._pivots = 0
        for row in rows:
            scip.addCons(pyscipopt.quicksum(self._chosen[v] for v in row) <= 1)
            self._rows += 1
            if self._rows % _ROWS_A_SLICE == 0:
                context.spend(_ROWS_A_SLICE * prices.SCIP_ROW, "SCIP")

    def solve(self, context: TaskContext) -> bool:
        """Whether SCIP closed its tree."""
        scip, returned = self.scip, threading.Event()
        if math.isfinite(remaining := context.scheduler.remaining()):
            scip.setParam("limits/time", scip.getSolvingTime() + max(remaining, 0) + 2 * POLL)

        def interrupt_when_cancelled() -> None:
            # An interrupt that comes just before the solve is lost, so it is sent again and again.
            while not returned.wait(POLL):
                if context.cancelled() and scip.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
                    with contextlib.suppress(Exception):
                        scip.interruptSolve()

        watcher = threading.Thread(target=interrupt_when_cancelled, daemon=True)
        watcher.start()
        try:
            scip.optimizeNogil()
        finally:
            returned.set()
            watcher.join()
        solving = scip.getStage() in (pyscipopt.SCIP_STAGE.SOLVING, pyscipopt.SCIP_STAGE.SOLVED)
        pivots, self._pivots = -self._pivots, scip.getNLPIterations() if solving else self._pivots
        pivot_price = prices.SCIP_PIVOT + self._rows * prices.SCIP_PIVOT_ROW
        context.spend(prices.SCIP_CALL + (pivots + self._pivots) * pivot_price, "SCIP")
        return scip.getStatus() in ("optimal", "infeasible")

    def heaviest_at_most(self, limit: int) -> int | None:
        """From a closed tree, in which sets no heavier than `limit` were cut off."""
        status = self.scip.getStatus()
        if status not in ("optimal", "infeasible"):
            return None
        bound = self.scip.getDualbound() / UNIT * SCALE if status == "optimal" else 0
        return math.ceil(max(bound, limit) * (1 + MARGIN))

    def sets_heavier_than(self, threshold: int, limit: int, adjacency: Adjacency) -> FlagRows:
        """SCIP's best solutions, each checked in integers."""
        sets = []
        for solution in self.scip.getSols()[:limit]:
            members = self._vertices[[solution[chosen] > 0.5 for chosen in self._chosen]]
            if self._weights[members].sum() > threshold and not adjacency.among(members).any():
                sets.append(np.isin(np.arange(adjacency.vertices), members))
        return np.array(sets, np.bool_).reshape(len(sets), adjacency.vertices)


def _edge_cover(matrix: FlagRows) -> Iterator[list[int]]:
    """Maximal cliques that hold every edge. Each grows by the vertex that covers most new ones."""
    uncovered = matrix.copy()
    for v in range(len(matrix)):
        while uncovered[v].any():
            clique, candidates, gain = [v], matrix[v].copy(), uncovered[v].astype(np.int64)
            while candidates.any():
                u = int(np.where(candidates, gain, -1).argmax())
                clique.append(u)
                candidates &= matrix[u]
                gain += uncovered[u]
            uncovered[np.ix_(clique, clique)] = False
            yield clique
