"""A graph whose vertices have sizes, and whose color classes must fit a capacity."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgcolor.solver.jit.primitives import FlagRows, Flags, Ints, Longs, kernel
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Packing:
    """What pricing sees. Two vertices that are too large to share a color are adjacent here."""

    adjacency: Adjacency
    sizes: Longs
    capacity: int

    @classmethod
    def of(cls, matrix: FlagRows, sizes: Longs, capacity: int) -> Packing:
        apart = matrix | (sizes[:, None] > capacity - sizes)
        np.fill_diagonal(apart, False)
        return cls(Adjacency.of_matrix(apart), sizes, capacity)

    @property
    def vertices(self) -> int:
        return len(self.sizes)

    def singletons(self) -> Columns:
        return Columns.of_sizes(np.ones(self.vertices, np.int64), np.arange(self.vertices))

    def filled(self, sets: FlagRows, joiners: Longs, random: np.random.Generator) -> Columns:
        """Each set, with `joiners` added at random while they fit. Overwrites `sets`."""
        rows = self.adjacency.rows
        blocked = np.empty(rows.shape[1], np.bool_)
        starts = random.integers(0, max(1, len(joiners)), len(sets))
        _fill(rows, self.sizes, self.capacity, sets, random.permutation(joiners), starts, blocked)
        return Columns.of_rows(sets)


@dataclass(frozen=True, eq=False)
class CapacityProblem(Problem):
    """No size is above the capacity."""

    sizes: Longs
    capacity: int

    @cached_property
    def packing(self) -> Packing:
        return Packing.of(self.adjacency.matrix, self.sizes, self.capacity)

    def checked(self, colors: Ints) -> tuple[Ints, int]:
        colors, count = super().checked(colors)
        if loads(colors, self.sizes).max(initial=0) > self.capacity:
            raise AssertionError("a coloring is over the capacity")
        return colors, count

    def completed(self, parts: list[tuple[Ints, Ints]], rest: Ints) -> Ints:
        """Each of the `rest` gets a new color, which always fits."""
        colors = np.full(self.graph.vertices, -1, np.int32)
        for vertices, given in parts:
            colors[vertices] = given
        colors[rest] = colors.max(initial=-1) + 1 + np.arange(len(rest))
        return colors


def loads(colors: Ints, sizes: Longs, count: int = 0) -> Longs:
    """The size in each color, of at least `count`. A vertex of color -1 is left out."""
    totals = np.zeros(max(count, colors.max(initial=-1) + 1) + 1, np.int64)
    np.add.at(totals, colors, sizes)
    return totals[:-1]


@kernel
def _fill(
    rows: FlagRows,
    sizes: Longs,
    capacity: int,
    sets: FlagRows,
    joiners: Longs,
    starts: Longs,
    blocked: Flags,
) -> None:
    for number, member in enumerate(sets):
        blocked[:] = False
        room = capacity
        for v in range(len(sizes)):
            if member[v]:
                room -= sizes[v]
                for u in range(len(blocked)):
                    blocked[u] |= rows[v, u]
        for place in range(len(joiners)):
            v = joiners[(starts[number] + place) % len(joiners)]
            if not (blocked[v] or member[v]) and sizes[v] <= room:
                member[v] = True
                room -= sizes[v]
                for u in range(len(blocked)):
                    blocked[u] |= rows[v, u]
