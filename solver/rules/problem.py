"""A graph's rules as arrays, the colors that they leave each vertex, and the palette graph."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.capacity.problem import loads
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs, helper, kernel
from cgcolor.solver.model.adjacency import induced
from cgcolor.solver.model.colorings import is_proper

MAX_CELLS = 30_000_000  # vertices times colors, for a row of choices for each vertex


class Choices(NamedTuple):
    """Vertex v may have color c if `table[row[v], c]`. Colors count from 0."""

    table: FlagRows
    row: Ints


@dataclass(frozen=True, eq=False)
class RuledProblem:
    graph: Graph
    lists: Choices  # the last column stands for all colors that no rule names
    sizes: Longs  # all 0 without a capacity
    capacity: int  # 0 for none

    @classmethod
    def of(cls, graph: Graph) -> RuledProblem:
        rules = graph.rules or Rules()
        keys = ((rules.allowed.get(label), rules.forbidden.get(label)) for label in graph.labels)
        rows: dict[tuple, int] = {}
        row = np.array([rows.setdefault(key, len(rows)) for key in keys], np.int32)
        table = np.zeros((len(rows), rules.last_named + 2), np.bool_)
        for flags, (allowed, forbidden) in zip(table, rows, strict=True):
            flags[slice(None) if allowed is None else list(allowed)] = True
            flags[list(forbidden or ())] = False
        sizes = [rules.size(label) if rules.capacity else 0 for label in graph.labels]
        lists = Choices(table[:, 1:].copy(), row)
        return cls(
            replace(graph, rules=None), lists, np.array(sizes, np.int64), rules.capacity or 0
        )

    @property
    def named(self) -> int:
        """How many colors the rules tell apart. All later ones are alike."""
        return int(self.lists.table.shape[1]) - 1

    @property
    def has_lists(self) -> bool:
        return not self.lists.table.all()

    @cached_property
    def listed(self) -> Ints:
        """The vertices that need a named color. Any other can always take a new one."""
        return np.flatnonzero(~self.lists.table[self.lists.row, -1]).astype(np.int32)

    @cached_property
    def last_listed(self) -> int:
        """With this many colors, the listed vertices have all of theirs."""
        table = self.lists.table
        return int(np.flatnonzero(table[~table[:, -1]].any(axis=0)).max(initial=-1)) + 1

    @cached_property
    def of_listed(self) -> RuledProblem:
        """It has a coloring if and only if this problem has one."""
        kept = self.listed
        if len(kept) == self.graph.vertices:
            return self
        lists = Choices(self.lists.table, self.lists.row[kept])
        return RuledProblem(induced(self.graph, kept), lists, self.sizes[kept], self.capacity)

    @classmethod
    def without_lists(cls, graph: Graph, sizes: Longs, capacity: int) -> RuledProblem:
        lists = Choices(np.ones((1, 1), np.bool_), np.zeros(graph.vertices, np.int32))
        return cls(graph, lists, sizes, capacity)

    def keeps(self, colors: Ints) -> bool:
        """Whether the coloring respects every edge and every rule."""
        if len(colors) != self.graph.vertices or not is_proper(self.graph, colors):
            return False
        permitted = self.lists.table[self.lists.row, np.minimum(colors, self.named)].all()
        return bool(permitted and loads(colors, self.sizes).max(initial=0) <= self.capacity)

    def compacted(self, colors: Ints) -> Ints:
        """A copy in which no color is left unused, of those that are alike."""
        used = np.bincount(colors, minlength=self.named) > 0
        used[: self.named] = True
        return (np.cumsum(used, dtype=np.int32) - 1)[colors]

    def choices(self, colors: int) -> Choices:
        columns = np.minimum(np.arange(colors), self.named)
        return Choices(np.ascontiguousarray(self.lists.table[:, columns]), self.lists.row)

    def can_narrow(self, colors: int) -> bool:
        return self.has_lists and self.graph.vertices * colors <= MAX_CELLS

    def narrowed(self, colors: int) -> FlagRows | int:
        """Each vertex's choices among so many colors, or else a vertex that has none left.

        A vertex with one choice takes it from its neighbors, and from all that no longer fit.
        """
        table, row = self.choices(colors)
        permitted, graph = table[row], self.graph
        left = permitted.sum(axis=1)
        queue, held = np.empty(graph.vertices, np.int64), np.zeros(colors, np.int64)
        sizes = (self.sizes, int(self.sizes.max(initial=0)), self.capacity)
        stuck = _narrow(graph.indptr, graph.indices, *sizes, permitted, left, queue, held)
        return permitted if stuck < 0 else stuck


@dataclass(frozen=True, eq=False)
class Palette:
    """The graph, and after it a clique with a vertex for each color that some vertex may have.

    A vertex is adjacent to the colors that it may not have. So the rules can be kept if and only
    if this graph needs no more colors than that clique.
    """

    graph: Graph
    colors: Ints  # what the clique's vertices stand for
    sizes: Longs

    @classmethod
    def of(cls, problem: RuledProblem, permitted: FlagRows) -> Palette:
        colors, count = np.flatnonzero(permitted.any(axis=0)), problem.graph.vertices
        barred, barring = np.nonzero(~permitted[:, colors])
        first, second = np.triu_indices(len(colors), 1)
        tails, heads = problem.graph.edge_arrays()
        graph = Graph.from_edges(
            range(count + len(colors)),
            np.concatenate([tails, barred, count + first]),
            np.concatenate([heads, count + barring, count + second]),
        )
        return cls(graph, colors.astype(np.int32), np.pad(problem.sizes, (0, len(colors))))

    @property
    def clique(self) -> Ints:
        return np.arange(
            self.graph.vertices - len(self.colors), self.graph.vertices, dtype=np.int32
        )

    def lifted(self, colors: Ints) -> Ints:
        """The problem's coloring, from one of this graph with no more colors than the clique."""
        meaning = np.empty(len(self.colors), np.int32)
        meaning[colors[self.clique]] = self.colors
        return meaning[colors[: -len(self.colors)]]


@helper
def _take_away(permitted: FlagRows, left: Longs, queue: Longs, end: int, v: int, c: int) -> int:
    """Returns the new end of the queue, which v joins when one choice is left."""
    if permitted[v, c]:
        permitted[v, c] = False
        left[v] -= 1
        if left[v] == 1:
            queue[end] = v
            return end + 1
    return end


@kernel
def _narrow(
    indptr: Longs,
    indices: Ints,
    sizes: Longs,
    largest: int,
    capacity: int,
    permitted: FlagRows,
    left: Longs,
    queue: Longs,
    held: Longs,
) -> int:
    """A vertex without a choice, or -1. `left` counts the choices, and is -1 once one is taken."""
    done = end = 0
    for v in range(len(left)):
        if left[v] <= 1:
            queue[end] = v
            end += 1
    while done < end:
        v = queue[done]
        done += 1
        if left[v] == 0:
            return int(v)
        color, left[v] = 0, -1
        while not permitted[v, color]:
            color += 1
        held[color] += sizes[v]
        for u in indices[indptr[v] : indptr[v + 1]]:
            end = _take_away(permitted, left, queue, end, u, color)
        if held[color] + largest > capacity:
            for other in range(len(left)):
                if left[other] > 0 and held[color] + sizes[other] > capacity:
                    end = _take_away(permitted, left, queue, end, other, color)
    return -1
