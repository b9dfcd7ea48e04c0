"""Local search over partial colorings, in which a vertex that is often left out gains priority.

It suits structured graphs, where a few tight cliques decide and TabuCol wanders on plateaus.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.core import prices
from cgcolor.solver.core.kernels import Bits, Ints, Longs, helper, kernel, new_rng, random_below
from cgcolor.solver.core.scheduler import SLICE, TaskContext

_STEP = prices.COLORING_WEIGHTED_STEP
_MOVE = 50  # steps for each move, beside those for neighbors and colors
_MOVES, _WAITING = range(2)


class WeightedSearchTuning(NamedTuple):
    fade_after: int = 60  # moves a vertex; priorities that only grow end up too stiff to steer
    fade_percent: int = 75


TUNING = WeightedSearchTuning()


class _State(NamedTuple):
    colors: Ints  # proper; -1 for a vertex that is left out
    waiting: Ints
    priority: Longs
    cost: Longs  # by color + 1
    counts: Longs
    rng: Bits


class WeightedSearch:
    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        self._graph, self._context = graph, context
        left_out = np.flatnonzero(partial < 0)
        self._state = _State(
            colors=partial.copy(),
            waiting=np.empty(graph.vertices, np.int32),
            priority=np.ones(graph.vertices, np.int64),
            cost=np.empty(colors + 1, np.int64),
            counts=np.array([0, len(left_out)], np.int64),
            rng=new_rng(context.random),
        )
        self._state.waiting[: len(left_out)] = left_out

    @property
    def moves(self) -> int:
        return int(self._state.counts[_MOVES])

    @property
    def priorities(self) -> Longs:
        return self._state.priority

    def run(self, work: float) -> Ints | None:
        """Go on for `work`. Returns a coloring if every vertex found a color."""
        graph, state, context = self._graph, self._state, self._context
        while work > 0 and state.counts[_WAITING]:
            budget = int(min(work, SLICE) / _STEP) + 1
            spent = _search(graph.indptr, graph.indices, state, budget) * _STEP
            work -= spent
            if state.counts[_WAITING]:
                context.spend(spent, "coloring")
        return None if state.counts[_WAITING] else state.colors


@helper
def _cheapest_color(state: _State, neighbors: Ints) -> int:
    cost = state.cost
    cost[:] = 0
    for neighbor in neighbors:
        u = np.uint32(neighbor)
        cost[np.uint32(state.colors[u] + 1)] += state.priority[u]
    color, least, ties = 0, 1 << 62, 0
    for c in range(1, len(cost)):
        if cost[c] <= least:
            ties = ties + 1 if cost[c] == least else 1
            least = cost[c]
            if ties == 1 or random_below(state.rng, ties) == 0:
                color = c - 1
    return color


@kernel
def _search(indptr: Longs, indices: Ints, state: _State, budget: int) -> int:
    """Color a waiting vertex where it displaces the least priority, and let those wait."""
    counts, steps = state.counts, 0
    while counts[_WAITING] and steps < budget:
        place = random_below(state.rng, counts[_WAITING])
        v = state.waiting[place]
        counts[_WAITING] -= 1
        state.waiting[place] = state.waiting[counts[_WAITING]]
        neighbors = indices[indptr[v] : indptr[v + 1]]
        color = _cheapest_color(state, neighbors)
        state.colors[v] = color
        state.priority[v] += 1
        if state.cost[color + 1]:
            for u in neighbors:
                if state.colors[np.uint32(u)] == color:
                    state.colors[u], state.waiting[counts[_WAITING]] = -1, u
                    counts[_WAITING] += 1
        counts[_MOVES] += 1
        if counts[_MOVES] % (TUNING.fade_after * len(state.priority)) == 0:
            for u in range(len(state.priority)):
                state.priority[u] = state.priority[u] * TUNING.fade_percent // 100 + 1
        steps += len(neighbors) + len(state.cost) + _MOVE
    return steps
