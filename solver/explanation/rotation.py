"""Model rotation: one coloring of all vertices but one shows many vertices to be necessary.

The uncolored vertex, the hole, takes a color from the only vertex that is in its way. That one
becomes the hole, and so it is necessary too.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_SIZE, Rules
from cgcolor.solver.jit.primitives import (
    Bits,
    FlagRows,
    Flags,
    Ints,
    Longs,
    helper,
    kernel,
    new_rng,
    random_below,
)

HOLE = -1
NOBODY, SEVERAL = -1, -2
NO_CAPACITY = MAX_SIZE**2


class RotationTuning(NamedTuple):
    """A walk ends after so many steps without a find. A step looks at a neighbor or a color."""

    patience_a_cell: int = 500  # for each arc, and each pair of a vertex and a color
    max_patience: int = 20_000_000  # a few hundredths of a second, about one easy decision
    max_steps: int = 200_000_000  # of a whole walk, which does not look at the clock


class _Walk(NamedTuple):
    colors: Ints
    permitted: FlagRows
    sizes: Longs
    room: Longs  # left in each color
    in_the_way: Ints  # for each color, of the vertex last looked at: a neighbor, NOBODY or SEVERAL
    necessary: Flags
    rng: Bits


def rotate(
    graph: Graph,
    colors: Ints,
    count: int,
    necessary: Flags,
    random: np.random.Generator,
    tuning: RotationTuning,
) -> None:
    """Mark more vertices `necessary`. `graph` needs over `count` colors; `colors` has one HOLE."""
    rules, labels = graph.rules or Rules(), graph.labels
    permitted = np.ones((graph.vertices, count), np.bool_)
    for v in {*rules.allowed, *rules.forbidden}:
        permitted[v] = [rules.permits(v, color) for color in range(1, count + 1)]
    sizes = np.array([rules.size(label) for label in labels], np.int64)
    room = np.array(
        [rules.room(c + 1) if rules.capacity else NO_CAPACITY for c in range(count)], np.int64
    )
    np.subtract.at(room, colors[colors != HOLE], sizes[colors != HOLE])
    walk = _Walk(
        colors.copy(), permitted, sizes, room, np.empty(count, np.int32), necessary, new_rng(random)
    )
    cells = len(graph.indices) + permitted.size
    patience = min(tuning.patience_a_cell * cells, tuning.max_patience)
    if not _wander(
        graph.indptr, graph.indices, walk, int(np.argmin(colors)), patience, tuning.max_steps
    ):
        raise AssertionError("a core was colored with too few colors")


@helper
def _look_around(neighbors: Ints, walk: _Walk) -> int:
    for color in range(len(walk.in_the_way)):
        walk.in_the_way[color] = NOBODY
    for u in neighbors:
        color = walk.colors[u]
        if color != HOLE:
            walk.in_the_way[color] = u if walk.in_the_way[color] == NOBODY else SEVERAL
    return 1 + len(neighbors) + len(walk.in_the_way)


@helper
def _paint(walk: _Walk, v: int, color: int) -> None:
    if walk.colors[v] != HOLE:
        walk.room[walk.colors[v]] += walk.sizes[v]
    if color != HOLE:
        walk.room[color] -= walk.sizes[v]
    walk.colors[v] = color


@helper
def _free_color(walk: _Walk, v: int) -> int:
    """A random color that v can take as things stand, or HOLE."""
    chosen, ties = HOLE, 0
    for color in range(len(walk.room)):
        is_open = walk.in_the_way[color] == NOBODY and walk.permitted[v, color]
        if is_open and walk.room[color] >= walk.sizes[v]:
            ties += 1
            if random_below(walk.rng, ties) == 0:
                chosen = color
    return chosen


@helper
def _next_hole(walk: _Walk, hole: int, bystander: int) -> int:
    """A vertex whose color the hole can take, and a new one if there is any; else the hole.

    In a color that is only too full, the `bystander` may make room.
    """
    chosen, ties, is_new = hole, 0, False
    for color in range(len(walk.room)):
        u = walk.in_the_way[color]
        if u == NOBODY and walk.colors[bystander] == color:
            u = bystander
        if u < 0 or not walk.permitted[hole, color] or (is_new and walk.necessary[u]):
            continue
        if walk.room[color] + walk.sizes[u] < walk.sizes[hole]:
            continue
        if not is_new and not walk.necessary[u]:
            is_new, ties = True, 0
        ties += 1
        if random_below(walk.rng, ties) == 0:
            chosen = u
    return chosen


@kernel
def _wander(
    indptr: Longs, indices: Ints, walk: _Walk, hole: int, patience: int, max_steps: int
) -> bool:
    """All but the hole keep a proper coloring within the rules. False if the hole can be filled."""
    walk.necessary[hole] = True
    left = 0
    for v in range(len(walk.colors)):
        left += not walk.necessary[v]
    steps = found_at = 0
    while left and steps < min(found_at + patience, max_steps):
        v = random_below(walk.rng, len(walk.colors))
        steps += _look_around(indices[indptr[v] : indptr[v + 1]], walk)
        color = _free_color(walk, v)
        if color != HOLE:
            if v == hole:
                return False
            _paint(walk, v, color)
        steps += _look_around(indices[indptr[hole] : indptr[hole + 1]], walk)
        u = _next_hole(walk, hole, v)
        color = walk.colors[u]
        _paint(walk, u, HOLE)
        _paint(walk, hole, color)
        hole = u
        if not walk.necessary[hole]:
            walk.necessary[hole], left, found_at = True, left - 1, steps
    return True
