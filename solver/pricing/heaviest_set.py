"""The maximum weight independent (stable) set, by the searches that pricing uses.

Pricing only asks whether any set is heavier than a threshold. The maximum follows by raising the
threshold to each set that is found, until the exact search proves that none is heavier.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cgcolor.solver.jit.primitives import Longs
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.pricing.exact_search import ExactSearch, Walker
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.pricing.tree import FOUND
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

SETS_AT_ONCE = 8  # the heaviest of them is the next threshold
BOUND_STEP = 8  # the bound is lowered by one part in this many of its distance from the best set


class _RisingSearch(ExactSearch):
    """The dense search hands over the sets that it finds, and goes on above the heaviest of them.

    The sparse search drops the subtree of a set that it finds, so it has to begin again.
    """

    listing = True

    def __init__(
        self, adjacency: Adjacency, weights: Longs, threshold: int, take: Callable[[Columns], int]
    ) -> None:
        super().__init__(adjacency, weights, threshold, SETS_AT_ONCE)
        self._take = take  # returns the next threshold

    def _has_enough(self, walker: Walker) -> bool:
        if self._found() and not self.sparse:
            self._problem = self._problem._replace(threshold=self._take(self._sets_of(walker)))
            walker.counters[FOUND] = 0
        return self._found()


class HeaviestSet:
    """`members` is the best set so far and `weight` its weight. No set weighs more than `bound`.

    The weights are integers of at least 0, with a sum below 2**63. `known` are sets to start from.
    """

    def __init__(self, adjacency: Adjacency, weights: Longs, known: Columns | None = None) -> None:
        self._adjacency, self._weights = adjacency, weights
        self.members = np.array([weights.argmax()])
        self.weight, self.bound = int(weights.max()), int(weights.sum())
        self._unfinished: dict[str, ExactSearch] = {}
        if known:
            self._offer(known)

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
            if self.weight < self._offer(found):
                self._unfinished.pop("proof", None)  # its threshold is too low now
            context.spend(spent, activity)

    def prove(self, context: TaskContext, work: float, activity: str) -> None:
        """Search exactly for about `work`. A later call goes on where this one ended."""
        stop_at = context.spent + work
        while not self.proved and context.spent < stop_at:
            self._decide("proof", self.weight, context, stop_at - context.spent, activity)

    def tighten(self, context: TaskContext, work: float, activity: str) -> None:
        """Bring `bound` down in steps, since a high threshold is far easier to refute."""
        stop_at = context.spent + work
        while not self.proved and context.spent < stop_at:
            threshold = self.bound - 1 - (self.bound - self.weight - 1) // BOUND_STEP
            self._decide("bound", threshold, context, stop_at - context.spent, activity)

    def _decide(
        self, purpose: str, threshold: int, context: TaskContext, work: float, activity: str
    ) -> None:
        """Go on with the search for this purpose, or begin one at `threshold`."""
        search = self._unfinished.pop(purpose, None) or _RisingSearch(
            self._adjacency, self._weights, threshold, self._offer
        )
        priced = search.run(context, work, activity)
        if priced.heaviest_at_most is not None:
            self.bound = min(self.bound, priced.heaviest_at_most)
        elif priced.columns:
            self._offer(priced.columns)
        else:
            self._unfinished[purpose] = search

    def _offer(self, sets: Columns) -> int:
        """Returns the best weight so far."""
        totals = sets.weigh(self._weights)
        if totals.max(initial=0) > self.weight:
            self.members = sets[int(totals.argmax())].astype(np.int64)
            self.weight = int(totals.max())
        return self.weight
