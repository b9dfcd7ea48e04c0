"""A proved bound from every iteration's duals, for a run that somebody watches.

Any duals, divided by the weight of the heaviest color class, are feasible for the whole dual LP.
So their sum over that weight is a lower bound on χ_f (Farley, 1990). Pricing stops at the first
heavy classes, so the heaviest takes a search of its own.
"""

from __future__ import annotations

from dataclasses import dataclass

from cgcolor.solver.lp.loop import PricingRound
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.heaviest_set import HeaviestSet
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.watching import SMALL_GRAPH

ACTIVITY = "Farley bounds"


@dataclass(frozen=True)
class FarleyTuning:
    """What counts as cheap. Times are nominal seconds."""

    small_graph: float = 0.05  # for each iteration
    larger_graph: float = 0.002  # about what CVXPY takes to state a master
    most_vertices: int = 150  # with more, the search would only be set up to fail


class HeaviestClass:
    """Finds the weight of the heaviest class at each iteration, until that once takes too long."""

    def __init__(self, problem: Problem, tuning: FarleyTuning, in_a_hurry: bool) -> None:
        self._problem, vertices = problem, problem.graph.vertices
        self._work = tuning.small_graph if vertices <= SMALL_GRAPH else tuning.larger_graph
        most = SMALL_GRAPH if in_a_hurry else tuning.most_vertices
        self._is_cheap = vertices <= most and not problem.has_capacity

    def weight(self, done: PricingRound, context: TaskContext) -> int | None:
        if not self._is_cheap:
            return None
        known = done.solution.used + done.entering
        heaviest = HeaviestSet(self._problem.adjacency, done.solution.weights, known)
        drawn = context.random.bit_generator.state
        heaviest.prove(context, self._work, ACTIVITY)
        context.random.bit_generator.state = drawn  # pricing draws the same, watched or not
        self._is_cheap = heaviest.proved
        return heaviest.weight if heaviest.proved else None
