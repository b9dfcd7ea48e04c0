"""Induced subgraphs, and the adjacency matrix of a graph that is small enough to have one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import BitRows, FlagRows, Ints, Longs, kernel, pack

MAX_DENSE_VERTICES = 6000  # the matrix takes a byte a pair, and the LP a row a vertex


@dataclass(frozen=True, eq=False)
class Adjacency:
    """`rows` is padded to a multiple of 64 columns, so that loops over a row vectorize whole."""

    rows: FlagRows

    @classmethod
    def of(cls, graph: Graph) -> Adjacency:
        rows = _blank(graph.vertices)
        _fill(graph.indptr, graph.indices, rows)
        return cls(rows)

    @classmethod
    def of_matrix(cls, matrix: FlagRows) -> Adjacency:
        rows = _blank(len(matrix))
        rows[:, : len(matrix)] = matrix
        return cls(rows)

    @property
    def vertices(self) -> int:
        return len(self.rows)

    @property
    def matrix(self) -> FlagRows:
        return self.rows[:, : self.vertices]

    @cached_property
    def bits(self) -> BitRows:
        return pack(self.rows)

    def among(self, vertices: Ints | Longs) -> FlagRows:
        return self.rows.take(vertices, 0).take(vertices, 1)

    def complement(self) -> Adjacency:
        apart = ~self.matrix
        np.fill_diagonal(apart, False)
        return Adjacency.of_matrix(apart)


def induced(graph: Graph, vertices: Ints) -> Graph:
    """The subgraph on `vertices`, which must be sorted."""
    number = np.full(graph.vertices, -1, np.int32)
    number[vertices] = np.arange(len(vertices))
    indptr = np.zeros(len(vertices) + 1, np.int64)
    indices = np.empty((graph.indptr[vertices + 1] - graph.indptr[vertices]).sum(), np.int32)
    _restrict(graph.indptr, graph.indices, vertices, number, indptr, indices)
    return Graph(range(len(vertices)), indptr, indices[: indptr[-1]])


def _blank(count: int) -> FlagRows:
    return np.zeros((count, -(-count // 64) * 64), np.bool_)


@kernel
def _fill(indptr: Longs, indices: Ints, rows: FlagRows) -> None:
    for v in range(len(rows)):
        for u in indices[indptr[v] : indptr[v + 1]]:
            rows[v, u] = True


@kernel
def _restrict(
    indptr: Longs, indices: Ints, vertices: Ints, number: Ints, new_indptr: Longs, new_indices: Ints
) -> None:
    size = 0
    for place, v in enumerate(vertices):
        for u in indices[indptr[v] : indptr[v + 1]]:
            if number[u] >= 0:
                new_indices[size] = number[u]
                size += 1
        new_indptr[place + 1] = size
