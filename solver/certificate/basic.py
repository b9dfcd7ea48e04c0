"""The short kinds of evidence: a clique, weights, a subgraph, and a sum over a join."""

from dataclasses import replace

import numpy as np

from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    class_share,
    field,
    induced,
    require_clique,
)
from cgcolor.solver.certificate.stable_sets import has_stable_set


def check_clique(claim: Claim, node: Node) -> str:
    """The vertices of a clique share no color, so they need the sum of their demands."""
    clique = claim.vertices(node)
    require_clique(claim.graph, clique)
    needed = int(claim.demands[clique].sum())
    evidence = f"a clique of {len(clique)}"
    if needed > len(clique):
        evidence += f" whose demands add up to {needed:,}"
    if needed < claim.colors:
        raise Rejected(f"{evidence} does not prove {claim.colors} colors")
    return evidence


def check_weights(claim: Claim, node: Node) -> str:
    """With a color fewer, some class would carry at least its share of the total weight.

    The node's `capacity` is not needed for that, and is not checked.
    """
    weights = claim.weights(node)
    share = class_share(weights.tolist(), claim.demands.tolist(), claim.colors)
    if claim.colors > 1 and has_stable_set(claim.graph, weights, share, claim.on_progress):
        raise Rejected(f"its weights do not prove {claim.colors} colors: a stable set is too heavy")
    return f"weights on {np.count_nonzero(weights):,} vertices"


def check_subgraph(claim: Claim, node: Node) -> str:
    """A graph needs at least as many colors as any of its subgraphs, under the same rules."""
    part = induced(claim.graph, claim.vertices(node))
    evidence = claim.check(field(node, "proof", dict), graph=part)
    whole = part.vertices == claim.graph.vertices
    return evidence if whole else f"{evidence}, in a subgraph of {part.vertices:,} vertices"


def check_sum(claim: Claim, node: Node) -> str:
    """Parts with all edges between them share no color, so their bounds add up.

    Rules that name a color are not handed down: two parts that each need color 5 do not need 10.
    """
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
    unlisted = replace(claim.graph, rules=replace(claim.rules, allowed={}, forbidden={}, seats={}))
    for vertices, bound, needed in zip(members, bounds, colors, strict=True):
        graph = induced(unlisted, vertices)
        claim.check(field(bound, "proof", dict), graph=graph, colors=needed)
    return f"a sum over {len(parts)} parts with all edges between them"
