"""Lists the maximal stable sets above a weight: Bron and Kerbosch's search, cut by the cover."""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Longs,
    bit,
    count_bits,
    helper,
    kernel,
    pack,
    position,
    without_lowest,
    word_of,
)
from cgcolor.solver.pricing.cover import Cover, prune_by_clique_cover
from cgcolor.solver.pricing.dense_search import take_first
from cgcolor.solver.pricing.tree import COUNTERS, DEPTH, FOUND, FRESH, StableSetProblem
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_STEP = work_costs.ENUMERATION_LISTING_STEP
_NODE = 8  # steps for each node, beside those of its cover


class _Stack(NamedTuple):
    """By depth."""

    chosen: BitRows
    free: BitRows
    passed: BitRows  # could join, but every set with one of these was listed before
    branches: BitRows
    total: Longs


def heavy_maximal_sets(
    problem: StableSetProblem, limit: int, context: TaskContext
) -> BitRows | None:
    """All maximal stable sets heavier than the threshold, or None if there are over `limit`."""
    count, words = problem.near.shape
    chosen, free, passed, branches = np.zeros((4, count + 2, words), np.uint64)
    stack = _Stack(chosen, free, passed, branches, np.zeros(count + 2, np.int64))
    stack.free[0] = pack(np.ones(count, np.bool_))
    counters, cover = np.zeros(COUNTERS, np.int64), Cover.for_graph(problem.near)
    counters[FRESH] = 1
    found = np.empty((limit + 1, words), np.uint64)
    while counters[DEPTH] >= 0:
        steps = _list(problem, stack, cover, counters, found, int(SLICE / _STEP))
        context.spend(steps * _STEP, "list search")
        if counters[FOUND] > limit:
            return None
    return found[: counters[FOUND]].copy()


@helper
def _is_empty(members: Bits) -> bool:
    union = np.uint64(0)
    for k in range(len(members)):
        union |= members[k]
    return union == 0


@helper
def _choose_branches(near: BitRows, free: Bits, passed: Bits, branches: Bits) -> int:
    """A maximal set holds the pivot or a neighbor of it. Take the pivot that leaves fewest."""
    pivot, fewest, steps = np.uint64(0), 1 << 30, 0
    for k in range(len(free)):
        word = free[k] | passed[k]
        while word:
            v = position(k, word)
            word = without_lowest(word)
            size = count_bits(free[k] & bit(v))
            for j in range(len(free)):
                size += count_bits(free[j] & near[v, j])
            steps += 1
            if size < fewest:
                pivot, fewest = v, size
    for k in range(len(free)):
        branches[k] = free[k] & near[pivot, k]
    branches[word_of(pivot)] |= free[word_of(pivot)] & bit(pivot)
    return steps


@kernel
def _list(
    problem: StableSetProblem,
    stack: _Stack,
    cover: Cover,
    counters: Longs,
    found: BitRows,
    budget: int,
) -> int:
    near, weights, threshold = problem
    depth, fresh, steps, words = counters[DEPTH], counters[FRESH], 0, near.shape[1]
    while depth >= 0 and steps < budget and counters[FOUND] < len(found):
        free, passed, branches = stack.free[depth], stack.passed[depth], stack.branches[depth]
        if fresh:
            fresh, slack = 0, threshold - stack.total[depth]
            if slack < 0 and _is_empty(free) and _is_empty(passed):
                for k in range(words):
                    found[counters[FOUND], k] = stack.chosen[depth, k]
                counters[FOUND] += 1
            for k in range(words):
                branches[k] = free[k]
            steps += prune_by_clique_cover(near, weights, branches, slack, cover) + _NODE
            if not _is_empty(branches):
                steps += _choose_branches(near, free, passed, branches)
        v = take_first(branches)
        if v < 0:
            depth -= 1
            continue
        free[word_of(v)] &= ~bit(v)
        for k in range(words):
            stack.chosen[depth + 1, k] = stack.chosen[depth, k]
            stack.free[depth + 1, k] = free[k] & ~near[v, k]
            stack.passed[depth + 1, k] = passed[k] & ~near[v, k]
        passed[word_of(v)] |= bit(v)
        stack.chosen[depth + 1, word_of(v)] |= bit(v)
        stack.total[depth + 1] = stack.total[depth] + weights[v]
        depth, fresh = depth + 1, 1
    counters[DEPTH], counters[FRESH] = depth, fresh
    return steps
