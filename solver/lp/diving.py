"""Colorings from the master: fix its largest columns as classes, and solve again for the rest.

A dive prices as it goes, so it can start long before the master has converged. The local search
colors the last vertices, where it does better than the LP.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.jit.primitives import FlagRows, Ints, new_rng
from cgcolor.solver.lp.first_order import FirstOrderMaster, estimate
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import made_maximal
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.pricing.pricers import HeuristicPricer, PricingSettings
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

ACTIVITY = "diving"


@dataclass(frozen=True)
class DivingTuning:
    """Each dive draws its effort, since graphs differ in which pays."""

    rounds: tuple[int, ...] = (4, 6, 10, 16)  # of column generation after each step
    steps: tuple[int, ...] = (10, 20, 40)  # a step fixes one in so many of the classes left
    left_over: tuple[float, ...] = (0.0, 0.15, 0.25, 0.4)  # of the vertices, for the local search,
    max_left_over: int = 300  # but no more than it colors well
    finish: float = 1.0  # the local search's time, over the dive's
    columns: int = 50
    tolerance: float = 1e-4
    noise: float = 0.3  # on the amounts, so that dives differ
    whole: float = 0.9  # columns with such an amount are all fixed at once


TUNING = DivingTuning()


def keep_diving(
    bounds: Bounds, latest: Callable[[], MasterSolution | None], context: TaskContext
) -> None:
    while True:
        context.review_share()
        context.spend(SLICE, ACTIVITY)
        if solution := latest():
            dive(bounds, solution, context)


def dive(bounds: Bounds, solution: MasterSolution, context: TaskContext) -> None:
    """Gives up once the master's value says that it will not beat the coloring in hand."""
    adjacency, random, started = bounds.adjacency, context.random, context.spent
    rounds, steps = int(random.choice(TUNING.rounds)), int(random.choice(TUNING.steps))
    left_over = min(random.choice(TUNING.left_over) * adjacency.vertices, TUNING.max_left_over)
    colors, left = np.full(adjacency.vertices, -1, np.int32), np.arange(adjacency.vertices)
    while True:
        sets, value = solution.columns.rows(len(left)), float(solution.amounts.sum())
        classes = _classes(sets, solution, value / steps, random)
        for members in classes:
            colors[left[members]] = colors.max() + 1
        uncovered = colors[left] < 0
        left, sets = left[uncovered], sets[:, uncovered]
        if len(left) <= left_over:
            break
        rest = Adjacency.of_matrix(adjacency.among(left))
        in_no_set = np.flatnonzero(~sets.any(0))[:, None] == np.arange(len(left))
        columns = made_maximal(rest, np.vstack([sets[sets.any(1)], in_no_set]), new_rng(random))
        context.spend(work_costs.NODE_SETUP + sets.size * work_costs.NODE_ENTRY, ACTIVITY)
        master = FirstOrderMaster(len(left), columns, max(1.0, value - len(classes)))
        pricer = HeuristicPricer(PricingSettings(rest, TUNING.columns, TUNING.tolerance), context)
        *_, last = islice(estimate(master, pricer, context), rounds)
        solution = last.solution
        if colors.max() + 1 + solution.amounts.sum() >= bounds.upper:
            return
    _finish(bounds, colors, TUNING.finish * (context.spent - started), context)


def _classes(
    sets: FlagRows, solution: MasterSolution, count: float, random: np.random.Generator
) -> list[np.ndarray]:
    """About `count` disjoint columns of large amount, and all that are nearly whole."""
    amounts, taken = solution.amounts, np.zeros(sets.shape[1], np.bool_)
    classes: list[np.ndarray] = []
    noisy = amounts * (1 + TUNING.noise * random.random(len(sets))) + (amounts > TUNING.whole)
    for column in np.argsort(-noisy)[: max(1, np.count_nonzero(amounts))].tolist():
        whole = amounts[column] > TUNING.whole
        if classes and len(classes) + 1 > count and not whole:
            break
        members = sets[column] & ~taken
        if members.any() and (whole or not (sets[column] & taken).any()):
            classes.append(members)
            taken |= members
    return classes


def _finish(bounds: Bounds, colors: Ints, work: float, context: TaskContext) -> None:
    used, left = int(colors.max()) + 1, np.flatnonzero(colors < 0).astype(np.int32)
    rest = Bounds(Restriction(bounds.problem, left).problem, threading.RLock())

    def offer() -> None:
        if used + rest.upper < bounds.upper:
            colors[left] = used + rest.colors
            bounds.offer_coloring(colors, ACTIVITY)
            context.paid_off()

    rest.on_change = offer
    offer()
    with context.for_work(work):
        descend(rest, context)
