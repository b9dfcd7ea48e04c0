"""Exact search for dense graphs, whose stable sets are small: branch on what the cover leaves."""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    FlagRows,
    Floats,
    Longs,
    bit,
    count_bits,
    helper,
    highest_bit,
    kernel,
    pack,
    position,
    signed,
    word_of,
)
from cgcolor.solver.pricing.cover import Cover, pay_off
from cgcolor.solver.pricing.tree import (
    DEPTH,
    FRESH,
    Finds,
    StableSetProblem,
    has_room,
    holds_ticket,
    needs_ticket,
    write_down,
)
from cgcolor.solver.pricing.word_search import WORD, WordGraph, renumber, unpaid_after


class DenseTuning(NamedTuple):
    own_weight: float = 5.0  # in the order of branching, beside the weight of the neighbors
    least_branches: int = 3  # with fewer, renumbering into one word does not pay


TUNING = DenseTuning()

_NODE = 6  # steps for each node, beside those of its cover
_WORD_CLIQUE = 2  # steps for a clique of a cover within one word
_PAIRS_A_STEP = 16  # of vertices, in renumbering


class Stack(NamedTuple):
    """By depth. Any heavy set below a node lies in `free`, and has a vertex of `branches`.

    From the depth `renumbered[0]` on, if that is above 0, both are one word of `small`'s vertices.
    """

    free: BitRows
    branches: BitRows
    path: Longs
    total: Longs
    renumbered: Longs
    small: WordGraph


def ordering(matrix: FlagRows, weights: Longs) -> Longs:
    """The search branches from the back, where stands whatever is in the way of most weight."""
    order = np.empty(len(weights), np.int64)
    _order_from_the_back(matrix, weights.astype(np.float64), np.empty(len(weights)), order)
    return order


def new_stack(problem: StableSetProblem) -> Stack:
    count, words = problem.near.shape
    stack = Stack(
        np.zeros((count + 2, words), np.uint64),
        np.zeros((count + 2, words), np.uint64),
        np.zeros(count + 1, np.int64),
        np.zeros(count + 2, np.int64),
        np.zeros(1, np.int64),
        WordGraph.blank(),
    )
    stack.free[0] = pack(np.ones(count, np.bool_))
    return stack


@kernel
def _order_from_the_back(matrix: FlagRows, weights: Floats, scores: Floats, order: Longs) -> None:
    count = len(weights)
    for v in range(count):
        score = TUNING.own_weight * weights[v]
        for u in range(count):
            score += weights[u] if matrix[v, u] else 0.0
        scores[v] = score
    for place in range(count - 1, -1, -1):
        pick, highest = 0, scores[0]
        for v in range(count):
            if scores[v] > highest:
                pick, highest = v, scores[v]
        order[place], scores[pick], weight = pick, -1e300, weights[pick]
        for u in range(count):
            scores[u] -= weight if matrix[pick, u] else 0.0


@helper
def take_first(members: Bits) -> int:
    """Remove and return the first member, or -1."""
    for k in range(len(members)):
        if members[k]:
            v = position(k, members[k])
            members[k] &= ~bit(v)
            return signed(v)
    return -1


@helper
def _take_last(members: Bits) -> int:
    for k in range(len(members) - 1, -1, -1):
        if members[k]:
            place = highest_bit(members[k])
            members[k] ^= bit(place)
            return WORD * k + signed(place)
    return -1


@helper
def _size(members: Bits) -> int:
    size = 0
    for k in range(len(members)):
        size += count_bits(members[k])
    return size


@helper
def _open(problem: StableSetProblem, stack: Stack, cover: Cover, depth: int) -> int:
    """Set a new node's branches, and renumber it if it is small enough. Returns the steps."""
    near, weights, threshold = problem
    free, branches, slack = stack.free[depth], stack.branches[depth], threshold - stack.total[depth]
    for k in range(len(free)):
        branches[k] = free[k]
    steps = pay_off(near, weights, branches, slack, cover) + _NODE
    if depth and _size(free) <= WORD and _size(branches) >= TUNING.least_branches:
        steps += _size(free) ** 2 // _PAIRS_A_STEP
        # Renumbering keeps the order, so a vertex's new number counts those before it.
        new_branches, before = np.uint64(0), 0
        for k in range(len(free)):
            word = branches[k]
            while word:
                lowest = word & ~(word - np.uint64(1))
                new_branches |= bit(before + count_bits(free[k] & (lowest - np.uint64(1))))
                word ^= lowest
            before += count_bits(free[k])
        free[0], branches[0] = renumber(near, weights, free, stack.small), new_branches
        stack.renumbered[0] = depth
    return steps


@helper
def _search_word(stack: Stack, threshold: int, counters: Longs, finds: Finds, budget: int) -> int:
    """The same search as below, up to the end of the node that was renumbered."""
    small, depth, top, steps = stack.small, counters[DEPTH], stack.renumbered[0], 0
    while depth >= top and steps < budget:
        branches = stack.branches[depth, 0]
        if not branches:
            depth -= 1
            continue
        v = highest_bit(branches)
        free = stack.free[depth, 0] ^ bit(v)
        stack.free[depth, 0], stack.branches[depth, 0] = free, branches ^ bit(v)
        stack.path[depth], total = small.vertices[v], stack.total[depth] + small.weights[v]
        free &= ~small.near[v]
        if total > threshold and not (finds.listing and free):
            write_down(stack.path[: depth + 1], finds, counters)
            steps += _NODE
            if not has_room(finds, counters):
                break
            continue
        unpaid, cliques = unpaid_after(small, free, threshold - total)
        steps += _WORD_CLIQUE * (cliques + 1)
        if unpaid:
            depth += 1
            stack.free[depth, 0], stack.branches[depth, 0] = free, unpaid
            stack.total[depth] = total
    counters[DEPTH] = depth
    if depth < top:
        stack.renumbered[0] = 0
    return steps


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
    near, weights, threshold = problem
    steps = 0
    while counters[DEPTH] >= 0 and steps < budget and has_room(finds, counters):
        depth = counters[DEPTH]
        if counters[FRESH]:
            steps += _open(problem, stack, cover, depth)
            counters[FRESH] = 0
        if stack.renumbered[0]:
            steps += _search_word(stack, threshold, counters, finds, budget - steps)
            continue
        if depth == 0 and needs_ticket(counters):
            break
        free, v = stack.free[depth], _take_last(stack.branches[depth])
        if v < 0:
            counters[DEPTH] -= 1
            continue
        free[word_of(v)] &= ~bit(v)
        if depth == 0 and not holds_ticket(counters):
            continue
        stack.path[depth], stack.total[depth + 1] = v, stack.total[depth] + weights[v]
        for k in range(len(free)):
            stack.free[depth + 1, k] = free[k] & ~near[v, k]
        heavy = stack.total[depth + 1] > threshold
        if heavy and not (finds.listing and _size(stack.free[depth + 1])):
            write_down(stack.path[: depth + 1], finds, counters)
            steps += _NODE
        else:
            counters[DEPTH], counters[FRESH] = depth + 1, 1
    return steps
