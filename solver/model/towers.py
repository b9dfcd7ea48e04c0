"""Generalized Mycielskian towers, which need many colors and may have no triangle.

A step with r layers over H keeps H as layer 0, and adds r copies of its vertices and an apex. For
each edge uv of H, u in a layer is joined to v in the next, and v to u. The apex is joined to all
of layer r. By Stiebitz's theorem, s such steps over one edge need s + 2 colors.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import IntRows
from cgcolor.solver.model.proofs import Proof, Vertices

MAX_EDGES = 5_000_000  # a checker builds them all


@dataclass(frozen=True, eq=False)
class Tower(Proof, kind="tower"):
    """A tower, and a map from it into the graph that sends edges to edges.

    In a step over n vertices, v in layer i has the number i × n + v, and the apex comes last.
    """

    layers: tuple[int, ...]  # r, for each step
    image: Vertices

    @classmethod
    def of_clique(cls, clique: Vertices) -> Tower:
        return cls((0,) * (len(clique) - 2), clique)

    @classmethod
    def of_odd_cycle(cls, cycle: Vertices) -> Tower:
        """`cycle` is an edge, then pairs of the next vertices on its two sides, then the last."""
        pairs = cycle[:-1].reshape(-1, 2).copy()
        pairs[1::2] = pairs[1::2, ::-1]
        return cls((len(pairs) - 1,), np.append(pairs, cycle[-1]))

    @property
    def colors(self) -> int:
        return len(self.layers) + 2

    def lifted(self, vertices: Vertices) -> Tower:
        return Tower(self.layers, vertices[self.image])

    def stepped(self, layers: IntRows, apex: int) -> Tower:
        """One step higher. `layers[i, v]` is the copy in layer i of the image's vertex v."""
        image = np.append(layers[:, self.image], np.int32(apex))
        return Tower((*self.layers, len(layers) - 1), image)

    def edge_count(self) -> int:
        vertices, edges = 2, 1
        for layers in self.layers:
            vertices, edges = (layers + 1) * vertices + 1, (2 * layers + 1) * edges + vertices
        return edges

    def edges(self) -> tuple[Vertices, Vertices]:
        """Their ends in the graph."""
        count, tails, heads = 2, np.array([0]), np.array([1])
        for layers in self.layers:
            lower = np.arange(layers)[:, None] * count
            top = np.arange(count) + layers * count
            tails, heads = (
                np.concatenate([tails, tails + lower, heads + lower, top], None),
                np.concatenate(
                    [heads, heads + lower + count, tails + lower + count, [top[-1] + 1] * count],
                    None,
                ),
            )
            count = (layers + 1) * count + 1
        return self.image[tails], self.image[heads]
