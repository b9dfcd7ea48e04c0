"""Colorings from the LP: fix its largest columns as classes, and solve again for the rest."""

import numpy as np

from cgcolor.solver.kernels import Ints, new_dice
from cgcolor.solver.pace import Pace
from cgcolor.solver.pricing.columns import made_maximal
from cgcolor.solver.pricing.pricers import HeuristicPricer, Pricing
from cgcolor.solver.relaxation.loop import generate_columns
from cgcolor.solver.relaxation.master import HighsMaster, Relaxed
from cgcolor.solver.subgraphs import Dense

_ROUNDS, _COLUMNS = 4, 50


def dive(dense: Dense, relaxed: Relaxed, pace: Pace) -> Ints:
    """One dive from an optimal master. Noise makes each one different."""
    colors, used = np.full(dense.vertices, -1, np.int32), 0
    left = np.arange(dense.vertices)
    while True:
        sets = relaxed.columns.rows(len(left))
        noisy = relaxed.amounts * (1 + 0.3 * pace.random.random(len(sets)))
        for column in np.union1d(np.flatnonzero(relaxed.amounts > 0.99), noisy.argmax()):
            members = left[sets[column] & (colors[left] < 0)]
            colors[members] = used
            used += len(members) > 0
        uncovered = colors[left] < 0
        if not uncovered.any():
            return colors
        left, sets = left[uncovered], sets[:, uncovered]
        rest = Dense.of_matrix(dense.among(left))
        columns = made_maximal(rest, sets[sets.any(1)].copy(), new_dice(pace.random))
        pace.spend(1e-3 + sets.size * 1e-8, "diving")
        pricer = HeuristicPricer(Pricing(rest, _COLUMNS, 1e-4), pace)
        rounds = generate_columns(HighsMaster(len(left), columns), pricer, pace, lambda _: False)
        for _, done in zip(range(_ROUNDS), rounds, strict=False):
            relaxed = done.relaxed
