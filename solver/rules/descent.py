"""Finds a first coloring that keeps the rules, and then takes colors away, one at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from cgcolor.solver.capacity.problem import loads
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.rules.bounds import RuledBounds
from cgcolor.solver.rules.problem import Choices, RuledProblem
from cgcolor.solver.rules.search import RuledSearch, first_fit
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

METHOD = "local search"


@dataclass(frozen=True)
class RuledDescentTuning:
    turn: float = 0.02  # nominal seconds
    repair_a_vertex: float = 2e-5  # for each new coloring that ignores the rules
    max_matched: int = 1000  # colors; matching classes to them takes cubic time


TUNING = RuledDescentTuning()


class Descent:
    """`plain` is the graph without its rules, whose colorings are repaired as they come."""

    def __init__(
        self, whole: RuledBounds, plain: Bounds, on_turn: Callable[[int, int], None]
    ) -> None:
        self._whole, self._ruled, self._plain, self._on_turn = whole, whole.ruled, plain, on_turn
        self._repaired: Ints | None = None

    def run(self, context: TaskContext) -> None:
        """Runs until cancelled."""
        whole = self._whole
        with context.until(lambda: whole.colored):
            context.check()
            self._color_the_listed(context)
        while True:
            context.spend(work_costs.HANDOVER, "coloring")
            self._remove_a_color(context)

    def _color_the_listed(self, context: TaskContext) -> None:
        problem, colors = self._ruled.of_listed, self._ruled.last_listed
        search = searching(problem, colors, first_fit(problem), context)
        while (found := search.run(TUNING.turn, context)) is None:
            self._on_turn(colors, search.moves)
            self._repair(max(colors, self._plain.upper), context)
        offer_with_the_rest(self._whole, found, METHOD)

    def _remove_a_color(self, context: TaskContext) -> None:
        whole = self._whole
        with whole.lock:
            start, colors = whole.colors, whole.upper - 1
        with context.until(lambda: whole.upper <= colors):
            context.check()
            self._repair(colors, context)
            search = searching(self._ruled, colors, self._lightest_last(start), context)
            while (found := search.run(TUNING.turn, context)) is None:
                self._on_turn(colors, search.moves)
                self._repair(colors, context)
            whole.offer_coloring(found, METHOD)

    def _lightest_last(self, start: Ints) -> Ints:
        """Of the colors that are alike, the lightest is the easiest to empty."""
        alike = loads(start, self._ruled.sizes + 1)[self._ruled.named :]
        if not len(alike):
            return start
        lightest, last = self._ruled.named + int(alike.argmin()), int(start.max())
        swapped = np.where(start == lightest, last, np.where(start == last, lightest, start))
        return swapped.astype(np.int32)

    def _repair(self, at_most: int, context: TaskContext) -> None:
        with self._plain.lock:
            start, colors = self._plain.colors, max(self._plain.upper, self._whole.enough())
        if start is self._repaired or colors > min(at_most, TUNING.max_matched):
            return
        self._repaired, ruled = start, self._ruled
        search = searching(ruled, colors, _matched(start, ruled.choices(colors)), context)
        if (found := search.run(TUNING.repair_a_vertex * len(start), context)) is not None:
            self._whole.offer_coloring(found, METHOD)
        context.check()


def searching(problem: RuledProblem, colors: int, start: Ints, context: TaskContext) -> RuledSearch:
    narrowed = problem.narrowed(colors) if problem.can_narrow(colors) else None
    if isinstance(narrowed, np.ndarray):
        choices = Choices(narrowed, np.arange(len(start), dtype=np.int32))
        return RuledSearch(problem, choices, start, context)
    return RuledSearch(problem, problem.choices(colors), start, context)


def offer_with_the_rest(whole: RuledBounds, of_listed: Ints, method: str) -> None:
    partial = np.full(whole.graph.vertices, -1, np.int32)
    partial[whole.ruled.listed] = of_listed
    whole.offer_coloring(first_fit(whole.ruled, partial), method)


def _matched(colors: Ints, choices: Choices) -> Ints:
    """The same classes, under the colors that leave the fewest vertices without a choice."""
    table, row = choices
    if table.all():
        return colors
    pairs, members = np.unique(np.column_stack([colors, row]), axis=0, return_counts=True)
    kept = np.zeros((table.shape[1], table.shape[1]))
    np.add.at(kept, pairs[:, 0], table[pairs[:, 1]] * members[:, None])
    color_of: Ints = linear_sum_assignment(kept, maximize=True)[1].astype(np.int32)
    return color_of[colors]
