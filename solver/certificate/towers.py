"""Generalized Mycielskian towers. By Stiebitz's theorem, s steps over an edge need s + 2 colors.

A map that sends the tower's edges to edges turns any coloring of the graph into one of the tower.
"""

import math

import numpy as np

from cgcolor.solver.certificate.claims import Claim, Malformed, Node, Rejected, numbers

MAX_EDGES = 5_000_000


def check_tower(claim: Claim, node: Node) -> str:
    """The node's `image` maps a tower with enough steps into the graph."""
    steps, image = numbers(node, "layers").tolist(), numbers(node, "image")
    if len(steps) + 2 < claim.colors:
        raise Rejected(f"a tower of {len(steps)} steps does not prove {claim.colors} colors")
    count, edges = 2, 1
    for layers in steps:
        count, edges = (layers + 1) * count + 1, (2 * layers + 1) * edges + count
        if edges > MAX_EDGES:
            raise Malformed(f"a tower may have {MAX_EDGES:,} edges at most")
    if len(image) != count or image.max() >= claim.graph.vertices:
        raise Rejected(f"its map must name a vertex of the graph for each of the tower's {count:,}")
    if math.comb(len(steps) + 2, 2) > claim.graph.edges:  # which spares building a high tower
        raise Rejected(f"the graph has too few edges to need {len(steps) + 2:,} colors")
    ends = np.sort(image[_tower(steps)], axis=0)
    tails, heads = (each.astype(np.int64) for each in claim.graph.edge_arrays())
    if not np.isin(ends[0] << 32 | ends[1], tails << 32 | heads).all():
        raise Rejected("its map sends an edge of the tower to two vertices that are not adjacent")
    return f"a Mycielskian tower of {count:,} vertices, by Stiebitz's theorem"


def _tower(steps: list[int]) -> np.ndarray:
    """The edges, as columns. Over n vertices, v in layer i is i × n + v, and the apex is last."""
    count, edges = 2, np.array([[0], [1]])
    for layers in steps:
        lower = np.arange(layers)[:, None] * count
        u, v = np.concatenate([edges, edges[::-1]], axis=1)
        between = np.stack([(lower + u).ravel(), (lower + count + v).ravel()])
        apex = (layers + 1) * count
        spokes = np.stack([np.arange(apex - count, apex), np.full(count, apex)])
        count, edges = apex + 1, np.concatenate([edges, between, spokes], axis=1)
    return edges
