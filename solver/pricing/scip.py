"""Pricing by SCIP: model (4) of the paper, with a row for each edge or for each clique.

SCIP works in floats, so its bound has `MARGIN` added to it, and is marked for confirmation.
"""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterable

import numpy as np
import pyscipopt

from cgcolor.solver.jit.primitives import FlagRows, Floats, Longs
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.edge_cover import edge_cover
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import POLL, TaskContext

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
    model = ScipModel(np.arange(adjacency.vertices), weights, edges, context)
    model.solve(context)
    sets = model.sets_heavier_than(threshold, limit, adjacency)
    return PricingResult(Columns.of_rows(sets), model.heaviest_at_most(0), "SCIP", in_floats=True)


def clique_model(
    adjacency: Adjacency, weights: Longs, threshold: int, context: TaskContext
) -> ScipModel:
    """A row for each clique of a cover, no weightless vertex, and no search for lighter sets."""
    support = np.flatnonzero(weights)
    matrix = adjacency.among(support)
    model = ScipModel(support, weights, edge_cover(matrix), context)
    duals = weights[support] / SCALE
    model.branch_first_on(duals * (matrix @ duals))  # heavy, and in the way of much weight
    scip, off = model.scip, pyscipopt.SCIP_PARAMSETTING.OFF
    scip.setSeparating(off)
    scip.setHeuristics(off)
    scip.setPresolve(off)
    scip.setParams({"conflict/enable": False, "branching/pscost/priority": 1_000_000})
    scip.setParam("estimation/restarts/restartpolicy", "n")
    scip.setObjlimit(threshold / SCALE * UNIT)
    return model


class TunedScip:
    """Searches the clique model in slices, up to the first heavy set."""

    def __init__(
        self, problem: Problem, weights: Longs, threshold: int, limit: int, context: TaskContext
    ) -> None:
        self._problem, self._threshold, self._limit = problem, threshold, limit
        self._model = clique_model(problem.conflicts, weights, threshold, context)
        if problem.has_capacity:
            self._model.limit_size(*problem.knapsack)

    def run(self, context: TaskContext, work: float) -> PricingResult:
        """Go on for about `work`. An inconclusive search can be run again."""
        model, stop_at = self._model, context.spent + work
        finished = False
        while not finished and context.spent < stop_at and not model.scip.getNLimSolsFound():
            finished = model.solve_a_slice(context)
        sets = model.sets_heavier_than(self._threshold, self._limit, self._problem.conflicts)
        sizes, capacity = self._problem.knapsack
        columns = self._problem.maximal(sets[sets @ sizes <= capacity], context.random)
        bound = model.heaviest_at_most(self._threshold) if finished else None
        return PricingResult(columns, bound, "SCIP", in_floats=True)


class ScipModel:
    """The heaviest set of `vertices` that has at most one of each of the `rows`."""

    def __init__(
        self, vertices: Longs, weights: Longs, rows: Iterable[Iterable[int]], context: TaskContext
    ) -> None:
        self._vertices, self._weights = vertices, weights
        self.scip = scip = pyscipopt.Model()
        scip.hideOutput()
        scip.setParam("misc/catchctrlc", False)
        scip.setMaximize()
        self._chosen = [scip.addVar(vtype="B", obj=w / SCALE * UNIT) for w in weights[vertices]]
        self._rows = self._pivots = self._nodes = 0
        for row in rows:
            scip.addCons(pyscipopt.quicksum(self._chosen[v] for v in row) <= 1)
            self._rows += 1
            if self._rows % _ROWS_A_SLICE == 0:
                context.spend(_ROWS_A_SLICE * work_costs.SCIP_ROW, "SCIP")

    def branch_first_on(self, scores: Floats) -> None:
        for rank, v in enumerate(np.argsort(scores, kind="stable").tolist()):
            self.scip.chgVarBranchPriority(self._chosen[v], rank)

    def limit_size(self, sizes: Longs, capacity: int) -> None:
        """One more row: the set fits the capacity."""
        terms = zip(sizes[self._vertices].tolist(), self._chosen, strict=True)
        self.scip.addCons(pyscipopt.quicksum(size * chosen for size, chosen in terms) <= capacity)

    def solve_a_slice(self, context: TaskContext) -> bool:
        """Go on for some nodes more. Whether SCIP closed its tree."""
        self._nodes += 1 + min(self._nodes, _NODES_A_SLICE)
        self.scip.setParam("limits/nodes", self._nodes)
        return self.solve(context)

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
        pivot_price = work_costs.SCIP_PIVOT + self._rows * work_costs.SCIP_PIVOT_ROW
        context.spend(work_costs.SCIP_CALL + (pivots + self._pivots) * pivot_price, "SCIP")
        if scip.getStatus() == "timelimit":  # and the run goes on, so it was given more time
            return self.solve(context)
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
        found = [self.members(solution) for solution in self.scip.getSols()[:limit]]
        return flags_of(
            [each for each in found if self.is_heavy(each, threshold, adjacency)], adjacency
        )

    def members(self, solution: pyscipopt.scip.Solution | None) -> Longs:
        """The vertices of a solution. None stands for that of the node in hand."""
        value = self.scip.getSolVal
        return self._vertices[[value(solution, chosen) > 0.5 for chosen in self._chosen]]

    def is_heavy(self, members: Longs, threshold: int, adjacency: Adjacency) -> bool:
        """Whether they are a stable set above `threshold`, in integers."""
        return self._weights[members].sum() > threshold and not adjacency.among(members).any()


def flags_of(sets: list[Longs], adjacency: Adjacency) -> FlagRows:
    """A row of flags for each set."""
    flags = np.zeros((len(sets), adjacency.vertices), np.bool_)
    for row, members in zip(flags, sets, strict=True):
        row[members] = True
    return flags
