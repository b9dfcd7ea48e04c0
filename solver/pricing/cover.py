"""The bound of every exact search: a stable set meets a clique at most once.

So if cliques are paid for until each vertex has had its weight, no stable set outweighs the sum.
This is known as the weighted clique cover bound.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Longs,
    Offsets,
    helper,
    keep_loops_scalar,
    position,
    unsigned,
    without_lowest,
    word_of,
)


class Cover(NamedTuple):
    """Scratch space."""

    owed: Longs
    clique: Offsets
    room: Bits

    @classmethod
    def for_graph(cls, near: BitRows) -> "Cover":
        count, words = near.shape
        return cls(
            np.empty(count, np.int64), np.empty(count, np.uint32), np.empty(words, np.uint64)
        )


@helper
def prune_by_clique_cover(
    near: BitRows, weights: Longs, unpaid: Bits, budget: int, cover: Cover
) -> int:
    """Spend `budget` on greedy cliques, and take the vertices that are paid off out of `unpaid`.

    No stable set among those weighs more than `budget`. Returns the steps taken.
    """
    keep_loops_scalar()
    owed, clique, room = cover
    end, steps, first = 0, 0, 0
    for k in range(len(unpaid)):
        word = unpaid[k]
        end = k + 1 if word else end
        while word:
            owed[position(k, word)] = weights[position(k, word)]
            word = without_lowest(word)
    while budget > 0:
        while first < end and not unpaid[unsigned(first)]:
            first += 1
        if first == end:
            break
        for k in range(end):
            room[k] = unpaid[k]
        size, price = 0, budget
        for k in range(first, end):
            word = room[unsigned(k)]
            while word:
                v = position(k, word)
                clique[unsigned(size)], size, price = v, size + 1, min(price, owed[v])
                word &= near[v, unsigned(k)]
                for later in range(k + 1, end):
                    room[unsigned(later)] &= near[v, unsigned(later)]
        budget -= price
        steps += size + 2
        for place in range(size):
            u = clique[place]
            owed[u] -= price
            unpaid[word_of(u)] ^= unsigned(owed[u] == 0) << unsigned(u & 63)
    return steps
