"""Exact search for dense graphs, whose stable sets are small: branch on what the cover leaves."""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.core.kernels import (
    BitRows,
    Bits,
    FlagRows,
    Longs,
    bit,
    helper,
    kernel,
    pack,
    position,
    signed,
    word_of,
)
from cgcolor.solver.pricing.cover import Cover, pay_off
from cgcolor.solver.pricing.tree import (
    DEPTH,
    FOUND,
    FRESH,
    StableSetProblem,
    holds_ticket,
    needs_ticket,
)

_NODE = 6  # steps for each node, beside those of its cover


class Stack(NamedTuple):
    """By depth. Any heavy set below a node lies in `free`, and has a vertex of `branches`."""

    free: BitRows
    branches: BitRows
    path: Longs
    total: Longs


def ordering(matrix: FlagRows, weights: Longs) -> Longs:
    return np.argsort(-weights, kind="stable")


def new_stack(problem: StableSetProblem) -> Stack:
    count, words = problem.near.shape
    stack = Stack(
        np.zeros((count + 1, words), np.uint64),
        np.zeros((count + 1, words), np.uint64),
        np.zeros(count + 1, np.int64),
        np.zeros(count + 2, np.int64),
    )
    stack.free[0] = pack(np.ones(count, np.bool_))
    return stack


@helper
def take_first(members: Bits) -> int:
    """Remove and return the first member, or -1."""
    for k in range(len(members)):
        if members[k]:
            v = position(k, members[k])
            members[k] &= ~bit(v)
            return signed(v)
    return -1


@kernel
def search(
    problem: StableSetProblem,
    stack: Stack,
    cover: Cover,
    counters: Longs,
    found: FlagRows,
    budget: int,
) -> int:
    """Go on for `budget` steps. The search is complete when the depth falls below 0."""
    near, weights, threshold = problem
    depth, fresh, steps = counters[DEPTH], counters[FRESH], 0
    while depth >= 0 and steps < budget and counters[FOUND] < len(found):
        free, branches = stack.free[depth], stack.branches[depth]
        if fresh:
            for k in range(len(free)):
                branches[k] = free[k]
            steps += pay_off(near, weights, branches, threshold - stack.total[depth], cover) + _NODE
            fresh = 0
        if depth == 0 and needs_ticket(counters):
            break
        v = take_first(branches)
        if v < 0:
            depth -= 1
            continue
        free[word_of(v)] &= ~bit(v)
        if depth == 0 and not holds_ticket(counters):
            continue
        stack.path[depth], stack.total[depth + 1] = v, stack.total[depth] + weights[v]
        if stack.total[depth + 1] > threshold:
            for u in stack.path[: depth + 1]:
                found[counters[FOUND], u] = True
            counters[FOUND] += 1
            continue
        for k in range(len(free)):
            stack.free[depth + 1, k] = free[k] & ~near[v, k]
        depth, fresh = depth + 1, 1
    counters[DEPTH], counters[FRESH] = depth, fresh
    return steps
