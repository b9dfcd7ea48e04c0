"""TabuCol (Hertz and de Werra): recolor vertices that clash until none does."""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import (
    Bits,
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

MAX_CELLS = 30_000_000  # vertices times colors; each cell takes 8 bytes
_STEP = work_costs.COLORING_TABU_STEP
_SCAN = 15  # steps for each clashing vertex, beside one a color
_MOVES, _CLASHES, _FEWEST, _CLASHING = range(4)


class TabuTuning(NamedTuple):
    tenure_spread: int = 10  # Galinier and Hao's tenure: at random below this, and then
    tenure_percent: int = 60  # this share of the clashing vertices
    max_copied: int = 10_000  # vertices; above this, keeping each best state outweighs the moves


TUNING = TabuTuning()


class _State(NamedTuple):
    colors: Ints
    best: Ints
    seen: IntRows  # how many neighbors of a vertex have each color
    barred_until: IntRows
    clashing: Ints  # the vertices that clash, in any order
    place: Ints  # in `clashing`, or -1
    counts: Longs
    rng: Bits


class Tabu:
    def __init__(self, graph: Graph, colors: int, context: TaskContext) -> None:
        self.moves, self.fewest_clashes = 0, graph.edges
        self._graph, self._context = graph, context
        self._state = _State(
            colors=np.empty(graph.vertices, np.int32),
            best=np.empty(graph.vertices, np.int32),
            seen=np.empty((graph.vertices, colors), np.int32),
            barred_until=np.empty((graph.vertices, colors), np.int32),
            clashing=np.empty(graph.vertices, np.int32),
            place=np.empty(graph.vertices, np.int32),
            counts=np.zeros(4, np.int64),
            rng=new_rng(context.random),
        )

    def improve(self, colors: Ints, moves: int) -> tuple[Ints, int]:
        """The assignment with the fewest clashes within `moves` of `colors`, and their number."""
        state, indptr, indices = self._state, self._graph.indptr, self._graph.indices
        state.colors[:] = state.best[:] = colors
        _begin(indptr, indices, state)
        self._context.spend(
            (len(indices) + state.seen.size) * _STEP + work_costs.COLORING_TABU_START, "coloring"
        )
        return self.go_on(moves)

    def go_on(self, more: int) -> tuple[Ints, int]:
        """The same for the whole walk, after `more` further moves."""
        state, indptr, indices = self._state, self._graph.indptr, self._graph.indices
        before = int(state.counts[_MOVES])
        moves = before + more
        while state.counts[_FEWEST] and state.counts[_MOVES] < moves:
            steps = _search(indptr, indices, state, moves, int(SLICE / _STEP))
            self._context.spend(steps * _STEP, "coloring")
        self.moves += int(state.counts[_MOVES]) - before
        self.fewest_clashes = min(self.fewest_clashes, int(state.counts[_FEWEST]))
        return state.best.copy(), int(state.counts[_FEWEST])


@helper
def _enlist(state: _State, v: int) -> None:
    state.place[v] = state.counts[_CLASHING]
    state.clashing[state.counts[_CLASHING]] = v
    state.counts[_CLASHING] += 1


@helper
def _release(state: _State, v: int) -> None:
    state.counts[_CLASHING] -= 1
    last = state.clashing[state.counts[_CLASHING]]
    state.clashing[state.place[v]], state.place[last] = last, state.place[v]
    state.place[v] = -1


@kernel
def _begin(indptr: Longs, indices: Ints, state: _State) -> None:
    state.counts[:] = 0
    ends = 0
    for v in range(len(state.colors)):
        state.seen[v, :] = 0
        state.barred_until[v, :] = 0
        state.place[v] = -1
        for u in indices[indptr[v] : indptr[v + 1]]:
            state.seen[v, state.colors[u]] += 1
        if state.seen[v, state.colors[v]]:
            ends += state.seen[v, state.colors[v]]
            _enlist(state, v)
    state.counts[_CLASHES] = state.counts[_FEWEST] = ends // 2


@helper
def _fewest_elsewhere(seen: Ints, own: int) -> np.int32:
    """Vectorized, and enough to rule out most vertices."""
    fewest = np.int32(1 << 30)
    for c in range(len(seen)):
        fewest = min(fewest, np.int32(1 << 30) if np.int32(c) == own else seen[c])
    return fewest


@helper
def _best_move(state: _State) -> tuple[int, int]:
    """The allowed move that removes most clashes; one that sets a record is always allowed."""
    now, record = state.counts[_MOVES], state.counts[_FEWEST] - state.counts[_CLASHES]
    vertex, color, least, ties = -1, -1, 1 << 30, 0
    for v in state.clashing[: state.counts[_CLASHING]]:
        seen, own = state.seen[v], state.colors[v]
        here = seen[own]
        if _fewest_elsewhere(seen, own) - here > least:
            continue
        for c in range(len(seen)):
            change = seen[c] - here
            if change > least or c == own:
                continue
            if state.barred_until[v, c] > now and change >= record:
                continue
            ties = ties + 1 if change == least else 1
            least = change
            if ties == 1 or random_below(state.rng, ties) == 0:
                vertex, color = v, c
    return vertex, color


@helper
def _recolor(state: _State, v: int, neighbors: Ints, new: int) -> None:
    old = state.colors[v]
    state.counts[_CLASHES] += state.seen[v, new] - state.seen[v, old]
    state.colors[v] = new
    for neighbor in neighbors:
        u = np.uint32(neighbor)
        state.seen[u, np.uint32(old)] -= 1
        state.seen[u, np.uint32(new)] += 1
        if state.colors[u] == old and state.seen[u, old] == 0:
            _release(state, neighbor)
        elif state.colors[u] == new and state.seen[u, new] == 1:
            _enlist(state, neighbor)
    if state.seen[v, new] == 0:
        _release(state, v)
    tenure = random_below(state.rng, TUNING.tenure_spread)
    tenure += TUNING.tenure_percent * state.counts[_CLASHING] // 100
    state.barred_until[v, old] = state.counts[_MOVES] + tenure + 1


@kernel
def _search(indptr: Longs, indices: Ints, state: _State, moves: int, budget: int) -> int:
    counts, steps = state.counts, 0
    while counts[_CLASHES] and counts[_MOVES] < moves and steps < budget:
        counts[_MOVES] += 1
        steps += counts[_CLASHING] * (state.seen.shape[1] + _SCAN)
        v, color = _best_move(state)
        if v < 0:
            continue
        _recolor(state, v, indices[indptr[v] : indptr[v + 1]], color)
        steps += 2 * (indptr[v + 1] - indptr[v])
        if counts[_CLASHES] <= counts[_FEWEST] and (
            len(state.colors) < TUNING.max_copied or counts[_CLASHES] == 0
        ):
            counts[_FEWEST] = counts[_CLASHES]
            for u in range(len(state.colors)):
                state.best[u] = state.colors[u]
    return steps
