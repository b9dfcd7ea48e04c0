"""A run that goes on to explain its lower bound, all under one deadline."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver import events
from cgcolor.solver.core.kernels import Ints
from cgcolor.solver.explanation.conflicts import RuleConflict, VertexConflict
from cgcolor.solver.explanation.questions import Questions, Undecided
from cgcolor.solver.explanation.support import support
from cgcolor.solver.params import Params
from cgcolor.solver.result import MAX_DRAWN_CORE, Result

ACTIVITY = "explanation"
PROGRESS_SECONDS = 0.25
BOUNDS_SHARE = 0.75  # of the time limit; a run that never ends early would else leave none


def run_and_explain(
    run: Callable[[events.OnEvent, threading.Event], Result],
    graph: Graph,
    params: Params,
    on_event: events.OnEvent | None,
    stop: threading.Event,
) -> Result:
    """The result of `run`, with a core that is as small as the rest of the time limit allows."""
    limit, began = params.time_limit or math.inf, time.perf_counter()
    turn = _BoundsTurn(began + BOUNDS_SHARE * limit, on_event or (lambda _: None), stop)
    result = run(turn.hear, turn)
    if result.stop_reason == "stopped" and turn.ran_out:
        result = replace(result, stop_reason="time_limit")
    left = 0 if result.stop_reason == "stopped" else began + limit - time.perf_counter()
    return _explained(graph, result, Questions(params, left, stop), turn.on_event)


class _BoundsTurn(threading.Event):
    """Ends the work on the bounds in time for a core, unless a clique is one already."""

    def __init__(self, end: float, on_event: events.OnEvent, stop: threading.Event) -> None:
        super().__init__()
        self.on_event, self.ran_out = on_event, False
        self._end, self._stop = end, stop
        self._lower = self._clique = 0

    def hear(self, event: events.Event) -> None:
        if isinstance(event, events.LowerBound):
            self._lower = event.value
        elif isinstance(event, events.Clique):
            self._clique = len(event.vertices)
        self.on_event(event)

    def is_set(self) -> bool:
        self.ran_out |= self._lower > self._clique and time.perf_counter() > self._end
        return self.ran_out or self._stop.is_set()


def _explained(
    graph: Graph, result: Result, questions: Questions, on_event: events.OnEvent
) -> Result:
    progress = _Progress(result.seconds.total, on_event)
    graph = _for_kernels(graph)
    vertices = VertexConflict(graph, *_first_conflict(graph, result), questions)
    progress.tell(vertices)
    with suppress(Undecided, KeyboardInterrupt):
        vertices.minimize(lambda: progress.tell(vertices))
    core, part = vertices.kept.tolist(), vertices.part
    # With a new color for each vertex, only the rules can be at fault.
    any_number = Rules.of(part).last_named + part.vertices
    rules = RuleConflict(part, any_number if result.infeasible else vertices.colors, questions)
    with suppress(Undecided, KeyboardInterrupt):
        rules.minimize(lambda: None)
    texts, total = graph.label_texts(), progress.seconds()
    parts = result.seconds.parts | {ACTIVITY: total - result.seconds.total}
    edges = np.column_stack(part.edge_arrays()).tolist() if len(core) <= MAX_DRAWN_CORE else None
    return replace(
        result,
        core=[graph.labels[v] for v in core],
        core_minimal=vertices.minimal and rules.minimal,
        core_rules=rules.described([texts[v] for v in core]),
        core_edges=edges,
        seconds=replace(result.seconds, total=total, parts=parts),
    )


def _for_kernels(graph: Graph) -> Graph:
    return replace(
        graph,
        indptr=np.require(graph.indptr, np.int64, ["C", "W"]),
        indices=np.require(graph.indices, np.int32, ["C", "W"]),
        rules=graph.rules if graph.rules and graph.rules.binding else None,
    )


def _first_conflict(graph: Graph, result: Result) -> tuple[Ints, int]:
    """Some vertices, and the colors that are too few for them."""
    if not result.infeasible:
        return support(graph, result, result.lower_bound), max(result.lower_bound - 1, 0)
    # Any other vertex can have a new color to itself.
    rules, labels = Rules.of(graph), graph.labels
    too_large = [
        v for v, label in enumerate(labels) if rules.size(label) > (rules.capacity or math.inf)
    ]
    listed = [v for v, label in enumerate(labels) if label in rules.allowed]
    return np.array(too_large[:1] or listed, np.int32), max(rules.last_named, 1)


class _Progress:
    def __init__(self, seconds: float, on_event: events.OnEvent) -> None:
        self._origin = time.perf_counter() - seconds
        self._on_event = on_event
        self._due = 0.0
        self._on_event(events.Phase(seconds, ACTIVITY))

    def seconds(self) -> float:
        return time.perf_counter() - self._origin

    def tell(self, conflict: VertexConflict) -> None:
        if (now := self.seconds()) >= self._due:
            self._due = now + PROGRESS_SECONDS
            necessary = int(conflict.necessary[conflict.kept].sum())
            self._on_event(events.CoreSearch(now, len(conflict.kept), necessary))
