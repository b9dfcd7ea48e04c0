"""`--balance` and `--spread`: first the number of colors is settled, and then they are arranged."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from cgcolor.data.rules import MAX_COLOR
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Task, TaskContext
from cgcolor.solver.timetable.arranger import MAX_CHOICES, Arrangement, Arranger


class Arranging:
    """A coloring that the user gave, or that an earlier stretch left, is the one to improve."""

    def __init__(
        self, settle: Task, params: Params, reporter: Reporter, continuation: Continuation
    ) -> None:
        self._settle, self._params, self._reporter = settle, params, reporter
        self._whole = reporter.whole
        given = (continuation.earlier and continuation.earlier.colors, continuation.start)
        self._given = [np.array(colors, np.int32) - 1 for colors in given if colors]
        self._keeps_start = continuation.keeps_start
        self._best: Arrangement | None = None
        self._cut_off = False
        self.settled = False  # whether `settle` came to its own end

    def run(self, context: TaskContext) -> None:
        with context.until(partial(self._half_gone, context, context.scheduler.elapsed())):
            with context.task_group():
                self._settle(context)
            self.settled = True
        if not self.settled:
            self._reporter.note("Half of the time is gone, and the rest goes to arranging.")
        slots = 0
        while slots != self._slots():  # a search that was cut off may yet hand in fewer colors
            slots = self._slots()
            self._arrange(slots, context)

    def applied(self, result: Result) -> Result:
        """The result with the arranged coloring. One that was not arranged is only measured."""
        graph, best, slots = self._whole.graph, self._best, self._slots()
        if result.coloring is None or result.upper_bound is None:
            return result
        if best is None or len(best.loads) != slots:
            arranger = self._arranger(slots if slots and self._fits(slots) else result.upper_bound)
            best = arranger.measured(self._start(arranger))
        colors, fewest = (best.colors + 1).tolist(), list(result.coloring.values())
        return replace(
            result,
            coloring=dict(zip(graph.labels, colors, strict=True)),
            fewest=fewest if max(colors, default=0) > result.upper_bound else None,
            loads=best.loads,
            spread_cost=best.spread_cost,
            balance_proved=best.balance_proved,
            spread_proved=best.spread_proved,
        )

    def _half_gone(self, context: TaskContext, begun: float) -> bool:
        """From then on the fewest colors found must do. Time that is added later is arranging's."""
        scheduler = context.scheduler
        self._cut_off |= scheduler.elapsed() - begun > scheduler.remaining() and self._slots() > 0
        return self._cut_off

    def _slots(self) -> int:
        """How many there are to arrange the vertices in; 0 while no coloring fits."""
        whole, asked = self._whole, self._params.colors
        if not whole.colored:
            return 0
        return whole.upper if asked is None else asked * (whole.upper <= asked)

    def _start(self, arranger: Arranger) -> Ints:
        return next(filter(arranger.accepts, self._given), self._whole.colors)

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
                start = self._start(arranger)
            if self._keeps_start and any(start is given for given in self._given):
                self._take(arranger.measured(start))
            else:
                arranger.run(start, context)
        if self._best and self._best.balance_proved:
            reporter.note("A bound proves that the loads cannot be more even.")
        if self._best and self._best.spread_proved:
            reporter.note("A bound proves that the spread cost cannot be lower.")

    def _arranger(self, slots: int) -> Arranger:
        whole, params = self._whole, self._params
        return Arranger(whole.graph, slots, params.balance, params.spread, whole.lock)

    def _take(self, arrangement: Arrangement) -> None:
        self._whole.problem.checked(arrangement.colors)  # the annealers' own rules may be fewer
        with self._whole.lock:
            self._best = best = arrangement
            self._reporter.arranged(best.colors, best.loads, best.spread_cost, best.same_day)
