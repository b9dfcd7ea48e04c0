"""What the two exact searches share: their counters, and how threads divide one tree.

Every thread walks the top of the tree alike, and numbers the subtrees below it as it meets them.
It enters only those for which it holds a ticket.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import BitRows, Longs, Offsets, Shorts, helper

DEPTH, FRESH, FOUND, SUBTREE, FIRST_TICKET, LAST_TICKET = range(6)
COUNTERS = 6
_USUAL_LISTED = 12  # members of a set; with more, the room is full a little sooner


class StableSetProblem(NamedTuple):
    """Find stable sets heavier than `threshold`. All weights are positive."""

    near: BitRows
    weights: Longs
    threshold: int


class Finds(NamedTuple):
    """Room for the sets that a search finds, laid out like `Columns`."""

    starts: Offsets
    members: Shorts
    largest: int  # no set has more members
    listing: bool  # go on below a heavy set, so that every maximal one is met

    @classmethod
    def room_for(cls, sets: int, vertices: int, listing: bool) -> "Finds":
        entries = sets * (_USUAL_LISTED if listing else vertices) + vertices
        return cls(np.zeros(sets + 1, np.uint32), np.empty(entries, np.uint16), vertices, listing)


@helper
def has_room(finds: Finds, counters: Longs) -> bool:
    """Whether another set is sure to fit."""
    used = finds.starts[counters[FOUND]]
    return counters[FOUND] + 1 < len(finds.starts) and used + finds.largest <= len(finds.members)


@helper
def write_down(members: Longs, finds: Finds, counters: Longs) -> None:
    """Add a set to the finds."""
    start = finds.starts[counters[FOUND]]
    for place in range(len(members)):
        finds.members[start + place] = members[place]
    counters[FOUND] += 1
    finds.starts[counters[FOUND]] = start + len(members)


@helper
def needs_ticket(counters: Longs) -> bool:
    """Whether this thread has used up its tickets."""
    return counters[SUBTREE] > counters[LAST_TICKET]


@helper
def holds_ticket(counters: Longs) -> bool:
    """Move on to the next subtree, and say whether the one just met is ours."""
    counters[SUBTREE] += 1
    return counters[SUBTREE] > counters[FIRST_TICKET]
