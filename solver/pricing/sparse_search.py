"""Exact search for sparse graphs: reduce, bound by a clique cover, and branch on one vertex.

A vertex whose neighbors form a clique is folded: its weight is banked and taken off each of
them. Every vertex that is taken or folded goes on a trail. Read backwards, taking each vertex
that has no neighbor taken yet, the trail gives a stable set of at least the banked weight.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    FlagRows,
    LongRows,
    Longs,
    bit,
    count_bits,
    helper,
    kernel,
    pack,
    position,
    signed,
    without_lowest,
    word_of,
)
from cgcolor.solver.pricing.cover import Cover, prune_by_clique_cover
from cgcolor.solver.pricing.tree import (
    DEPTH,
    Finds,
    StableSetProblem,
    has_room,
    holds_ticket,
    needs_ticket,
    write_down,
)

MAX_VERTICES = 2000  # the stack holds a weight for each vertex at each depth
SUBTREE_DECISIONS = 9  # threads divide the tree at this depth, into up to 512 subtrees
_NODE, _VERTEX = 10, 3  # steps for each node, and for each vertex that it tries to reduce


class Stack(NamedTuple):
    """By depth: the open nodes. The deepest is the one in hand."""

    free: BitRows
    dirty: BitRows  # vertices whose surroundings changed since they were last tried
    weights: LongRows
    banked: Longs
    trail_length: Longs
    decisions: Longs
    trail: Longs
    members: Longs  # scratch space, as is the next
    scratch: Bits


def ordering(matrix: FlagRows, weights: Longs) -> Longs:
    """By rising degree, so that the cover's cliques begin at vertices with few choices."""
    return np.argsort(matrix.sum(1), kind="stable")


def new_stack(problem: StableSetProblem) -> Stack:
    """The root of a search."""
    count, words = problem.near.shape
    stack = Stack(
        np.zeros((count + 1, words), np.uint64),
        np.zeros((count + 1, words), np.uint64),
        np.zeros((count + 1, count), np.int64),
        *(np.zeros(count + 1, np.int64) for _ in range(5)),  # type: ignore[call-arg]
        np.zeros(words, np.uint64),
    )
    stack.free[0] = stack.dirty[0] = pack(np.ones(count, np.bool_))
    stack.weights[0] = problem.weights
    return stack


@helper
def _remove(near: BitRows, stack: Stack, depth: int, v: int) -> None:
    stack.free[depth, word_of(v)] &= ~bit(v)
    for k in range(near.shape[1]):
        stack.dirty[depth, k] |= near[v, k]


@helper
def _bank(near: BitRows, stack: Stack, depth: int, v: int, fold: bool) -> None:
    """Take v and remove its neighbors, or fold v into them."""
    weights, free = stack.weights[depth], stack.free[depth]
    stack.banked[depth] += weights[v]
    stack.trail[stack.trail_length[depth]] = v
    stack.trail_length[depth] += 1
    _remove(near, stack, depth, v)
    for k in range(len(free)):
        word = near[v, k] & free[k]
        while word:
            u = position(k, word)
            word = without_lowest(word)
            weights[u] -= weights[v]
            if not fold or weights[u] <= 0:
                _remove(near, stack, depth, u)


@helper
def _neighbor_weight(row: Bits, free: Bits, weights: Longs) -> int:
    total = 0
    for k in range(len(free)):
        word = row[k] & free[k]
        while word:
            total += weights[position(k, word)]
            word = without_lowest(word)
    return total


@helper
def _is_simplicial(near: BitRows, free: Bits, v: int) -> bool:
    for k in range(len(free)):
        word = near[v, k] & free[k]
        while word:
            u = position(k, word)
            word = without_lowest(word)
            strangers = 0
            for j in range(len(free)):
                strangers += count_bits(near[v, j] & free[j] & ~near[u, j])
            if strangers > 1:
                return False
    return True


@helper
def _reduce(near: BitRows, stack: Stack, depth: int) -> int:
    free, dirty, weights = stack.free[depth], stack.dirty[depth], stack.weights[depth]
    k = steps = 0
    while k < len(free):
        word = dirty[k] & free[k]
        if not word:
            k += 1
            continue
        v = signed(position(k, word))
        dirty[k] &= ~bit(v)
        steps += _VERTEX
        fold = _is_simplicial(near, free, v)
        if fold or weights[v] >= _neighbor_weight(near[v], free, weights):
            _bank(near, stack, depth, v, fold)
            k = 0
    return steps


@helper
def _branching_vertex(near: BitRows, free: Bits, weights: Longs) -> int:
    pick, highest = -1, -1
    for k in range(len(free)):
        word = free[k]
        while word:
            v = position(k, word)
            word = without_lowest(word)
            score = _neighbor_weight(near[v], free, weights) + weights[v]
            if score > highest:
                pick, highest = signed(v), score
    return pick


@helper
def _branch(near: BitRows, stack: Stack, depth: int, v: int) -> None:
    """Leave the node without v at `depth`, and put the node with v above it."""
    stack.decisions[depth] += 1
    for k in range(near.shape[1]):
        stack.free[depth + 1, k], stack.dirty[depth + 1, k] = stack.free[depth, k], 0
    for u in range(len(near)):
        stack.weights[depth + 1, u] = stack.weights[depth, u]
    stack.banked[depth + 1] = stack.banked[depth]
    stack.trail_length[depth + 1] = stack.trail_length[depth]
    stack.decisions[depth + 1] = stack.decisions[depth]
    _remove(near, stack, depth, v)
    _bank(near, stack, depth + 1, v, False)


@helper
def _unwind(near: BitRows, trail: Longs, taken: Bits, members: Longs) -> int:
    taken[:] = size = 0
    for v in trail[::-1]:
        clash = np.uint64(0)
        for k in range(len(taken)):
            clash |= near[v, k] & taken[k]
        if not clash:
            taken[word_of(v)] |= bit(v)
            members[size], size = v, size + 1
    return size


@kernel
def search(
    problem: StableSetProblem,
    stack: Stack,
    cover: Cover,
    counters: Longs,
    finds: Finds,
    budget: int,
) -> int:
    """Go on for `budget` steps. The search is complete when the depth falls below 0."""
    near, unpaid = problem.near, stack.scratch
    depth, steps = counters[DEPTH], 0
    while depth >= 0 and steps < budget and has_room(finds, counters):
        if stack.decisions[depth] == SUBTREE_DECISIONS:
            if needs_ticket(counters):
                break
            if not holds_ticket(counters):
                depth -= 1
                continue
        steps += _reduce(near, stack, depth) + _NODE
        slack = problem.threshold - stack.banked[depth]
        if slack < 0:
            size = _unwind(near, stack.trail[: stack.trail_length[depth]], unpaid, stack.members)
            write_down(stack.members[:size], finds, counters)
            depth -= 1
            continue
        for k in range(len(unpaid)):
            unpaid[k] = stack.free[depth, k]
        paid = prune_by_clique_cover(near, stack.weights[depth], unpaid, slack, cover)
        left = np.uint64(0)
        for k in range(len(unpaid)):
            left |= unpaid[k]
        steps += paid
        if left:
            v = _branching_vertex(near, stack.free[depth], stack.weights[depth])
            _branch(near, stack, depth, v)
            depth, steps = depth + 1, steps + paid
        else:
            depth -= 1
    counters[DEPTH] = depth
    return steps
