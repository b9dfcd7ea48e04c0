"""Proves bounds from the duals while column generation is still far from its end.

Showing that no stable set outweighs Σw / t proves χ_f ≥ t, and is the easier the lower t is. So
the prover climbs: a step that comes cheaply is followed by a longer one.
"""

from collections.abc import Callable

import numpy as np

from cgcolor.solver.core.columns import Columns
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem, Weighting
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.relaxation.master import MasterSolution

HEADROOM = 1.002  # the last stretch is left to the pricer, whose proof is the convergence
_ACTIVITY = "early bounds"


def prove_bounds(
    subproblem: Subproblem, latest: Callable[[], MasterSolution], context: TaskContext
) -> None:
    """Runs until it is cancelled."""
    heuristic = LocalSearch(subproblem.adjacency, context.random)
    stride, allowance = 0.5, 0.003
    while True:
        # The longer the run, the likelier it is to be cut short.
        context.share = min(0.35, 0.1 + context.spent / 2)
        solution = latest()
        weights, total = solution.weights, int(solution.weights.sum())
        effort = 20 * len(weights) * heuristic.move_price
        found, spent = heuristic.heavier_than(0, weights, solution.used, 1, min(effort, 0.02))
        context.spend(spent + 3e-4, _ACTIVITY)
        ceiling = total / _heaviest(found + solution.used, weights) / HEADROOM
        proved = subproblem.fraction_lower
        if ceiling <= proved * HEADROOM:
            continue
        capacity = int(total / _next_target(proved, ceiling, stride)) + 1
        before = context.spent
        priced = ExactSearch(subproblem.adjacency, weights, capacity, 1).run(
            context, allowance, _ACTIVITY
        )
        context.spend(3e-4 + len(weights) ** 2 * 5e-9, _ACTIVITY)
        if priced.heaviest_at_most:
            subproblem.offer_weighting(Weighting.of_all(weights, capacity), "dual weights")
            allowance = max(allowance, 3 * (context.spent - before))
            stride = min(0.7, stride * 1.2)
        else:
            stride, allowance = stride / 2, allowance * (1 if priced.columns else 2)


def _heaviest(columns: Columns, weights: np.ndarray) -> int:
    return int(columns.weigh(weights).max(initial=1))


def _next_target(proved: float, ceiling: float, stride: float) -> float:
    """Just above a whole number where possible, since that is worth a color."""
    target = proved + max(stride, 0.02) * (ceiling - proved)
    whole = np.floor(target) + 1e-4
    return float(whole) if proved < whole - 1e-3 else target
