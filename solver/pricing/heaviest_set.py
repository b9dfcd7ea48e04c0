"""The maximum weight independent (stable) set, by the searches that pricing uses.

Pricing only asks whether any set is heavier than a threshold. The maximum follows by raising the
threshold to each set that is found, until the exact search proves that none is heavier.
"""

from __future__ import annotations

import numpy as np

from cgcolor.solver.jit.primitives import Longs
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

SETS_A_SEARCH = 8  # the heaviest of them is the next threshold, which saves restarts
BOUND_STEP = 8  # the bound is lowered by one part in this many of its distance from the best set


class HeaviestSet:
    """`members` is the best set so far and `weight` its weight. No set weighs more than `bound`.

    The weights are integers of at least 0, with a sum below 2**63. `known` are sets to start from.
    """

    def __init__(self, adjacency: Adjacency, weights: Longs, known: Columns | None = None) -> None:
        self._adjacency, self._weights = adjacency, weights
        self.members = np.array([weights.argmax()])
        self.weight, self.bound = int(weights.max()), int(weights.sum())
        self._searches: dict[int, ExactSearch] = {}  # by threshold, where one ran out of time
        self._offer(known or Columns.none())

    @property
    def proved(self) -> bool:
        return self.weight >= self.bound

    def improve(self, context: TaskContext, work: float, activity: str) -> None:
        """Look for a heavier set by tabu search, which proves nothing."""
        search, stop_at = LocalSearch(self._adjacency, context.random), context.spent + work
        while context.spent < stop_at:
            # The local search expects good sets to weigh about SCALE.
            scaled = np.ceil(self._weights * (SCALE / self.weight)).astype(np.int64)
            seed = Columns.of_sizes(np.array([len(self.members)]), self.members)
            found, spent = search.heavier_than(0, scaled, seed, 1, min(work, SLICE))
            self._offer(found)
            context.spend(spent, activity)

    def prove(self, context: TaskContext, work: float, activity: str) -> None:
        """Search exactly for about `work`. A later call goes on where this one ended."""
        stop_at = context.spent + work
        while not self.proved and context.spent < stop_at:
            self._decide(self.weight, context, stop_at - context.spent, activity)

    def tighten(self, context: TaskContext, work: float, activity: str) -> None:
        """Bring `bound` down in steps, since a high threshold is far easier to refute."""
        stop_at = context.spent + work
        while not self.proved and context.spent < stop_at:
            threshold = self.bound - 1 - (self.bound - self.weight - 1) // BOUND_STEP
            self._decide(threshold, context, stop_at - context.spent, activity)

    def _decide(self, threshold: int, context: TaskContext, work: float, activity: str) -> None:
        search = self._searches.pop(threshold, None) or ExactSearch(
            self._adjacency, self._weights, threshold, SETS_A_SEARCH
        )
        priced = search.run(context, work, activity)
        self._offer(priced.columns)
        if priced.heaviest_at_most is not None:
            self.bound = threshold
        elif not priced.columns:
            self._searches[threshold] = search

    def _offer(self, sets: Columns) -> None:
        totals = sets.weigh(self._weights)
        if totals.max(initial=0) > self.weight:
            self.members = sets[int(totals.argmax())].astype(np.int64)
            self.weight = int(totals.max())
            self._searches.clear()
