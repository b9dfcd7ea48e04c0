"""The checker's own list of the maximal stable sets that are heavy enough."""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.certificate import bitsets as bits
from cgcolor.solver.certificate.claims import Malformed
from cgcolor.solver.jit.arrays import BitRows, Bits, Longs
from cgcolor.solver.jit.kernel import helper, kernel

MAX_SETS = 600_000
NODES_A_CALL = 20_000
LISTED, HEAVIEST = 0, 1  # in `_Stack.tally`


class _Stack(NamedTuple):
    """By depth, as in Bron and Kerbosch's search."""

    chosen: BitRows
    free: BitRows  # may still join
    passed: BitRows  # could join, but the sets with one of these are listed already
    branches: BitRows
    total: Longs
    tally: Longs
    ones: Longs
    owed: Longs
    room: Bits


def heavy_maximal_sets(near: BitRows, weights: Longs, least: int) -> tuple[BitRows, int]:
    """Those that weigh `least` or more, and the weight of the heaviest among them."""
    count, words = near.shape
    chosen, free, passed, branches = np.zeros((4, count + 1, words), np.uint64)
    free[0] = room = bits.as_bits(np.ones(count, np.bool_))
    total, tally, owed = (np.zeros(size, np.int64) for size in (count + 1, 2, 2 * count))
    stack = _Stack(chosen, free, passed, branches, total, tally, np.ones_like(weights), owed, room)
    sets, depth = np.empty((MAX_SETS + NODES_A_CALL, words), np.uint64), 0
    while depth >= 0:
        depth = _walk(near, weights, least, stack, sets, depth, NODES_A_CALL)
        if tally[LISTED] > MAX_SETS:
            raise Malformed(f"its list would have more than {MAX_SETS:,} stable sets")
    return sets[: tally[LISTED]].copy(), int(tally[HEAVIEST])


@helper
def _narrow(near: BitRows, stack: _Stack, depth: int) -> None:
    """A maximal set holds any given vertex or a neighbor of it. Branch on those, if fewer."""
    free, branches = stack.free[depth], stack.branches[depth]
    fewest = bits.weigh_common(branches, branches, stack.ones)
    for place in range(len(free)):
        word = free[place] | stack.passed[depth, place]
        while word and fewest:
            v, word = bits.lowest(place, word), word & (word - bits.ONE)
            size = bits.weigh_common(near[v], free, stack.ones) + bits.holds(free, v)
            if size < fewest:
                fewest = size
                for each in range(len(free)):
                    branches[each] = near[v, each] & free[each]
                if bits.holds(free, v):
                    bits.flip(branches, v)


@kernel
def _walk(
    near: BitRows, weights: Longs, least: int, stack: _Stack, sets: BitRows, depth: int, nodes: int
) -> int:
    """Go on from a new node at `depth`. Returns the next one's depth, or -1 at the end."""
    is_new, tally = True, stack.tally
    while depth >= 0 and (nodes > 0 or not is_new):
        free, passed, branches = stack.free[depth], stack.passed[depth], stack.branches[depth]
        if is_new:
            needed = least - stack.total[depth]
            if needed <= 0 and bits.first(free) < 0 and bits.first(passed) < 0:
                bits.assign(sets[tally[LISTED]], stack.chosen[depth])
                tally[LISTED] += 1
                tally[HEAVIEST] = max(tally[HEAVIEST], stack.total[depth])
            bits.assign(branches, free)
            bits.leave_unpaid(near, weights, branches, needed - 1, stack.owed, stack.room)
            _narrow(near, stack, depth)
        v = bits.first(branches)
        if v < 0:
            depth, is_new = depth - 1, False
            continue
        bits.flip(branches, v)
        bits.flip(free, v)
        bits.assign(stack.chosen[depth + 1], stack.chosen[depth])
        bits.flip(stack.chosen[depth + 1], v)
        bits.subtract(stack.free[depth + 1], free, near[v])
        bits.subtract(stack.passed[depth + 1], passed, near[v])
        bits.flip(passed, v)
        stack.total[depth + 1] = stack.total[depth] + weights[v]
        depth, is_new, nodes = depth + 1, True, nodes - 1
    return depth
