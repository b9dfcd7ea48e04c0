"""Stable sets, stored as the columns of a sparse 0-1 matrix, and the integer scale of weights."""

from __future__ import annotations

from dataclasses import dataclass
from operator import mul

import numpy as np

from cgcolor.solver.jit.primitives import (
    Bits,
    FlagRows,
    Flags,
    Floats,
    Ints,
    Longs,
    Offsets,
    Shorts,
    kernel,
    random_below,
)
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.constraints import Knapsack

SCALE = 1 << 40  # the integer weight that stands for a dual value of 1
_HASHES = np.random.default_rng(0).integers(0, 1 << 46, 1 << 16)


def to_weights(duals: Floats) -> Longs:
    """Any weights give a true bound, so rounding here costs nothing in safety. NaN gives 0."""
    return (np.fmin(np.fmax(duals, 0), 1) * SCALE).astype(np.int64)


def total_weight(weights: Longs, demands: Longs) -> int:
    """Σ demand × weight, in Python's integers wherever 64 bits might not hold it."""
    if demands.max(initial=1) == 1:
        return int(weights.sum())
    return sum(map(mul, weights.tolist(), demands.tolist()))


@dataclass(frozen=True, eq=False)
class Columns:
    """Column j is `members[starts[j]:starts[j + 1]]`, and is never empty."""

    starts: Offsets
    members: Shorts

    @classmethod
    def none(cls) -> Columns:
        return cls(np.zeros(1, np.uint32), np.zeros(0, np.uint16))

    @classmethod
    def of_sizes(cls, sizes: Longs, members: Shorts | Ints | Longs) -> Columns:
        starts = np.zeros(len(sizes) + 1, np.uint32)
        starts[1:] = np.cumsum(sizes)
        return cls(starts, members.astype(np.uint16))

    @classmethod
    def of_sets(cls, sets: list[list[int]]) -> Columns:
        members = np.array([v for each in sets for v in each], np.int64)
        return cls.of_sizes(np.array([len(each) for each in sets], np.int64), members)

    @classmethod
    def of_rows(cls, rows: FlagRows) -> Columns:
        """One column for each row that has a member."""
        starts = np.zeros(len(rows) + 1, np.uint32)
        members = np.empty(np.count_nonzero(rows) + 1, np.uint16)
        count = _read_rows(np.ascontiguousarray(rows), starts, members)
        return cls(starts[: count + 1], members[:-1])

    @classmethod
    def of_coloring(cls, colors: Ints) -> Columns:
        return cls.of_sizes(np.bincount(colors), np.argsort(colors, kind="stable"))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, column: int) -> Shorts:
        return self.members[self.starts[column] : self.starts[column + 1]]

    def __add__(self, other: Columns) -> Columns:
        starts = np.concatenate([self.starts, other.starts[1:] + self.starts[-1]])
        return Columns(starts, np.concatenate([self.members, other.members]))

    def sizes(self) -> Longs:
        return np.diff(self.starts).astype(np.int64)

    def where(self, keep: Flags) -> Columns:
        if len(keep) != len(self):
            raise ValueError("there must be one flag for each column")
        starts, members = np.zeros(np.count_nonzero(keep) + 1, np.uint32), self.members.copy()
        _select(self.starts, keep, starts, members)
        return Columns(starts, members[: starts[-1]].copy())

    def without(self, others: Columns) -> Columns:
        """Compares by a hash, so once in a great while a new column is lost too."""
        if not others:
            return self
        known = np.sort(others.weigh(_HASHES))
        hashes = self.weigh(_HASHES)
        return self.where(known.take(known.searchsorted(hashes), mode="clip") != hashes)

    def distinct(self) -> Columns:
        """The first of each run of equal columns, by the same hash."""
        keep = np.zeros(len(self), np.bool_)
        keep[np.unique(self.weigh(_HASHES), return_index=True)[1]] = True
        return self.where(keep)

    def heaviest(self, weights: Longs, limit: int) -> Columns:
        if len(self) <= limit:
            return self
        keep = np.zeros(len(self), np.bool_)
        keep[np.argpartition(-self.weigh(weights), limit)[:limit]] = True
        return self.where(keep)

    def rows(self, vertices: int) -> FlagRows:
        rows = np.zeros((len(self), vertices), np.bool_)
        rows[np.repeat(np.arange(len(self)), self.sizes()), self.members] = True
        return rows

    def weigh(self, weights: Longs) -> Longs:
        totals = np.empty(len(self), np.int64)
        _weigh(self.starts, self.members, weights, totals)
        return totals

    def coverage(self, amounts: Floats, vertices: int) -> Floats:
        covered = np.zeros(vertices)
        _cover(self.starts, self.members, amounts, covered)
        return covered


def made_maximal(
    adjacency: Adjacency, sets: FlagRows, rng: Bits, knapsack: Knapsack | None = None
) -> Columns:
    """Each stable set, extended at random until no vertex can join. Overwrites `sets`."""
    blocked = np.empty(adjacency.rows.shape[1], np.bool_)
    knapsack = knapsack or Knapsack.unlimited(adjacency.vertices)
    _extend(adjacency.rows, knapsack, sets, blocked, np.empty(adjacency.vertices, np.int32), rng)
    return Columns.of_rows(sets)


@kernel
def _read_rows(rows: FlagRows, starts: Offsets, members: Shorts) -> int:
    """Returns the number of columns. `members` needs one spare place."""
    count = size = 0
    for row in rows:
        for v in range(len(row)):
            members[size] = v
            size += row[v]
        if size > starts[count]:
            count += 1
            starts[count] = size
    return count


@kernel
def _select(starts: Offsets, keep: Flags, new_starts: Offsets, members: Shorts) -> None:
    """Moves the members of the columns to keep to the front."""
    count = size = 0
    for j in range(len(keep)):
        if keep[j]:
            for at in range(starts[j], starts[j + 1]):
                members[size], size = members[at], size + 1
            count += 1
            new_starts[count] = size


@kernel
def _weigh(starts: Offsets, members: Shorts, weights: Longs, totals: Longs) -> None:
    for j in range(len(totals)):
        total = 0
        for at in range(starts[j], starts[j + 1]):
            total += weights[members[at]]
        totals[j] = total


@kernel
def _cover(starts: Offsets, members: Shorts, amounts: Floats, covered: Floats) -> None:
    for j in range(len(amounts)):
        if amounts[j] > 0:
            for at in range(starts[j], starts[j + 1]):
                covered[members[at]] += amounts[j]


@kernel
def _extend(
    rows: FlagRows, knapsack: Knapsack, sets: FlagRows, blocked: Flags, free: Ints, rng: Bits
) -> None:
    sizes = knapsack.sizes
    for member in sets:
        blocked[:] = False
        room = knapsack.capacity
        for v in range(len(rows)):
            if member[v]:
                room -= sizes[v]
                for u in range(len(blocked)):
                    blocked[u] |= rows[v, u]
        count = 0
        for v in range(len(rows)):
            free[count] = v
            count += not (blocked[v] | member[v] | (sizes[v] > room))
        while count:
            pick = free[random_below(rng, count)]
            member[pick] = True
            room -= sizes[pick]
            kept = 0
            for v in free[:count]:
                free[kept] = v
                kept += not (rows[pick, v] | member[v] | (sizes[v] > room))
            count = kept
