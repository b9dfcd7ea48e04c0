"""Finds a first coloring that keeps the rules, and then takes colors away, one at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.heuristics.ruled_search import RuledSearch
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.constraints import Lists, loads
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

METHOD = "local search"


@dataclass(frozen=True)
class RuledDescentTuning:
    """How long the search under rules goes on at a time."""

    turn: float = 0.02  # nominal seconds
    repair_a_vertex: float = 2e-5  # for each new coloring that ignores the rules
    max_matched: int = 1000  # colors; matching classes to them takes cubic time


class RuledDescent:
    """Works on `bounds`. The colorings of the `easier` problem are repaired as they come."""

    def __init__(self, bounds: Bounds, easier: Bounds, on_turn: Callable[[int, int], None]) -> None:
        self._bounds, self._problem, self._easier = bounds, bounds.problem, easier
        self._on_turn = on_turn
        self._repaired: Ints | None = None

    def run(self, context: TaskContext) -> None:
        """Runs until cancelled."""
        with context.until(lambda: self._bounds.colored):
            context.check()
            self._color_the_listed(context)
        while True:
            context.spend(work_costs.HANDOVER, "coloring")
            self._remove_a_color(context)

    def _color_the_listed(self, context: TaskContext) -> None:
        """Every other vertex can take a new color, so only these can make the problem hard."""
        problem = self._problem
        listed, colors = Restriction(problem, problem.lists.listed), problem.lists.last_listed
        search = RuledSearch(listed.problem, colors, listed.problem.completed([]), context)
        while (found := search.run(context.tuning[RuledDescentTuning].turn, context)) is None:
            self._on_turn(colors, search.moves)
            self._repair(max(colors, self._easier.upper), context)
        self._bounds.offer_coloring(problem.completed([(listed.kept, found)]), METHOD)

    def _remove_a_color(self, context: TaskContext) -> None:
        bounds = self._bounds
        with bounds.lock:
            start, colors = bounds.colors, bounds.upper - 1
        with context.until(lambda: bounds.upper <= colors):
            context.check()
            self._repair(colors, context)
            search = RuledSearch(self._problem, colors, self._lightest_last(start), context)
            while (found := search.run(context.tuning[RuledDescentTuning].turn, context)) is None:
                self._on_turn(colors, search.moves)
                self._repair(colors, context)
            bounds.offer_coloring(found, METHOD)

    def _lightest_last(self, start: Ints) -> Ints:
        """Of the colors that are interchangeable, the lightest is the easiest to empty."""
        named = self._problem.lists.named
        alike = loads(start, self._problem.knapsack.sizes + 1)[named:]
        if not len(alike):
            return start
        lightest, last = named + int(alike.argmin()), int(start.max())
        swapped = np.where(start == lightest, last, np.where(start == last, lightest, start))
        return swapped.astype(np.int32)

    def _repair(self, at_most: int, context: TaskContext) -> None:
        problem, tuning = self._problem, context.tuning[RuledDescentTuning]
        with self._easier.lock:
            start, colors = self._easier.colors, max(self._easier.upper, self._bounds.enough())
        if start is self._repaired or colors > min(at_most, tuning.max_matched):
            return
        self._repaired = start
        matched = _matched(start, problem.lists.for_colors(colors))
        search = RuledSearch(problem, colors, matched, context)
        if (found := search.run(tuning.repair_a_vertex * len(start), context)) is not None:
            self._bounds.offer_coloring(found, METHOD)
        context.check()


def _matched(colors: Ints, choices: Lists) -> Ints:
    """The same classes, under the colors that leave the fewest vertices without a choice."""
    table, row = choices
    if table.all():
        return colors
    from scipy.optimize import linear_sum_assignment  # slow to import, and only lists need it

    pairs, members = np.unique(np.column_stack([colors, row]), axis=0, return_counts=True)
    kept = np.zeros((table.shape[1], table.shape[1]))
    np.add.at(kept, pairs[:, 0], table[pairs[:, 1]] * members[:, None])
    color_of: Ints = linear_sum_assignment(kept, maximize=True)[1].astype(np.int32)
    return color_of[colors]
