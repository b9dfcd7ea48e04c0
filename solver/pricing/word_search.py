"""The bottom of the dense search, where the vertices that are left fit two machine words.

They are numbered anew, in the same order, and a set of them stays in two registers, `low` and
`high`. Most nodes lie here, and each costs a few dozen cycles for each clique of its cover.
"""

from typing import Any, NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Longs,
    Offsets,
    helper,
    lowest_bit,
    position,
    unsigned,
    without_lowest,
    word_of,
)
from cgcolor.solver.jit.vectors import aligned_zeros, load, store

WORD = 64
MAX_VERTICES = 2 * WORD


class SmallGraph(NamedTuple):
    """A subgraph of up to `MAX_VERTICES`, by their new numbers."""

    vertices: Offsets
    near: Bits  # the low words of all vertices, and then the high ones
    weights: Longs
    owed: Longs  # scratch space

    @classmethod
    def blank(cls) -> "SmallGraph":
        weights, owed = aligned_zeros(2 * MAX_VERTICES, np.int64).reshape(2, -1)
        vertices, near = np.zeros(MAX_VERTICES, np.uint32), np.zeros(2 * MAX_VERTICES, np.uint64)
        return cls(vertices, near, weights, owed)


@helper
def among(small: SmallGraph, members: Bits, start: int, count: int) -> Any:
    """One word of `members` in the new numbers: those from `start` on, and below `count`."""
    word = unsigned(0)
    for j in range(min(count, start + WORD) - 1, start - 1, -1):
        u = small.vertices[unsigned(j)]
        word = word << unsigned(1) | members[word_of(u)] >> unsigned(u & 63) & unsigned(1)
    return word


@helper
def renumber(near: BitRows, weights: Longs, free: Bits, small: SmallGraph) -> int:
    """Fill `small` with the subgraph on `free`. Returns its number of vertices."""
    count = 0
    for k in range(len(free)):
        word = free[k]
        while word:
            v = position(k, word)
            word = without_lowest(word)
            small.vertices[count], small.weights[count] = v, weights[v]
            count += 1
    for i in range(count):
        small.near[i] = among(small, near[small.vertices[i]], 0, count)
        small.near[i + MAX_VERTICES] = among(small, near[small.vertices[i]], WORD, count)
    return count


@helper
def _pay(owed: Longs, v: Any, price: int) -> Any:
    """v's bit in its word, if it is now paid off."""
    owed[v] = left = owed[v] - price
    return unsigned(left <= 0) << (v & unsigned(63))


@helper
def prune_small(small: SmallGraph, low: Any, high: Any, budget: int) -> tuple[Any, Any, int]:
    """Like `prune_by_clique_cover`, but a clique is paid all that its first vertex is owed.

    That wastes a little, and needs one pass over half as many cliques. Returns the vertices that
    are not paid off, and the number of cliques.
    """
    near, owed, cliques = small.near, small.owed, 0
    store(owed, 0, load(small.weights, 0))
    if high:
        store(owed, WORD, load(small.weights, WORD))
    while budget > 0 and low | high:
        price = min(budget, owed[lowest_bit(low) if low else position(1, high)])
        room_low, room_high, budget, cliques = low, high, budget - price, cliques + 1
        while room_low:
            v = lowest_bit(room_low)
            room_low &= near[v]
            room_high &= near[v + unsigned(MAX_VERTICES)]
            low ^= _pay(owed, v, price)
        while room_high:
            v = position(1, room_high)
            room_high &= near[v + unsigned(MAX_VERTICES)]
            high ^= _pay(owed, v, price)
    return low, high, cliques
