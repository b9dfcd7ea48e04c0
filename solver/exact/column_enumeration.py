"""Column enumeration: list every stable set that could be a color class, and search the list.

Under weights that no stable set exceeds K, a class of a k-coloring falls short of K by at most
kK - Σw. On a dense graph with a small gap, few enough maximal sets pass that test to list them.
This is reduced-cost fixing, applied to all columns at once.
"""

from __future__ import annotations

import numpy as np

from cgcolor.solver.exact.conquer import Conquest, OnProgress
from cgcolor.solver.exact.enumeration_parts import EnumerationSearch, EnumerationTuning
from cgcolor.solver.exact.listing import heavy_maximal_sets
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.machine import available_memory
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Weighting
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.tree import StableSetProblem
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_SETS = 500_000
MAX_VERTICES = 1000  # so that a set's weight fits 32 bits
BYTES_AN_ENTRY = 8  # of sets times vertices, while the list is unpacked, with room to spare


class ColumnEnumeration(DecisionMethod):
    """Suits dense graphs whose χ is near χ_f. Results call it "list search"."""

    name = EnumerationSearch.name

    def run(self, context: TaskContext) -> None:
        super().run(context)
        self.state.listing = False

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_progress(nodes: int, outlook: Outlook | None) -> None:
            self.state.listing = True
            self.reporter.nodes += nodes
            self.report(colors, self.reporter.nodes, outlook, context)

        problem, weighting = self.bounds.problem, self.bounds.weighting
        if weighting.max_class_weight == 1:
            weighting = even_weighting(problem.adjacency, colors, context) or weighting
        record = self.state.params.record_proof
        return decide_by_enumeration(
            problem, weighting, colors, context, on_progress, record, self.bounds.memory
        )


def decide_by_enumeration(
    problem: Problem,
    weighting: Weighting,
    colors: int,
    context: TaskContext,
    on_progress: OnProgress,
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """A coloring with `colors` colors, or a proof that there is none. Raises OutOfRoom."""
    count = problem.graph.vertices
    if count > MAX_VERTICES:
        raise OutOfRoom
    weights = np.zeros(count, np.int64)
    weights[weighting.vertices] = weighting.weights
    lightest = int(weights.sum()) - (colors - 1) * weighting.max_class_weight
    limit = min(MAX_SETS, available_memory() // (BYTES_AN_ENTRY * count))
    bits = heavy_maximal_sets(
        StableSetProblem(problem.adjacency.bits, weights, max(lightest, 0) - 1), limit, context
    )
    if bits is None:
        raise OutOfRoom
    if not len(bits):
        return Weighting(weighting.vertices, weighting.weights, lightest - 1)
    search = EnumerationSearch(problem, colors, record, weighting, bits, context.tuning)
    return Conquest(search, context, on_progress).run(memory)


def even_weighting(adjacency: Adjacency, colors: int, context: TaskContext) -> Weighting | None:
    """A weight of 1 everywhere, if that leaves no gap. It then rules out far more than a clique."""
    count, work = adjacency.vertices, context.tuning[EnumerationTuning].even_weights_work
    search = ExactSearch(adjacency, np.ones(count, np.int64), count // colors, 1)
    capacity = search.run(context, work, ColumnEnumeration.name).heaviest_at_most
    return Weighting.uniform(np.arange(count, dtype=np.int32), capacity) if capacity else None
