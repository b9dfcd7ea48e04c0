"""Checks a tree that branches on pairs: two vertices share a color, or they do not."""

import numpy as np

from cgcolor.solver.certificate.bitsets import matrix_of
from cgcolor.solver.certificate.claims import Claim, Malformed, Node, Rejected, packed, total_of
from cgcolor.solver.certificate.stable_sets import MAX_MATRIX, matrix_has_stable_set
from cgcolor.solver.jit.arrays import FlagRows

LEAF, BRANCH = 0, 1
MAX_OPEN_BYTES = 400_000_000
OPEN_NODE_BYTES = 200  # beside its matrix


def check_branching_tree(claim: Claim, node: Node) -> str:
    steps = packed(node, "steps")
    if claim.graph.vertices > MAX_MATRIX:
        raise Malformed(f"a branching tree may have at most {MAX_MATRIX:,} vertices")
    open_graphs, at, leaves = [matrix_of(claim.graph)], 0, 0
    while open_graphs:
        matrix = open_graphs.pop()
        is_leaf = at < len(steps) and steps[at] == LEAF
        end = at + 1 + (len(matrix) if is_leaf else 2)
        if end > len(steps):
            raise Rejected("its branching tree leaves a case open")
        if steps[at] not in (LEAF, BRANCH):
            raise Rejected("its branching tree has a step that is no leaf and no branch")
        numbers, at, leaves = steps[at + 1 : end].tolist(), end, leaves + int(is_leaf)
        if is_leaf:
            _check_leaf(matrix, numbers, claim.colors)
            claim.on_progress("a branching tree", at / len(steps))
        else:
            open_graphs += _apart_and_merged(matrix, *numbers)
        if sum(each.size + OPEN_NODE_BYTES for each in open_graphs) > MAX_OPEN_BYTES:
            raise Malformed("its branching tree is too deep to check")
    if at < len(steps):
        raise Rejected("its branching tree goes on after its last leaf")
    return f"a branching tree with weights at {leaves:,} leaves"


def _check_leaf(matrix: FlagRows, weights: list[int], colors: int) -> None:
    total = total_of(weights)
    share = -(-total // max(colors - 1, 1))
    if matrix_has_stable_set(matrix, np.array(weights, np.int64), share):
        raise Rejected(f"a leaf of its branching tree does not prove {colors} colors")


def _apart_and_merged(matrix: FlagRows, u: int, v: int) -> list[FlagRows]:
    if u == v or max(u, v) >= len(matrix) or matrix[u, v]:
        raise Rejected("its branching tree branches on a pair that cannot share a color")
    apart, merged = matrix.copy(), matrix.copy()
    apart[u, v] = apart[v, u] = True
    merged[u] = merged[:, u] = matrix[u] | matrix[v]
    return [apart, np.delete(np.delete(merged, v, 0), v, 1)]
