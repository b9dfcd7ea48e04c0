"""All that is proved about a problem with rules, which may have no coloring at all."""

from __future__ import annotations

import threading
from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.result import Result, StopReason
from cgcolor.solver.rules.problem import RuledProblem

NO_COLORING = 1 << 40  # as an upper bound, it is above any number of colors


class RuledBounds(Bounds):
    """On the least K for which the first K colors suffice. `upper` begins as NO_COLORING.

    The fractional bounds are on the LP with the capacity, and without the allowed colors.
    """

    def __init__(self, graph: Graph, lock: threading.RLock, asked: int | None) -> None:
        super().__init__(Problem(graph), lock, asked=asked)
        self.ruled = RuledProblem.of(graph)
        self.infeasible = ""  # why, in the user's words
        self.refutation: Proof | None = None
        if graph.vertices:
            self.colors, self.upper, self.upper_method = np.zeros(0, np.int32), NO_COLORING, ""
        if self.ruled.capacity:
            self.fraction_upper = float(graph.vertices)

    @property
    def colored(self) -> bool:
        return self.upper != NO_COLORING

    def settled(self) -> bool:
        return bool(self.infeasible) or super().settled()

    def offer_coloring(self, colors: Ints, method: str) -> None:
        """A color that a rule names keeps its number."""
        if not self.ruled.keeps(colors):
            raise AssertionError("a coloring failed its check")
        colors = self.ruled.compacted(colors)
        count = int(colors.max(initial=-1)) + 1
        with self.lock:
            if self.infeasible or count < self.lower:
                raise AssertionError("a coloring was found where none can be")
            if count < self.upper:
                self.colors, self.upper, self.upper_method = colors, count, method
                self.fraction_upper = min(self.fraction_upper, float(count))
                self.on_change()

    def adopt_coloring(self, colors: Ints, method: str) -> None:
        with self.lock:
            self.offer_coloring(colors, method)
            if (colors := self.ruled.compacted(colors)).max(initial=-1) + 1 == self.upper:
                self.colors, self.upper_method = colors, method

    def offer_infeasible(self, why: str, proof: Proof) -> None:
        with self.lock:
            if self.colored:
                raise AssertionError("a problem that has a coloring was taken for infeasible")
            if not self.infeasible:
                self.infeasible, self.refutation = why, proof
                self.on_change()

    def applied(self, result: Result, stopped: bool) -> Result:
        """`result` was made as if there always were a coloring."""
        reason: StopReason = result.stop_reason
        if self.settled():
            reason = "bounds_met" if self.asked is None and self.colored else "decided"
        elif not self.colored:
            reason = "stopped" if stopped else "time_limit"
        result = replace(result, stop_reason=reason, infeasible=self.infeasible)
        if not self.colored:
            result = replace(result, upper_bound=None, coloring=None)
        if self.refutation and self.refutation.recorded:
            bound = LowerBound(result.lower_bound, result.lower_method, self.refutation)
            result = replace(result, proof=encode(bound))
        return result
