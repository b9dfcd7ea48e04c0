"""Reduces list coloring with K colors to coloring without lists. Demands must be 1."""

from __future__ import annotations

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs, helper, kernel
from cgcolor.solver.model.constraints import Knapsack
from cgcolor.solver.model.problem import Problem

MAX_CELLS = 30_000_000  # vertices times colors, for a row of choices for each vertex


def can_narrow(problem: Problem, colors: int) -> bool:
    """Whether there are lists for `narrowed` to shorten, and its table would fit in memory."""
    return problem.has_lists and problem.graph.vertices * colors <= MAX_CELLS


def narrowed(problem: Problem, colors: int) -> FlagRows | int:
    """Each vertex's choices among so many colors, or else a vertex that has none left.

    This is unit propagation: a vertex with one choice takes it from its neighbors, and from all
    that no longer fit.
    """
    (table, row), (sizes, capacity) = problem.lists.for_colors(colors), problem.knapsack
    permitted, graph = table[row], problem.graph
    queue, held = np.empty(graph.vertices, np.int64), problem.empty_loads(colors)
    for color in np.flatnonzero(held):
        permitted[:, color] &= sizes + held[color] <= capacity
    left = permitted.sum(axis=1)
    room = (sizes, int(sizes.max(initial=0)), capacity)
    stuck = _narrow(graph.indptr, graph.indices, *room, permitted, left, queue, held)
    return permitted if stuck < 0 else stuck


class Palette:
    """The graph, and after it a clique with a vertex for each color that some vertex may have.

    A vertex is adjacent to the colors that it may not have. So the lists can be kept if and only
    if this `problem` needs no more colors than that `clique`. A color's size is the seats that
    it has less than the capacity.
    """

    def __init__(self, whole: Problem, permitted: FlagRows) -> None:
        self._colors = colors = np.flatnonzero(permitted.any(axis=0))
        count, (sizes, capacity) = whole.graph.vertices, whole.knapsack
        barred, barring = np.nonzero(~permitted[:, colors])
        first, second = np.triu_indices(len(colors), 1)
        tails, heads = whole.graph.edge_arrays()
        graph = Graph.from_edges(
            range(count + len(colors)),
            np.concatenate([tails, barred, count + first]),
            np.concatenate([heads, count + barring, count + second]),
        )
        sizes = np.append(sizes, whole.empty_loads(permitted.shape[1])[colors])
        self.problem = Problem(graph, knapsack=Knapsack(sizes, capacity))
        self.clique = np.arange(count, graph.vertices, dtype=np.int32)

    def lift_coloring(self, colors: Ints) -> Ints:
        """A coloring that keeps the lists, from one with no more colors than the clique."""
        meaning = np.empty(len(self._colors), np.int32)
        meaning[colors[self.clique]] = self._colors
        return meaning[colors[: -len(self._colors)]]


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
