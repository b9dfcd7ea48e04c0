"""The bottom of the dense search, where the vertices that are left fit one machine word.

They are numbered anew, in the same order. Most nodes lie here, and each costs a few dozen cycles
for each clique of its cover.
"""

from typing import Any, NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Longs,
    Offsets,
    bit,
    helper,
    lowest_bit,
    position,
    without_lowest,
    word_of,
)

WORD = 64


class WordGraph(NamedTuple):
    """By new number."""

    vertices: Offsets
    near: Bits
    weights: Longs
    owed: Longs  # scratch space

    @classmethod
    def blank(cls) -> "WordGraph":
        weights, owed = np.zeros((2, WORD), np.int64)
        return cls(np.zeros(WORD, np.uint32), np.zeros(WORD, np.uint64), weights, owed)


@helper
def renumber(near: BitRows, weights: Longs, free: Bits, small: WordGraph) -> Any:
    """Fill `small` with the subgraph on `free`, and return all its vertices."""
    count, everything = 0, np.uint64(0)
    for k in range(len(free)):
        word = free[k]
        while word:
            v = position(k, word)
            word = without_lowest(word)
            small.vertices[count], small.weights[count] = v, weights[v]
            small.near[count] = 0
            everything |= bit(count)
            count += 1
    for i in range(count):
        row, later = near[small.vertices[i]], np.uint64(0)
        for j in range(i + 1, count):
            u = small.vertices[j]
            joined = (row[word_of(u)] >> (np.uint64(u) & np.uint64(63))) & np.uint64(1)
            later |= joined << np.uint64(j)
            small.near[j] |= joined << np.uint64(i)
        small.near[i] |= later
    return everything


@helper
def unpaid_after(small: WordGraph, unpaid: Any, budget: int) -> tuple[Any, int]:
    """Like `cover.pay_off`, but a clique is paid all that its first vertex is owed.

    That wastes a little, and needs one pass over half as many cliques. Also returns their number.
    """
    owed, cliques = small.owed, 0
    for v in range(WORD):
        owed[v] = small.weights[v]
    while budget > 0 and unpaid:
        room, price = unpaid, min(budget, owed[lowest_bit(unpaid)])
        budget, cliques = budget - price, cliques + 1
        while room:
            v = lowest_bit(room)
            room &= small.near[v]
            left = owed[v] - price
            owed[v] = left
            unpaid ^= np.uint64(left <= 0) << np.uint64(v)
    return unpaid, cliques
