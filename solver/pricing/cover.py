"""The bound of every exact search: a stable set meets a clique at most once.

So if cliques are paid for until each vertex has had its weight, no stable set outweighs the sum.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Longs,
    Offsets,
    bit,
    helper,
    position,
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
def pay_off(near: BitRows, weights: Longs, unpaid: Bits, budget: int, cover: Cover) -> int:
    """Spend `budget` on greedy cliques, and take the vertices that are paid off out of `unpaid`.

    No stable set among those weighs more than `budget`. Returns the steps taken.
    """
    owed, clique, room = cover
    words, steps, first = len(unpaid), 0, 0
    for k in range(words):
        word = unpaid[k]
        while word:
            owed[position(k, word)] = weights[position(k, word)]
            word = without_lowest(word)
    while budget > 0:
        while first < words and not unpaid[first]:
            first += 1
        if first == words:
            break
        for k in range(first, words):
            room[k] = unpaid[k]
        size, price = 0, budget
        for k in range(first, words):
            word = room[k]
            while word:
                v = position(k, word)
                clique[size], size, price = v, size + 1, min(price, owed[v])
                word &= near[v, k]
                for later in range(k + 1, words):
                    room[later] &= near[v, later]
        budget -= price
        steps += size + 2
        for v in clique[:size]:
            owed[v] -= price
            unpaid[word_of(v)] &= ~(bit(v) if owed[v] == 0 else np.uint64(0))
    return steps
