"""Evidence that rests on the capacity: weights, a tree of weights, and a vertex too large."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_SIZE, Rules
from cgcolor.solver.certificate.cases import BRANCH, LEAF, paths_to_leaves
from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    class_share,
    field,
    numbers,
)
from cgcolor.solver.certificate.fitting_sets import has_fitting_set, items_of

MAX_WEIGHTED = 20_000  # vertices, unless the weights are their sizes


def check_oversize(claim: Claim, node: Node) -> str:
    """A vertex that is larger than the capacity fits no color."""
    sizes, capacity = sizes_and_capacity(claim)
    vertices = claim.vertices(node).tolist()
    if not vertices or any(sizes[v] <= capacity for v in vertices):
        raise Rejected("a vertex that it calls too large fits the capacity")
    return "a vertex that is larger than the capacity"


def check_fitting_weights(claim: Claim, node: Node) -> str:
    """As `check_weights`, where a color class must also fit the capacity."""
    weights, (sizes, capacity) = claim.weights(node).tolist(), sizes_and_capacity(claim)
    share, count = (
        class_share(weights, claim.demands.tolist(), claim.colors),
        np.count_nonzero(weights),
    )
    by_size = all(weight in (0, size) for weight, size in zip(weights, sizes, strict=True))
    if claim.colors > 1 and not (by_size and share > capacity):
        if count > MAX_WEIGHTED:
            raise Malformed(f"it has weights on over {MAX_WEIGHTED:,} vertices, too many to check")
        tick = partial(claim.on_progress, "sets that fit the capacity", None)
        if has_fitting_set(items_of(weights, sizes, claim.graph.neighbors), capacity, share, tick):
            raise Rejected(f"a set that fits is too heavy for its weights to prove {claim.colors}")
    return f"weights on {count:,} vertices, under the capacity"


def check_fitting_tree(claim: Claim, node: Node) -> str:
    """The tree that earlier releases wrote. A step without weights splits its case in two."""
    colors, steps = field(node, "colors", int), field(node, "steps", list)
    if colors + 1 < claim.colors:
        raise Rejected(f"its tree is about {colors} colors, and does not prove {claim.colors}")
    (sizes, capacity), count = sizes_and_capacity(claim), claim.graph.vertices
    leaves, shape = [], []
    for step in steps:
        if len(numbers(step, "weights")):
            leaves.append(step)
            shape.append(LEAF)
        elif len(pair := claim.vertices(step)) == 2:
            shape += [BRANCH, *pair]
        else:
            raise Malformed("a branch is on two vertices")
    for path, leaf in zip(paths_to_leaves(iter(shape), count), leaves, strict=True):
        group, ends = np.arange(count), np.column_stack(claim.graph.edge_arrays())
        for u, v, together in path:  # one vertex stands for all that share a color
            if together:
                group[group == group[v]] = group[u]
            else:
                ends = np.vstack([ends, (u, v)])
        merged = np.zeros((count, 2), np.int64)
        np.add.at(merged, group, np.column_stack([claim.weights(leaf), sizes]))
        rules = Rules(sizes=dict(enumerate(merged[:, 1].clip(max=MAX_SIZE))), capacity=capacity)
        graph = replace(Graph.from_edges(range(count), *group[ends].T), rules=rules)
        weights = {"vertices": list(range(count)), "weights": merged[:, 0].tolist()}
        check_fitting_weights(replace(claim, graph=graph, colors=colors + 1), weights)
    return f"a tree of {len(steps):,} nodes, under the capacity"


def sizes_and_capacity(claim: Claim) -> tuple[list[int], int]:
    """Each vertex's size, and what a color may hold. Raises Rejected if there is no capacity."""
    rules = claim.rules
    if rules.capacity is None:
        raise Rejected("its proof rests on a capacity, and there is none")
    return [rules.size(label) for label in claim.graph.labels], rules.capacity
