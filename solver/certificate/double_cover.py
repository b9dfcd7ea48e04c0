"""Cliques that cover vertices twice, as the stars of an overfull subgraph cover its edges."""

import numpy as np

from cgcolor.solver.certificate.claims import Claim, Node, Rejected, field


def check_double_cover(claim: Claim, node: Node) -> str:
    """A stable set meets each of n cliques once at most.

    So it holds at most ⌊n / 2⌋ of the vertices that lie in two of them.
    """
    graph, cliques = claim.graph, field(node, "cliques", list)
    covers, member = np.zeros(graph.vertices, np.int64), np.zeros(graph.vertices, np.bool_)
    for listed in cliques:
        clique = claim.vertices({"cliques": listed}, "cliques")
        member[clique] = True
        if any(member[graph.neighbors(v)].sum() < len(clique) - 1 for v in clique.tolist()):
            raise Rejected("one of its cliques holds two vertices that are not adjacent")
        member[clique] = False
        covers[clique] += 1
    twice, a_color = int((covers > 1).sum()), len(cliques) // 2
    if twice <= a_color * (claim.colors - 1) and claim.colors > 0:
        raise Rejected(f"its overfull subgraph does not prove {claim.colors} colors")
    return f"an overfull subgraph, of whose {twice:,} edges one color takes at most {a_color:,}"
