"""Colorings from the master: fix its largest columns as classes, and solve again for the rest.

A quick dive prices as it goes, with the approximate master, so it can start long before the root
has converged. A careful dive solves each LP by the simplex, and goes back from a dead end. That
pays under a capacity and with demands, where the LP's bound can nearly always be met.
"""

from __future__ import annotations

import threading
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.jit.primitives import Ints, Longs
from cgcolor.solver.lp.first_order import FirstOrderMaster, until_stalled
from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.loop import generate_columns
from cgcolor.solver.lp.node import inherited, solve_node
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.colorings import from_classes
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import IN_USE, WHOLE, MasterSolution
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.pricers import PricingSettings, heuristic_pricer
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.tuning import DEFAULTS

ACTIVITY = "diving"


@dataclass(frozen=True)
class DivingTuning:
    """Each quick dive draws its effort, since graphs differ in which pays."""

    rounds: tuple[int, ...] = (4, 6, 10, 16)  # of column generation after each step
    steps: tuple[int, ...] = (10, 20, 40)  # a step fixes one in so many of the classes left
    left_over: tuple[float, ...] = (0.0, 0.15, 0.25, 0.4)  # of the vertices, for the local search,
    max_left_over: int = 300  # but no more than it colors well
    finish: float = 1.0  # the local search's time, over the dive's
    columns: int = 50
    tolerance: float = 1e-4
    nearly_whole: float = 0.9  # a quick dive rounds up each amount this close to a whole number
    inherited_a_vertex: int = 3  # columns that a careful dive hands down, beside those in use
    dive_noise: float = DEFAULTS["dive_noise"]
    dive_dead_ends: int = DEFAULTS["dive_dead_ends"]


def keep_diving(bounds: Bounds, relaxation: Relaxation, context: TaskContext) -> None:
    """Dive from the root's latest solution, again and again. Runs until it is cancelled."""
    aims_low = True  # careful dives aim in turn at the lower bound, and at one color fewer

    def dive_for(colors: int, solution: MasterSolution) -> None:
        with (
            suppress(MasterFailed),
            context.until(lambda: not bounds.lower <= colors < bounds.upper),
        ):
            Dive(bounds, context, colors).run(solution)

    while True:
        context.review_share()
        context.spend(SLICE, ACTIVITY)
        if relaxation.latest and relaxation.has_ended and not bounds.problem.is_plain:
            dive_for(bounds.enough() if aims_low else bounds.upper - 1, relaxation.latest)
            aims_low = not aims_low or bounds.asked is not None
        elif relaxation.latest:
            Dive(bounds, context).run(relaxation.latest)


class _Node(NamedTuple):
    """What is left once the `fixed` classes of the root have each been used so many `times`."""

    problem: Problem
    vertices: Ints  # their numbers at the root
    fixed: Columns
    times: Longs


