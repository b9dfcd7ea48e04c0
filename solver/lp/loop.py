"""Column generation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cgcolor.solver.lp.master import Master
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.pricers import Pricer
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class PricingRound:
    solution: MasterSolution
    priced: PricingResult | None  # None where the master's value made pricing needless


def generate_columns(
    master: Master, pricer: Pricer, context: TaskContext, low_enough: Callable[[float], bool]
) -> Iterator[PricingRound]:
    """Grow the restricted master until no color class can improve it, or none need to."""
    while True:
        solution = master.solve(context)
        priced = None if low_enough(solution.value) else pricer.price(solution, context)
        yield PricingRound(solution, priced)
        if not priced or not priced.columns:
            return
        master.add(priced.columns)
