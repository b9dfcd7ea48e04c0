"""Colorings made in one pass."""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Flags, Ints, Longs, helper, kernel


def dsatur(graph: Graph) -> Ints:
    """DSATUR: color next the vertex that sees the most colors. Optimal on bipartite graphs."""
    return _color_by_priority(graph, True)[0]


def cardinality_search(graph: Graph) -> tuple[Ints, Ints]:
    """Color next the vertex with the most colored neighbors. Returns the colors and the order.

    On a chordal graph each vertex's earlier neighbors form a clique, so the coloring is optimal.
    """
    return _color_by_priority(graph, False)


class _Heap(NamedTuple):
    """A max-heap of vertices. `place[v]` is where v stands in `vertices`."""

    vertices: Ints
    place: Ints
    key: Longs


def _color_by_priority(graph: Graph, distinct: bool) -> tuple[Ints, Ints]:
    degrees = graph.degrees()
    vertices = np.argsort(-degrees, kind="stable").astype(np.int32)
    heap = _Heap(vertices, np.argsort(vertices).astype(np.int32), degrees)
    colors = np.full(graph.vertices, -1, np.int32)
    sees = np.zeros(len(graph.indices) + graph.vertices, np.bool_)
    _color_from_heap(graph.indptr, graph.indices, heap, sees, distinct, colors)
    return colors, vertices[::-1].copy()


@helper
def _put(heap: _Heap, v: int, at: int) -> None:
    heap.vertices[at], heap.place[v] = v, at


@helper
def _sift_up(heap: _Heap, v: int) -> None:
    at = heap.place[v]
    while at and heap.key[heap.vertices[(at - 1) // 2]] < heap.key[v]:
        _put(heap, heap.vertices[(at - 1) // 2], at)
        at = (at - 1) // 2
    _put(heap, v, at)


@helper
def _pop(heap: _Heap, size: int) -> int:
    """Take the top of a heap that shrinks to `size`, and leave it just behind the heap."""
    top, last, at = heap.vertices[0], heap.vertices[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap.key[heap.vertices[child + 1]] > heap.key[heap.vertices[child]]:
            child += 1
        if heap.key[heap.vertices[child]] <= heap.key[last]:
            break
        _put(heap, heap.vertices[child], at)
        at = child
    _put(heap, last, at)
    _put(heap, top, size)
    return top


@kernel
def _color_from_heap(
    indptr: Longs, indices: Ints, heap: _Heap, sees: Flags, distinct: bool, colors: Ints
) -> None:
    """`sees[indptr[v] + v + c]` says that a neighbor of v has color c, for c up to v's degree."""
    for size in range(len(colors) - 1, -1, -1):
        v = _pop(heap, size)
        color = 0
        while sees[indptr[v] + v + color]:
            color += 1
        colors[v] = color
        for u in indices[indptr[v] : indptr[v + 1]]:
            if colors[u] >= 0:
                continue
            if color <= indptr[u + 1] - indptr[u]:
                if distinct and sees[indptr[u] + u + color]:
                    continue
                sees[indptr[u] + u + color] = True
            heap.key[u] += 1 << 32
            _sift_up(heap, u)
