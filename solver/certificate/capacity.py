"""Evidence that rests on the capacity: weights, a tree of weights, and a vertex too large."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    class_share,
    field,
    numbers,
)
from cgcolor.solver.certificate.fitting_sets import Item, has_fitting_set

MAX_WEIGHTED = 20_000  # vertices, unless the weights are their sizes


class _Case(NamedTuple):
    """Of the colorings in the case `above`, those in which u and v share a color, or do not."""

    u: int
    v: int
    same: bool
    above: _Case | None  # None stands for all colorings


def _pairs(case: _Case | None, same: bool) -> Iterator[tuple[int, int]]:
    while case:
        if case.same == same:
            yield case.u, case.v
        case = case.above


def check_oversize(claim: Claim, node: Node) -> str:
    """A vertex that is larger than the capacity fits no color."""
    sizes, capacity = sizes_and_capacity(claim)
    vertices = claim.vertices(node).tolist()
    if not vertices or any(sizes[v] <= capacity for v in vertices):
        raise Rejected("a vertex that it calls too large fits the capacity")
    return "a vertex that is larger than the capacity"


def check_fitting_weights(claim: Claim, node: Node) -> str:
    """As `check_weights`, where a color class must also fit the capacity."""
    if claim.colors > 0:
        _check_leaf(claim, node, None, claim.colors - 1)
    return f"weights on {len(claim.vertices(node)):,} vertices, under the capacity"


def check_fitting_tree(claim: Claim, node: Node) -> str:
    """The tree that earlier releases wrote. A step without weights splits its case in two."""
    colors, steps = field(node, "colors", int), field(node, "steps", list)
    if colors + 1 < claim.colors:
        raise Rejected(f"its tree is about {colors} colors, and does not prove {claim.colors}")
    cases: list[_Case | None] = [None]
    for done, step in enumerate(steps):
        if not cases:
            raise Malformed("its tree goes on after the last leaf")
        case = cases.pop()
        if len(numbers(step, "weights")):
            _check_leaf(claim, step, case, colors, done / len(steps))
            continue
        pair = claim.vertices(step).tolist()
        if len(pair) != 2:
            raise Malformed("a branch is on two vertices")
        cases += [_Case(pair[0], pair[1], same, case) for same in (False, True)]
    if cases:
        raise Rejected("its tree leaves a case open")
    return f"a tree of {len(steps):,} nodes, under the capacity"


def _check_leaf(
    claim: Claim, node: Node, case: _Case | None, colors: int, done: float | None = None
) -> None:
    """With so many colors, some class would carry at least its share of the total weight."""
    weights, (sizes, capacity) = claim.weights(node).tolist(), sizes_and_capacity(claim)
    share = class_share(weights, claim.demands.tolist(), colors + 1)
    by_size = all(weight in (0, size) for weight, size in zip(weights, sizes, strict=True))
    if not colors or (by_size and share > capacity):
        return
    if len(weights) - weights.count(0) > MAX_WEIGHTED:
        raise Malformed(f"it has weights on more than {MAX_WEIGHTED:,} vertices, too many to check")
    items = _merged(claim, weights, sizes, case)

    def on_progress() -> None:
        claim.on_progress("sets that fit the capacity", done)

    if has_fitting_set(items, capacity, share, on_progress):
        raise Rejected(
            f"its weights do not prove {colors + 1} colors: a set that fits is too heavy"
        )


def _merged(claim: Claim, weights: list[int], sizes: list[int], case: _Case | None) -> list[Item]:
    """An item for each set of vertices that must share a color, and that has weight."""
    groups = [[v] for v in range(len(sizes))]
    for u, v in _pairs(case, same=True):
        if groups[u] is not groups[v]:
            joined = groups[u] + groups[v]
            for member in joined:
                groups[member] = joined
    weighted = list({groups[v][0]: groups[v] for v, w in enumerate(weights) if w}.values())
    number = {v: place for place, group in enumerate(weighted) for v in group}
    items = [
        Item(
            sum(weights[v] for v in group),
            sum(sizes[v] for v in group),
            {number[u] for v in group for u in claim.graph.neighbors(v).tolist() if u in number},
        )
        for group in weighted
    ]
    for u, v in _pairs(case, same=False):
        if u in number and v in number:
            items[number[u]].conflicts.add(number[v])
            items[number[v]].conflicts.add(number[u])
    return items


def sizes_and_capacity(claim: Claim) -> tuple[list[int], int]:
    """Each vertex's size, and what a color may hold. Raises Rejected if there is no capacity."""
    rules = claim.rules
    if rules.capacity is None:
        raise Rejected("its proof rests on a capacity, and there is none")
    return [rules.size(label) for label in claim.graph.labels], rules.capacity