class Dive:
    """One dive. It is a careful one if it is given the number of `colors` to aim for."""

    def __init__(self, bounds: Bounds, context: TaskContext, colors: int | None = None) -> None:
        self._bounds, self._context, self._colors = bounds, context, colors
        self._tuning = tuning = context.tuning[DivingTuning]
        random, problem, self._started = context.random, bounds.problem, context.spent
        self._rounds, self._steps = (
            int(random.choice(each)) for each in (tuning.rounds, tuning.steps)
        )
        share = random.choice(tuning.left_over) if problem.is_plain and colors is None else 0
        self._left_over = min(share * problem.graph.vertices, tuning.max_left_over)

    def run(self, solution: MasterSolution) -> None:
        """Offers a coloring, or gives up when the master's value says that it would be no gain."""
        everyone = np.arange(self._bounds.graph.vertices, dtype=np.int32)
        root = _Node(self._bounds.problem, everyone, Columns.none(), np.zeros(0, np.int64))
        todo, dead_ends = self._choices(root, solution), 0
        while todo and dead_ends < self._tuning.dive_dead_ends:
            parent, solution, times = todo.pop()
            chosen = solution.columns.where(times > 0)
            problem, kept = parent.problem.fix(chosen, times[times > 0])
            fixed = parent.fixed + Columns.of_sizes(chosen.sizes(), parent.vertices[chosen.members])
            node = _Node(
                problem, parent.vertices[kept], fixed, np.append(parent.times, times[times > 0])
            )
            if len(kept) <= self._left_over:
                return self._finish(node)
            if rest := self._solve(node, solution, kept, solution.amounts - times):
                todo += self._choices(node, rest)
            else:
                dead_ends += 1

    def _choices(
        self, node: _Node, solution: MasterSolution
    ) -> list[tuple[_Node, MasterSolution, Longs]]:
        """The ways to go on, with the best last. Each says how often it fixes each column."""
        amounts, is_careful = solution.amounts, self._colors is not None
        rounded = (amounts + 1 - (WHOLE if is_careful else self._tuning.nearly_whole)).astype(int)
        noise = 1 + self._tuning.dive_noise * self._context.random.random(len(amounts))
        order = np.argsort((rounded - amounts) * noise)[
            : np.count_nonzero(amounts - rounded > IN_USE)
        ]
        more = 1 if is_careful else int(amounts.sum() / self._steps) - int(rounded.sum())
        first = _fixings(solution, rounded, order, more if rounded.any() else max(1, more))
        ways = [first]
        if is_careful and (first > rounded).any():
            ways.append(_fixings(solution, rounded, order[first[order] <= rounded[order]], 1))
        return [(node, solution, times) for times in reversed(ways) if times.any()]

    def _solve(
        self, node: _Node, above: MasterSolution, kept: Ints, amounts: np.ndarray
    ) -> MasterSolution | None:
        """The LP of what is left, or None at a dead end."""
        context, tuning, problem = self._context, self._tuning, node.problem
        sets, used = above.columns.rows(len(above.duals))[:, kept], int(node.times.sum())
        if self._colors is None:
            columns = inherited(problem, sets, context, ACTIVITY)
            master = FirstOrderMaster(
                problem.demands, columns, max(1.0, amounts.sum()), context.tuning
            )
            pricing = PricingSettings(problem, tuning.columns, tuning.tolerance)
            rounds = generate_columns(master, heuristic_pricer(pricing, context), context)
            *_, last = islice(until_stalled(rounds, context), self._rounds)
            return (
                last.solution if used + last.solution.amounts.sum() < self._bounds.upper else None
            )
        if (colors := self._colors - used) <= 0:
            return None
        keep = amounts > 0
        keep[np.argsort(-(sets @ above.weights[kept]))[: tuning.inherited_a_vertex * len(kept)]] = (
            True
        )
        keep &= sets.any(1)
        columns, guess = inherited(problem, sets[keep], context, ACTIVITY), amounts[keep].clip(0)
        solution, _ = solve_node(problem, columns, colors, context, guess, proving=False)
        return solution if solution.value * WHOLE <= colors else None

    def _finish(self, node: _Node) -> None:
        """The local search colors the last vertices, where it does better than the LP."""
        bounds, context, problem = self._bounds, self._context, self._bounds.problem
        colors = from_classes(problem.offsets, node.fixed, np.arange(len(node.times)), node.times)
        used, rest = int(colors.max()) + 1, Bounds(node.problem, threading.RLock())

        def offer() -> None:
            if used + rest.upper < bounds.upper:
                colors[problem.places(node.vertices)] = used + rest.colors
                bounds.offer_coloring(colors, ACTIVITY)
                context.paid_off()

        rest.on_change = offer
        offer()
        with context.for_work(self._tuning.finish * (context.spent - self._started)):
            descend(rest, context)


def _fixings(solution: MasterSolution, rounded: Longs, order: Longs, more: int) -> Longs:
    """The `rounded` amounts, and one more of the first columns in `order` that waste nothing."""
    columns, left, times = solution.columns, solution.demands.copy(), np.zeros_like(rounded)
    for j in np.flatnonzero(rounded).tolist():
        times[j] = min(rounded[j], max(0, left[columns[j]].max()))
        left[columns[j]] -= times[j]
    for j in order.tolist():
        if more > 0 and left[columns[j]].min() > 0:
            times[j], more = times[j] + 1, more - 1
            left[columns[j]] -= 1
    return times
