"""Balances a coloring, spreads it, or both, within a fixed number of slots and every rule."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import Clash, day_numbers
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.timetable.annealing import Aim, AnnealingTuning, Space
from cgcolor.solver.timetable.measures import PENALTIES, Spread, evenest_loads, unevenness
from cgcolor.solver.timetable.rounds import Objective, Rounds, seconds_to_leave
from cgcolor.solver.timetable.sittings import NO_LIMIT, Sittings, contracted

MAX_CHOICES = 50_000_000  # vertices times slots; each thread keeps four bytes for each


@dataclass(frozen=True)
class ArrangerTuning:
    """The temperatures of balancing and spreading, and how they share the time."""

    leeway: float = 0.05  # of the mean load, that a balanced coloring gives up to be spread
    balance_part: float = 1 / 3  # of the time, at most, where spreading follows
    days_part: float = 2 / 3  # of spreading's time, at most, for exams on one day
    # Spreading's temperatures, in the mean cost of an exam that is placed at random.
    hot: float = 1.5
    cold: float = 0.005
    hot_balance: float = 2.0  # in mean squares of the sizes
    lingering_balance: float = 2.0  # large vertices find their places only while it is hot
    cold_balance: float = 0.3  # in squares of the sizes' common divisor; the least loss is 2
    two_chains: int = 20  # percent of the moves
    two_chains_for_loads: int = 50  # where loads matter, since two chains trade size for size


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A checked coloring. A measure that was not asked for is None."""

    colors: Ints
    loads: list[int]
    spread_cost: float | None
    same_day: int | None
    balance_proved: bool | None  # no coloring with these slots has loads more even
    spread_proved: bool | None  # none has a lower cost


