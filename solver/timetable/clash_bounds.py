"""Lower bounds on the weight of the clashes, in integers. The second one is an exact search."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import Ints, LongRows, Longs, helper, kernel
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.timetable.clash_annealing import BARRED, UNPLACED, barred_costs
from cgcolor.solver.timetable.sittings import Sittings

ACTIVITY = "clash bound"
MAX_CORE = 2000  # sittings that the bounds look at, in a dense matrix
_PEELED_AT_ONCE = 0.1  # of the sittings, while there are more than that


def densest_last(sittings: Sittings) -> tuple[Longs, LongRows]:
    """Up to `MAX_CORE` sittings, each the lightest among itself and all later; and their matrix."""
    kept, matrix = np.arange(len(sittings)), sittings.weights
    while len(kept) > MAX_CORE:
        stay = np.argsort(-matrix.sum(axis=1))[
            : max(MAX_CORE, int(len(kept) * (1 - _PEELED_AT_ONCE)))
        ]
        kept, matrix = kept[stay], matrix[stay][:, stay]
    weights = matrix.toarray().astype(np.int64)
    # A few heavy edges force no clash, so an edge counts by the root of its weight.
    pull = np.sqrt(weights)
    degrees, order = pull.sum(axis=1), []
    for _ in kept:
        order.append(v := int(degrees.argmin()))
        degrees -= pull[v]
        degrees[v] = math.inf
    return kept[order], weights[np.ix_(order, order)]


def forced_pairs(members: int, slots: int) -> int:
    """The fewest pairs that share a slot among so many members, which is when they lie evenly."""
    each, fuller = divmod(members, slots)
    return slots * math.comb(each, 2) + fuller * each


def clique_packing(weights: LongRows, slots: int, context: TaskContext) -> Iterator[int]:
    """Rising bounds from cliques that have more members than there are slots.

    Each takes the weight of its lightest edge from all of its edges, and so forces that weight
    times `forced_pairs`. No weight is taken twice, so the cliques' bounds add up.
    """
    left, bound = weights.copy(), 0
    for first in reversed(range(len(left))):
        while len(clique := _greedy_clique(left, first, context)) > slots:
            inner = left[np.ix_(clique, clique)]
            lightest = int(inner[inner > 0].min())
            left[np.ix_(clique, clique)] -= lightest * (inner > 0)
            bound += lightest * forced_pairs(len(clique), slots)
            yield bound


def _greedy_clique(weights: LongRows, first: int, context: TaskContext) -> list[int]:
    """Grown by the candidate with the most edges to the other candidates."""
    clique, candidates = [first], np.flatnonzero(weights[first])
    adjacent = weights[np.ix_(candidates, candidates)] > 0
    context.spend(work_costs.HANDOVER + adjacent.size * work_costs.CLASH_CLIQUE_CELL, ACTIVITY)
    while len(candidates):
        best = adjacent.sum(axis=1).argmax()
        clique.append(int(candidates[best]))
        candidates, adjacent = (
            candidates[adjacent[best]],
            adjacent[adjacent[best]][:, adjacent[best]],
        )
    return clique


class _Tree(NamedTuple):
    """The state of a depth-first search, which places the sittings in their order."""

    weights: LongRows
    sizes: Longs
    twins: Ints  # for each slot, the last one before it that no rule tells apart from it, or -1
    optima: Longs  # `optima[v]` is the least cost of the sittings from v on, by themselves
    costs: LongRows  # of each later sitting in each slot, against those that are placed
    room: Longs
    held: Ints  # how many sittings each slot has
    slots: Ints
    paid: Longs  # `paid[v]` is the cost among the sittings before v
    due: Longs  # `due[v]` is the least that those after v must add to the ones before v
    best: Ints


def russian_dolls(
    sittings: Sittings, order: Longs, weights: LongRows, context: TaskContext
) -> Iterator[tuple[int, Ints]]:
    """The least cost of the last sitting of `order`, of the last two, and so on, with their slots.

    This is Russian doll search (Verfaillie, Lemaître and Schiex, 1996): branch and bound, in
    which the optima found before bound the sittings that are not yet placed. Each is also a
    lower bound for the whole. The cost is `BARRED` where the rules cannot be kept.
    """
    count, allowed, sizes = len(order), sittings.allowed[order], sittings.sizes[order]
    last_alike: dict[tuple[int, bytes], int] = {}
    twins = np.empty(len(sittings.seats), np.int32)
    for c, kind in enumerate(zip(sittings.seats.tolist(), map(bytes, allowed.T), strict=True)):
        twins[c], last_alike[kind] = last_alike.get(kind, -1), c
    optima, best = np.zeros(count + 1, np.int64), np.zeros(count, np.int32)
    budget = int(SLICE / work_costs.CLASH_TREE_STEP)
    for first in reversed(range(count)):
        # To beat: the last optimum, with the new sitting in its cheapest slot.
        later, room = best[first + 1 :], sittings.seats.copy()
        added = np.bincount(later, weights[first, first + 1 :], len(room)).astype(np.int64)
        fits = np.bincount(later, sizes[first + 1 :], len(room)) + sizes[first] <= room
        added = np.where(fits & allowed[first], optima[first + 1] + added, BARRED)
        best[first], optima[first] = added.argmin(), added.min()
        slots, held = np.full(count, UNPLACED, np.int32), np.zeros(len(room), np.int32)
        paid, due = np.zeros((2, count + 1), np.int64)
        costs = barred_costs(allowed)
        tree = _Tree(weights, sizes, twins, optima, costs, room, held, slots, paid, due, best)
        depth = first
        while depth >= first and optima[first] > optima[first + 1]:
            depth, steps = _branch(tree, first, depth, budget)
            context.spend(steps * work_costs.CLASH_TREE_STEP, ACTIVITY)
        context.spend(work_costs.HANDOVER, ACTIVITY)
        yield int(optima[first]), best[first:].copy()


@helper
def _shift(tree: _Tree, v: int, sign: int) -> None:
    """Put a sitting into its slot, or with the sign -1 take it out."""
    slot = tree.slots[v]
    tree.room[slot] -= sign * tree.sizes[v]
    tree.held[slot] += sign
    for u in range(v + 1, len(tree.slots)):
        tree.costs[u, slot] += sign * tree.weights[v, u]


@helper
def _cheapest(tree: _Tree, v: int) -> int:
    least = BARRED
    for c in range(len(tree.room)):
        least = min(least, tree.costs[v, c] if tree.room[c] >= tree.sizes[v] else BARRED)
    return least


@helper
def _next_slot(tree: _Tree, v: int, slack: int) -> int:
    """The next slot that fits v and costs less than `slack`. Of empty twins, only the first."""
    for c in range(tree.slots[v] + 1, len(tree.room)):
        is_first = tree.twins[c] < 0 or tree.held[tree.twins[c]] > 0
        if is_first and tree.costs[v, c] < slack and tree.room[c] >= tree.sizes[v]:
            return c
    return UNPLACED


@kernel
def _branch(tree: _Tree, first: int, v: int, budget: int) -> tuple[int, int]:
    """Lower `optima[first]`, going on at sitting v. Returns where it stands, and the steps spent.

    It stands before `first` when the tree is closed.
    """
    count, steps = len(tree.slots), 0
    while v >= first and steps < budget:
        if tree.slots[v] != UNPLACED:
            _shift(tree, v, -1)
        slack = tree.optima[first] - tree.paid[v] - tree.optima[v + 1]
        tree.slots[v] = _next_slot(tree, v, min(slack - tree.due[v], BARRED // 2))
        steps += count - v + len(tree.room)
        if tree.slots[v] == UNPLACED:
            v -= 1
            continue
        _shift(tree, v, 1)
        cost, due, least = tree.costs[v, tree.slots[v]], 0, 0
        tree.paid[v + 1] = tree.paid[v] + cost
        for u in range(count - 1, v, -1):
            least = _cheapest(tree, u)
            due += least
            steps += len(tree.room)
            if cost + due >= slack:
                break
        if v + 1 == count:
            tree.optima[first] = tree.paid[count]
            for u in range(first, count):
                tree.best[u] = tree.slots[u]
        elif cost + due < slack:
            v += 1
            tree.due[v] = due - least
    return v, steps
