"""What the two implementations of the tabu search's moves have in common."""

from typing import NamedTuple

from cgcolor.solver.jit.primitives import Bits, Ints, Longs, helper, random_below

# A fault is an edge that clashes (TabuCol), or a vertex without a color (PartialCol).
MOVES, FAULTS, FEWEST, LISTED, OVERFLOWED = range(5)
COUNTS = 5


class Tenure(NamedTuple):
    """For how many moves a vertex may not take back its color (Galinier and Hao, 1999)."""

    spread: int  # a random number below this,
    percent: int  # and this share of the vertices at fault


class Walk(NamedTuple):
    """Where a tabu search stands. `best` is the latest state with the fewest faults."""

    colors: Ints
    best: Ints
    counts: Longs
    tenure: Tenure
    rng: Bits


@helper
def draw_tenure(tenure: Tenure, at_fault: int, rng: Bits) -> int:
    """A tenure for the move in hand."""
    return random_below(rng, tenure.spread) + tenure.percent * at_fault // 100
