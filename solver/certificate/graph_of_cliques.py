"""A multi-coloring as an ordinary coloring: a vertex of demand d becomes d adjacent copies."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.certificate.claims import Claim, Malformed, Node, field

MAX_PAIRS = 20_000_000  # of copies, over the edges and the vertices


def check_graph_of_cliques(claim: Claim, node: Node) -> str:
    """Each copy has its vertex's neighbors, size and allowed colors, and a demand of 1."""
    graph, demands, rules = claim.graph, claim.demands, claim.rules
    # A vertex counts as adjacent to itself, which makes its copies a clique.
    u, v = np.hstack([graph.edge_arrays(), [np.arange(graph.vertices)] * 2]).astype(np.int64)
    pairs = demands[u] * demands[v]
    if sum(pairs.tolist()) > MAX_PAIRS:
        raise Malformed(f"a graph of cliques may have about {MAX_PAIRS:,} edges at most")
    first = np.cumsum(demands) - demands
    place = np.arange(pairs.sum()) - np.repeat(np.cumsum(pairs) - pairs, pairs)
    of_u, of_v = np.divmod(place, np.repeat(demands[v], pairs))
    tails, heads = np.repeat(first[u], pairs) + of_u, np.repeat(first[v], pairs) + of_v
    owners = [graph.labels[w] for w in np.repeat(np.arange(graph.vertices), demands).tolist()]

    def copied(table: Mapping[Any, Any]) -> Any:
        return {copy: table[label] for copy, label in enumerate(owners) if label in table}

    tables = {name: copied(getattr(rules, name)) for name in ("allowed", "forbidden", "sizes")}
    copies = Graph.from_edges(range(len(owners)), tails[tails < heads], heads[tails < heads])
    copies = replace(copies, rules=Rules(capacity=rules.capacity, seats=rules.seats, **tables))
    evidence = claim.check(field(node, "proof", dict), graph=copies)
    return f"{evidence}, in the graph with a clique for each demand"
