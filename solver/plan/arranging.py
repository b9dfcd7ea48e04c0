"""`--balance` and `--spread`: first the number of colors is settled, and then they are arranged."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from cgcolor.data.rules import MAX_COLOR
from cgcolor.solver.arranging.arranger import MAX_CHOICES, Arrangement, Arranger
from cgcolor.solver.core.reporter import Reporter
from cgcolor.solver.core.scheduler import Task, TaskContext
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result

SETTLING_PART = 0.5  # of the time limit, after which the fewest colors found must do


class Arranging:
    def __init__(self, settle: Task, params: Params, reporter: Reporter) -> None:
        self._settle, self._params, self._reporter = settle, params, reporter
        self._whole = reporter.whole
        self._best: Arrangement | None = None
        self.settled = False  # whether `settle` came to its own end

    def run(self, context: TaskContext) -> None:
        whole, scheduler = self._whole, context.scheduler
        turn = SETTLING_PART * (self._params.time_limit or math.inf)
        with context.until(lambda: scheduler.elapsed() > turn and self._slots() > 0):
            with context.task_group():
                self._settle(context)
            self.settled = True
        if not self.settled:
            self._reporter.note(f"Half of the time is gone, so {whole.upper} colors must do.")
        slots = 0
        while slots != self._slots():  # a search that was cut off may yet hand in fewer colors
            slots = self._slots()
            self._arrange(slots, context)

    def applied(self, result: Result) -> Result:
        """The result with the arranged coloring. One that was not arranged is only measured."""
        graph, best = self._whole.graph, self._best
        if result.coloring is None or result.upper_bound is None:
            return result
        fewest = list(result.coloring.values())
        if best is None or len(best.loads) != self._slots():
            slots = self._slots() if self._fits(self._slots()) else 0
            arranger = self._arranger(slots or result.upper_bound)
            best = arranger.measured(np.array(fewest, np.int32) - 1)
        colors = (best.colors + 1).tolist()
        return replace(
            result,
            coloring=dict(zip(graph.labels, colors, strict=True)),
            fewest=fewest if max(colors, default=0) > result.upper_bound else None,
            loads=best.loads,
            spread_cost=best.spread_cost,
            balance_proved=best.balance_proved,
            spread_proved=best.spread_proved,
        )

    def _slots(self) -> int:
        """How many there are to arrange the vertices in; 0 while no coloring fits."""
        upper, asked = self._whole.upper, self._params.colors
        return upper if asked is None else asked * (upper <= asked)

    def _fits(self, slots: int) -> bool:
        vertices = self._whole.graph.vertices
        return slots * vertices <= MAX_CHOICES and slots <= max(vertices, MAX_COLOR)

    def _arrange(self, slots: int, context: TaskContext) -> None:
        reporter = self._reporter
        if not self._fits(slots):
            reporter.warnings.append(f"{slots:,} colors are too many to balance or spread here")
            return
        arranger = self._arranger(slots)
        arranger.on_phase, arranger.on_gain = reporter.phase, self._take
        with context.until(lambda: self._slots() != slots):
            with self._whole.lock:
                context.check()
                start = self._whole.colors
            arranger.run(start, context)
        if self._best and self._best.balance_proved:
            reporter.note("A bound proves that the loads cannot be more even.")
        if self._best and self._best.spread_proved:
            reporter.note("A bound proves that the spread cost cannot be lower.")

    def _arranger(self, slots: int) -> Arranger:
        whole, params = self._whole, self._params
        return Arranger(whole.graph, slots, params.balance, params.spread, whole.lock)

    def _take(self, arrangement: Arrangement) -> None:
        with self._whole.lock:
            self._best = arrangement
            self._reporter.arranged(arrangement.colors, arrangement.loads, arrangement.spread_cost)
