"""One thread's search: rounds of annealing from the best coloring, each longer than the last."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import Ints, new_rng
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.timetable.annealing import Aim, Space, State, anneal

_WALL = 1e30  # a price that no move pays; kernels are compiled to assume that nothing is infinite


@dataclass(frozen=True)
class RoundsTuning:
    """Work is in nominal seconds. A choice is a vertex with a color that it might take."""

    descent_a_choice: float = 1e-6  # before any annealing, since it often meets the bound
    first_round_a_choice: float = 1.5e-5
    least_round: float = 0.004
    growth: int = 4
    max_rounds: int = 8
    patience: int = 3  # rounds in a row without a gain
    least_slices: int = 200  # of a round: its steps of temperature, and of price
    frozen: float = 0.02  # the last part of a round only descends
    price_step: float = 1.15  # up while some load is out of range, and down while none is
    max_price: float = 1e4  # in temperatures, for a vertex of the mean size
    spare_seconds: float = 0.05  # before the deadline, so that a round ends cold
    between_offers: float = 0.3  # each is a line in the log
    between_offers_an_arc: float = 3e-7  # thirty times what the check of an offer costs

    def next_price(self, price: float, in_range: bool) -> float:
        """The price on loads out of range, for the next slice of a round."""
        price *= 1 / self.price_step if in_range else self.price_step
        return min(max(price, 1 / self.max_price), self.max_price)


@dataclass(eq=False)
class Objective:
    """What the threads minimize together. A *gap* is a cost, less the bound on it."""

    aim: Aim
    hot: float
    cold: float
    lingering: float  # 1 cools by a steady factor, and more stays hot for longer
    gap_of: Callable[[Ints], int]
    on_gain: Callable[[Ints], None]
    best: Ints
    lock: threading.RLock

    def __post_init__(self) -> None:
        self.gap = self.gap_of(self.best)
        self.closed = not self.gap

    def offer(self, colors: Ints) -> None:
        gap = self.gap_of(colors)
        with self.lock:
            if gap < self.gap and not self.closed:
                self.best, self.gap, self.closed = colors, gap, not gap
                self.on_gain(colors)


class Rounds:
    """Anneals from the objective's best coloring again and again, until that stops paying."""

    def __init__(self, space: Space, objective: Objective, slots: int, leave: float) -> None:
        """The search ends when `leave` seconds are left to the run."""
        self._space, self._objective, self._slots, self._leave = space, objective, slots, leave
        self._mean_size = max(1.0, float(space.sizes.mean()))
        self._arcs = len(space.partners) + len(space.words) + len(space.sizes)

    def run(self, context: TaskContext) -> None:
        objective, choices = self._objective, len(self._space.sizes) * self._slots
        tuning = context.tuning[RoundsTuning]
        self._round(choices * tuning.descent_a_choice, 0.0, False, context)
        work = max(tuning.least_round, choices * tuning.first_round_a_choice)
        scheduler, stale, may_stray = context.scheduler, 0, True
        for _ in range(tuning.max_rounds):
            if stale == tuning.patience or scheduler.remaining() <= self._leave:
                return
            before, started = objective.gap, scheduler.elapsed()
            may_stray = self._round(work, objective.hot, may_stray, context)
            stale = 0 if objective.gap < before else stale + 1
            work *= tuning.growth
            next_two = (scheduler.elapsed() - started) * tuning.growth * (1 + tuning.growth)
            if next_two > scheduler.remaining() - self._leave:
                work = math.inf  # one round to the deadline does more than two that are cut short

    def _round(self, work: float, hot: float, may_stray: bool, context: TaskContext) -> bool:
        """Tight limits on the loads bar most moves, so a round may stray beyond them, at a price.

        False if it strayed and did not find its way back.
        """
        objective, space, aim = self._objective, self._space, self._objective.aim
        tuning = context.tuning[RoundsTuning]
        between_offers = tuning.between_offers + self._arcs * tuning.between_offers_an_arc
        with objective.lock:
            start, gap = objective.best, float(objective.gap)
        state = State.of(space, aim, start, self._slots, new_rng(context.random))
        budget = int(min(SLICE, work / tuning.least_slices) / work_costs.ARRANGING_STEP) + 1
        found, least, offered_at, price, in_range = None, gap, context.spent, 1.0, True
        try:
            for done in progress(work, self._leave, context):
                cooling = (done / (1 - tuning.frozen)) ** objective.lingering
                heat = hot * (objective.cold / hot) ** cooling if hot and cooling < 1 else 0.0
                toll = price * heat / self._mean_size if may_stray and heat else _WALL
                gap, steps = anneal(space, aim, state, heat, toll, gap, budget)
                in_range = bool(
                    np.all((aim.lightest <= state.loads) & (state.loads <= aim.heaviest))
                )
                price = tuning.next_price(price, in_range)
                if in_range and gap < min(least, objective.gap):
                    found, least = state.colors.copy(), gap
                if in_range and gap <= 0:
                    break
                if found is not None and context.spent > offered_at + between_offers:
                    objective.offer(found)
                    found, offered_at = None, context.spent
                context.spend(steps * work_costs.ARRANGING_STEP, "arranging")
        finally:
            if found is not None:
                objective.offer(found)
        context.check()
        return in_range


def seconds_to_leave(part: float, context: TaskContext) -> float:
    """How long before the deadline a search must end, to take this `part` of the time left."""
    left, spare = context.scheduler.remaining(), context.tuning[RoundsTuning].spare_seconds
    return spare + (left * (1 - part) if left < math.inf else 0)


def progress(work: float, leave: float, context: TaskContext) -> Iterator[float]:
    """How far a round has come, from 0 to 1, for as long as it lasts.

    It follows the `work` done, or the clock if the round must end first, `leave` seconds before
    the deadline.
    """
    scheduler, begun, done = context.scheduler, context.spent, 0.0
    started = scheduler.elapsed()
    while done < 1 and (left := scheduler.remaining() - leave) > 0:
        seconds = scheduler.elapsed() - started
        yield max(done, seconds / (seconds + left))
        done = (context.spent - begun) / work
