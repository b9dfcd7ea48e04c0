"""The moves of TabuCol on adjacency lists and 32-bit counts, for graphs that bytes do not suit."""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.heuristics.tabu_state import FAULTS, FEWEST, LISTED, MOVES, Walk, draw_tenure
from cgcolor.solver.jit.primitives import IntRows, Ints, Longs, helper, kernel, random_below

_SCAN = 15  # steps for each clashing vertex, beside one a color
_MAX_COPIED = 10_000  # vertices; above this, keeping each best state outweighs the moves


class Table(NamedTuple):
    """The graph, and all that follows from a walk's colors."""

    indptr: Longs
    indices: Ints
    seen: IntRows  # how many neighbors of a vertex have each color
    barred_until: IntRows
    clashing: Ints  # the vertices that clash, in any order
    place: Ints  # in `clashing`, or -1

    @classmethod
    def of(cls, graph: Graph, colors: int) -> "Table":
        seen, barred_until = np.empty((2, graph.vertices, colors), np.int32)
        clashing, place = np.empty((2, graph.vertices), np.int32)
        return cls(graph.indptr, graph.indices, seen, barred_until, clashing, place)


@helper
def _enlist(state: Table, walk: Walk, v: int) -> None:
    state.place[v] = walk.counts[LISTED]
    state.clashing[walk.counts[LISTED]] = v
    walk.counts[LISTED] += 1


@helper
def _release(state: Table, walk: Walk, v: int) -> None:
    walk.counts[LISTED] -= 1
    last = state.clashing[walk.counts[LISTED]]
    state.clashing[state.place[v]], state.place[last] = last, state.place[v]
    state.place[v] = -1


@kernel
def begin(state: Table, walk: Walk) -> None:
    """Set up for `walk.colors`, in which every vertex has a color."""
    indptr, indices, ends = state.indptr, state.indices, 0
    for v in range(len(walk.colors)):
        state.seen[v, :] = 0
        state.barred_until[v, :] = 0
        state.place[v] = -1
        for u in indices[indptr[v] : indptr[v + 1]]:
            state.seen[v, walk.colors[u]] += 1
        if state.seen[v, walk.colors[v]]:
            ends += state.seen[v, walk.colors[v]]
            _enlist(state, walk, v)
    walk.counts[FAULTS] = ends // 2


@helper
def _fewest_elsewhere(seen: Ints, own: int) -> np.int32:
    """Vectorized, and enough to rule out most vertices."""
    fewest = np.int32(1 << 30)
    for c in range(len(seen)):
        fewest = min(fewest, np.int32(1 << 30) if np.int32(c) == own else seen[c])
    return fewest


@helper
def _best_move(state: Table, walk: Walk) -> tuple[int, int]:
    """The allowed move that removes most clashes; one that sets a record is always allowed."""
    now, record = walk.counts[MOVES], walk.counts[FEWEST] - walk.counts[FAULTS]
    vertex, color, least, ties = -1, -1, 1 << 30, 0
    for v in state.clashing[: walk.counts[LISTED]]:
        seen, own = state.seen[v], walk.colors[v]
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
            if ties == 1 or random_below(walk.rng, ties) == 0:
                vertex, color = v, c
    return vertex, color


@helper
def _recolor(state: Table, walk: Walk, v: int, neighbors: Ints, new: int) -> None:
    old = walk.colors[v]
    walk.counts[FAULTS] += state.seen[v, new] - state.seen[v, old]
    walk.colors[v] = new
    for neighbor in neighbors:
        u = np.uint32(neighbor)
        state.seen[u, np.uint32(old)] -= 1
        state.seen[u, np.uint32(new)] += 1
        if walk.colors[u] == old and state.seen[u, old] == 0:
            _release(state, walk, neighbor)
        elif walk.colors[u] == new and state.seen[u, new] == 1:
            _enlist(state, walk, neighbor)
    if state.seen[v, new] == 0:
        _release(state, walk, v)
    tenure = draw_tenure(walk.tenure, walk.counts[LISTED], walk.rng)
    state.barred_until[v, old] = walk.counts[MOVES] + tenure + 1


@kernel
def search(state: Table, walk: Walk, moves: int, budget: int) -> int:
    """Go on to move number `moves`, or for `budget` steps. Returns the steps taken."""
    indptr, indices, counts, steps = state.indptr, state.indices, walk.counts, 0
    while counts[FAULTS] and counts[MOVES] < moves and steps < budget:
        counts[MOVES] += 1
        steps += counts[LISTED] * (state.seen.shape[1] + _SCAN)
        v, color = _best_move(state, walk)
        if v < 0:
            continue
        _recolor(state, walk, v, indices[indptr[v] : indptr[v + 1]], color)
        steps += 2 * (indptr[v + 1] - indptr[v])
        if counts[FAULTS] <= counts[FEWEST] and (
            len(walk.colors) < _MAX_COPIED or counts[FAULTS] == 0
        ):
            counts[FEWEST] = counts[FAULTS]
            for u in range(len(walk.colors)):
                walk.best[u] = walk.colors[u]
    return steps
