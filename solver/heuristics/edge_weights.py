"""Local search over full colorings, in which an edge that often clashes gains weight.

A move takes a random clash, and gives one of its ends the color that leaves the least weight in
clashes. Each clash that this makes grows heavier by one. It suits graphs with many tight cliques,
such as those of networks and timetables.

Weights that begin at 1 soon differ by many times. Weights that begin high only break ties. Graphs
differ in which pays, so now and then the weights begin anew, in the way that last came nearer.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import (
    Bits,
    Flags,
    IntRows,
    Ints,
    Longs,
    helper,
    kernel,
    new_rng,
    random_below,
)
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_STEP = work_costs.COLORING_EDGE_WEIGHT_STEP
_MOVE = 60  # steps for each move, beside those for neighbors and colors
_MOVES, _FAULTS, _FEWEST, _LISTED, _RAISES = range(5)
_NEVER = np.int32(2**31 - 1)
# Moves and raises, before the weights begin anew. It doubles, as far as all still fits 32 bits.
FIRST_LIFE, LONGEST_LIFE = 1 << 25, 1 << 29
HIGH_WEIGHT = 100_000  # far more than an edge gains in a life
TENURE = 20  # at most; from 10 to 40 did about as well, and 200 much worse


class _State(NamedTuple):
    colors: Ints
    twin: Ints  # by arc: the same edge, seen from its other end
    weight: Ints  # by arc
    is_listed: Flags  # by arc
    listed: Ints  # an arc of each clash, and of some former ones
    cost: IntRows  # the weights of a vertex's edges, summed by the color of the other end
    barred_until: IntRows
    counts: Longs
    rng: Bits
    first_weight: int


class EdgeWeightSearch:
    """Seeks a coloring with `colors`, from a `partial` one that has -1 in its gaps."""

    name = "edge weights"

    def __init__(self, graph: Graph, partial: Ints, colors: int, context: TaskContext) -> None:
        self._graph, self._context, arcs = graph, context, len(graph.indices)
        twin, weight, listed = np.empty((3, arcs), np.int32)
        cost, barred_until = np.empty((2, graph.vertices, colors), np.int32)
        start = np.where(
            partial < 0, context.random.integers(0, colors, len(partial), np.int32), partial
        )
        counts, is_listed = np.zeros(_RAISES + 1, np.int64), np.empty(arcs, np.bool_)
        rng = new_rng(context.random)
        self._state = _State(
            start, twin, weight, is_listed, listed, cost, barred_until, counts, rng, 1
        )
        self.moves, self.fewest_faults, self._life = 0, arcs, FIRST_LIFE
        high = min(HIGH_WEIGHT, 2 * LONGEST_LIFE // int(graph.degrees().max(initial=1)))
        self._last_faults = {high: 0, 1: 0}  # by first weight

    def run(self, work: float) -> Ints | None:
        """Go on for `work`. Returns a coloring if no edge clashes."""
        graph, counts = self._graph, self._state.counts
        while work > 0 and self.fewest_faults:
            if counts[_MOVES] + counts[_RAISES] > self._life:
                self._begin_anew()
            budget, before = int(min(work, SLICE) / _STEP) + 1, int(counts[_MOVES])
            spent = _search(graph.indptr, graph.indices, self._state, budget) * _STEP
            work, self.moves = work - spent, self.moves + int(counts[_MOVES]) - before
            self.fewest_faults = min(self.fewest_faults, int(counts[_FEWEST]))
            if self.fewest_faults:
                self._context.spend(spent, "coloring")
        return None if self.fewest_faults else self._state.colors

    def _begin_anew(self) -> None:
        state, faults = self._state, self._last_faults
        faults[state.first_weight] = int(state.counts[_FEWEST])
        self._state = state._replace(first_weight=min(faults, key=faults.__getitem__))
        self._life, state.counts[:] = min(2 * self._life, LONGEST_LIFE), 0


@helper
def _list(state: _State, arc: int) -> None:
    arc = min(arc, state.twin[arc])
    if not state.is_listed[arc]:
        state.is_listed[arc], state.listed[state.counts[_LISTED]] = True, arc
        state.counts[_LISTED] += 1


@helper
def _begin(indptr: Longs, indices: Ints, state: _State) -> None:
    """Neighbors are sorted, so a vertex meets its arcs' twins in their order."""
    colors, cost, counts, met = state.colors, state.cost, state.counts, state.barred_until
    for v in range(len(colors)):
        for c in range(cost.shape[1]):
            cost[v, c] = met[v, c] = 0
    for v in range(len(colors)):
        for arc in range(indptr[v], indptr[v + 1]):
            u = indices[arc]
            state.twin[arc], state.weight[arc], state.is_listed[arc] = (
                indptr[u] + met[u, 0],
                state.first_weight,
                0,
            )
            met[u, 0] += 1
            cost[v, colors[u]] += state.first_weight
            if v < u and colors[u] == colors[v]:
                _list(state, arc)
    for v in range(len(colors)):
        met[v, 0] = 0
        state.barred_until[v, colors[v]] = _NEVER
    counts[_FAULTS] = counts[_FEWEST] = counts[_LISTED]


