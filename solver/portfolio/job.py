"""What the strategies on one part of a problem share."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from cgcolor.solver.exact.hard_subgraphs import HardSubgraphs
from cgcolor.solver.exact.method import ExactState
from cgcolor.solver.heuristics.first_bounds import better_bounds, first_bounds
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.reductions import simpler
from cgcolor.solver.runtime.scheduler import Scheduler, TaskContext

if TYPE_CHECKING:
    from cgcolor.solver.portfolio.plan import Plan

LARGE_FROM = 400  # vertices; from here on the LP takes long, and other bounds come first


@dataclass(kw_only=True)
class Job(ExactState):
    """One part that no reduction splits further, and the simpler problems that stand in for it."""

    plan: Plan
    scheduler: Scheduler
    ends_at: float = math.inf  # the nominal second at which the last try of the goal `bound` ends
    _unit: list[Bounds] = field(default_factory=list)

    @property
    def problem(self) -> Problem:
        return self.bounds.problem

    @property
    def searches(self) -> bool:
        """Whether the exact methods take part."""
        return self.plan.searches

    @property
    def searches_plainly(self) -> bool:
        return self.plan.searches and self.problem.is_plain

    @property
    def is_large(self) -> bool:
        """Methods without local search keep to their own masters and pricers at any size."""
        return RECIPES[self.params.method].local_search and self.bounds.graph.vertices >= LARGE_FROM

    def is_over(self) -> bool:
        """Under the goal `bound` too, the work goes on until there is a coloring."""
        return self.bounds.colored and self.scheduler.spent > self.ends_at

    @cached_property
    def easier(self) -> Bounds:
        """The problem with one rule fewer."""
        return simpler.WithoutRule(self.bounds).part

    @cached_property
    def hard_subgraphs(self) -> HardSubgraphs:
        attack, note = self.plan.solve_subgraph, self.reporter.note
        return HardSubgraphs(self.bounds, attack, note, self.scheduler.tuning)

    @cached_property
    def unit_arcs(self) -> float:
        """The size of the graph that `with_unit_demands` has to build."""
        return simpler.arcs_of_cliques(self.problem) if self.problem.has_demands else 0.0

    @property
    def can_have_unit_demands(self) -> bool:
        return self.unit_arcs <= simpler.MAX_CLIQUES_ARCS

    def with_unit_demands(self, context: TaskContext) -> Bounds:
        """The problem itself, or else its graph of cliques."""
        if not self.problem.has_demands:
            return self.bounds
        if not self._unit:
            self._unit.append(part := simpler.GraphOfCliques(self.bounds).part)
            first_bounds(part, context)
            if part.problem.is_plain:
                better_bounds(part, context)
        return self._unit[0]
