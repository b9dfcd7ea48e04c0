"""A bound that grows with the time given, and needs no master.

If no stable set among m vertices has more than K of them, they need m / K colors. Vertices join one
at a time, densest first, and each is turned away if it would complete a stable set of K + 1. When
all have been tried, K rises by one, and those that were turned away are tried again. So no search
is ever repeated: together they cost about as much as one proof for the last subgraph.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import (
    BitRows,
    FlagRows,
    IntRows,
    Ints,
    Longs,
    bit,
    helper,
    keep_loops_scalar,
    kernel,
    pack,
    position,
    signed,
    unsigned,
    word_of,
)
from cgcolor.solver.model.adjacency import Adjacency, induced
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.proofs import Weighting
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

ACTIVITY = "early bounds"
_DEPTH, _FRESH = range(2)
_NODE = 6  # steps for each node, beside those of its cover


@dataclass(frozen=True)
class EarlyBoundsTuning:
    """How far the bound from a dense subgraph is pursued."""

    max_vertices: int = 4000  # no proof reaches further, and their matrix stays small
    peeled_share: float = 0.01  # of the vertices left, in each round of the ordering
    patience: int = 3  # rises of K that do not raise m / K; then the graph is not of the right kind


def grow_bound(bounds: Bounds, context: TaskContext) -> None:
    """Runs until a larger K cannot beat the bound in hand, or has stopped to help."""
    tuning = context.tuning[EarlyBoundsTuning]
    vertices = densest_first(bounds.graph, context)[: tuning.max_vertices]
    ranks = np.argsort(np.argsort(vertices))
    matrix = Adjacency.of(induced(bounds.graph, np.sort(vertices))).among(ranks)
    inside = np.zeros(len(vertices), np.bool_)
    largest, best, best_at = 1, 0.0, 0
    while len(vertices) / largest > bounds.fraction_lower and not inside.all():
        for v in np.flatnonzero(~inside).tolist():
            strangers = np.flatnonzero(inside & ~matrix[v])
            if not _has_stable_set(matrix, strangers, largest, context):
                inside[v] = True
                if inside.sum() / largest > bounds.fraction_lower:
                    weighting = Weighting.uniform(vertices[inside], largest)
                    bounds.offer_weighting(weighting, "dense subgraph")
                    context.paid_off()
            context.review_share()
        best, best_at = max((best, best_at), (inside.sum() / largest, largest))
        if largest >= best_at + tuning.patience:
            return
        largest += 1


def densest_first(graph: Graph, context: TaskContext) -> Ints:
    """The reverse of the order in which the vertices of lowest degree are taken away."""
    degrees, left, rounds = graph.degrees(), np.arange(graph.vertices, dtype=np.int32), []
    while len(left):
        count = int(context.tuning[EarlyBoundsTuning].peeled_share * len(left)) + 1
        lowest = np.argpartition(degrees[left], count - 1)
        gone, left = left[lowest[:count]], left[lowest[count:]]
        rounds.append(gone)
        sizes = graph.indptr[gone + 1] - graph.indptr[gone]
        arcs = np.repeat(graph.indptr[gone + 1] - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        np.subtract.at(degrees, graph.indices[arcs], 1)
        context.spend(
            work_costs.HANDOVER / 4 + (len(left) + len(arcs)) * work_costs.REDUCTIONS_EDGE, ACTIVITY
        )
    return np.concatenate(rounds)[::-1]


class _Stack(NamedTuple):
    """By depth. A large enough set below a node lies in `free`, and has one of its `branches`."""

    free: BitRows
    branches: IntRows
    left: Longs  # how many of the branches
    scratch: BitRows
    counters: Longs


def _has_stable_set(matrix: FlagRows, among: Longs, size: int, context: TaskContext) -> bool:
    if len(among) < size:
        return False
    near = matrix.take(among, 0).take(among, 1)
    order = np.argsort(near.sum(1), kind="stable")
    bits = pack(near.take(order, 0).take(order, 1))
    stack = _Stack(
        np.zeros((size + 1, bits.shape[1]), np.uint64),
        np.empty((size + 1, len(among)), np.int32),
        np.zeros(size + 1, np.int64),
        np.zeros((2, bits.shape[1]), np.uint64),
        np.array([0, 1]),
    )
    stack.free[0] = pack(np.ones(len(among), np.bool_))
    work = work_costs.HANDOVER / 2 + near.size * work_costs.EARLY_BOUNDS_PAIR / 2
    price = work_costs.EARLY_BOUNDS_STEP + bits.shape[1] * work_costs.EARLY_BOUNDS_STEP_WORD
    while 0 <= stack.counters[_DEPTH] < size:
        context.spend(work + price * _search(bits, size, stack, int(SLICE / price)), ACTIVITY)
        work = 0
    return bool(stack.counters[_DEPTH] == size)


@helper
def _branches(near: BitRows, stack: _Stack, depth: int, cliques: int) -> int:
    """Covers the free vertices by so many greedy cliques, and lists those that are left over."""
    bare, room, words = stack.scratch[0], stack.scratch[1], near.shape[1]
    for k in range(words):
        bare[k] = stack.free[depth, k]
    first = steps = count = 0
    while True:
        while first < words and not bare[first]:
            first += 1
        if first == words:
            break
        for k in range(first, words):
            room[k] = bare[k]
        for k in range(first, words):
            word = room[k]
            while word:
                v = position(k, word)
                bare[k] &= ~bit(v)
                word &= near[v, k]
                for later in range(k + 1, words):
                    room[unsigned(later)] &= near[v, unsigned(later)]
                stack.branches[depth, count] = v
                count += cliques <= 0
                steps += 1
        cliques -= 1
    stack.left[depth] = count
    return steps


@kernel
def _search(near: BitRows, size: int, stack: _Stack, budget: int) -> int:
    """Go on for `budget` steps. The depth reaches `size` at a set, and -1 if there is none."""
    keep_loops_scalar()
    depth, fresh, steps = stack.counters[_DEPTH], stack.counters[_FRESH], 0
    while 0 <= depth < size and steps < budget:
        if fresh:
            steps += _branches(near, stack, depth, size - depth - 1) + _NODE
            fresh = 0
        if not stack.left[depth]:
            depth -= 1
            continue
        stack.left[depth] -= 1
        v = signed(stack.branches[depth, stack.left[depth]])
        stack.free[depth, word_of(v)] &= ~bit(v)
        for k in range(near.shape[1]):
            stack.free[depth + 1, k] = stack.free[depth, k] & ~near[v, k]
        depth, fresh = depth + 1, 1
    stack.counters[_DEPTH], stack.counters[_FRESH] = depth, fresh
    return steps
