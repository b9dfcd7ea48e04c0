"""Column generation: the one loop for the root, the nodes of the tree, and the dives.

The LP over color classes is that of Mehrotra and Trick (1996). docs/lp.md explains each step.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cgcolor.solver.lp.master import Master
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.pricers import Pricer
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class PricingRound:
    """One iteration: the master's solution, and what pricing said to its duals."""

    solution: MasterSolution
    priced: PricingResult | None  # None where the master's value made pricing needless

    @property
    def entering(self) -> Columns:
        return self.priced.columns if self.priced else Columns.none()


def generate_columns(
    master: Master,
    pricer: Pricer,
    context: TaskContext,
    low_enough: Callable[[float], bool] = lambda value: False,
) -> Iterator[PricingRound]:
    """Grow the restricted master until no color class can improve it, or none need to.

    With an approximate master it is for the caller to stop.
    """
    while True:
        solution = master.solve(context)
        priced = None if low_enough(solution.value) else pricer.price(solution, context)
        yield PricingRound(solution, priced)
        if not priced or not (priced.columns or master.is_approximate):
            return
        master.add(priced.columns)