class Arranger:
    """Its colorings are by vertex, from 0. They are proper, but for the `kept_clashes`.

    The two ends of such a clash move as one, so the weight of the clashes never changes.
    """

    def __init__(
        self,
        graph: Graph,
        slots: int,
        balance: bool,
        spread: bool,
        lock: threading.RLock,
        kept_clashes: Sequence[Clash] = (),
    ) -> None:
        self._slots, self._balance, self._lock = slots, balance, lock
        self._sittings = Sittings.of(graph, slots, kept_clashes)
        self._evenest = unevenness(evenest_loads(self._sittings.sizes.tolist(), slots))
        self._spread = Spread.of(graph) if spread else None
        self._days = day_numbers(graph.rules.days if graph.rules else (), slots)
        self._day_price = self._least_total = 0
        if self._spread and len(set(self._days)) < slots:
            # More than Carter's measure can ever be, so that the days come first.
            self._day_price = int(PENALTIES.max()) * int(self._spread.shared.sum()) // 2 + 1
        if self._spread and not kept_clashes:
            self._least_total = self._spread.least_total(slots)
            self._least_total += self._day_price * self._spread.least_same_day(self._days)
        self.on_gain: Callable[[Arrangement], None] = lambda arrangement: None
        self.on_phase: Callable[[str], None] = lambda name: None

    def accepts(self, colors: Ints) -> bool:
        """Whether a coloring fits the slots, keeps every rule, and has no clash of its own."""
        sittings = self._sittings
        return sittings.keeps_rules(colors) and not sittings.clash_weight(sittings.slots_of(colors))

    def measured(self, colors: Ints) -> Arrangement:
        if not self.accepts(colors):
            raise AssertionError("an arranged coloring failed its check")
        loads, cost, least = self._loads(self._sittings.slots_of(colors)), None, None
        same_day = None
        if spread := self._spread:
            cost, least = spread.cost(colors), not self._spread_gap(spread, colors)
            same_day = spread.same_day(self._days[colors]) if self._day_price else None
        even = unevenness(loads) == self._evenest if self._balance else None
        return Arrangement(colors, loads, cost, same_day, even, least)

    def run(self, colors: Ints, context: TaskContext) -> None:
        """Improve on `colors`, and tell `on_gain` of each step."""
        self.on_gain(self.measured(colors))
        if self._slots < 2 or not len(colors):
            return
        sittings, tuning = self._sittings, context.tuning[ArrangerTuning]
        shared = sparse.csr_array((1, 1), dtype=np.int32)
        if self._spread:
            shared = contracted(self._spread.shared, sittings.of_vertex)
        space = Space.of(sittings, shared, self._days, context.tuning[AnnealingTuning])
        slots, lightest, heaviest = sittings.slots_of(colors), 0, NO_LIMIT
        if self._balance:
            self.on_phase("balancing")
            slots = self._balanced(space, slots, context)
            lightest, heaviest = self._range(tuning, slots)
        if self._spread:
            self.on_phase("spreading")
            seats = np.minimum(sittings.seats, heaviest)
            two_chains = tuning.two_chains_for_loads if seats[0] < NO_LIMIT else tuning.two_chains
            aim = Aim(True, lightest, seats, two_chains, self._day_price)
            self._spread_out(space, self._spread, aim, slots, context)

    def _balanced(self, space: Space, slots: Ints, context: TaskContext) -> Ints:
        tuning, sizes = context.tuning[ArrangerTuning], space.sizes.astype(float)
        deviation = np.std(self._loads(slots))
        objective = Objective(
            aim=Aim(False, 0, self._sittings.seats, tuning.two_chains_for_loads),
            hot=float(tuning.hot_balance * np.mean(sizes**2) + sizes.mean() * deviation),
            cold=tuning.cold_balance * math.gcd(*space.sizes.tolist()) ** 2,
            lingering=tuning.lingering_balance,
            gap_of=lambda slots: unevenness(self._loads(slots)) - self._evenest,
            on_gain=self._tell,
            best=slots,
            lock=self._lock,
        )

        def tell_until_even(slots: Ints) -> None:
            """Spreading would undo any balance beyond the leeway."""
            self._tell(slots)
            objective.closed |= self._range(tuning, slots) == self._range(tuning)

        if self._spread:
            objective.on_gain = tell_until_even
            objective.closed |= self._range(tuning, slots) == self._range(tuning)
        return self._minimize(space, objective, tuning.balance_part if self._spread else 1, context)

    def _range(self, tuning: ArrangerTuning, slots: Ints | None = None) -> tuple[int, int]:
        """The loads within the leeway of the mean, widened to hold those of `slots`."""
        mean = int(self._sittings.sizes.sum()) / self._slots
        ends = [math.ceil(mean * (1 - tuning.leeway)), math.floor(mean * (1 + tuning.leeway))]
        ends += [] if slots is None else self._loads(slots)
        return min(ends), max(ends)

    def _spread_out(
        self, space: Space, spread: Spread, aim: Aim, slots: Ints, context: TaskContext
    ) -> None:
        """With days, a first pass is hot enough to trade them. The second only keeps them."""
        tuning, of_vertex = context.tuning[ArrangerTuning], self._sittings.of_vertex
        exams = max(1, int(np.count_nonzero(np.diff(spread.shared.indptr))))
        per_slot = int(spread.shared.sum()) / exams / self._slots
        passes = [(aim.day_price, tuning.days_part)] if aim.day_price else []
        for price, part in [*passes, (2 * int(PENALTIES.sum()), 1)]:
            objective = Objective(
                aim=aim,
                hot=tuning.hot * per_slot * price,
                cold=tuning.cold * per_slot * price,
                lingering=1.0,
                gap_of=lambda slots: self._spread_gap(spread, slots[of_vertex]),
                on_gain=self._tell,
                best=slots,
                lock=self._lock,
            )
            slots = self._minimize(space, objective, part, context)

    def _spread_gap(self, spread: Spread, colors: Ints) -> int:
        days = self._day_price and self._day_price * spread.same_day(self._days[colors])
        return days + spread.total(colors) - self._least_total

    def _minimize(
        self, space: Space, objective: Objective, part: float, context: TaskContext
    ) -> Ints:
        """Takes at most this `part` of the time that is left."""
        leave = seconds_to_leave(part, context)
        rounds = Rounds(space, objective, self._slots, leave)
        with context.until(lambda: objective.closed):
            context.check()
            context.in_parallel([rounds.run] * context.scheduler.threads)
        return objective.best

    def _tell(self, slots: Ints) -> None:
        self.on_gain(self.measured(slots[self._sittings.of_vertex]))

    def _loads(self, slots: Ints) -> list[int]:
        return self._sittings.loads(slots).tolist()
