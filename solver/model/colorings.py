"""The checks that every coloring and clique must pass, and first-fit to complete a coloring."""

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints, Longs, kernel


def is_proper(graph: Graph, colors: Ints) -> bool:
    return _is_proper(graph.indptr, graph.indices, colors)


def is_clique(graph: Graph, vertices: Ints) -> bool:
    member = np.zeros(graph.vertices, np.bool_)
    member[vertices] = True
    return all(member[graph.neighbors(v)].sum() == len(vertices) - 1 for v in vertices.tolist())


def complete_coloring(graph: Graph, colors: Ints, order: Ints) -> None:
    """Give each vertex of `order`, now -1, the lowest color that no neighbor has."""
    seen_by = np.full(graph.vertices + 1, -1, np.int32)
    _first_fit(graph.indptr, graph.indices, colors, order, seen_by)


@kernel
def _is_proper(indptr: Longs, indices: Ints, colors: Ints) -> bool:
    for v in range(len(colors)):
        if colors[v] < 0:
            return False
        for u in indices[indptr[v] : indptr[v + 1]]:
            if colors[u] == colors[v]:
                return False
    return True


@kernel
def _first_fit(indptr: Longs, indices: Ints, colors: Ints, order: Ints, seen_by: Ints) -> None:
    for v in order:
        for u in indices[indptr[v] : indptr[v + 1]]:
            seen_by[colors[u] + 1] = v
        color = 0
        while seen_by[color + 1] == v:
            color += 1
        colors[v] = color
