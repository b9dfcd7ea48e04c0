"""The assignment to a given number of slots with the least weight of clashes, within the rules."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.solver.jit.primitives import Ints, new_rng
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, Allotment, TaskContext
from cgcolor.solver.timetable import clash_bounds
from cgcolor.solver.timetable.clash_annealing import BARRED, UNPLACED, Walk, anneal_clashes
from cgcolor.solver.timetable.rounds import RoundsTuning, progress
from cgcolor.solver.timetable.sittings import Sittings

ACTIVITY = "fewest clashes"


@dataclass(frozen=True)
class ClashTuning:
    """Work is in nominal seconds. A choice is a sitting with a slot that it might take."""

    hot: float = 0.7  # a round's first temperature, in mean weights of an edge
    cold: float = 0.13  # its last, in weights of the lightest edge
    first_round_a_choice: float = 1e-6
    least_round: float = 0.001
    slices: int = 100  # of a round, at least: its steps of temperature, and of price
    growth: float = 1.6  # from one round to the next
    reheats: int = 6  # short rounds from the best assignment after each long one, as much in all
    patience: float = 15.0  # without a gain, or as much work as went before the last one
    small: int = 60  # sittings; up to here the exact search may well come to its end
    bound_share: float = 0.1  # of the time above that, beside 1 for each thread that anneals


class ClashSearch:
    """`lower ≤ optimum ≤ cost`. Both count the clashes within sittings too.

    `cost` is `BARRED` while no assignment is known, and so is `lower` once none can exist. Every
    sitting must be allowed some slot, unless `lower` is that already.
    """

    def __init__(self, sittings: Sittings, lock: threading.RLock) -> None:
        self._sittings, self._lock = sittings, lock
        self.colors: Ints | None = None  # by vertex, from 0
        self.cost, self.lower = BARRED, sittings.inner_weight
        self.on_gain: Callable[[], None] = lambda: None
        self._start = np.full(len(sittings), UNPLACED, np.int32)  # until there are `colors`
        self._gains = 0

    @property
    def closed(self) -> bool:
        return self.lower >= self.cost

    def offer(self, slots: Ints) -> None:
        """Take an assignment by sitting, if it keeps the rules and is the best so far."""
        sittings = self._sittings
        colors = slots[sittings.of_vertex]
        cost = sittings.clash_weight(slots) + sittings.inner_weight
        with self._lock:
            if cost < self.cost and sittings.keeps_rules(colors):
                self.colors, self.cost = colors, cost
                self._gained()

    def offer_lower(self, lower: int) -> None:
        with self._lock:
            if lower > self.lower:
                self.lower = min(lower, BARRED)
                self._gained()

    def _gained(self) -> None:
        if self.lower > self.cost:
            raise AssertionError("an assignment has fewer clashes than were proved")
        self._gains += 1
        self.on_gain()

    def begin_from(self, colors: Ints) -> None:
        """Offer these colors by vertex. A gap, or a color that a rule bars, is chosen greedily."""
        sittings = self._sittings
        slots = sittings.slots_of(np.where(colors < len(sittings.seats), colors, UNPLACED))
        slots[~sittings.allowed[np.arange(len(slots)), slots]] = UNPLACED
        self._start = Walk.of(sittings, slots, np.zeros(1, np.uint64)).slots
        self.offer(self._start)

    def run(self, context: TaskContext, leave: float, until_proved: bool) -> None:
        """Search until `leave` seconds are left to the run, or else until it stops gaining."""
        tuning = context.tuning[ClashTuning]
        share = 1.0 if len(self._sittings) <= tuning.small else tuning.bound_share
        anneal = partial(self._anneal, leave, math.inf if until_proved else tuning.patience)
        with context.until(lambda: self.closed), context.task_group():
            context.check()
            context.start(self.prove, Allotment(share))
            context.in_parallel([anneal] * context.scheduler.threads)

    def prove(self, context: TaskContext, by_search: bool = True) -> None:
        """Raise the lower bound. Only the exact search may also change the assignment."""
        sittings = self._sittings
        order, weights = clash_bounds.densest_last(sittings)
        for packed in clash_bounds.clique_packing(weights, len(sittings.seats), context):
            self.offer_lower(sittings.inner_weight + packed)
        dolls = clash_bounds.russian_dolls(sittings, order, weights, context)
        for cost, slots in dolls if by_search else ():
            self.offer_lower(sittings.inner_weight + cost)
            context.check()
            if len(slots) == len(sittings):
                self.offer(slots[np.argsort(order)])

    def _anneal(self, leave: float, patience: float, context: TaskContext) -> None:
        """Long rounds find new valleys, and the reheats between them search the best one."""
        tuning, weights = context.tuning[ClashTuning], self._sittings.weights.data
        hot = tuning.hot * (weights.mean() if len(weights) else 1)
        cold = tuning.cold * (weights.min() if len(weights) else 1)
        work = tuning.least_round + self._sittings.allowed.size * tuning.first_round_a_choice
        gains, gained_at = self._gains, context.spent
        while context.scheduler.remaining() > leave:
            self._round(work, hot, cold, leave, context)
            for heat in np.geomspace(hot, cold, tuning.reheats + 2)[1:-1]:
                self._round(work / tuning.reheats, heat, cold, leave, context)
            if gains != self._gains or self.colors is None:
                gains, gained_at = self._gains, context.spent
            elif context.spent - gained_at > max(patience, gained_at):
                return
            work *= tuning.growth

    def _round(
        self, work: float, hot: float, cold: float, leave: float, context: TaskContext
    ) -> None:
        sittings, colors = self._sittings, self.colors
        start = self._start if colors is None else sittings.slots_of(colors)
        walk = Walk.of(sittings, start, new_rng(context.random))
        context.spend(len(walk.weights) * work_costs.CLASH_SETUP_ARC, ACTIVITY)
        cost, record, price = sittings.clash_weight(walk.slots), BARRED, 1.0
        part = min(SLICE, work / context.tuning[ClashTuning].slices)
        budget, mean_size = int(part / work_costs.CLASH_STEP) + 1, max(1.0, sittings.sizes.mean())
        try:
            for done in progress(work, leave, context):
                heat, a_seat = hot * (cold / hot) ** done, price * hot / mean_size
                cost, record = anneal_clashes(walk, heat, a_seat, cost, record, budget)
                price = context.tuning[RoundsTuning].next_price(price, walk.room.min() >= 0)
                context.spend(part, ACTIVITY)
        finally:
            if record < BARRED:
                self.offer(walk.best)
