"""The short kinds of evidence: a clique, weights, a subgraph, and a sum over a join."""

import numpy as np

from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    field,
    induced,
    require_clique,
)
from cgcolor.solver.certificate.stable_sets import has_stable_set


def check_clique(claim: Claim, node: Node) -> str:
    clique = claim.vertices(node)
    require_clique(claim.graph, clique)
    if len(clique) < claim.colors:
        raise Rejected(f"a clique of {len(clique)} does not prove {claim.colors} colors")
    return f"a clique of {len(clique)}"


def check_weights(claim: Claim, node: Node) -> str:
    """With a color fewer, some class would carry at least its share of the total weight.

    The node's `capacity` is not needed for that, and is not checked.
    """
    weights, fewer = claim.weights(node), claim.colors - 1
    total = int(weights.sum())
    if claim.colors > 0 and not total:
        raise Rejected("its weights are all 0")
    if fewer > 0 and has_stable_set(claim.graph, weights, -(-total // fewer), claim.on_progress):
        raise Rejected(f"its weights do not prove {claim.colors} colors: a stable set is too heavy")
    return f"weights on {np.count_nonzero(weights):,} vertices"


def check_subgraph(claim: Claim, node: Node) -> str:
    part = induced(claim.graph, claim.vertices(node))
    evidence = claim.check(field(node, "proof", dict), graph=part)
    whole = part.vertices == claim.graph.vertices
    return evidence if whole else f"{evidence}, in a subgraph of {part.vertices:,} vertices"


def check_sum(claim: Claim, node: Node) -> str:
    """Parts with all edges between them share no color."""
    parts = field(node, "parts", list)
    bounds = [field(part, "bound", dict) for part in parts]
    colors = [field(bound, "colors", int) for bound in bounds]
    if sum(colors) < claim.colors:
        raise Rejected(f"the bounds of its parts add up to {sum(colors)}, not {claim.colors}")
    earlier, members = np.zeros(claim.graph.vertices, np.bool_), []
    for part in parts:
        members.append(claim.vertices(part))
        # No vertex is its own neighbor, so this also keeps the parts apart.
        count = earlier.sum()
        if any(earlier[claim.graph.neighbors(v)].sum() != count for v in members[-1].tolist()):
            raise Rejected("its parts do not have all edges between them")
        if not len(members[-1]):
            raise Malformed("a part of a sum has no vertices")
        earlier[members[-1]] = True
    for vertices, bound, needed in zip(members, bounds, colors, strict=True):
        graph = induced(claim.graph, vertices)
        claim.check(field(bound, "proof", dict), graph=graph, colors=needed)
    return f"a sum over {len(parts)} parts with all edges between them"
