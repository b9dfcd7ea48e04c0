"""Turns what a run finds into events, and keeps the counts that its result reports."""

from __future__ import annotations

import time
from collections import Counter
from functools import partial

from cgcolor.solver import events
from cgcolor.solver.continuation import Earlier
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import SCALE
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.standing import Standing
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime.lp_snapshot import Round, describe
from cgcolor.solver.runtime.scheduler import Scheduler
from cgcolor.solver.steering import Steering
from cgcolor.solver.watching import Watcher

SEARCH_EVENTS_EVERY = 0.25  # seconds, for each method


class Reporter:
    """The one way from the algorithms to the user. `whole` holds the bounds that it tells."""

    def __init__(
        self,
        whole: Bounds,
        scheduler: Scheduler,
        max_iterations: int | None,
        on_event: events.OnEvent | None,
    ) -> None:
        self.whole = whole
        self.standing = Standing(whole)
        self.warnings: list[str] = []
        self.iterations = self.initial_columns = self.nodes = 0
        self.by_master: Counter[str] = Counter()
        self.by_pricer: Counter[str] = Counter()
        self.cut_short = False  # by a limit other than the clock's
        self.bound_seconds: float | None = None
        self.last_solutions: dict[Bounds, MasterSolution] = {}  # of each part that had an LP
        self.watcher: Watcher | None = None
        self.steering: Steering | None = None
        self._scheduler, self._max_iterations, self._on_event = scheduler, max_iterations, on_event
        self._phase = ""
        self._converged_earlier = False
        self._searched_at: dict[str, float] = {}
        self._outlooks: dict[tuple[str, int], Outlook | None] = {}
        self._told_lower = self._told_upper = self._told_clique = -1
        self._told_fraction = (-1.0, -1.0)

    def follow(self, watcher: Watcher | None, steering: Steering | None) -> None:
        """Let the user see, pause and steer the LPs that are told here."""
        self.watcher, self.steering = watcher, steering
        if watcher:
            self._scheduler.between_slices = self._pause_if_asked

    def go_on_from(self, earlier: Earlier) -> None:
        """Count on from an earlier stretch of the run. The iteration limit is for this one."""
        self.standing, self.iterations = Standing(self.whole, earlier), earlier.iterations
        self.by_master.update(earlier.by_master)
        self.by_pricer.update(earlier.by_pricer)
        if self._max_iterations is not None:
            self._max_iterations += earlier.iterations
        parts: dict[str, float] = {}
        if result := earlier.result:
            self.initial_columns, self.nodes = result.initial_columns, result.nodes
            parts = result.seconds.parts
            if result.fractional.converged:
                self.bound_seconds = result.seconds.bound
        self._scheduler.go_on_from(earlier.seconds, parts, earlier.stretches)
        self._converged_earlier = self.bound_seconds is not None

    @property
    def outlook(self) -> Outlook | None:
        known = filter(None, list(self._outlooks.values()))
        return min(known, key=lambda each: each.core_seconds_left, default=None)

    def open(self) -> None:
        """Tell the bounds as they stand, and every change from now on."""
        with self.whole.lock:
            self.whole.on_change = self._tell_bounds
            self._tell_bounds()

    def close(self) -> None:
        with self.whole.lock:
            self._tell_bounds()
            self._on_event = None

    def may_iterate(self) -> bool:
        if self._max_iterations is not None and self.iterations >= self._max_iterations:
            self.cut_short = True
            return False
        return True

    def give_up(self, why: str) -> None:
        self.cut_short = True
        self.warn(why)

    def warn(self, why: str) -> None:
        if why not in self.warnings:
            self.warnings.append(why)
            self.note(f"{why[0].upper()}{why[1:]}.")

    def end_of_bound(self) -> None:
        if not self._converged_earlier:
            self.bound_seconds = self._scheduler.elapsed()

    def note(self, text: str) -> None:
        self._emit(events.Note, text)

    def phase(self, name: str) -> None:
        if name != self._phase:
            self._phase = name
            self._emit(events.Phase, name)

    def iteration(self, part: Bounds, value: float, done: Round) -> None:
        """Tell one iteration of the LP of `part`, whose lowest value so far is `value`."""
        solution, new = done.solution, done.entering
        reduced_cost = 1 - int(new.weigh(solution.weights).max()) / SCALE if new else None
        with self.whole.lock:
            if not self.may_iterate():
                return
            self.iterations += 1
            self.by_master[done.master] += 1
            self.by_pricer[done.pricer] += 1
            self.last_solutions[part] = solution
            bound = self.standing.fraction[0]
            details = (
                part.whole_value(value),
                bound,
                reduced_cost,
                len(new),
                len(solution.columns),
            )
            self._emit(
                events.Iteration, self.iterations, *details, done.pricer, done.master, done.farley
            )
            if self.watcher:
                self.watcher.see(partial(describe, done, part, self.iterations, bound))
        self._pause_if_asked()

    def _pause_if_asked(self) -> None:
        if self.watcher and self.watcher.wants_pause(self.iterations):
            with self._scheduler.clock_stopped():
                if self.watcher.wants_pause(self.iterations):  # another thread may have had it
                    begun = time.perf_counter()
                    self.watcher.pause(self.iterations)
                    self.watcher.paused_seconds += time.perf_counter() - begun

    def search(self, method: str, colors: int, nodes: int, outlook: Outlook | None = None) -> None:
        """A search's last outlook stands in the result, if the end of the run cuts it off."""
        has_ended = self._outlooks.get((method, colors)) and not outlook
        self._outlooks[method, colors] = outlook
        now = self._scheduler.elapsed()
        if has_ended or now >= self._searched_at.get(method, 0) + SEARCH_EVENTS_EVERY:
            self._searched_at[method] = now
            estimate = (outlook.done, outlook.core_seconds_left) if outlook else (None, None)
            self._emit(events.Search, method, colors, nodes, *estimate)

    def arranged(
        self, colors: Ints, loads: list[int], cost: float | None, same_day: int | None
    ) -> None:
        self._emit(events.Arranged, min(loads), max(loads), cost, (colors + 1).tolist(), same_day)

    def clashing(
        self, cost: int, lower: int, students: int | None, about: list[int], colors: list[int]
    ) -> None:
        self._emit(events.Clashing, cost, lower, students, about, colors)

    def _tell_bounds(self) -> None:
        whole = self.whole
        if not self._on_event:
            return
        if whole.upper != self._told_upper and whole.colored:
            self._told_upper = whole.upper
            colors = (whole.colors + 1).tolist()
            self._emit(events.UpperBound, whole.upper, whole.upper_method, colors)
        if whole.clique_demand != self._told_clique:
            self._told_clique = whole.clique_demand
            self._emit(events.Clique, sorted(whole.clique.tolist()))
        lower, method = self.standing.lower
        if lower != self._told_lower:
            self._told_lower = lower
            self._emit(events.LowerBound, lower, method)
        if (fraction := self.standing.fraction) != self._told_fraction:
            self._told_fraction = fraction
            self._emit(events.FractionalBounds, *fraction)

    def _emit(self, kind: type, *details: object) -> None:
        with self.whole.lock:
            if self._on_event:
                self._on_event(kind(self._scheduler.elapsed(), *details))
