"""What the two exact searches share: their counters, and how threads divide one tree.

Every thread walks the top of the tree alike, and numbers the subtrees below it as it meets them.
It enters only those for which it holds a ticket.
"""

from typing import NamedTuple

from cgcolor.solver.core.kernels import BitRows, Longs, helper

DEPTH, FRESH, FOUND, SUBTREE, FIRST_TICKET, LAST_TICKET = range(6)
COUNTERS = 6


class StableSetProblem(NamedTuple):
    """Find stable sets heavier than `threshold`. All weights are positive."""

    near: BitRows
    weights: Longs
    threshold: int


@helper
def needs_ticket(counters: Longs) -> bool:
    return counters[SUBTREE] > counters[LAST_TICKET]


@helper
def holds_ticket(counters: Longs) -> bool:
    """Move on to the next subtree, and say whether the one just met is ours."""
    counters[SUBTREE] += 1
    return counters[SUBTREE] > counters[FIRST_TICKET]
