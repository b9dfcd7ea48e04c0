"""Colorings from the LP: fix its largest columns as classes, and solve again for the rest."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.core import prices
from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.columns import made_maximal
from cgcolor.solver.core.kernels import Ints, new_rng
from cgcolor.solver.core.master_solution import MasterSolution
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem
from cgcolor.solver.pricing.pricers import HeuristicPricer, PricingSettings
from cgcolor.solver.relaxation.highs import MasterFailed
from cgcolor.solver.relaxation.loop import generate_columns
from cgcolor.solver.relaxation.master import HighsMaster


@dataclass(frozen=True)
class DivingTuning:
    rounds: int = 4  # of column generation after each step; more would buy fewer dives
    columns: int = 50
    tolerance: float = 1e-4
    noise: float = 0.3  # on the amounts, so that dives differ
    whole: float = 0.99  # columns with such an amount are all fixed at once


TUNING = DivingTuning()


def keep_diving(subproblem: Subproblem, solution: MasterSolution, context: TaskContext) -> None:
    with suppress(MasterFailed):
        while True:
            subproblem.offer_coloring(dive(subproblem.adjacency, solution, context), "diving")
            context.review_share()
            context.spend(prices.HANDOVER, "diving")


def dive(adjacency: Adjacency, solution: MasterSolution, context: TaskContext) -> Ints:
    """One dive from an optimal master. Noise makes each one different."""
    colors, used = np.full(adjacency.vertices, -1, np.int32), 0
    left = np.arange(adjacency.vertices)
    while True:
        sets = solution.columns.rows(len(left))
        noisy = solution.amounts * (1 + TUNING.noise * context.random.random(len(sets)))
        for column in np.union1d(np.flatnonzero(solution.amounts > TUNING.whole), noisy.argmax()):
            members = left[sets[column] & (colors[left] < 0)]
            colors[members] = used
            used += len(members) > 0
        uncovered = colors[left] < 0
        if not uncovered.any():
            return colors
        left, sets = left[uncovered], sets[:, uncovered]
        rest = Adjacency.of_matrix(adjacency.among(left))
        columns = made_maximal(rest, sets[sets.any(1)].copy(), new_rng(context.random))
        context.spend(prices.NODE_SETUP + sets.size * prices.NODE_ENTRY, "diving")
        pricer = HeuristicPricer(PricingSettings(rest, TUNING.columns, TUNING.tolerance), context)
        rounds = generate_columns(HighsMaster(len(left), columns), pricer, context, lambda _: False)
        for _, done in zip(range(TUNING.rounds), rounds, strict=False):
            solution = done.solution
