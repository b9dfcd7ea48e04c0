"""Checks a tree of Zykov (or Ryan–Foster) branches: two vertices share a color, or share none."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.solver.certificate.bitsets import matrix_of
from cgcolor.solver.certificate.capacity import sizes_and_capacity
from cgcolor.solver.certificate.claims import Claim, Malformed, Node, Rejected, class_share, packed
from cgcolor.solver.certificate.fitting_sets import has_fitting_set, items_of
from cgcolor.solver.certificate.parallel import Tick, check_all
from cgcolor.solver.certificate.stable_sets import MAX_MATRIX, matrix_has_stable_set
from cgcolor.solver.jit.arrays import FlagRows

LEAF, BRANCH = 0, 1
MAX_OPEN_BYTES = 400_000_000
OPEN_NODE_BYTES = 200  # beside its matrix


class _Case(NamedTuple):
    """The problem at a node of the tree."""

    matrix: FlagRows
    demands: list[int]
    sizes: list[int]


def check_branching_tree(claim: Claim, node: Node) -> str:
    """Every coloring falls under some leaf, and each leaf has weights that prove the claim."""
    steps, count = packed(node, "steps"), claim.graph.vertices
    if count > MAX_MATRIX:
        raise Malformed(f"a branching tree may have at most {MAX_MATRIX:,} vertices")
    is_fitting = node.get("fitting") is True
    sizes, capacity = sizes_and_capacity(claim) if is_fitting else ([0] * count, None)
    cases, at, leaves = [_Case(matrix_of(claim.graph), claim.demands.tolist(), sizes)], 0, 0

    def checks() -> Iterator[Callable[[Tick], None]]:
        nonlocal at, leaves
        while cases:
            case = cases.pop()
            is_leaf = at < len(steps) and steps[at] == LEAF
            end = at + 1 + (len(case.matrix) if is_leaf else 2)
            if end > len(steps):
                raise Rejected("its branching tree leaves a case open")
            if steps[at] not in (LEAF, BRANCH):
                raise Rejected("its branching tree has a step that is no leaf and no branch")
            numbers, at, leaves = steps[at + 1 : end].tolist(), end, leaves + int(is_leaf)
            if is_leaf:
                yield partial(_check_leaf, case, numbers, capacity, claim.colors)
            else:
                cases.extend(_apart_and_together(case, *numbers))
            if sum(each.matrix.size + OPEN_NODE_BYTES for each in cases) > MAX_OPEN_BYTES:
                raise Malformed("its branching tree is too deep to check")

    check_all(checks(), lambda: claim.on_progress("a branching tree", at / len(steps)))
    if at < len(steps):
        raise Rejected("its branching tree goes on after its last leaf")
    under = ", under the capacity" if is_fitting else ""
    return f"a branching tree with weights at {leaves:,} leaves{under}"


def _check_leaf(
    case: _Case, weights: list[int], capacity: int | None, colors: int, tick: Tick
) -> None:
    share = class_share(weights, case.demands, colors)
    if capacity is None:
        is_reached = matrix_has_stable_set(case.matrix, np.array(weights, np.int64), share, tick)
    else:
        items = items_of(weights, case.sizes, lambda v: np.flatnonzero(case.matrix[v]))
        is_reached = has_fitting_set(items, capacity, share, tick)
    if is_reached:
        raise Rejected(f"a leaf of its branching tree does not prove {colors} colors")


def _apart_and_together(case: _Case, u: int, v: int) -> list[_Case]:
    """Where u and v share a color, a new vertex stands for it, and each needs one color fewer."""
    new = len(case.matrix)
    if u == v or max(u, v) >= new or case.matrix[u, v]:
        raise Rejected("its branching tree branches on a pair that cannot share a color")
    apart, together = case.matrix.copy(), np.pad(case.matrix, (0, 1))
    apart[u, v] = apart[v, u] = True
    together[new, :new] = together[:new, new] = apart[u] | apart[v]
    demands, sizes = [*case.demands, 1], [*case.sizes, case.sizes[u] + case.sizes[v]]
    demands[u] -= 1
    demands[v] -= 1
    order = list(range(new + 1))
    if not demands[u]:
        order[u] = order.pop()
    if not demands[v]:
        del order[v]
    shared = _Case(
        together[order][:, order], [demands[w] for w in order], [sizes[w] for w in order]
    )
    return [case._replace(matrix=apart), shared]
