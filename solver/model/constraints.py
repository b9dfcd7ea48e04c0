"""The rules of a problem as arrays: a capacity for each color, and a list for each vertex."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from cgcolor.data.rules import Rules
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs


class Knapsack(NamedTuple):
    """The `sizes` of the vertices in one color add up to at most `capacity`.

    Where there is no capacity, it and all sizes are 0, so that every set fits.
    """

    sizes: Longs
    capacity: int

    @classmethod
    def unlimited(cls, vertices: int) -> Knapsack:
        return cls(np.zeros(vertices, np.int64), 0)

    @classmethod
    def of(cls, rules: Rules, labels: Sequence[Hashable]) -> Knapsack:
        if not rules.capacity:
            return cls.unlimited(len(labels))
        return cls(np.fromiter(map(rules.sizes.get, labels, repeat(1)), np.int64), rules.capacity)

    def among(self, vertices: Ints | Longs) -> Knapsack:
        return Knapsack(self.sizes[vertices], self.capacity)


class Lists(NamedTuple):
    """Vertex v may have color c if `table[row[v], c]`. Colors count from 0.

    The last column stands for all colors that no rule names. Those are interchangeable.
    """

    table: FlagRows
    row: Ints

    @classmethod
    def unlimited(cls, vertices: int) -> Lists:
        return cls(np.ones((1, 1), np.bool_), np.zeros(vertices, np.int32))

    @classmethod
    def of(cls, rules: Rules, labels: Sequence[Hashable]) -> Lists:
        if not rules.names_colors:
            return cls.unlimited(len(labels))
        keys = zip(map(rules.allowed.get, labels), map(rules.forbidden.get, labels), strict=True)
        rows: dict[tuple, int] = {}
        row = np.array([rows.setdefault(key, len(rows)) for key in keys], np.int32)
        table = np.zeros((len(rows), rules.last_named + 2), np.bool_)
        for flags, (allowed, forbidden) in zip(table, rows, strict=True):
            flags[slice(None) if allowed is None else list(allowed)] = True
            flags[list(forbidden or ())] = False
        return cls(table[:, 1:].copy(), row)

    def among(self, vertices: Ints | Longs) -> Lists:
        return Lists(self.table, self.row[vertices])

    @property
    def named(self) -> int:
        """How many colors the rules tell apart."""
        return int(self.table.shape[1]) - 1

    @property
    def listed(self) -> Ints:
        """The vertices that need a named color. Any other can always take a new one."""
        return np.flatnonzero(~self.table[self.row, -1]).astype(np.int32)

    @property
    def last_listed(self) -> int:
        """With this many colors, the listed vertices have all of theirs."""
        return int(np.flatnonzero(self.table[~self.table[:, -1]].any(axis=0)).max(initial=-1)) + 1

    def for_colors(self, colors: int) -> Lists:
        """The same lists, with one column for each of so many colors and no other."""
        columns = np.minimum(np.arange(colors), self.named)
        return Lists(np.ascontiguousarray(self.table[:, columns]), self.row)


def lacking_seats(rules: Rules) -> Longs:
    """For each color that the rules tell apart, the seats that it has less than the capacity."""
    lacking = np.zeros(rules.last_named if rules.fewer_seats else 0, np.int64)
    for color, seats in rules.fewer_seats.items():
        lacking[color - 1] = (rules.capacity or 0) - seats
    return lacking


def group_leaders(rules: Rules, labels: Sequence[Hashable]) -> Ints:
    """For each vertex, the first one that must share its color, which may be itself."""
    leaders = np.arange(len(labels), dtype=np.int32)
    place = {label: v for v, label in enumerate(labels)} if rules.together else {}
    for group in rules.together:
        members = [place[label] for label in group]
        leaders[members] = min(members)
    return leaders


def loads(colors: Ints, sizes: Longs) -> Longs:
    """The total size in each color."""
    totals = np.zeros(colors.max(initial=-1) + 1, np.int64)
    np.add.at(totals, colors, sizes)
    return totals
