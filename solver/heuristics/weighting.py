"""Local search over partial colorings, in which a vertex that is often left out gains priority.

It suits structured graphs, where a few tight cliques decide and TabuCol wanders on plateaus.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import (
    Bits,
    Ints,
    LongRows,
    Longs,
    helper,
    kernel,
    new_rng,
    random_below,
)
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_STEP = work_costs.COLORING_WEIGHTED_STEP
_MOVE = 25  # steps for each move and each try to drift, beside those for neighbors and colors
_MOVES, _WAITING, _FEWEST = range(3)
FADE_PERCENT = 75


class Style(NamedTuple):
    """A variant of the weighted search."""

    fade_after: int  # moves a vertex; priorities that only grow end up too stiff to steer
    drifts: int  # tries a move to shift a vertex that is in the way to a color that is free


QUICK_FADING = Style(fade_after=60, drifts=0)
DRIFTING = Style(fade_after=1000, drifts=6)  # slow to start, and better where few colorings exist


class _State(NamedTuple):
    colors: Ints  # proper; -1 for a vertex that is left out
    waiting: Ints
    priority: Longs
    cost: LongRows  # the priorities of a vertex's neighbors, summed by color
    counts: Longs
    rng: Bits
    fade_after: int
    drifts: int


class WeightedSearch:
    """Seeks a coloring with `colors`, from a `partial` one that has -1 in its gaps.

    Its table is no larger than the graph, if no vertex has fewer neighbors than `colors`.
    """

    name = "weighted search"

    def __init__(
        self,
        graph: Graph,
        partial: Ints,
        colors: int,
        context: TaskContext,
        style: Style = QUICK_FADING,
    ) -> None:
        self._graph, self._context = graph, context
        left_out = np.flatnonzero(partial < 0)
        self._state = _State(
            partial.copy(),
            np.empty(graph.vertices, np.int32),
            np.ones(graph.vertices, np.int64),
            np.empty((graph.vertices, colors), np.int64),
            np.array([0, len(left_out), graph.vertices], np.int64),
            new_rng(context.random),
            *style,
        )
        self._state.waiting[: len(left_out)] = left_out

    @property
    def moves(self) -> int:
        return int(self._state.counts[_MOVES])

    @property
    def fewest_faults(self) -> int:
        return int(self._state.counts[_FEWEST])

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


@dataclass(frozen=True)
class RestartTuning:
    """Nominal seconds before the weighted search starts again from nothing."""

    first_life: float = 0.2
    life_an_edge: float = 3e-6  # if that is more
    life_growth: float = 1.05  # slow, since the search without restarts makes the long runs


class RestartingSearch:
    """The weighted search with restarts, since a coloring to start from can be a trap."""

    name = WeightedSearch.name

    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        self._afresh = lambda: WeightedSearch(graph, np.full_like(partial, -1), colors, context)
        self._search = WeightedSearch(graph, partial, colors, context)
        self._tuning = tuning = context.tuning[RestartTuning]
        self._life = self._left = max(tuning.first_life, graph.edges * tuning.life_an_edge)
        self._earlier_moves, self.fewest_faults = 0, graph.vertices

    @property
    def moves(self) -> int:
        return self._earlier_moves + self._search.moves

    def run(self, work: float) -> Ints | None:
        """Go on for `work`. Returns a coloring if every vertex found a color."""
        if self._left <= 0:
            self._earlier_moves, self._search = self.moves, self._afresh()
            self._life = self._left = self._life * self._tuning.life_growth
        self._left -= work
        found, self.fewest_faults = self._search.run(work), self._search.fewest_faults
        return found


@helper
def _charge(indptr: Longs, indices: Ints, cost: LongRows, v: int, color: int, amount: int) -> int:
    for u in indices[indptr[v] : indptr[v + 1]]:
        cost[np.uint32(u), np.uint32(color)] += amount
    return indptr[v + 1] - indptr[v]


@helper
def _cheapest_color(cost: Longs, barred: int, rng: Bits) -> int:
    """Ties fall to the first from a random start."""
    least = 1 << 62
    for c in range(len(cost)):
        least = min(least, 1 << 62 if c == barred else cost[c])
    color = random_below(rng, len(cost))
    while least < 1 << 62 and (cost[color] != least or color == barred):
        color = color + 1 if color + 1 < len(cost) else 0
    return color


@helper
def _has_other_free_color(cost: Longs) -> bool:
    free = 0
    for c in range(len(cost)):
        free += cost[c] == 0
    return free > 1


@kernel
def _search(indptr: Longs, indices: Ints, state: _State, budget: int) -> int:
    """Color a waiting vertex where it displaces the least priority, and let those wait."""
    colors, waiting, priority, cost, counts, rng, fade_after, drifts = state
    steps = 0
    while counts[_WAITING] and steps < budget:
        if counts[_MOVES] % (fade_after * len(colors)) == 0:
            cost[:] = 0
            for v in range(len(colors)):
                priority[v] = priority[v] * FADE_PERCENT // 100 + 1
                if colors[v] >= 0:
                    steps += _charge(indptr, indices, cost, v, colors[v], priority[v])
        for _ in range(drifts):
            blocked = waiting[random_below(rng, counts[_WAITING])]
            degree = indptr[blocked + 1] - indptr[blocked]
            if degree > 0:
                v = indices[indptr[blocked] + random_below(rng, degree)]
                if colors[v] >= 0 and _has_other_free_color(cost[v]):
                    old, colors[v] = colors[v], _cheapest_color(cost[v], colors[v], rng)
                    steps += _charge(indptr, indices, cost, v, old, -priority[v])
                    steps += _charge(indptr, indices, cost, v, colors[v], priority[v])
        place = random_below(rng, counts[_WAITING])
        v = waiting[place]
        counts[_WAITING] -= 1
        waiting[place] = waiting[counts[_WAITING]]
        color = _cheapest_color(cost[v], -1, rng)
        if cost[v, color]:
            for u in indices[indptr[v] : indptr[v + 1]]:
                if colors[np.uint32(u)] == color:
                    colors[u], waiting[counts[_WAITING]] = -1, u
                    counts[_WAITING] += 1
                    steps += _charge(indptr, indices, cost, u, color, -priority[u])
        colors[v] = color
        priority[v] += 1
        steps += 2 * _charge(indptr, indices, cost, v, color, priority[v])
        steps += (drifts + 1) * (_MOVE + cost.shape[1] // 4)
        counts[_MOVES] += 1
        counts[_FEWEST] = min(counts[_FEWEST], counts[_WAITING])
    return steps
