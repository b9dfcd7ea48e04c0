"""Column generation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from cgcolor.solver.pace import Pace
from cgcolor.solver.pricing.exact_search import Priced
from cgcolor.solver.relaxation.master import Master, Relaxed


class Pricer(Protocol):
    def price(self, relaxed: Relaxed, pace: Pace) -> Priced: ...


@dataclass(frozen=True)
class Round:
    relaxed: Relaxed
    priced: Priced | None  # None where the master's value made pricing needless


def generate_columns(
    master: Master, pricer: Pricer, pace: Pace, low_enough: Callable[[float], bool]
) -> Iterator[Round]:
    """Grow the restricted master until no color class can improve it, or none need to."""
    while True:
        relaxed = master.solve(pace)
        priced = None if low_enough(relaxed.value) else pricer.price(relaxed, pace)
        yield Round(relaxed, priced)
        if not priced or not priced.columns:
            return
        master.add(priced.columns)
