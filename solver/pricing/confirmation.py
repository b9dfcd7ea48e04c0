"""Repeats in integers what SCIP has proved in floats."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.pricers import Pricer, PricingSettings, integer_search
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class ConfirmationTuning:
    """What counts as quick, in nominal seconds."""

    always: float = 0.5
    share: float = 1.0  # and this much more for each second that SCIP's own proof took


@dataclass(frozen=True)
class ConfirmingPricer:
    """A bound that the integer search confirms loses its mark. One that it refutes is dropped."""

    pricer: Pricer
    pricing: PricingSettings
    proved: Callable[[], Fraction]  # a bound on χ_f that is no better is not worth confirming
    insist: bool  # however long it takes, because the bound will prune a search

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        before = context.spent
        priced = self.pricer.price(solution, context)
        heaviest, pricing = priced.heaviest_at_most, self.pricing
        if (
            not priced.in_floats
            or not heaviest
            or solution.total_weight <= self.proved() * heaviest
        ):
            return priced
        tuning = context.tuning[ConfirmationTuning]
        quick = tuning.always + tuning.share * (context.spent - before)
        question = (solution.weights, heaviest, pricing.limit)
        search = integer_search(pricing.problem, *question, context, context.scheduler.threads)
        check = search.run(context, math.inf if self.insist else quick)
        return check if check.columns else replace(priced, in_floats=not check.conclusive)