@helper
def _best_move(state: _State, first: int, second: int) -> tuple[int, int]:
    """One of the two vertices and its new color, or -1 if all are tabu. Ties fall at random."""
    now, vertex, color, least, ties = np.int32(state.counts[_MOVES]), -1, -1, 1 << 40, 0
    for end in range(2):
        v = second if end else first
        cost, barred_until, cheapest = state.cost[v], state.barred_until[v], _NEVER
        for c in range(len(cost)):
            cheapest = min(cheapest, cost[c] if barred_until[c] < now else _NEVER)
        change = cheapest - cost[state.colors[v]]
        if change < least:
            least, ties = change, 0
        if change == least:
            for c in range(len(cost)):
                if cost[c] == cheapest and barred_until[c] < now:
                    ties += 1
                    if not random_below(state.rng, ties):
                        vertex, color = v, c
    return vertex, color


@kernel
def _search(indptr: Longs, indices: Ints, state: _State, budget: int) -> int:
    """Go on for `budget` steps, from even weights if no move was made. Returns the steps taken."""
    colors, twin, weight, is_listed, listed, cost, barred_until, counts, rng, _ = state
    steps = 0
    if not counts[_MOVES]:
        _begin(indptr, indices, state)
        steps = budget = 4 * len(indices)
        counts[_MOVES] = 1
    while counts[_FAULTS] and steps < budget:
        place = random_below(rng, counts[_LISTED])
        arc = listed[place]
        head, tail = indices[arc], indices[twin[arc]]
        if colors[head] != colors[tail]:
            counts[_LISTED] -= 1
            is_listed[arc], listed[place] = False, listed[counts[_LISTED]]
            continue
        counts[_MOVES] += 1
        steps += _MOVE + 2 * cost.shape[1]
        v, new = _best_move(state, head, tail)
        if v < 0:
            continue
        old, colors[v], gained = colors[v], new, 0
        barred_until[v, old] = counts[_MOVES] + random_below(rng, TENURE) + 1
        barred_until[v, new] = _NEVER
        for arc in range(indptr[v], indptr[v + 1]):
            u, amount = np.uint32(indices[np.uint32(arc)]), weight[np.uint32(arc)]
            cost[u, np.uint32(old)] -= amount
            cost[u, np.uint32(new)] += amount
            gained -= colors[u] == old
            if colors[u] == new:
                weight[arc] = weight[twin[arc]] = amount + 1
                cost[u, new] += 1
                cost[v, new] += 1
                counts[_RAISES] += 1
                gained += 1
                _list(state, arc)
        steps += 2 * (indptr[v + 1] - indptr[v])
        counts[_FAULTS] += gained
        counts[_FEWEST] = min(counts[_FEWEST], counts[_FAULTS])
    return steps
