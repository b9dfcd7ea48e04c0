"""Checks a bound from Lovász's theta function: a vector of small integers for each vertex."""

import numpy as np

from cgcolor.solver.certificate.claims import Claim, Malformed, Node, Rejected, field, packed

ZERO = 2**15  # an entry is packed as itself plus this
MAX_VERTICES = 4096  # and dimensions; a product is below 2**42, and a row of them below 2**54


def check_theta(claim: Claim, node: Node) -> str:
    """Let s be the sum of all the vectors, and s_i the sum in color i.

    With k colors, |s|² ≤ k Σ|s_i|² by the Cauchy–Schwarz inequality. And Σ|s_i|² adds up the
    products of pairs that share a color, so it is at most the sum of the positive products of all
    pairs that are not adjacent.
    """
    count, dimension = claim.graph.vertices, field(node, "dimension", int)
    entries = packed(node, "vectors", max_width=2)
    if max(count, dimension) > MAX_VERTICES:
        raise Malformed(f"a theta bound may have at most {MAX_VERTICES:,} vertices and dimensions")
    if not len(entries) or len(entries) != count * dimension:
        raise Rejected("its theta bound does not have a vector for each vertex")
    vectors, within_colors = entries.astype(np.int64).reshape(count, dimension) - ZERO, 0
    for v in range(count):
        claim.on_progress("a theta bound", (v / count) ** 2)
        products, near = vectors[: v + 1] @ vectors[v], claim.graph.neighbors(v)
        products[near[near < v]] = 0
        within_colors += 2 * int(np.maximum(products[:v], 0).sum()) + int(products[v])
    squared_sum = sum(each * each for each in vectors.sum(axis=0).tolist())
    if squared_sum <= (claim.colors - 1) * within_colors:
        raise Rejected(f"the vectors of its theta bound do not prove {claim.colors} colors")
    return f"a theta bound, from vectors for {count:,} vertices"
