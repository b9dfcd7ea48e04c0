"""Lists the heaviest stable sets, in one walk of the dense search's tree."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Floats,
    Longs,
    bit,
    count_bits,
    kernel,
    new_rng,
    pack,
    position,
    random_below,
    without_lowest,
)
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.memory import DAMAGE, Memory, stable_sets, whole_numbers
from cgcolor.solver.pricing import tree
from cgcolor.solver.pricing.exact_search import ExactSearch, Walker
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

STORED = "set list"

_SETS_A_CALL = 4096
_PROBES = 200  # enough for a factor of two on random graphs
_SURPLUS = 1.5  # times the list's length, at which the lightest sets are dropped


@dataclass(frozen=True)
class SetList:
    """A stable set with more than `floor` under `weights` is part of one of the `sets`.

    That leaves out its vertices of weight 0, which are in none of them.
    """

    sets: Columns
    weights: Longs
    floor: int

    @property
    def has_all(self) -> bool:
        return self.floor == 0 and bool(self.weights.all())


def heaviest_sets(
    adjacency: Adjacency,
    weights: Longs,
    floor: int,
    length: int,
    context: TaskContext,
    memory: Memory | None = None,
) -> SetList:
    """The floor rises as far as it must, to keep the list at about `length`."""
    listing = _Listing(adjacency, weights, floor, length, context.scheduler.threads)
    return listing.walk(context, memory or Memory())


def stored_sets(adjacency: Adjacency, memory: Memory, context: TaskContext) -> SetList | None:
    """The list of an earlier stretch, which is finished first. None if it is damaged."""
    try:
        state = memory.recall(STORED)
        weights = whole_numbers(state["weights"], np.int64, adjacency.vertices * SCALE + 1)
        floor, length = whole_numbers([state["first floor"], state["length"]], np.int64, SCALE + 1)
        if len(weights) != adjacency.vertices or not (length and weights.any()):
            raise ValueError("the weights do not fit")
        listing = _Listing(adjacency, weights, int(floor), int(length), context.scheduler.threads)
        listing.restore(state)
    except DAMAGE:
        return None
    return listing.walk(context, memory)


class _Listing(ExactSearch):
    listing = True

    def __init__(
        self, adjacency: Adjacency, weights: Longs, floor: int, length: int, threads: int
    ) -> None:
        super().__init__(adjacency, weights, floor, _SETS_A_CALL, threads, sparse=False)
        self._weights, self._length = weights, length
        self._sets, self._lock = Columns.none(), threading.Lock()
        self._stored_floor = floor

    def restore(self, state: State) -> None:
        """Raises one of `DAMAGE`."""
        self._skip_closed(state)
        self._sets = stable_sets(self._adjacency, *state["sets"])
        floor = whole_numbers([state["floor"]], np.int64, 1 << 62, least=self._first_threshold)
        self._stored_floor = int(floor[0])

    def _state(self) -> State:
        with self._paused(), self._lock:
            sets = sum(map(self._sets_of, self._walkers), self._sets)
            return self._progress() | {
                "weights": self._weights,
                "first floor": self._first_threshold,
                "floor": self._problem.threshold,
                "length": self._length,
                "sets": [sets.starts, sets.members],
            }

    def walk(self, context: TaskContext, memory: Memory) -> SetList:
        for walker in self._walkers:  # all must open the root under one floor, to number it alike
            walker.advance(self._problem, self._tickets, 1)
        self._problem = self._problem._replace(threshold=self._stored_floor)
        with memory.keeping(STORED, self._state):
            return self._walk_on(context)

    def _walk_on(self, context: TaskContext) -> SetList:
        tasks = [
            partial(self._advance, each, work=math.inf, activity=self.name)
            for each in self._walkers
        ]
        self._advance(self._walkers[0], context, SLICE, self.name)
        if self._walkers[0].complete:
            for task in tasks:
                task(context)
        else:
            context.in_parallel(tasks)
        for walker in self._walkers:
            self._take_finds(walker)
        return SetList(self._sets, self._weights, self._problem.threshold)

    def _has_enough(self, walker: Walker) -> bool:
        if not walker.has_room:
            self._take_finds(walker)
        return False

    def _take_finds(self, walker: Walker) -> None:
        with self._lock:
            self._sets += self._sets_of(walker)
            walker.counters[tree.FOUND] = 0
            if len(self._sets) > _SURPLUS * self._length:
                self._sets = self._sets.heaviest(self._weights, self._length)
                floor = max(int(self._sets.weigh(self._weights).min()), self._problem.threshold)
                self._problem = self._problem._replace(threshold=floor)


def count_stable_sets(adjacency: Adjacency, context: TaskContext) -> tuple[float, float]:
    """An estimate of how many there are, and of all their members, from random ones (Knuth's)."""
    sums, everything = np.zeros(2), pack(np.ones(adjacency.vertices, np.bool_))
    rng = new_rng(context.random)
    steps = _probe(adjacency.bits, everything, everything.copy(), rng, sums)
    context.spend(steps * work_costs.EXACT_SEARCH_STEP, "dense search")
    return sums[0] / _PROBES, sums[1] / _PROBES


@kernel
def _probe(near: BitRows, everything: Bits, free: Bits, rng: Bits, sums: Floats) -> int:
    """A set of k vertices is met in k! orders, each as likely as its choices were few."""
    steps = 0
    for _ in range(_PROBES):
        for k in range(len(free)):
            free[k] = everything[k]
        choices, size, stands_for = len(near), 0, 1.0
        while choices and stands_for < 1e18:
            size += 1
            stands_for *= choices / size
            sums[0] += stands_for
            sums[1] += stands_for * size
            skipped, k = random_below(rng, choices), 0
            while skipped >= count_bits(free[k]):
                skipped, k = skipped - count_bits(free[k]), k + 1
            word = free[k]
            for _ in range(skipped):
                word = without_lowest(word)
            v = position(k, word)
            free[k] &= ~bit(v)
            choices = 0
            for k in range(len(free)):
                free[k] &= ~near[v, k]
                choices += count_bits(free[k])
            steps += len(free) + 4
    return steps
