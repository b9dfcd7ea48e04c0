"""Cliques that hold every edge: the rows of SCIP's tighter model."""

from collections.abc import Iterator

import numpy as np

from cgcolor.solver.jit.primitives import FlagRows, Longs, kernel


def edge_cover(matrix: FlagRows) -> Iterator[list[int]]:
    """Maximal cliques that hold every edge. Each grows by the vertex that covers most new ones."""
    uncovered = matrix.copy()
    gains, clique = np.empty((2, len(matrix)), np.int64)
    for v in range(len(matrix)):
        while uncovered[v].any():
            yield clique[: _cover_at(matrix, uncovered, v, gains, clique)].tolist()


@kernel
def _cover_at(matrix: FlagRows, uncovered: FlagRows, v: int, gains: Longs, clique: Longs) -> int:
    """Grow `clique` from v, cover its edges, and return its size. Who cannot join has gain -1."""
    size = 0
    gains[:] = 0
    while gains[v] >= 0:
        clique[size], size = v, size + 1
        for u in range(len(gains)):
            gains[u] = gains[u] + uncovered[v, u] if matrix[v, u] and gains[u] >= 0 else -1
        v = 0
        for u in range(len(gains)):
            v = u if gains[u] > gains[v] else v
    for one in clique[:size]:
        for other in clique[:size]:
            uncovered[one, other] = False
    return size
