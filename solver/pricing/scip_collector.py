"""Many heavy stable sets from one solve by SCIP.

Each solution that SCIP accepts cuts off all lighter ones, so a plain solve meets few. Here it
accepts none: a constraint handler writes each one down, and cuts off its node.
"""

from __future__ import annotations

from typing import Any

import pyscipopt
from pyscipopt import SCIP_RESULT

from cgcolor.solver.jit.primitives import Longs, new_rng
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import made_maximal
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.scip import ScipModel, clique_model, flags_of
from cgcolor.solver.runtime.scheduler import TaskContext

_AFTER_ALL_ROWS = -9_999_999  # a handler's priority; so it sees only what is integral and stable
_PATIENCE = 1500  # nodes without a new set, after which those at hand will do
_FIRST = 10_000_000  # a node selector's


def collect_sets(
    adjacency: Adjacency, weights: Longs, threshold: int, limit: int, context: TaskContext
) -> PricingResult:
    """Up to `limit` maximal sets above `threshold`. A tree that closes with none is the proof."""
    model = clique_model(adjacency, weights, threshold, context)
    scip, collector = model.scip, _Collector(model, adjacency, threshold, limit)
    scip.includeConshdlr(
        collector,
        "collector",
        "writes solutions down and refuses them",
        enfopriority=_AFTER_ALL_ROWS,
        chckpriority=_AFTER_ALL_ROWS,
        needscons=False,
    )
    scip.setParams(
        {
            "nodeselection/dfs/stdpriority": _FIRST,
            "misc/allowstrongdualreds": False,
            "misc/allowweakdualreds": False,
            "misc/usesymmetry": 0,
        }
    )
    try:
        while not model.solve_a_slice(context) and not collector.satisfied():
            pass
        # The node of a set that was written down may have held heavier ones.
        bound = None if collector.sets else model.heaviest_at_most(threshold)
    finally:
        scip.freeProb()  # the handler and the model hold each other, so neither is freed soon
    columns = made_maximal(adjacency, flags_of(collector.sets, adjacency), new_rng(context.random))
    return PricingResult(columns, bound, "SCIP", in_floats=True)


class _Collector(pyscipopt.Conshdlr):
    def __init__(self, model: ScipModel, adjacency: Adjacency, threshold: int, limit: int) -> None:
        self.sets: list[Longs] = []
        self._source, self._adjacency = model, adjacency
        self._threshold, self._limit = threshold, limit
        self._last_found_at = 0

    def satisfied(self) -> bool:
        waited = self.model.getNNodes() - self._last_found_at
        return len(self.sets) >= self._limit or (bool(self.sets) and waited > _PATIENCE)

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        """The solution is the optimum of its node. So if it is light, the whole node is."""
        members = self._source.members(None)
        heavy = self._source.is_heavy(members, self._threshold, self._adjacency)
        if heavy and len(self.sets) < self._limit:
            self.sets.append(members)
            self._last_found_at = self.model.getNNodes()
            if self.satisfied():
                self.model.interruptSolve()
        return {"result": SCIP_RESULT.CUTOFF}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.consenfolp()

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, *_: Any) -> None:
        """No locks are needed, since dual reductions are off."""
