"""The search for heavy stable sets that fit: a knapsack with conflicts, all in integers.

Vertices are sorted by weight over size. Each in turn is the root of a depth-first search among
the later ones, which gives that root's heaviest set. Two bounds prune: the knapsack without the
conflicts, from a table, and a cover by cliques, in which a Lagrange multiplier on size takes the
place of the capacity.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    LongRows,
    Longs,
    bit,
    helper,
    kernel,
    pack,
    position,
    signed,
    unpack,
    without_lowest,
    word_of,
)
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.tuning import Tuning

UNLIMITED = 1 << 62
_DEPTH, _ROOT, _BAR, _NODES, _FOUND, _CUT, _STEPS = range(7)
_NO_SIZE = 1e-9  # so that an item of size 0 has a ratio, and the best one


@dataclass(frozen=True)
class KnapsackTuning:
    """The sizes of the two bounds."""

    table_cells: int = 250_000  # beyond this, sizes are rounded down to a coarser unit
    multipliers: tuple[float, ...] = (0, 0.3, 0.6, 0.8, 0.9, 1.0)  # of threshold / capacity


class _Items(NamedTuple):
    near: BitRows
    weights: Longs
    sizes: Longs
    table: LongRows  # [v, room // unit] bounds the weight of vertices from v on
    unit: int
    capacity: int


class _Stack(NamedTuple):
    free: BitRows  # by depth
    weight: Longs
    room: Longs
    chosen: Longs
    sets: BitRows  # by root
    owed: Longs
    scratch: BitRows
    counts: Longs


class KnapsackSearch:
    """Finds up to `limit` sets that fit and outweigh a threshold, or proves that there is none."""

    name = "knapsack search"

    def __init__(
        self, problem: Problem, weights: Longs, threshold: int, limit: int, tuning: Tuning
    ) -> None:
        own, (sizes, capacity) = tuning[KnapsackTuning], problem.knapsack
        support = np.flatnonzero(weights)
        ratio = weights[support] / (sizes[support] + _NO_SIZE)
        self._order = order = support[np.argsort(-ratio, kind="stable")]
        self._problem, self._threshold, self._limit = problem, threshold, limit
        capacity = min(capacity, int(sizes[order].sum()))
        unit = capacity * len(order) // own.table_cells + 1
        table = np.zeros((len(order) + 1, capacity // unit + 1), np.int64)
        near = pack(problem.conflicts.among(order))
        self._items = _Items(near, weights[order], sizes[order], table, unit, capacity)
        _tabulate(self._items)
        tried = (int(share * threshold) // max(1, capacity) for share in own.multipliers)
        self._multiplier = min(tried, key=partial(_root_bound, self._items, self._new_stack()))

    def run(
        self, context: TaskContext, work: float, activity: str = "", nodes_a_root: int = UNLIMITED
    ) -> PricingResult:
        """Search from the beginning, for about `work`. With `nodes_a_root` it is a heuristic."""
        items, stack, name = self._items, self._new_stack(), activity or self.name
        step = (
            work_costs.EXACT_SEARCH_STEP + work_costs.EXACT_SEARCH_STEP_WORD * items.near.shape[1]
        )
        setup = work_costs.KNAPSACK_CALL + items.table.size * work_costs.KNAPSACK_CELL
        counts, finished, stop_at = stack.counts, False, context.spent + work
        while not finished and counts[_FOUND] < self._limit and context.spent <= stop_at:
            counts[_STEPS] = 0
            limits = (self._threshold, self._limit, nodes_a_root, int(SLICE / step))
            finished = _search(items, stack, self._multiplier, *limits)
            context.spend(setup + counts[_STEPS] * step, name)
            setup = 0.0
        found = unpack(stack.sets[stack.sets.any(axis=1)], len(self._order))
        sets = np.zeros((len(found), self._problem.graph.vertices), np.bool_)
        sets[:, self._order] = found
        heaviest = int((found @ items.weights).max(initial=self._threshold))
        proved = heaviest if finished and not counts[_CUT] else None
        return PricingResult(self._problem.maximal(sets, context.random), proved, name)

    def _new_stack(self) -> _Stack:
        count, words = self._items.near.shape
        free, sets, scratch = (np.zeros((rows, words), np.uint64) for rows in (count + 1, count, 3))
        weight, room, chosen, owed = np.zeros((4, count + 1), np.int64)
        free[0], room[0] = pack(np.ones(count, np.bool_)), self._items.capacity
        return _Stack(
            free, weight, room, chosen, sets, owed, scratch, np.zeros(_STEPS + 1, np.int64)
        )


@kernel
def _tabulate(items: _Items) -> None:
    """Sizes that are rounded down still fit in a room that is rounded down."""
    table = items.table
    for v in range(len(items.weights) - 1, -1, -1):
        size = items.sizes[v] // items.unit
        for room in range(table.shape[1]):
            taken = items.weights[v] + table[v + 1, room - size] if room >= size else 0
            table[v, room] = max(table[v + 1, room], taken)


@helper
def _first(vertices: Bits) -> int:
    for number in range(len(vertices)):
        if vertices[number]:
            return signed(position(number, vertices[number]))
    return -1


@helper
def _drop_misfits(items: _Items, stack: _Stack, free: Bits, room: int, multiplier: int) -> None:
    """Also sets `owed`, the weights less multiplier × size, and flags in scratch those above 0."""
    for number in range(len(free)):
        word, owing = free[number], np.uint64(0)
        while word:
            v, word = position(number, word), without_lowest(word)
            stack.owed[v] = items.weights[v] - multiplier * items.sizes[v]
            if items.sizes[v] > room:
                free[number] ^= bit(v)
            elif stack.owed[v] > 0:
                owing |= bit(v)
            stack.counts[_STEPS] += 1
        stack.scratch[0, number] = owing


@helper
def _cover_cost(items: _Items, stack: _Stack, budget: int) -> int:
    """Covers the `owed` weights by cliques, which a stable set meets once. Stops above budget."""
    owing, joinable, clique = stack.scratch[0], stack.scratch[1], stack.scratch[2]
    cost = 0
    while cost <= budget and _first(owing) >= 0:
        for number in range(len(owing)):
            joinable[number], clique[number] = owing[number], 0
        price, v = UNLIMITED, _first(joinable)
        while v >= 0:
            price = min(price, stack.owed[v])
            clique[word_of(v)] |= bit(v)
            for number in range(len(owing)):
                joinable[number] &= items.near[v, number]
            v = _first(joinable)
            stack.counts[_STEPS] += 2
        cost += price
        for number in range(len(owing)):
            word = clique[number]
            while word:
                u, word = position(number, word), without_lowest(word)
                stack.owed[u] -= price
                if not stack.owed[u]:
                    owing[number] ^= bit(u)
    return cost


@kernel
def _root_bound(items: _Items, stack: _Stack, multiplier: int) -> int:
    _drop_misfits(items, stack, stack.free[0], items.capacity, multiplier)
    return multiplier * items.capacity + _cover_cost(items, stack, UNLIMITED)


@helper
def _record(stack: _Stack, depth: int) -> None:
    best = stack.sets[stack.counts[_ROOT]]
    best[:] = 0
    for v in stack.chosen[: depth + 1]:
        best[word_of(v)] |= bit(v)


@kernel
def _search(
    items: _Items,
    stack: _Stack,
    multiplier: int,
    threshold: int,
    limit: int,
    nodes: int,
    budget: int,
) -> bool:
    """Whether all roots are done. The bar is the threshold, or else the heaviest set of a root."""
    counts = stack.counts
    while counts[_STEPS] < budget:
        depth = counts[_DEPTH]
        if depth == 0:
            counts[_FOUND] += counts[_BAR] > threshold
            counts[_BAR], counts[_NODES] = threshold, 0
            if counts[_FOUND] >= limit:
                return False
        free, weight, room = stack.free[depth], stack.weight[depth], stack.room[depth]
        v = _first(free)
        counts[_STEPS] += 4
        closed = v < 0 or weight + items.table[v, room // items.unit] <= counts[_BAR]
        if closed or counts[_NODES] > nodes:
            if depth == 0:
                return True
            counts[_CUT] += not closed
            counts[_DEPTH] -= 1
            continue
        if depth == 0:
            counts[_ROOT] = v
        free[word_of(v)] ^= bit(v)
        weight, room, stack.chosen[depth] = weight + items.weights[v], room - items.sizes[v], v
        if weight > counts[_BAR]:
            counts[_BAR] = weight
            _record(stack, depth)
        if weight + items.table[v + 1, room // items.unit] <= counts[_BAR]:
            continue
        counts[_NODES] += 1
        rest = stack.free[depth + 1]
        for number in range(len(rest)):
            rest[number] = free[number] & ~items.near[v, number]
        _drop_misfits(items, stack, rest, room, multiplier)
        slack = counts[_BAR] - weight - multiplier * room
        if _cover_cost(items, stack, slack) > slack:
            stack.weight[depth + 1], stack.room[depth + 1] = weight, room
            counts[_DEPTH] += 1
    return False
