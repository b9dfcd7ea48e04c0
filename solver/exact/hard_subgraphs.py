"""Decides whether k colors suffice on a small part of the graph, where a proof is within reach.

Exam and social graphs owe their χ to a dense part. The weighted search finds that part, since it
gives priority to the vertices that it fails to color. So a chain of ever smaller subgraphs is
built, each of which defeats the search, and all exact methods attack the last. If that one has a
coloring after all, the search goes on from there in the one before, and with more patience.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.heuristics.weighting import DRIFTING, QUICK_FADING, WeightedSearch
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import Tuning

ACTIVITY = "hard subgraph"


@dataclass(frozen=True)
class HardSubgraphTuning:
    """How the chain of subgraphs shrinks, and how long each attack takes."""

    first_effort: float = 0.01  # nominal seconds of local search, before a subgraph counts as hard
    effort_an_edge: float = 1e-6  # and at least this
    drifting_from: float = 0.03
    first_cut: float = 0.3  # the share of the vertices to drop; it halves after each coloring
    least_cut: float = 0.02
    regrowth: float = 1.08  # a subgraph that barely has a coloring is no place to look again
    after_coloring: float = 1.3  # the effort grows so when an attack finds a coloring,
    after_timeout: float = 2.0  # and so when it finds nothing
    attack: float = 60.0  # its time, in efforts
    max_share: float = 0.8  # of the vertices; an attack on more would only repeat the main one


Attack = Callable[[Bounds, TaskContext], None]


class HardSubgraphs:
    """The search for such a part. `attack` works on a subgraph until it is settled."""

    def __init__(
        self, bounds: Bounds, attack: Attack, note: Callable[[str], None], tuning: Tuning
    ) -> None:
        self._tuning = tuning[HardSubgraphTuning]
        self._whole, self._attack, self._note = bounds, attack, note
        self.vertices = bounds.graph.vertices  # of the last subgraph in the chain
        self._colors = bounds.colors.copy()  # of the vertices as they last were, or -1
        self._priorities = np.ones(self.vertices, np.int64)  # these keep a hard part's coloring

    def run(self, context: TaskContext) -> None:
        while True:
            self._decide(self._whole.enough(), context)

    def _decide(self, colors: int, context: TaskContext) -> None:
        whole, effort = self._whole, self._tuning.first_effort
        with context.until(lambda: whole.enough() > colors or whole.lower > colors):
            core = shrink(whole.problem, colors)
            chain, least = [core.kept], 0.0
            while chain:
                self._lengthen(chain, least, colors, effort, context)
                if not chain:
                    break
                if self._is_colored(chain[-1], colors, effort * self._tuning.attack, context):
                    least = self._tuning.regrowth * len(chain.pop())
                    effort *= self._tuning.after_coloring
                else:
                    effort *= self._tuning.after_timeout
            whole.offer_coloring(core.lift_coloring(self._colors[core.kept]), ACTIVITY)
            context.spend(work_costs.HANDOVER, ACTIVITY)

    def _lengthen(
        self, chain: list[Ints], least: float, colors: int, effort: float, context: TaskContext
    ) -> None:
        """Ends the chain with a subgraph that defeats the search, while a smaller one does not."""
        while chain and (ranked := self._hardest_first(chain[-1], colors, effort, context)) is None:
            chain.pop()
        cut = self._tuning.first_cut
        while chain and cut >= self._tuning.least_cut:
            assert ranked is not None
            self.vertices = len(chain[-1])
            kept = Restriction(self._whole.problem, np.sort(ranked[: int(len(ranked) * (1 - cut))]))
            smaller = kept.kept[shrink(kept.problem, colors, dominated=False).kept]
            harder = None
            if len(smaller) >= least:
                harder = self._hardest_first(smaller, colors, effort, context)
            if harder is None:
                cut /= 2
            else:
                chain.append(smaller)
                ranked = harder

    def _hardest_first(
        self, vertices: Ints, colors: int, effort: float, context: TaskContext
    ) -> Ints | None:
        """None if the search colors them."""
        graph = Restriction(self._whole.problem, vertices).problem.graph
        context.review_share()
        context.spend(work_costs.HANDOVER + graph.edges * work_costs.COLORING_DSATUR_EDGE, ACTIVITY)
        start = np.where(self._colors[vertices] < colors, self._colors[vertices], -1)
        style = DRIFTING if effort > self._tuning.drifting_from else QUICK_FADING
        search = WeightedSearch(graph, start.astype(np.int32), colors, context, style)
        search.priorities[start >= 0] = self._priorities[vertices[start >= 0]]
        found = search.run(max(effort, graph.edges * self._tuning.effort_an_edge))
        self._priorities[vertices] = search.priorities
        if found is None:
            return vertices[np.argsort(-search.priorities, kind="stable")]
        self._remember(vertices, found)
        return None

    def _remember(self, vertices: Ints, colors: Ints) -> None:
        self._colors[:] = -1
        self._colors[vertices] = colors

    def _is_colored(self, vertices: Ints, colors: int, work: float, context: TaskContext) -> bool:
        whole, restriction = self._whole, Restriction(self._whole.problem, vertices)
        if len(vertices) > self._tuning.max_share * whole.graph.vertices:
            return False
        part = Bounds(restriction.problem, threading.RLock(), asked=colors)

        def lift() -> None:
            with whole.lock:
                if part.lower > whole.lower:
                    self._note(
                        f"A subgraph of {len(vertices):,} vertices needs {part.lower} colors."
                    )
                    context.paid_off()
                whole.offer_lower_bounds_of(part, vertices)

        part.on_change = lift
        with context.for_work(work):
            context.delegate(lambda deputy: self._attack(part, deputy))
        if part.upper <= colors:
            self._remember(vertices, part.colors)
        return part.upper <= colors
