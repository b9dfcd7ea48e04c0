"""The checker's own search for a heavy stable set that fits. Sets of items are Python integers."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

TABLE_CELLS = 500_000
NODES_A_REPORT = 200
# The Lagrange multipliers of the capacity that are tried, as shares of target / capacity.
MULTIPLIERS = tuple(Fraction(tenths, 10) for tenths in (0, 3, 6, 8, 9, 10))


class Item(NamedTuple):
    """A vertex whose weight is above 0."""

    weight: int
    size: int
    conflicts: set[int]  # other items, by their places in the list


def items_of(weights: list[int], sizes: list[int], neighbors: Callable[[int], Any]) -> list[Item]:
    """An item for each vertex that has weight. `neighbors(v)` is an array of vertices."""
    place = {v: number for number, v in enumerate(np.flatnonzero(weights).tolist())}
    return [
        Item(weights[v], sizes[v], {place[u] for u in neighbors(v).tolist() if u in place})
        for v in place
    ]


def has_fitting_set(
    items: list[Item], capacity: int, target: int, on_progress: Callable[[], None]
) -> bool:
    """Do some items without a conflict among them fit the capacity, and weigh `target` or more?"""
    order = sorted(range(len(items)), key=lambda i: Fraction(items[i].size, items[i].weight))
    place = {item: number for number, item in enumerate(order)}
    near = [sum(1 << place[other] for other in items[i].conflicts) for i in order]
    weights, sizes = [items[i].weight for i in order], [items[i].size for i in order]
    capacity = min(capacity, sum(sizes))
    unit = 1 + capacity * len(items) // TABLE_CELLS
    best = _without_conflicts(weights, sizes, capacity, unit)
    everything = (1 << len(items)) - 1
    covers = [
        _Cover(near, weights, sizes, int(share * target / max(capacity, 1)))
        for share in MULTIPLIERS
    ]
    cover = min(covers, key=lambda each: each.bound(everything, capacity, sum(weights)))
    todo, nodes = [(everything, capacity, target, True)], 0
    while todo:
        free, room, needed, is_new = todo.pop()
        if (nodes := nodes + 1) % NODES_A_REPORT == 1:
            on_progress()
        if is_new and cover.bound(free, room, needed) < needed:
            continue
        while free:
            first = _first(free)
            if best[first][room // unit] < needed:
                break
            free ^= 1 << first
            left, rest = room - sizes[first], needed - weights[first]
            if left >= 0 and rest <= 0:
                return True
            if left >= 0 and best[first + 1][left // unit] >= rest:
                todo += [(free, room, needed, False), (free & ~near[first], left, rest, True)]
                break
    return False


def _first(items: int) -> int:
    return (items & -items).bit_length() - 1


def _without_conflicts(
    weights: list[int], sizes: list[int], room: int, unit: int
) -> list[list[int]]:
    """[i][r // unit] is at least the weight of any items from i on that fit in r."""
    rows = [np.zeros(room // unit + 1, np.int64)]
    for weight, size in zip(reversed(weights), reversed(sizes), strict=True):
        row, units = rows[-1].copy(), size // unit
        if units < len(row):
            row[units:] = np.maximum(row[units:], rows[-1][: len(row) - units] + weight)
        rows.append(row)
    return [row.tolist() for row in reversed(rows)]


class _Cover:
    """An upper bound on the weight of a stable set that fits, by Lagrangian relaxation.

    The set weighs at most multiplier × room, plus each item's excess over multiplier × size. That
    excess is bounded by a cover with cliques, of which the set meets each at most once.
    """

    def __init__(
        self, near: list[int], weights: list[int], sizes: list[int], multiplier: int
    ) -> None:
        self._near, self._sizes, self._multiplier = near, sizes, multiplier
        self._excess = [
            weight - multiplier * size for weight, size in zip(weights, sizes, strict=True)
        ]
        self._owing = sum(1 << i for i, excess in enumerate(self._excess) if excess > 0)

    def bound(self, free: int, room: int, enough: int) -> int:
        """It stops counting at `enough`."""
        total, owing = self._multiplier * room, free & self._owing
        owed: dict[int, int] = {}
        while owing and total < enough:
            clique, joinable = [], owing
            while joinable:
                item = _first(joinable)
                if self._sizes[item] > room:
                    owing ^= 1 << item
                    joinable ^= 1 << item
                else:
                    clique.append(item)
                    joinable &= self._near[item]
            price = min((owed.setdefault(item, self._excess[item]) for item in clique), default=0)
            total += price
            for item in clique:
                owed[item] -= price
                if not owed[item]:
                    owing ^= 1 << item
        return total
