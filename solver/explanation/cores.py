"""A run that goes on to explain its lower bound, all under one deadline."""

from __future__ import annotations

import math
import threading
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import clashes_of
from cgcolor.data.rules import Rules
from cgcolor.solver import engine, events
from cgcolor.solver.continuation import Continuation, with_core_of
from cgcolor.solver.explanation.conflicts import RuleConflict, VertexConflict
from cgcolor.solver.explanation.questions import Deadline, Questions, Undecided
from cgcolor.solver.explanation.support import support
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.params import Params
from cgcolor.solver.result import MAX_DRAWN_CORE, Result

ACTIVITY = "explanation"
MAX_PAIRS = 10
PROGRESS_SECONDS = 0.25
CORE_SHARE = 0.25  # of the time limit; a run that never ends early would else leave none


def run_and_explain(
    graph: Graph,
    params: Params,
    on_event: events.OnEvent | None,
    stop: threading.Event,
    continuation: Continuation,
) -> Result:
    """A result with a core that is as small as the time limit allows."""
    deadline = Deadline(params.time_limit, continuation.extra_seconds, stop)
    last, deadline.watcher = continuation.last_result, continuation.watcher
    on_event = on_event or (lambda _: None)
    if continuation.explain_only and last:
        result = last
    else:
        reserve = _Reserve(CORE_SHARE * params.time_limit, graph.is_ruled, deadline, on_event)
        shorter = replace(continuation, extra_seconds=reserve.extra_seconds)
        result = with_core_of(last, engine.run(graph, params, reserve.hear, stop, shorter))
        deadline.interrupted = result.stop_reason == "stopped"
    if result.core_minimal:
        return result
    return _explained(graph, result, Questions(params, deadline), on_event)


class _Reserve:
    """Takes some seconds from the work on the bounds, unless a clique is a core already.

    Under rules it is not: a part of it may do, and the rules that play no part must be told apart.
    """

    def __init__(
        self, seconds: float, is_ruled: bool, deadline: Deadline, on_event: events.OnEvent
    ) -> None:
        self._seconds, self._deadline, self._on_event = seconds, deadline, on_event
        self._is_ruled = is_ruled
        self._lower = self._clique = 0
        self._is_taken = False

    def hear(self, event: events.Event) -> None:
        if isinstance(event, events.LowerBound):
            self._lower = event.value
        elif isinstance(event, events.Clique):
            self._clique = len(event.vertices)
        self._on_event(event)

    def extra_seconds(self) -> float:
        is_wanted = self._is_taken or self._is_ruled or self._lower > self._clique
        self._is_taken = is_wanted and self._deadline.left() <= self._seconds
        return self._deadline.extra_seconds() - self._seconds * is_wanted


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
    if result.infeasible and vertices.minimal and len(core) > 1 and not Rules.of(graph).together:
        rules.keep_lists()
    with suppress(Undecided, KeyboardInterrupt):
        rules.minimize(lambda: None)
    texts, total = graph.label_texts(), progress.seconds()
    spent = result.seconds.parts.get(ACTIVITY, 0) + total - result.seconds.total
    parts = result.seconds.parts | {ACTIVITY: spent}
    edges = np.column_stack(part.edge_arrays()).tolist() if len(core) <= MAX_DRAWN_CORE else None
    return replace(
        result,
        core=[graph.labels[v] for v in core],
        core_minimal=vertices.minimal and rules.minimal,
        core_rules=rules.described([texts[v] for v in core]),
        core_pairs=_lightest_pairs(graph, core),
        core_edges=edges,
        seconds=replace(result.seconds, total=total, parts=parts),
    )


def _lightest_pairs(graph: Graph, core: list[int]) -> list[list[Any]]:
    """The core's edges with the fewest shared students; none without enrollments."""
    if graph.groups is None:
        return []
    in_core, texts = np.zeros(graph.vertices, np.int8), graph.label_texts()
    in_core[core] = 1  # as one color, its edges are the clashes
    lightest = sorted(clashes_of(graph, in_core), key=lambda clash: clash.weight)[:MAX_PAIRS]
    return [[texts[u], texts[v], students] for u, v, students in lightest]


def _for_kernels(graph: Graph) -> Graph:
    return replace(
        graph,
        indptr=np.require(graph.indptr, np.int64, ["C", "W"]),
        indices=np.require(graph.indices, np.int32, ["C", "W"]),
        rules=graph.rules if graph.rules and graph.rules.binding else None,
    )


def _first_conflict(graph: Graph, result: Result) -> tuple[Ints, int]:
    """Some vertices, and the colors that are too few for them."""
    rules, labels = graph.rules or Rules(), graph.labels
    colors = max(rules.last_named, 1) if result.infeasible else max(result.lower_bound - 1, 0)
    grouped = {label for group in rules.together for label in group}
    if result.infeasible and grouped:  # unlike a vertex with a list, a group may take a new color
        colors += len(rules.together)
    if result.core:
        core = set(result.core)
        return np.flatnonzero([label in core for label in labels]).astype(np.int32), colors
    if not result.infeasible:
        return support(graph, result, result.lower_bound), colors
    # Any other vertex can have a new color to itself.
    too_large = [
        v for v, label in enumerate(labels) if rules.size(label) > (rules.capacity or math.inf)
    ]
    listed = [v for v, label in enumerate(labels) if label in rules.allowed or label in grouped]
    return np.array(too_large[:1] or listed, np.int32), colors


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
