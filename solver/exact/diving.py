"""Colorings from the LP: fix its largest columns as classes, and solve again for the rest."""

import numpy as np

from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.columns import made_maximal
from cgcolor.solver.core.kernels import Ints, new_rng
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.pricing.pricers import HeuristicPricer, PricingSettings
from cgcolor.solver.relaxation.loop import generate_columns
from cgcolor.solver.relaxation.master import HighsMaster, MasterSolution

_ROUNDS, _COLUMNS = 4, 50


def dive(adjacency: Adjacency, solution: MasterSolution, context: TaskContext) -> Ints:
    """One dive from an optimal master. Noise makes each one different."""
    colors, used = np.full(adjacency.vertices, -1, np.int32), 0
    left = np.arange(adjacency.vertices)
    while True:
        sets = solution.columns.rows(len(left))
        noisy = solution.amounts * (1 + 0.3 * context.random.random(len(sets)))
        for column in np.union1d(np.flatnonzero(solution.amounts > 0.99), noisy.argmax()):
            members = left[sets[column] & (colors[left] < 0)]
            colors[members] = used
            used += len(members) > 0
        uncovered = colors[left] < 0
        if not uncovered.any():
            return colors
        left, sets = left[uncovered], sets[:, uncovered]
        rest = Adjacency.of_matrix(adjacency.among(left))
        columns = made_maximal(rest, sets[sets.any(1)].copy(), new_rng(context.random))
        context.spend(1e-3 + sets.size * 1e-8, "diving")
        pricer = HeuristicPricer(PricingSettings(rest, _COLUMNS, 1e-4), context)
        rounds = generate_columns(HighsMaster(len(left), columns), pricer, context, lambda _: False)
        for _, done in zip(range(_ROUNDS), rounds, strict=False):
            solution = done.solution
