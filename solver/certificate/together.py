"""Evidence about the graph in which each group that must share a color is one vertex."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_SIZE
from cgcolor.solver.certificate.claims import Claim, Node, field


def check_together(claim: Claim, node: Node) -> str:
    """A group stands at the place of its first vertex, and has the edges and rules of them all.

    One with an edge inside it is allowed no color.
    """
    graph, rules = claim.graph, claim.rules
    group_of = {label: group[0] for group in rules.together for label in group}
    members = defaultdict(list)
    for label in graph.labels:
        members[group_of.get(label, label)].append(label)
    place = {label: new for new, group in enumerate(members.values()) for label in group}
    number = np.array([place[label] for label in graph.labels], np.int64)
    tails, heads = (number[ends] for ends in graph.edge_arrays())
    allowed: dict[int, frozenset[int]] = {}
    forbidden, sizes = {}, {}
    for new, group in enumerate(members.values()):
        if lists := [rules.allowed[label] for label in group if label in rules.allowed]:
            allowed[new] = frozenset.intersection(*lists)
        forbidden[new] = {color for label in group for color in rules.forbidden.get(label, ())}
        sizes[new] = min(sum(map(rules.size, group)), MAX_SIZE)  # less only makes it easier
    allowed |= dict.fromkeys(tails[tails == heads].tolist(), frozenset())
    joined = replace(
        Graph.from_edges(range(len(members)), tails, heads),
        rules=replace(
            rules, allowed=allowed, forbidden=forbidden, sizes=sizes, together=(), demands={}
        ),
    )
    evidence = claim.check(field(node, "proof", dict), graph=joined)
    return f"{evidence}, with each group as one vertex"
