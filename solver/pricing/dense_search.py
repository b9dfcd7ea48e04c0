"""Branch and bound for the heaviest stable set of a dense graph, where those sets are small.

A node branches only on the vertices that its clique cover leaves unpaid (see `cover.py`).
"""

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
    unsigned,
    word_of,
)
from cgcolor.solver.pricing.cover import Cover, prune_by_clique_cover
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
from cgcolor.solver.pricing.word_search import (
    MAX_VERTICES,
    WORD,
    SmallGraph,
    among,
    prune_small,
    renumber,
)

_OWN_WEIGHT = 5.0  # in the order of branching, beside the weight of the neighbors
_NODE = 6  # steps for each node, beside those of its cover
_WORD_CLIQUE = 2  # steps for a clique of a cover within two words
_VERTICES_A_BRANCH = 12  # renumbering pays from two branches, and one more for this many vertices
_PAIRS_A_STEP = 16  # of vertices, in renumbering


class Stack(NamedTuple):
    """By depth. Any heavy set below a node lies in `free`, and has a vertex of `branches`.

    From the depth `renumbered[0]` on, if that is above 0, both are two words of `small`'s vertices.
    """

    free: BitRows
    branches: BitRows
    path: Longs
    total: Longs
    renumbered: Longs
    small: SmallGraph


def ordering(matrix: FlagRows, weights: Longs) -> Longs:
    """The search branches from the back, where stands whatever is in the way of most weight."""
    order = np.empty(len(weights), np.int64)
    _order_from_the_back(matrix, weights.astype(np.float64), np.empty(len(weights)), order)
    return order


def new_stack(problem: StableSetProblem) -> Stack:
    """The root of a search."""
    count, words = len(problem.near), max(2, problem.near.shape[1])
    stack = Stack(
        np.zeros((count + 2, words), np.uint64),
        np.zeros((count + 2, words), np.uint64),
        np.zeros(count + 1, np.int64),
        np.zeros(count + 2, np.int64),
        np.zeros(1, np.int64),
        SmallGraph.blank(),
    )
    stack.free[0] = pack(np.arange(words * WORD) < count)
    return stack


@kernel
def _order_from_the_back(matrix: FlagRows, weights: Floats, scores: Floats, order: Longs) -> None:
    count = len(weights)
    for v in range(count):
        score = _OWN_WEIGHT * weights[v]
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
    steps, size = prune_by_clique_cover(near, weights, branches, slack, cover) + _NODE, _size(free)
    if depth and size <= MAX_VERTICES and _size(branches) >= size // _VERTICES_A_BRANCH + 2:
        small, stack.renumbered[0] = stack.small, depth
        renumber(near, weights, free, small)
        free[0], free[1] = among(small, free, 0, size), among(small, free, WORD, size)
        branches[0], branches[1] = (
            among(small, branches, 0, size),
            among(small, branches, WORD, size),
        )
        steps += size**2 // _PAIRS_A_STEP
    return steps


@helper
def _search_small(stack: Stack, threshold: int, counters: Longs, finds: Finds, budget: int) -> int:
    """The same search as below, up to the end of the node that was renumbered."""
    small, depth, top, steps = stack.small, counters[DEPTH], stack.renumbered[0], 0
    while depth >= top and steps < budget:
        at, below = unsigned(depth), unsigned(depth + 1)
        k = unsigned(stack.branches[at, 1] != 0)
        if not stack.branches[at, k]:
            depth -= 1
            continue
        v = highest_bit(stack.branches[at, k]) + k * unsigned(WORD)
        stack.branches[at, k] ^= bit(v)
        stack.free[at, k] ^= bit(v)
        stack.path[at], total = small.vertices[v], stack.total[at] + small.weights[v]
        low = stack.free[at, 0] & ~small.near[v]
        high = stack.free[at, 1] & ~small.near[v + unsigned(MAX_VERTICES)]
        if total > threshold and not (finds.listing and low | high):
            write_down(stack.path[: depth + 1], finds, counters)
            steps += _NODE
            if not has_room(finds, counters):
                break
            continue
        stack.free[below, 0], stack.free[below, 1], stack.total[below] = low, high, total
        low, high, cliques = prune_small(small, low, high, threshold - total)
        stack.branches[below, 0], stack.branches[below, 1] = low, high
        steps += _WORD_CLIQUE * (cliques + 1)
        depth += (low | high) != 0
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
            steps += _search_small(stack, threshold, counters, finds, budget - steps)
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
        stack.free[depth + 1, 1] = 0  # a graph of one word has two on the stack
        for k in range(near.shape[1]):
            stack.free[depth + 1, k] = free[k] & ~near[v, k]
        heavy = stack.total[depth + 1] > threshold
        if heavy and not (finds.listing and _size(stack.free[depth + 1])):
            write_down(stack.path[: depth + 1], finds, counters)
            steps += _NODE
        else:
            counters[DEPTH], counters[FRESH] = depth + 1, 1
    return steps
