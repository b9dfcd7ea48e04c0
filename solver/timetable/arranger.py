"""Balances a coloring, spreads it, or both, within a fixed number of slots and every rule."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.jit.primitives import FlagRows, Ints
from cgcolor.solver.model.colorings import is_proper
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.timetable.annealing import Aim, Space
from cgcolor.solver.timetable.measures import PENALTIES, Spread, evenest_loads, unevenness
from cgcolor.solver.timetable.rounds import Objective, Rounds

MAX_CHOICES = 50_000_000  # vertices times slots; each thread keeps four bytes for each
NO_LIMIT = 2**61


@dataclass(frozen=True)
class ArrangerTuning:
    leeway: float = 0.05  # of the mean load, that a balanced coloring gives up to be spread
    balance_part: float = 1 / 3  # of the time, at most, where spreading follows
    spare_seconds: float = 0.05  # before the deadline, so that a round ends cold
    # Spreading's temperatures, in the mean cost of an exam that is placed at random.
    hot: float = 1.5
    cold: float = 0.005
    hot_balance: float = 2.0  # in mean squares of the sizes
    lingering_balance: float = 2.0  # large vertices find their places only while it is hot
    cold_balance: float = 0.3  # in squares of the sizes' common divisor; the least loss is 2
    two_chains: int = 20  # percent of the moves
    two_chains_for_loads: int = 50  # where loads matter, since two chains trade size for size


TUNING = ArrangerTuning()


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A checked coloring. A measure that was not asked for is None."""

    colors: Ints
    loads: list[int]
    spread_cost: float | None
    balance_proved: bool | None  # no coloring with these slots has loads more even
    spread_proved: bool | None  # none has a lower cost


