"""`--fewest-clashes`: beside the question whether K colors are enough, the best way if not."""

from __future__ import annotations

import math
import zlib
from dataclasses import replace

import numpy as np

from cgcolor.data.head_counts import clashes_of, students_with_clashes
from cgcolor.data.rules import Rules
from cgcolor.data.safety import quoted
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.params import Params
from cgcolor.solver.result import NONE_FOUND, Clashes, Result
from cgcolor.solver.runtime.reporter import SEARCH_EVENTS_EVERY, Reporter
from cgcolor.solver.runtime.scheduler import Task, TaskContext
from cgcolor.solver.timetable.arranger import MAX_CHOICES, Arrangement, Arranger
from cgcolor.solver.timetable.clash_annealing import BARRED
from cgcolor.solver.timetable.clash_search import ACTIVITY, ClashSearch
from cgcolor.solver.timetable.measures import Spread
from cgcolor.solver.timetable.rounds import seconds_to_leave
from cgcolor.solver.timetable.sittings import Sittings

NO_PACKING = "the vertices cannot be packed into the seats of their allowed colors"
SEARCH_PART = 0.6  # of the time, at most, where balancing or spreading follows


class FewestClashes:
    """`decide` asks whether the colors are enough. Each side's answer ends the other's search."""

    def __init__(
        self, decide: Task, params: Params, reporter: Reporter, continuation: Continuation
    ) -> None:
        assert params.colors is not None
        self._decide, self._params, self._reporter = decide, params, reporter
        self._whole, self._graph = reporter.whole, reporter.whole.graph
        self._rules, vertices = Rules.of(self._graph), self._graph.vertices
        self._slots = min(params.colors, self._rules.last_named + vertices)  # more never help
        if self._slots * vertices > MAX_CHOICES:
            raise ValueError(f"{self._slots:,} colors are too many to seek the fewest clashes here")
        self._sittings = sittings = Sittings.of(self._graph, self._slots)
        self._search = search = ClashSearch(sittings, self._whole.lock)
        weights = zlib.crc32(sittings.weights.data.astype(np.int64).tobytes())
        self._about = [self._slots, sittings.inner_weight, weights]
        earlier = continuation.earlier and continuation.earlier.clashing
        colors = (
            earlier.colors if earlier and len(earlier.colors) == vertices else continuation.start
        )
        if self._plain_obstacle():
            search.offer_lower(BARRED)
        else:
            bounded = [min(max(color, 0), self._slots + 1) for color in colors or [0] * vertices]
            search.begin_from(np.array(bounded, np.int32) - 1)
        if earlier and earlier.about == self._about and earlier.lower <= search.cost:
            search.offer_lower(earlier.lower)
        self._keeps_start = continuation.keeps_start and search.colors is not None
        self._told, self._told_at = np.zeros(0, np.int32), 0.0
        self.settled = False  # whether `decide` came to its own end

    def run(self, context: TaskContext) -> None:
        params, search = self._params, self._search
        arranges = (params.balance or params.spread) and not self._keeps_start
        leave = seconds_to_leave(SEARCH_PART if arranges else 1, context)
        search.on_gain = lambda: self._tell(context)

        def decide(context: TaskContext) -> None:
            with context.until(lambda: arranges and context.scheduler.remaining() < leave):
                with context.task_group():
                    self._decide(context)
                self.settled = True
            self._learn()
            if not search.closed:
                self._reporter.phase(ACTIVITY)

        def seek(context: TaskContext) -> None:
            self._tell(context)
            if self._keeps_start:
                search.prove(context, by_search=False)
            else:
                search.run(context, leave, until_proved=params.goal == "exact")

        context.in_parallel([decide, seek])
        self._told_at = -math.inf  # the last bound is told in any case
        self._tell(context)
        if arranges and search.cost and search.colors is not None:
            kept = clashes_of(self._graph, search.colors + 1)
            aims, lock = (params.balance, params.spread), self._whole.lock
            arranger = Arranger(self._graph, self._slots, *aims, lock, kept)
            arranger.on_phase = self._reporter.phase
            arranger.on_gain = lambda arrangement: self._take(arrangement, context)
            arranger.run(search.colors, context)

    def _learn(self) -> None:
        """Take in the answer to the question, as far as there is one."""
        whole, sittings = self._whole, self._sittings
        with whole.lock:
            if whole.upper <= self._slots:
                self._search.offer(sittings.slots_of(whole.colors))
            elif whole.lower > self._slots or whole.infeasible:
                lightest = int(sittings.weights.data.astype(np.int64).min(initial=BARRED))
                self._search.offer_lower(sittings.inner_weight or lightest)

    def _take(self, arrangement: Arrangement, context: TaskContext) -> None:
        with self._whole.lock:
            self._search.colors = arrangement.colors
            self._tell(context)

    def _tell(self, context: TaskContext) -> None:
        """Every new assignment is an event, and a new bound only now and then."""
        search, now = self._search, context.scheduler.elapsed()
        with self._whole.lock:
            is_due = search.colors is not self._told or now > self._told_at + SEARCH_EVENTS_EVERY
            if search.colors is None or not is_due:
                return
            self._told, self._told_at, colors = search.colors, now, (search.colors + 1).tolist()
            students = self._students(colors)
            self._reporter.clashing(search.cost, search.lower, students, self._about, colors)
            if not search.cost:
                self._whole.offer_coloring(search.colors, ACTIVITY)

    def _students(self, colors: list[int]) -> int | None:
        groups = self._graph.groups
        return len(dict(students_with_clashes(groups, colors))) if groups else None

    def applied(self, result: Result) -> Result:
        """The result with its `clashes`, which are counted again from the graph itself."""
        graph, search = self._graph, self._search
        search.on_gain = lambda: None
        self._learn()
        if search.colors is None:
            why = self._plain_obstacle() or (NO_PACKING if search.closed else NONE_FOUND)
            return replace(result, no_assignment=why)
        colors = (search.colors + 1).tolist()
        if result.colorable and result.coloring:  # which may have been balanced or spread
            colors = list(result.coloring.values())
        coloring, found = dict(zip(graph.labels, colors, strict=True)), clashes_of(graph, colors)
        if sum(clash.weight for clash in found) != search.cost or self._rules.broken(coloring):
            raise AssertionError("an assignment with clashes failed its check")
        clashes = Clashes(
            coloring=coloring,
            cost=search.cost,
            lower=search.lower,
            pairs=[(graph.labels[u], graph.labels[v], weight) for u, v, weight in found],
            students=self._students(colors),
            loads=self._rules.loads(coloring, self._slots),
            spread_cost=Spread.of(graph).cost(np.array(colors)) if self._params.spread else None,
        )
        return replace(result, clashes=clashes)

    def _plain_obstacle(self) -> str:
        """Why no assignment keeps the rules, where one look shows that; else empty."""
        sittings = self._sittings
        fits = sittings.allowed & (sittings.sizes[:, None] <= sittings.seats)
        for v in np.flatnonzero(~fits[sittings.of_vertex].any(axis=1))[:1]:
            name = quoted(str(self._graph.labels[v]))
            return f"no color is both allowed and large enough for {name}"
        needed, seats = sum(sittings.sizes.tolist()), sum(sittings.seats.tolist())
        return f"{needed:,} seats are needed, and these colors have {seats:,}" * (needed > seats)
