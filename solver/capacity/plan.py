"""The work on a problem with a capacity: column generation, and then dives beside a tree."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.solver.capacity.diving import keep_diving
from cgcolor.solver.capacity.pricers import CapacityPricer
from cgcolor.solver.capacity.problem import CapacityProblem
from cgcolor.solver.capacity.proofs import FittingWeights
from cgcolor.solver.capacity.tree import decide_by_tree
from cgcolor.solver.exact.method import OutOfRoom
from cgcolor.solver.jit.primitives import Longs
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.loop import generate_columns
from cgcolor.solver.lp.master import HighsMaster
from cgcolor.solver.lp.pool import keep_pool, recall_pool
from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.params import Params
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext

TREE = "branch-and-price"
NEGLIGIBLE = 1e-7  # a master this close to a proved bound has met it


@dataclass(frozen=True)
class CapacityShares:
    """The LP's bound is nearly always met, so the dives come first."""

    tree: float = 0.5
    tree_start: float = 0.02


SHARES = CapacityShares()


class CapacityPlan:
    """Works on `reporter.whole`, whose problem is `problem`."""

    def __init__(self, problem: CapacityProblem, params: Params, reporter: Reporter) -> None:
        self._problem, self._params, self._reporter = problem, params, reporter
        self._part = reporter.whole
        self._pool = Columns.none()
        self._offer(problem.sizes, problem.capacity, "total size")

    def relax(self, context: TaskContext) -> None:
        """Returns at convergence, or at the iteration limit."""
        if not self._problem.fits_matrix:
            self._reporter.give_up(f"the LP is out of reach above {MAX_DENSE_VERTICES:,} vertices")
            return
        self._reporter.phase("column generation")
        try:
            self._generate_columns(context)
        except MasterFailed as failure:
            self._reporter.give_up(f"the LP solver failed ({failure}), so χ_f is only bracketed")

    def close_gap(self, context: TaskContext) -> None:
        """After `relax`. Runs until the problem is settled."""
        if self._problem.fits_matrix:
            self._reporter.phase("exact search")
            with suppress(MasterFailed), context.until(self._part.settled), context.task_group():
                context.start(self._branch, Allotment(SHARES.tree, SHARES.tree_start))
                keep_diving(self._part, self._problem.packing, self._pool, context)

    def _generate_columns(self, context: TaskContext) -> None:
        params, part, reporter = self._params, self._part, self._reporter
        assert params.columns and params.tolerance
        packing, recipe = self._problem.packing, RECIPES[params.method]
        master = self._recalled_master(context)
        if master is None:
            master = self._master(self._first_columns(context))
            reporter.initial_columns += len(master.columns)
        self._pool = master.columns
        pricer = CapacityPricer(packing, recipe, params.columns, params.tolerance, reporter.note)
        if not reporter.may_iterate():
            return
        for done in generate_columns(master, pricer, context, self._needs_no_pricing):
            solution, priced = done.solution, done.priced
            self._pool = solution.columns
            if priced and priced.heaviest_at_most:
                self._offer(solution.weights, priced.heaviest_at_most, "dual weights")
            new, name = (
                (priced.columns, priced.pricer) if priced else (Columns.none(), "none needed")
            )
            keep_pool(part, solution, new, approximate=False)
            reporter.iteration(part.fraction_upper, solution, new, master.name, name)
            if new and not reporter.may_iterate():
                return

    def _recalled_master(self, context: TaskContext) -> HighsMaster | None:
        pool, problem = recall_pool(self._part), self._problem
        if not pool or (pool.solution.columns.weigh(problem.sizes) > problem.capacity).any():
            return None
        master = self._master(pool.solution.columns + self._first_columns(context))
        master.start_at(pool.solution.amounts)
        return master

    def _first_columns(self, context: TaskContext) -> Columns:
        """The paper's covers know no capacity, so a coloring stands in for them."""
        packing = self._problem.packing
        if self._params.initial == "singletons":
            return packing.singletons()
        classes = Columns.of_coloring(self._part.colors).rows(packing.vertices)
        return packing.filled(classes, np.arange(packing.vertices), context.random)

    def _master(self, columns: Columns) -> HighsMaster:
        kind, vertices = RECIPES[self._params.method].master, self._part.graph.vertices
        if kind == "direct":
            return HighsMaster(vertices, columns)
        from cgcolor.solver.lp.cvxpy_master import ColdCvxpyMaster, CvxpyMaster

        return (CvxpyMaster if kind == "cvxpy-warm" else ColdCvxpyMaster)(vertices, columns)

    def _needs_no_pricing(self, value: float) -> bool:
        self._part.offer_fraction_upper(value)
        return value <= self._part.fraction_enough() * (1 + NEGLIGIBLE)

    def _offer(self, weights: Longs, heaviest: int, method: str) -> None:
        self._part.offer_weighting(FittingWeights.of_all(weights, heaviest), method)

    def _branch(self, context: TaskContext) -> None:
        with suppress(OutOfRoom, MasterFailed):
            while True:
                self._decide(self._part.enough(), context)
                context.spend(work_costs.HANDOVER, TREE)

    def _decide(self, colors: int, context: TaskContext) -> None:
        part = self._part
        with context.until(lambda: part.lower > colors):
            on_node = partial(self._count_node, colors)
            answer = decide_by_tree(self._problem.packing, self._pool, colors, context, on_node)
            if isinstance(answer, Proof):
                part.offer_lower(LowerBound(colors + 1, TREE, answer))
            else:
                part.offer_coloring(answer, TREE)

    def _count_node(self, colors: int, closed: float) -> None:
        self._reporter.nodes += 1
        self._reporter.search(TREE, colors, self._reporter.nodes, closed)
