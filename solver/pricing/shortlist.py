"""Pricing from a list of the stable sets that were nearly heavy under earlier duals.

On a dense graph a search costs little more for listing those too. Late duals move little, so
the list then holds every column that the master still needs, and often the proof as well.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs, Offsets, Shorts, kernel, new_rng
from cgcolor.solver.model.columns import SCALE, Columns, made_maximal
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.exact_search import ExactSearch, PricingResult
from cgcolor.solver.pricing.pricers import HeuristicPricer
from cgcolor.solver.pricing.set_list import (
    STORED,
    SetList,
    count_stable_sets,
    heaviest_sets,
    stored_sets,
)
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

NAME = "shortlist"


@dataclass(frozen=True)
class ShortlistTuning:
    """When sets are listed, and how many."""

    entries_a_pair: float = 1.0  # of vertices; all sets are listed if they have no more entries
    max_entries: int = 2_000_000
    length_a_vertex: int = 40  # of any other list
    reach: float = 0.7  # its floor is this many mean weights below 1, or higher
    work_a_set: float = 1e-9  # nominal seconds of a listing, for each stable set of the graph
    advance: float = 3.0  # a listing is due when it costs at most this many times the work so far
    search_share: float = 0.1  # of a listing's work, for a local search that may put it off
    max_work: float = 30.0  # above this estimate the graph has structure, or is out of reach


class Shortlist:
    """The list, local search while that is far cheaper than a new list, and then a new list."""

    def __init__(
        self, heuristic: HeuristicPricer, expected_work: float, tuning: ShortlistTuning
    ) -> None:
        self._tuning = tuning
        self._heuristic, self._pricing = heuristic, heuristic.pricing
        self.expected_work = expected_work  # of one listing
        self._list: SetList | None = None
        self._has_stored = self._pricing.memory.recall(STORED) is not None

    @classmethod
    def if_affordable(cls, heuristic: HeuristicPricer, context: TaskContext) -> Shortlist | None:
        """Where the graph has few stable sets, it starts with all of them."""
        adjacency = heuristic.pricing.adjacency
        sets, entries = count_stable_sets(adjacency, context)
        tuning = context.tuning[ShortlistTuning]
        shortlist = cls(heuristic, sets * tuning.work_a_set, tuning)
        if entries <= min(tuning.entries_a_pair * adjacency.vertices**2, tuning.max_entries):
            even = np.ones(adjacency.vertices, np.int64)
            listed = heaviest_sets(adjacency, even, 0, 2 * math.ceil(sets), context)
            shortlist._list = listed if listed.has_all else None
        return shortlist if shortlist.expected_work < tuning.max_work else None

    def is_due(self, context: TaskContext) -> bool:
        """Whether it has a list, or one would cost little beside the work so far."""
        return self.has_list or self.expected_work < self._tuning.advance * context.spent

    @property
    def has_list(self) -> bool:
        return self._list is not None or self._has_stored

    def price_roughly(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        """For an approximate master, whose own columns may be heavy too."""
        listed = self._current(context) or self._renew(solution.weights, context)
        return self._from_list(listed, solution, SCALE, solution.columns, context)

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        threshold, none = self._pricing.threshold(solution), Columns.none()
        if listed := self._current(context):
            priced = self._from_list(listed, solution, threshold, none, context)
            if priced.conclusive:
                return priced
            if self._nothing_has_caught_up(listed, solution.weights, threshold, context):
                return PricingResult(none, threshold, NAME)
        for effort in self._heuristic.efforts:
            work = effort * self._heuristic.effort
            if work < self._tuning.search_share * self.expected_work and (
                columns := self._heuristic.search(solution, threshold, work, context)
            ):
                return PricingResult(columns, None, "local search")
        listed = self._renew(solution.weights, context)
        return self._from_list(listed, solution, threshold, none, context)

    def _current(self, context: TaskContext) -> SetList | None:
        if self._has_stored and self._list is None:
            self._list = stored_sets(self._pricing.adjacency, self._pricing.memory, context)
        self._has_stored = False
        return self._list

    def _renew(self, weights: Longs, context: TaskContext) -> SetList:
        floor = SCALE - int(self._tuning.reach * weights.sum() / max(1, np.count_nonzero(weights)))
        length = self._tuning.length_a_vertex * len(weights) + self._pricing.limit
        adjacency, memory = self._pricing.adjacency, self._pricing.memory
        self._list = heaviest_sets(adjacency, weights, max(floor, 0), length, context, memory)
        return self._list

    def _from_list(
        self,
        listed: SetList,
        solution: MasterSolution,
        threshold: int,
        known: Columns,
        context: TaskContext,
    ) -> PricingResult:
        """For each vertex the heaviest set that holds it, since the very heaviest are all alike."""
        sets, weights, adjacency = listed.sets, solution.weights, self._pricing.adjacency
        totals = sets.weigh(weights)
        best = np.full(len(weights), -1, np.int32)
        _best_by_vertex(sets.starts, sets.members, totals, threshold, best)
        rows = np.zeros((len(chosen := np.unique(best[best >= 0])), len(weights)), np.bool_)
        _write_rows(sets.starts, sets.members, chosen, rows)
        columns = made_maximal(adjacency, rows, new_rng(context.random)).without(known)
        work = len(sets.members) * work_costs.EXACT_SEARCH_SHORTLIST_ENTRY
        context.spend(work + work_costs.EXACT_SEARCH_SHORTLIST_CALL, "dense search")
        proves = listed.has_all or np.array_equal(weights, listed.weights)
        heaviest = max(int(totals.max(initial=1)), listed.floor) if proves else None
        return PricingResult(columns.heaviest(weights, self._pricing.limit), heaviest, NAME)

    def _nothing_has_caught_up(
        self, listed: SetList, weights: Longs, threshold: int, context: TaskContext
    ) -> bool:
        """Proves that no set which is off the list has gained enough to pass `threshold`."""
        room = threshold - listed.floor
        if room < 0 or weights[listed.weights == 0].any():
            return False
        gains = (weights - listed.weights).clip(0)
        search = ExactSearch(self._pricing.adjacency, gains, room, 1, sparse=False)
        return search.run(context, math.inf).heaviest_at_most is not None


@dataclass(frozen=True)
class RoughPricer:
    """Prices from the shortlist for an approximate master, which needs no proof."""

    shortlist: Shortlist

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        return self.shortlist.price_roughly(solution, context)


@kernel
def _best_by_vertex(
    starts: Offsets, members: Shorts, totals: Longs, threshold: int, best: Ints
) -> None:
    for j in range(len(totals)):
        if totals[j] > threshold:
            for at in range(starts[j], starts[j + 1]):
                rival = best[members[at]]
                if rival < 0 or totals[j] > totals[rival]:
                    best[members[at]] = j


@kernel
def _write_rows(starts: Offsets, members: Shorts, chosen: Ints, rows: FlagRows) -> None:
    for row, j in enumerate(chosen):
        for at in range(starts[j], starts[j + 1]):
            rows[row, members[at]] = True
