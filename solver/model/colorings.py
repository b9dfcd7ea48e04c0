"""The checks that every coloring and clique must pass, and two ways to build a coloring.

A coloring is one flat vector. Vertex v has the colors at `offsets[v]:offsets[v + 1]`, as many as
its demand, so with demands of 1 it is simply a color by vertex. A place without a color holds -1.
"""

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints, Longs, Offsets, Shorts, helper, kernel
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.constraints import Knapsack, Lists


def is_proper(graph: Graph, colors: Ints, offsets: Longs | None = None) -> bool:
    """Whether no color is missing, stands twice at one vertex, or is shared by neighbors."""
    offsets = np.arange(graph.vertices + 1) if offsets is None else offsets
    if len(colors) != offsets[-1] or colors.min(initial=0) < 0:
        return False
    held_by = np.zeros(int(colors.max(initial=0)) + 1, np.int32)
    return _is_proper(graph.indptr, graph.indices, offsets, colors, held_by)


def is_clique(graph: Graph, vertices: Ints) -> bool:
    """Whether every two of these vertices are adjacent."""
    member = np.zeros(graph.vertices, np.bool_)
    member[vertices] = True
    return all(member[graph.neighbors(v)].sum() == len(vertices) - 1 for v in vertices.tolist())


def first_fit(
    graph: Graph,
    offsets: Longs,
    knapsack: Knapsack,
    lists: Lists,
    lacking: Longs,
    colors: Ints,
    order: Ints,
) -> None:
    """Fill each gap of the vertices in `order` with the lowest color that keeps the rules.

    A gap stays where the vertex's list has no such color left, or the vertex fits no color.
    """
    most = max(lists.named, int(colors.max(initial=0)) + 1) + int(np.count_nonzero(colors < 0))
    leaves = 1 << (most + 1).bit_length()
    load, seen_by = np.zeros(2 * leaves, np.int64), np.zeros(leaves + 1, np.int32)
    _first_fit(
        graph.indptr, graph.indices, offsets, knapsack, lists, lacking, colors, order, load, seen_by
    )


def from_classes(offsets: Longs, classes: Columns, order: Longs, times: Longs) -> Ints:
    """Use class `order[k]` for up to `times[k]` new colors, while a member still needs one."""
    colors = np.full(offsets[-1], -1, np.int32)
    _give_classes(
        classes.starts, classes.members, order, times, offsets[:-1].copy(), offsets, colors
    )
    return colors


@helper
def _places(offsets: Longs, v: int) -> tuple[int, int]:
    """Without demands it spares the look at `offsets`, which on a large graph misses the cache."""
    if offsets[-1] == len(offsets) - 1:
        return np.int64(v), np.int64(v + 1)  # type: ignore[return-value]
    return offsets[v], offsets[v + 1]


@kernel
def _is_proper(indptr: Longs, indices: Ints, offsets: Longs, colors: Ints, held_by: Ints) -> bool:
    for v in range(len(offsets) - 1):
        for place in range(*_places(offsets, v)):
            if held_by[colors[place]] == v + 1:
                return False
            held_by[colors[place]] = v + 1
        for u in indices[indptr[v] : indptr[v + 1]]:
            if u < v:
                for place in range(*_places(offsets, u)):
                    if held_by[colors[place]] == v + 1:
                        return False
    return True


@helper
def _add_load(load: Longs, color: int, size: int) -> None:
    """`load` is a tournament tree: the colors are its leaves, and a node holds their least load."""
    node = len(load) // 2 + color
    load[node] += size
    while size and node > 1:
        node //= 2
        load[node] = min(load[2 * node], load[2 * node + 1])


@helper
def _first_with_room(load: Longs, color: int, most: int) -> int:
    """The first color from this one on whose load is at most `most`."""
    leaves = len(load) // 2
    node = leaves + color
    while load[node] > most:
        node = node // 2 + 1 if node % 2 else node + 1
    while node < leaves:
        node = 2 * node + (load[2 * node] > most)
    return node - leaves


@kernel
def _first_fit(
    indptr: Longs,
    indices: Ints,
    offsets: Longs,
    knapsack: Knapsack,
    lists: Lists,
    lacking: Longs,
    colors: Ints,
    order: Ints,
    load: Longs,
    seen_by: Ints,
) -> None:
    """`seen_by[c + 1]` is v + 1 while v or one of its neighbors has color c."""
    named = lists.table.shape[1] - 1
    for color in range(len(lacking)):
        _add_load(load, color, lacking[color])
    for v in range(len(offsets) - 1 if knapsack.capacity else 0):
        for place in range(*_places(offsets, v)):
            if colors[place] >= 0:
                _add_load(load, colors[place], knapsack.sizes[v])
    for v in order:
        for u in indices[indptr[v] : indptr[v + 1]]:
            for place in range(*_places(offsets, u)):
                seen_by[colors[place] + 1] = v + 1
        for place in range(*_places(offsets, v)):
            seen_by[colors[place] + 1] = v + 1
        row, most, color = lists.row[v], knapsack.capacity - knapsack.sizes[v], -1
        for place in range(*_places(offsets, v)):
            while colors[place] < 0 and most >= 0 and (color < named or lists.table[row, named]):
                color = _first_with_room(load, color + 1, most)
                if seen_by[color + 1] != v + 1 and lists.table[row, min(color, named)]:
                    colors[place] = color
                    _add_load(load, color, knapsack.sizes[v])


@kernel
def _give_classes(
    starts: Offsets,
    members: Shorts,
    order: Longs,
    times: Longs,
    next_place: Longs,
    offsets: Longs,
    colors: Ints,
) -> None:
    used = 0
    for k in range(len(order)):
        most = 0
        for v in members[starts[order[k]] : starts[order[k] + 1]]:
            taken = min(times[k], offsets[v + 1] - next_place[v])
            for step in range(taken):
                colors[next_place[v] + step] = used + step
            next_place[v] += taken
            most = max(most, taken)
        used += most
