"""Takes a problem apart, and works on each part that cannot be split further."""

from __future__ import annotations

import math
from dataclasses import dataclass

from cgcolor.solver.continuation import Continuation
from cgcolor.solver.exact.hard_subgraphs import HardSubgraphs
from cgcolor.solver.heuristics.first_bounds import better_bounds, first_bounds
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio import tasks
from cgcolor.solver.portfolio.checkpoints import Checkpoints
from cgcolor.solver.portfolio.shares import EXACT
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.reductions.splits import split
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class SplitTuning:
    parts_at_once: int = 4  # so that one hard part does not keep the others from their bounds
    parallel_depth: int = 3  # deeper down, parts take turns, which limits the threads
    max_depth: int = 12
    long_cycle: int = 100  # vertices; the LP would need a column of half of them for each


TUNING = SplitTuning()
HAS_BETTER_BOUNDS = "better bounds"  # a later stretch gets them from the checkpoint


class Plan:
    def __init__(
        self,
        params: Params,
        reporter: Reporter,
        subgraphs: bool = True,
        checkpoints: Checkpoints | None = None,
    ) -> None:
        """Without `subgraphs`, it looks for no hard ones."""
        self._params, self._reporter, self._subgraphs = params, reporter, subgraphs
        self._checkpoints = checkpoints or Checkpoints(Continuation(), params, reporter)
        self._exact = params.goal == "exact" or params.colors is not None
        self._reductions = RECIPES[params.method].reductions

    def run(self, context: TaskContext) -> None:
        whole, reporter = self._reporter.whole, self._reporter
        reporter.phase("first bounds")
        first_bounds(whole)
        self._checkpoints.begin()
        reporter.open()
        self._checkpoints.restore(whole, context)
        with context.task_group():
            if not self._settled_as_edges(whole, context):
                self._work_on(whole, context, 0)
        if not self._exact:
            reporter.end_of_bound()
            tasks.polish(whole, reporter, context)

    def _settled_as_edges(self, whole: Bounds, context: TaskContext) -> bool:
        """For a line graph, theorems on edges give χ_f and leave at most one color in doubt."""
        origin = whole.graph.origin
        if origin is None or origin.problem != "edges":
            return False
        from cgcolor.solver.edges.bounds import EdgeBounds  # only edges need its kernels

        edges = EdgeBounds(whole, origin.graph)
        with context.until(lambda: self._finished(whole)):
            edges.run(context)
        return edges.fraction_known and self._reductions and not self._exact

    def _finished(self, part: Bounds) -> bool:
        return part.settled() if self._exact else part.upper <= part.fraction_enough()

    def _work_on(self, part: Bounds, context: TaskContext, depth: int) -> None:
        if self._finished(part):
            return
        with context.until(lambda: self._finished(part)), context.task_group():
            if depth:
                first_bounds(part)
                self._checkpoints.restore(part, context)
            if not part.memory.recall(HAS_BETTER_BOUNDS):
                better_bounds(part, context)
                part.memory.keep(HAS_BETTER_BOUNDS, True)
            context.spend(work_costs.HANDOVER, "coloring")
            parts = self._split(part) if self._reductions and depth < TUNING.max_depth else None
            context.spend(part.graph.edges * work_costs.REDUCTIONS_EDGE, "reductions")
            if parts is not None:
                self._work_on_all(parts, context, depth + 1)
            elif self._reductions and _is_long_odd_cycle(part):
                part.offer_fraction_upper(math.nextafter(float(part.weighting.bound), math.inf))
            elif self._exact:
                self._seek_hard_subgraphs(part, context)
                tasks.close_gap(part, self._params, self._reporter, context)
            else:
                tasks.bound_fraction(part, self._params, self._reporter, context)

    def _seek_hard_subgraphs(self, part: Bounds, context: TaskContext) -> None:
        def attack(subgraph: Bounds, context: TaskContext) -> None:
            unheard = Reporter(subgraph, context.scheduler, None, None)
            Plan(self._params, unheard, subgraphs=False)._work_on(subgraph, context, 1)

        if self._subgraphs:
            search = HardSubgraphs(part, attack, self._reporter.note)
            context.start(search.run, EXACT.hard_subgraphs(search, part.graph.vertices))

    def _split(self, whole: Bounds) -> list[Bounds] | None:
        at_hand = whole.enough() if self._exact else math.floor(whole.fraction_enough())
        parts = split(
            whole, self._checkpoints.same_split(whole, at_hand), add_whole_numbers=self._exact
        )
        if parts and whole is self._reporter.whole:
            left = sum(part.graph.vertices for part in parts)
            self._reporter.note(
                f"The graph splits into {len(parts)} parts."
                if len(parts) > 1
                else f"Reductions leave {left:,} of {whole.graph.vertices:,} vertices."
            )
        return parts

    def _work_on_all(self, parts: list[Bounds], context: TaskContext, depth: int) -> None:
        queue = iter(sorted(parts, key=lambda part: part.graph.vertices))

        def take_turns(context: TaskContext) -> None:
            for part in queue:
                self._work_on(part, context, depth)

        if parts:
            at_once = TUNING.parts_at_once if depth < TUNING.parallel_depth else 1
            context.in_parallel([take_turns] * min(len(parts), at_once))


def _is_long_odd_cycle(part: Bounds) -> bool:
    graph = part.graph
    return TUNING.long_cycle < graph.vertices == graph.edges == len(part.weighting.vertices)
