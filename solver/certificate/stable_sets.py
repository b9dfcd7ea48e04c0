"""The checker's own search for a heavy stable set."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.certificate import bitsets as bits
from cgcolor.solver.certificate.claims import Malformed, OnProgress, induced, quietly
from cgcolor.solver.certificate.parallel import Tick, check_all
from cgcolor.solver.jit.arrays import BitRows, Bits, FlagRows, LongRows, Longs
from cgcolor.solver.jit.kernel import helper, kernel

MAX_MATRIX = 10_000  # vertices with weight
MAX_LARGE_BRANCHINGS = 100  # above that; enough for a long cycle, joined to a few vertices
SPARSE_BELOW = 0.2  # of the pairs are edges
SPLIT_FROM = 150  # vertices; a smaller search is over too soon for threads
NODES_A_CALL = 20_000
FOUND = -2  # in place of a depth


class _Found(Exception):
    """Ends the other threads' searches."""


class _Stack(NamedTuple):
    """By depth: is there a stable set among `free` that weighs `needed`?"""

    free: BitRows
    branches: BitRows  # such a set would hold one of these
    needed: Longs
    weights: LongRows  # on a dense graph they never change, and one row serves
    owed: Longs
    room: Bits


def has_stable_set(
    graph: Graph, weights: Longs, target: int, on_progress: OnProgress = quietly
) -> bool:
    """Does some stable set weigh `target` or more? No weight is negative."""
    cases = [(weights, target)]
    for _ in range(MAX_LARGE_BRANCHINGS):
        weights, target = cases.pop()
        if np.count_nonzero(weights) > MAX_MATRIX:
            weights, target = _without_leaves(graph, weights, target)
        support = np.flatnonzero(weights)
        part = induced(graph, support)
        if len(support) > MAX_MATRIX:
            v, without = support[part.degrees().argmax()], weights.copy()
            without[v] = 0
            beside = without.copy()
            beside[graph.neighbors(v)] = 0
            cases += [(without, target), (beside, target - int(weights[v]))]
        elif matrix_has_stable_set(bits.matrix_of(part), weights[support], target, on_progress):
            return True
        if not cases:
            return False
    raise Malformed(f"it has weights on more than {MAX_MATRIX:,} vertices, too many to check")


def _without_leaves(graph: Graph, weights: Longs, target: int) -> tuple[Longs, int]:
    """Count in each vertex with at most one neighbor, which is then worth only the difference."""
    left, unseen = weights.copy(), np.flatnonzero(weights).tolist()
    while unseen:
        v = unseen.pop()
        around = graph.neighbors(v)
        if left[v] and len(around := around[left[around] > 0]) <= 1:
            for u in around.tolist():
                left[u] = max(left[u] - left[v], 0)
                unseen += [u] if left[u] else graph.neighbors(u).tolist()
            target, left[v] = target - int(left[v]), 0
    return left, target


def matrix_has_stable_set(
    matrix: FlagRows, weights: Longs, target: int, on_progress: OnProgress = quietly
) -> bool:
    """A large dense search has a case for each vertex: that it is the set's lightest."""
    order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
    matrix, weights, begun = matrix[np.ix_(order, order)], weights[order], [0]
    if len(order) < SPLIT_FROM or _is_sparse(matrix):
        return _search(matrix, weights, target, lambda: on_progress("weights", None))

    def as_lightest(v: int, tick: Tick) -> None:
        rest, begun[0] = np.flatnonzero(~matrix[v, :v]), v
        if _search(matrix[np.ix_(rest, rest)], weights[rest], target - int(weights[v]), tick):
            raise _Found

    cases = [partial(as_lightest, v) for v in range(len(order))]
    try:  # the last cases are the largest by far
        check_all(cases, lambda: on_progress("weights", (begun[0] / len(order)) ** 6))
    except _Found:
        return True
    return False


def _is_sparse(matrix: FlagRows) -> bool:
    return bool(np.count_nonzero(matrix) < SPARSE_BELOW * matrix.size)


