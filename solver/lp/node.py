"""The LP of a child problem, in the tree or in a dive. It starts from its parent's columns."""

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import FlagRows, Floats
from cgcolor.solver.lp.loop import generate_columns
from cgcolor.solver.lp.master import direct_master
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing import pricers
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS


@dataclass(frozen=True)
class NodeTuning:
    """Pricing below the root."""

    node_columns: int = DEFAULTS["node_columns"]
    tolerance: float = 2e-7


def inherited(problem: Problem, sets: FlagRows, context: TaskContext, activity: str) -> Columns:
    """These classes made maximal, and after them one for each vertex that is in none."""
    in_no_set = np.flatnonzero(~sets.any(0))[:, None] == np.arange(sets.shape[1])
    context.spend(work_costs.NODE_SETUP + sets.size * work_costs.NODE_ENTRY, activity)
    rows = np.ascontiguousarray(np.vstack([sets[sets.any(1)], in_no_set]))
    return problem.maximal(rows, context.random)


def solve_node(
    problem: Problem,
    columns: Columns,
    colors: int,
    context: TaskContext,
    guess: Floats | None = None,
    *,
    proving: bool,
) -> tuple[MasterSolution, bool]:
    """The LP's last solution, and whether its weights prove that `colors`, at least 1, are too few.

    When `proving`, it stops as soon as the answer is known. Otherwise it prices by heuristics
    alone, for as long as they find columns. `guess` holds amounts for the first columns.
    """
    tuning = context.tuning[NodeTuning]
    pricing = pricers.PricingSettings(problem, tuning.node_columns, tuning.tolerance, colors=colors)

    def exact(solution: MasterSolution, threshold: int, context: TaskContext) -> PricingResult:
        # The highest threshold that still proves more than `colors` is the easiest to confirm.
        threshold = max(threshold, pricing.refuting_weight(solution))
        search = pricers.integer_search(
            problem, solution.weights, threshold, pricing.limit, context
        )
        return search.run(context, np.inf)

    def low_enough(value: float) -> bool:
        return proving and value <= colors * (1 + tuning.tolerance)

    heuristic = pricers.heuristic_pricer(pricing, context)
    pricer = pricers.StagedPricer(heuristic, exact if proving else None)
    master = direct_master(problem.demands, columns, context.tuning)
    if guess is not None:
        master.start_at(guess)
    for done in generate_columns(master, pricer, context, low_enough):
        heaviest = done.priced.heaviest_at_most if done.priced else None
        if heaviest and heaviest <= pricing.refuting_weight(done.solution):
            return done.solution, True
    return done.solution, False
