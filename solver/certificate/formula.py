"""The formula that can be satisfied if a graph has a coloring with so many colors.

Colors count from 0. A literal is twice its variable, plus 1 if negated, so `x ^ 1` is not x.
"""

from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.arrays import Ints


def variables(graph: Graph, colors: int) -> int:
    """The number of variables in the formula."""
    return graph.vertices * (2 * colors - 1)


def formula(graph: Graph, colors: int, clique: int) -> Ints:
    """Clauses, each ended by 0. There are 2 colors or more, and 1 to `colors` in the clique.

    The first `clique` vertices are a clique, so they may as well have the first colors, in order.
    The other colors may as well first appear in rising order.
    """
    count, (tails, heads) = graph.vertices, graph.edge_arrays()
    # above[v, c]: v's color is above c. seen[v, c]: some vertex up to v has at least clique + c.
    literals = 2 * np.arange(1, variables(graph, colors) + 1, dtype=np.int32)
    above = literals[: count * (colors - 1)].reshape(count, colors - 1)
    seen = literals[count * (colors - 1) :].reshape(colors, count)[clique + 1 :].T
    u, v = above[tails], above[heads]
    reaches, reaches_previous = above[:, clique:], above[:, clique - 1 : -1]
    return np.concatenate(
        [
            _clauses(above[:, :-1], above[:, 1:] ^ 1),
            _clauses(above[:clique].diagonal(-1)),
            _clauses(above[:clique].diagonal() ^ 1),
            _clauses(u[:, 0], v[:, 0]),
            _clauses(u[:, :-1] ^ 1, u[:, 1:], v[:, :-1] ^ 1, v[:, 1:]),
            _clauses(u[:, -1] ^ 1, v[:, -1] ^ 1),
            _clauses(reaches[0] ^ 1),
            _clauses(reaches[1:] ^ 1, seen[:-1]),
            _clauses(seen[0] ^ 1, reaches_previous[0]),
            _clauses(seen[1:] ^ 1, reaches_previous[1:], seen[:-1]),
        ]
    )


def _clauses(*literals: Any) -> Ints:
    """A clause for each place in some arrays of one shape."""
    return np.stack([*literals, np.zeros_like(literals[0])], axis=-1).ravel()
