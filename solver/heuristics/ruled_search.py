"""A local search over partial colorings that keep the lists and the capacity. Demands must be 1.

A waiting vertex goes where it displaces the least priority, for edges and for room together. One
that is often displaced gains priority, and a large one has more from the start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import Bits, Ints, Longs, helper, kernel, new_rng, random_below
from cgcolor.solver.model.constraints import Lists
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.reductions.palette import can_narrow, narrowed
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_STEP = work_costs.COLORING_RULED_STEP
_MOVE = 30  # steps for each move, beside those for neighbors, colors and members
_MOVES, _WAITING, _STEPS = range(3)
_NEVER = 1 << 62
_FIXED = 1 << 40  # the priority of a vertex that has one choice


class RuledSearchTuning(NamedTuple):
    """How priorities begin and fade."""

    full_color: int = 300  # the first priority of a vertex as large as the capacity
    fade_after: int = 60  # moves a vertex
    fade_percent: int = 75


class _Given(NamedTuple):
    indptr: Longs
    indices: Ints
    choices: Lists  # a column for each color
    sizes: Longs
    capacity: int
    tuning: RuledSearchTuning


class _State(NamedTuple):
    colors: Ints  # they keep every rule; -1 for a vertex that waits
    load: Longs
    first: Ints  # of each color; its members are a linked list
    after: Ints
    before: Ints
    waiting: Ints
    base: Longs
    priority: Longs
    cost: Longs  # by color + 1, of the neighbors
    freed: Longs  # their size
    beside: Longs  # the last move for which it was a neighbor
    movable: Ints
    counts: Longs
    rng: Bits


class RuledSearch:
    """Seeks a coloring with so many `colors`, from a `partial` one.

    That may break rules: a vertex that does so waits, like one of color -1.
    """

    def __init__(self, problem: Problem, colors: int, partial: Ints, context: TaskContext) -> None:
        graph, (sizes, capacity) = problem.graph, problem.knapsack
        choices, tuning = problem.lists.for_colors(colors), context.tuning[RuledSearchTuning]
        if can_narrow(problem, colors) and not isinstance(left := narrowed(problem, colors), int):
            choices = Lists(left, np.arange(graph.vertices, dtype=np.int32))
        self._given = _Given(graph.indptr, graph.indices, choices, sizes, capacity, tuning)
        base = 1 + sizes * tuning.full_color // max(1, capacity)
        base[choices.table.sum(axis=1)[choices.row] == 1] = _FIXED
        after, before, waiting, movable = np.empty((4, graph.vertices), np.int32)
        self._state = _State(
            colors=np.full(graph.vertices, -1, np.int32),
            load=problem.empty_loads(colors),
            first=np.full(colors, -1, np.int32),
            after=after,
            before=before,
            waiting=waiting,
            base=base,
            priority=base.copy(),
            cost=np.empty(colors + 1, np.int64),
            freed=np.empty(colors + 1, np.int64),
            beside=np.full(graph.vertices, -1, np.int64),
            movable=movable,
            counts=np.zeros(3, np.int64),
            rng=new_rng(context.random),
        )
        _begin(self._given, self._state, partial)
        context.spend(work_costs.HANDOVER + len(graph.indices) * _STEP, "coloring")

    @property
    def partial(self) -> Ints:
        """It keeps every rule, and has -1 for a vertex that waits."""
        return self._state.colors

    @property
    def moves(self) -> int:
        return int(self._state.counts[_MOVES])

    def run(self, work: float, context: TaskContext) -> Ints | None:
        """Go on for `work`. Returns a coloring if every vertex found a color."""
        counts = self._state.counts
        while work > 0 and counts[_WAITING]:
            counts[_STEPS] = 0
            _search(self._given, self._state, int(min(work, SLICE) / _STEP) + 1)
            work -= counts[_STEPS] * _STEP
            if counts[_WAITING]:
                context.spend(counts[_STEPS] * _STEP, "coloring")
        return None if counts[_WAITING] else self._state.colors


@helper
def _place(given: _Given, state: _State, v: int, color: int) -> None:
    state.colors[v], state.before[v], state.after[v] = color, -1, state.first[color]
    if state.first[color] >= 0:
        state.before[state.first[color]] = v
    state.first[color] = v
    state.load[color] += given.sizes[v]


@helper
def _let_wait(state: _State, v: int) -> None:
    state.colors[v], state.waiting[state.counts[_WAITING]] = -1, v
    state.counts[_WAITING] += 1


@helper
def _displace(given: _Given, state: _State, v: int) -> None:
    color, before, after = state.colors[v], state.before[v], state.after[v]
    if before >= 0:
        state.after[before] = after
    else:
        state.first[color] = after
    if after >= 0:
        state.before[after] = before
    state.load[color] -= given.sizes[v]
    _let_wait(state, v)


@kernel
def _begin(given: _Given, state: _State, partial: Ints) -> None:
    for v, color in enumerate(partial):
        kept = 0 <= color < len(state.load) and given.choices.table[given.choices.row[v], color]
        for u in given.indices[given.indptr[v] : given.indptr[v + 1]]:
            kept = kept and state.colors[u] != color
        if kept and state.load[color] + given.sizes[v] <= given.capacity:
            _place(given, state, v, color)
        else:
            _let_wait(state, v)


@kernel
def _make_room(given: _Given, state: _State, color: int, excess: int) -> tuple[int, int]:
    """The cost, and the count, of members that free so much. They lead `movable`.

    Small members go by their priority over size, and one more makes up the rest.
    """
    movable, sizes, priority = state.movable, given.sizes, state.priority
    count, member = 0, state.first[color]
    while member >= 0:
        movable[count] = member
        count += state.beside[member] != state.counts[_MOVES] and sizes[member] > 0
        member = state.after[member]
    least, taken, last, paid = _NEVER, 0, -1, 0
    for start in range(count):
        thrifty = -1
        for place in range(start, count):
            u = movable[place]
            if sizes[u] >= excess:
                if paid + priority[u] < least:
                    least, taken, last = paid + priority[u], start, u
            elif thrifty < 0 or (
                float(priority[u]) * sizes[movable[thrifty]]
                < float(priority[movable[thrifty]]) * sizes[u]
            ):
                thrifty = place
        state.counts[_STEPS] += 2 * (count - start)
        if thrifty < 0 or paid + priority[movable[thrifty]] >= least:
            break
        movable[start], movable[thrifty] = movable[thrifty], movable[start]
        paid, excess = paid + priority[movable[start]], excess - sizes[movable[start]]
    movable[taken] = last
    return least, taken + 1


@helper
def _excess(given: _Given, state: _State, v: int, color: int) -> int:
    return int(state.load[color] - state.freed[color + 1] + given.sizes[v] - given.capacity)


@helper
def _cheapest_color(given: _Given, state: _State, v: int) -> int:
    state.cost[:] = 0
    state.freed[:] = 0
    for u in given.indices[given.indptr[v] : given.indptr[v + 1]]:
        state.cost[state.colors[u] + 1] += state.priority[u]
        state.freed[state.colors[u] + 1] += given.sizes[u]
        state.beside[u] = state.counts[_MOVES]
    permitted = given.choices.table[given.choices.row[v]]
    best, least, ties = -1, _NEVER - 1, 0  # so that a color with too few seats is never taken
    for color in range(len(permitted)):
        cost = state.cost[color + 1]
        if not permitted[color] or cost > least:
            continue
        if _excess(given, state, v, color) > 0:
            cost += _make_room(given, state, color, _excess(given, state, v, color))[0]
        if cost <= least:
            ties = ties + 1 if cost == least else 1
            least = cost
            if ties == 1 or random_below(state.rng, ties) == 0:
                best = color
    return best


@kernel
def _search(given: _Given, state: _State, budget: int) -> None:
    counts = state.counts
    while counts[_WAITING] and counts[_STEPS] < budget:
        place = random_below(state.rng, counts[_WAITING])
        v = state.waiting[place]
        neighbors = given.indices[given.indptr[v] : given.indptr[v + 1]]
        color = _cheapest_color(given, state, v)
        if color >= 0:
            counts[_WAITING] -= 1
            state.waiting[place] = state.waiting[counts[_WAITING]]
            if _excess(given, state, v, color) > 0:
                count = _make_room(given, state, color, _excess(given, state, v, color))[1]
                for u in state.movable[:count]:
                    _displace(given, state, u)
            if state.cost[color + 1]:
                for u in neighbors:
                    if state.colors[u] == color:
                        _displace(given, state, u)
            _place(given, state, v, color)
            state.priority[v] += 1
        counts[_MOVES] += 1
        if counts[_MOVES] % (given.tuning.fade_after * len(state.base)) == 0:
            for u in range(len(state.base)):
                gained = state.priority[u] - state.base[u]
                state.priority[u] = state.base[u] + gained * given.tuning.fade_percent // 100
        counts[_STEPS] += len(neighbors) + len(state.cost) + _MOVE
