"""Sets of vertices as rows of 64-bit words, for the checker's kernels."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.arrays import BitRows, Bits, FlagRows, Flags, Longs
from cgcolor.solver.jit.kernel import helper

ONE, SIX, LOW_SIX = np.uint64(1), np.uint64(6), np.uint64(63)
_zeros_below: Any = trailing_zeros


def matrix_of(graph: Graph) -> FlagRows:
    """The adjacency matrix."""
    matrix = np.zeros((graph.vertices, graph.vertices), np.bool_)
    matrix[graph.edge_arrays()] = True
    return matrix | matrix.T


def as_bits(flags: Flags) -> Bits:
    """Pack flags into words, along the last axis."""
    padded = np.zeros((*flags.shape[:-1], flags.shape[-1] // 64 * 64 + 64), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8")


@helper
def lowest(place: int, word: Any) -> Any:
    """The lowest vertex in a word that is not 0, at some place of a set."""
    return np.uint64(place) << SIX | np.uint64(_zeros_below(word))


@helper
def first(members: Bits) -> Any:
    """The lowest vertex, or -1."""
    for place in range(len(members)):
        if members[place]:
            return np.int64(lowest(place, members[place]))
    return -1


@helper
def holds(members: Bits, v: Any) -> bool:
    """Whether v is in the set."""
    return (members[np.uint64(v) >> SIX] >> (np.uint64(v) & LOW_SIX) & ONE) != 0


@helper
def flip(members: Bits, v: Any) -> None:
    """Add v to the set, or remove it if it is there."""
    members[np.uint64(v) >> SIX] ^= ONE << (np.uint64(v) & LOW_SIX)


@helper
def assign(target: Bits, source: Bits) -> None:
    """Copy `source` into `target`."""
    for place in range(len(target)):
        target[place] = source[place]


@helper
def subtract(target: Bits, source: Bits, removed: Bits) -> None:
    """Set `target` to `source` without `removed`."""
    for place in range(len(target)):
        target[place] = source[place] & ~removed[place]


@helper
def weigh_common(some: Bits, others: Bits, weights: Longs) -> int:
    """The weight of the vertices that are in both sets."""
    total = 0
    for place in range(len(some)):
        word = some[place] & others[place]
        while word:
            total += weights[lowest(place, word)]
            word &= word - ONE
    return total


@helper
def leave_unpaid(
    near: BitRows, weights: Longs, unpaid: Bits, budget: int, owed: Longs, room: Bits
) -> None:
    """Remove vertices from `unpaid` among which no stable set weighs more than `budget`.

    A price is paid for one clique after another, and counts for each of its vertices. A vertex
    goes once it has had its weight. A stable set meets a clique at most once.
    """
    clique = owed[len(near) :]
    for place in range(len(unpaid)):
        word = unpaid[place]
        while word:
            owed[lowest(place, word)] = weights[lowest(place, word)]
            word &= word - ONE
    while budget > 0:
        assign(room, unpaid)
        size, price = 0, budget
        for place in range(len(room)):
            word = room[place]
            while word:
                v = lowest(place, word)
                clique[size], size, price = v, size + 1, min(price, owed[v])
                word &= near[v, place]
                for later in range(place + 1, len(room)):
                    room[later] &= near[v, later]
        if not size:
            return
        budget -= price
        for member in range(size):
            v = np.uint64(clique[member])
            owed[v] -= price
            unpaid[v >> SIX] ^= np.uint64(owed[v] == 0) << (v & LOW_SIX)
