"""Evidence that rests on the allowed colors. The checker builds the palette graph itself."""

from __future__ import annotations

from array import array
from dataclasses import replace
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    field,
    induced,
)
from cgcolor.solver.certificate.refutation import MAX_FORMULA, Clauses, check_lemmas, with_lemmas

NO_COLORING = ("no coloring", "oversize")  # the kinds that hold for any number of colors
MAX_CHOICES = 30_000_000  # vertices times colors
MAX_PALETTE = 2000  # colors


def shows_no_coloring(proof: Node) -> bool:
    """Whether this proof, if it holds, rules out every number of colors."""
    while proof.get("kind") in ("graph of cliques", "subgraph", "together"):
        proof = field(proof, "proof", dict)
    return proof.get("kind") in NO_COLORING


def check_forced(claim: Claim, node: Node) -> str:
    """Placing each vertex that has only one choice leaves some vertex with none."""
    colors = _colors(claim, node)
    if _choices(claim.graph, colors) is not None:
        raise Rejected(f"with {colors} colors, the forced ones leave every vertex a choice")
    return "forced colors, which leave a vertex without one"


def check_palette(claim: Claim, node: Node) -> str:
    """A clique has a vertex for each color in use, adjacent to all that may not have that color.

    Its size is the seats that this color has less than the capacity.
    """
    graph, colors = claim.graph, _colors(claim, node)
    choices = _choices(graph, colors)
    if choices is None:
        raise Rejected("its palette graph does not exist, since a vertex has no color left")
    barred = ~choices[:, choices.any(axis=0)]
    count, palette = barred.shape
    if palette > MAX_PALETTE:
        raise Malformed(f"a palette graph may have at most {MAX_PALETTE:,} colors")
    ends = (graph.edge_arrays(), np.nonzero(barred), np.triu_indices(palette, 1))
    tails = np.concatenate([ends[0][0], ends[1][0], count + ends[2][0]])
    heads = np.concatenate([ends[0][1], count + ends[1][1], count + ends[2][1]])
    rules = claim.rules
    lacking = _lacking_seats(rules, colors)[choices.any(axis=0)]
    sizes = [*map(rules.size, graph.labels), *lacking.tolist()]
    joined = replace(
        Graph.from_edges(range(count + palette), tails, heads),
        rules=Rules(sizes=dict(enumerate(sizes)), capacity=rules.capacity),
    )
    evidence = claim.check(field(node, "proof", dict), graph=joined, colors=palette + 1)
    return f"{evidence}, in the graph with a clique for {colors} colors"


def check_list_refutation(claim: Claim, node: Node) -> str:
    """A SAT proof that the vertices cannot each take one of their choices."""
    return check_lemmas(claim, read_list_clauses(claim, node))


def read_list_clauses(claim: Claim, node: Node) -> Clauses:
    """Each choice is a variable, numbered from 1 by vertex and then by color."""
    graph, choices = claim.graph, _choices(claim.graph, _colors(claim, node))
    if choices is None:
        raise Rejected("its formula does not exist, since a vertex has no color left")
    counts = choices.sum(axis=1)
    if (counts * (counts + graph.degrees())).sum() > 2 * MAX_FORMULA:
        raise Malformed("its SAT proof is too large to check")
    literals = 2 * np.cumsum(choices).reshape(choices.shape)
    has = [
        {color: int(literals[v, color]) for color in np.flatnonzero(row).tolist()}
        for v, row in enumerate(choices)
    ]
    formula = array("i")
    for v, own in enumerate(has):
        formula.extend([*own.values(), 0])
        shared = []
        for u in graph.neighbors(v)[graph.neighbors(v) > v].tolist():
            shared += [(own[color], has[u][color]) for color in own.keys() & has[u].keys()]
        apart = chain(combinations(own.values(), 2), shared)
        formula.extend(each for first, second in apart for each in (first + 1, second + 1, 0))
    for members in field(node, "cliques", list):
        clique = claim.vertices({"cliques": members}, "cliques").tolist()
        if any(np.isin(clique, graph.neighbors(v)).sum() < len(clique) - 1 for v in clique):
            raise Rejected("its clique holds two vertices that are not adjacent")
        colors = {color for v in clique for color in has[v]}
        if len(colors) > len(clique):
            raise Rejected("a clique that it takes to use all of its colors has one to spare")
        for color in colors:
            formula.extend([*(has[v][color] for v in clique if color in has[v]), 0])
        if len(formula) > 5 * MAX_FORMULA:
            raise Malformed("its SAT proof is too large to check")
    return with_lemmas(np.array(formula, np.int32), int(counts.sum()), node)


def check_no_coloring(claim: Claim, node: Node) -> str:
    """Some vertices need a color beyond the last that any of them is allowed."""
    part = induced(claim.graph, claim.vertices(node))
    allowed, forbidden = claim.rules.allowed, claim.rules.forbidden
    if not all(label in allowed for label in part.labels):
        raise Rejected("a vertex that it takes to be restricted may have any color")
    lists = (allowed[label] - forbidden.get(label, frozenset()) for label in part.labels)
    last = max((max(colors, default=0) for colors in lists), default=0)
    return claim.check(field(node, "proof", dict), graph=part, colors=last + 1)


def _colors(claim: Claim, node: Node) -> int:
    colors = field(node, "colors", int)
    if colors + 1 < claim.colors:
        raise Rejected(f"its proof is about {colors} colors, and does not prove {claim.colors}")
    if colors > claim.rules.last_named + claim.graph.vertices:
        raise Rejected(f"its proof is about {colors} colors, which are more than can be needed")
    if colors * claim.graph.vertices > MAX_CHOICES:
        raise Malformed(f"its vertices times its {colors:,} colors are over {MAX_CHOICES:,}")
    return colors


def _lacking_seats(rules: Rules, colors: int) -> NDArray[np.int64]:
    lacking = [(rules.capacity or 0) - (rules.room(c) or 0) for c in range(1, colors + 1)]
    return np.array(lacking, np.int64)


def _choices(graph: Graph, colors: int) -> NDArray[np.bool_] | None:
    """By vertex and color, what is left once each vertex with one choice has taken it.

    None if a vertex is left with no choice.
    """
    rules = graph.rules or Rules()
    choices = np.ones((graph.vertices, colors), np.bool_)
    for row, label in zip(choices, graph.labels, strict=True):
        if label in rules.allowed:
            row[:] = False
            row[[color - 1 for color in rules.allowed[label] if color <= colors]] = True
        row[[color - 1 for color in rules.forbidden.get(label, ()) if color <= colors]] = False
    sizes = np.array([rules.size(label) for label in graph.labels], np.int64)
    placed, held = np.zeros(graph.vertices, np.bool_), _lacking_seats(rules, colors)
    for color in np.flatnonzero(held):
        choices[held[color] + sizes > rules.capacity, color] = False
    while (left := choices.sum(axis=1)).all():
        forced = np.flatnonzero((left == 1) & ~placed)
        if not len(forced):
            return choices
        for v in forced.tolist():
            if not choices[v].any():
                return None
            color, placed[v] = choices[v].argmax(), True
            held[color] += sizes[v]
            choices[graph.neighbors(v), color] = False
            if rules.capacity is not None:
                choices[~placed & (held[color] + sizes > rules.capacity), color] = False
    return None