def _search(matrix: FlagRows, weights: Longs, target: int, between: Callable[[], None]) -> bool:
    count, sparse = len(matrix), _is_sparse(matrix)
    if sparse:  # cliques are best begun at vertices of low degree
        order = np.argsort(matrix.sum(1), kind="stable")
        matrix, weights = matrix[np.ix_(order, order)], weights[order]
    near, everything = bits.as_bits(matrix), bits.as_bits(np.ones(count, np.bool_))
    stack = _Stack(
        free=np.tile(everything, (count + 1, 1)),
        branches=np.empty((count + 1, len(everything)), np.uint64),
        needed=np.full(count + 1, target, np.int64),
        weights=np.empty((count // 3 + 2 if sparse else 1, count), np.int64),
        owed=np.empty(2 * count, np.int64),
        room=everything,
    )
    stack.weights[0], depth = weights, 0
    while (depth := _walk(near, stack, sparse, depth, NODES_A_CALL)) >= 0:
        between()
    return depth == FOUND


@helper
def _is_clique(near: BitRows, members: Bits) -> bool:
    for place in range(len(members)):
        word = members[place]
        while word:
            v, word = bits.lowest(place, word), word & (word - bits.ONE)
            if word & ~near[v, place]:
                return False
            for later in range(place + 1, len(members)):
                if members[later] & ~near[v, later]:
                    return False
    return True


@helper
def _count_in_simplicial(near: BitRows, free: Bits, weights: Longs, around: Bits) -> int:
    """As `_without_leaves`, for each vertex whose neighbors are a clique. Returns their weight."""
    counted, before = 0, -1
    while counted > before:
        before = counted
        for v in range(len(near)):
            if not bits.holds(free, v):
                continue
            for place in range(len(free)):
                around[place] = near[v, place] & free[place]
            if not _is_clique(near, around):
                continue
            bits.flip(free, v)
            counted += weights[v]
            while bits.first(around) >= 0:
                u = bits.first(around)
                bits.flip(around, u)
                weights[u] -= weights[v]
                if weights[u] <= 0:
                    bits.flip(free, u)
    return counted


@helper
def _most_in_the_way(near: BitRows, free: Bits, weights: Longs) -> int:
    best, most = -1, -1
    for v in range(len(near)):
        if bits.holds(free, v):
            weight = weights[v] + bits.weigh_common(near[v], free, weights)
            if weight > most:
                best, most = v, weight
    return best


@kernel
def _walk(near: BitRows, stack: _Stack, sparse: bool, depth: int, nodes: int) -> int:
    """Go on from a new node at `depth`. Returns the next one's depth, -1 at the end, or FOUND.

    A node takes a vertex, a level deeper, and then goes on without it. On a sparse graph it has no
    leaves by then, so that each level has at least three vertices fewer.
    """
    is_new = True
    while depth >= 0 and (nodes > 0 or not is_new):
        free, branches = stack.free[depth], stack.branches[depth]
        weights = stack.weights[depth if sparse else 0]
        if sparse:
            stack.needed[depth] -= _count_in_simplicial(near, free, weights, stack.room)
        if stack.needed[depth] <= 0:
            return FOUND
        if is_new or sparse:
            bits.assign(branches, free)
            budget = stack.needed[depth] - 1
            bits.leave_unpaid(near, weights, branches, budget, stack.owed, stack.room)
        v = bits.first(branches)
        if v < 0:
            depth, is_new = depth - 1, False
            continue
        if sparse:
            v = _most_in_the_way(near, free, weights)
            for u in range(len(near)):
                stack.weights[depth + 1, u] = weights[u]
        bits.flip(branches, v)
        bits.flip(free, v)
        bits.subtract(stack.free[depth + 1], free, near[v])
        stack.needed[depth + 1] = stack.needed[depth] - weights[v]
        depth, is_new, nodes = depth + 1, True, nodes - 1
    return depth
