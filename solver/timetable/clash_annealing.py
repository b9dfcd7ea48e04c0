"""Simulated annealing for the least weight of clashes.

The energy is the weight of the clashes, plus a price for each seat that a slot lacks. As in
TabuCol (Hertz and de Werra, 1987), a table holds what each sitting would cost in each slot, so
that a move is weighed without a look at the neighbors.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    Bits,
    FlagRows,
    Ints,
    LongRows,
    Longs,
    helper,
    kernel,
    random_below,
)
from cgcolor.solver.timetable.sittings import Sittings

UNPLACED = -1
BARRED = 2**60  # the cost of a slot that a sitting may not have
_DRAW = 1 << 30
_VISIT = 20  # steps for each sitting that is drawn, beside its slots and its neighbors


class Walk(NamedTuple):
    """`costs[v, c]` is the weight between sitting v and those in slot c, or `BARRED` more."""

    starts: Longs
    neighbors: Ints
    weights: Longs
    sizes: Longs
    slots: Ints
    costs: LongRows
    room: Longs  # the seats left in each slot; negative where it is too full
    best: Ints  # the slots at the least cost that was met with no slot too full
    rng: Bits

    @classmethod
    def of(cls, sittings: Sittings, start: Ints, rng: Bits) -> Walk:
        """From `start`, where each sitting that is `UNPLACED` takes its cheapest slot."""
        matrix = sittings.weights
        walk = cls(
            starts=matrix.indptr.astype(np.int64),
            neighbors=matrix.indices.astype(np.int32),
            weights=matrix.data.astype(np.int64),
            sizes=sittings.sizes,
            slots=np.full(len(sittings), UNPLACED, np.int32),
            costs=barred_costs(sittings.allowed),
            room=sittings.seats.copy(),
            best=start.copy(),
            rng=rng,
        )
        order = np.lexsort((-sittings.sizes, sittings.allowed.sum(axis=1), start == UNPLACED))
        _place_all(walk, start, order)
        return walk


def barred_costs(allowed: FlagRows) -> LongRows:
    """A table of costs before anything is placed."""
    return np.where(allowed, 0, BARRED).astype(np.int64)


@kernel
def _place_all(walk: Walk, start: Ints, order: Longs) -> None:
    for v in order:
        slot, least = start[v], 2 * BARRED
        for c in range(len(walk.room) if slot == UNPLACED else 0):
            cost = walk.costs[v, c] + (BARRED // 2 if walk.room[c] < walk.sizes[v] else 0)
            if cost < least:
                slot, least = c, cost
        _shift(walk, v, slot, 1)
        walk.slots[v] = slot


@helper
def _shift(walk: Walk, v: int, slot: int, sign: int) -> int:
    """Put a sitting into a slot, or with the sign -1 take it out. Returns the steps spent."""
    walk.room[slot] -= sign * walk.sizes[v]
    start, end = np.uint64(walk.starts[v]), np.uint64(walk.starts[v + 1])
    for arc in range(start, end):
        walk.costs[np.uint64(walk.neighbors[arc]), np.uint64(slot)] += sign * walk.weights[arc]
    return walk.starts[v + 1] - walk.starts[v]


@helper
def _lack(room: int, size: int) -> int:
    """How many more seats a slot lacks once it has taken `size`, which may be negative."""
    return max(0, size - room) - max(0, -room)


@kernel
def anneal_clashes(
    walk: Walk, temperature: float, price: float, cost: int, record: int, budget: int
) -> tuple[int, int]:
    """Go on from a walk that costs `cost`. Returns its new cost, and the new `record`.

    The record is the least cost with no slot too full, and `walk.best` follows it. Each step draws
    a sitting and the loss that it may take, and moves it to a random slot that loses no more.
    """
    count, steps, lacking, may_copy_at = len(walk.room), 0, 0, 0
    for room in walk.room:
        lacking += max(0, -room)
    while steps < budget:
        if cost < record and not lacking and steps >= may_copy_at:
            record, may_copy_at = cost, steps + len(walk.slots)  # so that copies never dominate
            for v in range(len(walk.slots)):
                walk.best[v] = walk.slots[v]
        v = random_below(walk.rng, len(walk.slots))
        old, size, costs = walk.slots[v], walk.sizes[v], walk.costs[v]
        loss = -temperature * math.log((random_below(walk.rng, _DRAW) + 1) / _DRAW)
        freed = _lack(walk.room[old], -size)
        limit = costs[old] + int(min(loss - price * freed, BARRED // 2))
        new, ties = old, 0
        for c in range(count):
            if costs[c] <= limit and costs[c] + price * _lack(walk.room[c], size) <= limit:
                ties += 1
                if random_below(walk.rng, ties) == 0:
                    new = c
        steps += _VISIT + count
        if new != old:
            cost += costs[new] - costs[old]
            lacking += freed + _lack(walk.room[new], size)
            steps += _shift(walk, v, old, -1) + _shift(walk, v, new, 1)
            walk.slots[v] = new
    return cost, record