class Arranger:
    def __init__(
        self, graph: Graph, slots: int, balance: bool, spread: bool, lock: threading.RLock
    ) -> None:
        self._graph, self._slots, self._balance, self._lock = graph, slots, balance, lock
        rules = Rules.of(graph)
        self._sizes = np.array([rules.size(label) for label in graph.labels], np.int64)
        self._capacity = rules.capacity or NO_LIMIT
        self._allowed = _allowed(graph, rules, slots)
        self._evenest = unevenness(evenest_loads(self._sizes.tolist(), slots))
        self._spread = Spread.of(graph) if spread else None
        self._least_total = self._spread.least_total(slots) if self._spread else 0
        self.on_gain: Callable[[Arrangement], None] = lambda arrangement: None
        self.on_phase: Callable[[str], None] = lambda name: None

    def accepts(self, colors: Ints) -> bool:
        """Whether a coloring fits the slots, and keeps every edge and every rule."""
        if len(colors) != self._graph.vertices or colors.max(initial=-1) >= self._slots:
            return False
        if not is_proper(self._graph, colors):
            return False
        if len(self._allowed) and not self._allowed[np.arange(len(colors)), colors].all():
            return False
        return max(self._loads(colors), default=0) <= self._capacity

    def measured(self, colors: Ints) -> Arrangement:
        if not self.accepts(colors):
            raise AssertionError("an arranged coloring failed its check")
        loads, cost, least = self._loads(colors), None, None
        if self._spread:
            total = self._spread.total(colors)
            cost, least = total / max(1, self._spread.students), total == self._least_total
        even = unevenness(loads) == self._evenest if self._balance else None
        return Arrangement(colors, loads, cost, even, least)

    def run(self, colors: Ints, context: TaskContext) -> None:
        self.on_gain(self.measured(colors))
        if self._slots < 2 or not len(colors):
            return
        shared = self._spread.shared if self._spread else sparse.csr_array((1, 1), dtype=np.int32)
        space = Space.of(self._graph, shared, self._sizes, self._allowed)
        lightest, heaviest = 0, self._capacity
        if self._balance:
            self.on_phase("balancing")
            colors = self._balanced(space, colors, context)
            lightest, heaviest = self._range(colors)
        if self._spread:
            self.on_phase("spreading")
            loads_matter = self._balance or heaviest < NO_LIMIT
            two_chains = TUNING.two_chains_for_loads if loads_matter else TUNING.two_chains
            aim = Aim(True, lightest, heaviest, two_chains)
            self._spread_out(space, self._spread, aim, colors, context)

    def _balanced(self, space: Space, colors: Ints, context: TaskContext) -> Ints:
        sizes, loads = self._sizes.astype(float), self._loads(colors)
        objective = Objective(
            aim=Aim(False, 0, self._capacity, TUNING.two_chains_for_loads),
            hot=float(TUNING.hot_balance * np.mean(sizes**2) + sizes.mean() * np.std(loads)),
            cold=TUNING.cold_balance * math.gcd(*self._sizes.tolist()) ** 2,
            lingering=TUNING.lingering_balance,
            gap_of=lambda colors: unevenness(self._loads(colors)) - self._evenest,
            on_gain=self._tell,
            best=colors,
            lock=self._lock,
        )
        left = context.scheduler.remaining()
        leave = left * (1 - TUNING.balance_part) if self._spread and left < math.inf else 0.0
        if self._spread:
            objective.on_gain = lambda colors: self._tell_until_even(objective, colors)
            objective.closed |= self._range(colors) == self._range()
        return self._minimize(space, objective, leave, context)

    def _tell_until_even(self, objective: Objective, colors: Ints) -> None:
        """Spreading would undo any balance beyond the leeway."""
        self._tell(colors)
        objective.closed |= self._range(colors) == self._range()

    def _range(self, colors: Ints | None = None) -> tuple[int, int]:
        """The loads within the leeway of the mean, widened to hold those of `colors`."""
        mean = int(self._sizes.sum()) / self._slots
        ends = [math.ceil(mean * (1 - TUNING.leeway)), math.floor(mean * (1 + TUNING.leeway))]
        ends += [] if colors is None else self._loads(colors)
        return min(ends), min(max(ends), self._capacity)

    def _spread_out(
        self, space: Space, spread: Spread, aim: Aim, colors: Ints, context: TaskContext
    ) -> None:
        exams = max(1, int(np.count_nonzero(np.diff(spread.shared.indptr))))
        at_random = int(spread.shared.sum()) / exams * 2 * int(PENALTIES.sum()) / self._slots
        objective = Objective(
            aim=aim,
            hot=TUNING.hot * at_random,
            cold=TUNING.cold * at_random,
            lingering=1.0,
            gap_of=lambda colors: spread.total(colors) - self._least_total,
            on_gain=self._tell,
            best=colors,
            lock=self._lock,
        )
        self._minimize(space, objective, 0.0, context)

    def _minimize(
        self, space: Space, objective: Objective, leave: float, context: TaskContext
    ) -> Ints:
        rounds = Rounds(space, objective, self._slots, leave + TUNING.spare_seconds)
        with context.until(lambda: objective.closed):
            context.check()
            context.in_parallel([rounds.run] * context.scheduler.threads)
        return objective.best

    def _tell(self, colors: Ints) -> None:
        self.on_gain(self.measured(colors))

    def _loads(self, colors: Ints) -> list[int]:
        """Exact: all sizes together stay below 2^53."""
        return np.bincount(colors, self._sizes, self._slots).astype(np.int64).tolist()


def _allowed(graph: Graph, rules: Rules, slots: int) -> FlagRows:
    allowed = np.ones((graph.vertices if rules.names_colors else 0, slots), np.bool_)
    numbers = np.arange(1, slots + 1)
    for v, label in enumerate(graph.labels if rules.names_colors else ()):
        if label in rules.allowed:
            allowed[v] = np.isin(numbers, list(rules.allowed[label]))
        allowed[v, [color - 1 for color in rules.forbidden.get(label, ()) if color <= slots]] = (
            False
        )
    return allowed
