"""Proves bounds from the duals while column generation is still far from its end.

Showing that no stable set outweighs Σw / t proves χ_f ≥ t, and is the easier the lower t is. So
the prover climbs: a step that comes cheaply is followed by a longer one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.proofs import Weighting
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

_ACTIVITY = "early bounds"


@dataclass(frozen=True)
class ProverTuning:
    """How far each step of the climb goes, and what it may cost."""

    # The last stretch is left to the pricer, whose proof is the convergence.
    headroom: float = 1.002
    moves_a_vertex: int = 20  # of local search, to see how far the weights could go
    max_effort: float = 0.02
    first_stride: float = 0.5  # of the way from the proved bound to that ceiling
    least_stride: float = 0.02
    max_stride: float = 0.7
    stride_growth: float = 1.2  # after a proof; a failure halves it
    first_allowance: float = 0.003  # nominal seconds for a proof
    allowance_growth: int = 3  # times the last proof's cost; running out doubles it
    above_whole: float = 1e-4  # a target just above a whole number is worth a color
    worthwhile: float = 1e-3


def prove_bounds(
    bounds: Bounds, latest: Callable[[], MasterSolution], context: TaskContext
) -> None:
    """Offer Farley bounds from the `latest` duals, until cancelled. It ignores any capacity."""
    tuning = context.tuning[ProverTuning]
    heuristic = LocalSearch(bounds.adjacency, context.random)
    stride, allowance = tuning.first_stride, tuning.first_allowance
    while True:
        context.review_share()
        solution = latest()
        weights, total = solution.weights, solution.total_weight
        effort = min(tuning.moves_a_vertex * len(weights) * heuristic.move_price, tuning.max_effort)
        found, spent = heuristic.heavier_than(0, weights, solution.used, 1, effort)
        context.spend(spent + work_costs.EARLY_BOUNDS_CALL, _ACTIVITY)
        ceiling = total / _heaviest(found + solution.used, weights) / tuning.headroom
        proved = bounds.fraction_lower
        if ceiling <= proved * tuning.headroom:
            continue
        capacity = int(total / _next_target(proved, ceiling, stride, tuning)) + 1
        before = context.spent
        priced = ExactSearch(bounds.adjacency, weights, capacity, 1).run(
            context, allowance, _ACTIVITY
        )
        context.spend(
            work_costs.EARLY_BOUNDS_CALL + len(weights) ** 2 * work_costs.EARLY_BOUNDS_PAIR,
            _ACTIVITY,
        )
        if priced.heaviest_at_most:
            colors = bounds.lower
            bounds.offer_weighting(Weighting.of_all(weights, capacity), "dual weights")
            if bounds.lower > colors:
                context.paid_off()
            allowance = max(allowance, tuning.allowance_growth * (context.spent - before))
            stride = min(tuning.max_stride, stride * tuning.stride_growth)
        else:
            stride, allowance = stride / 2, allowance * (1 if priced.columns else 2)


def _heaviest(columns: Columns, weights: np.ndarray) -> int:
    return int(columns.weigh(weights).max(initial=1))


def _next_target(proved: float, ceiling: float, stride: float, tuning: ProverTuning) -> float:
    """Just above a whole number where possible, since that is worth a color."""
    target = proved + max(stride, tuning.least_stride) * (ceiling - proved)
    whole = np.floor(target) + tuning.above_whole
    return float(whole) if proved < whole - tuning.worthwhile else target
