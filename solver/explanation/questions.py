"""Asks the whole solver whether so many colors are enough for a part of the graph."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver import engine
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.explanation.rotation import RotationTuning
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.adjacency import induced
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.tuning import Tuning
from cgcolor.solver.watching import Watcher


class Undecided(Exception):
    """The time ran out, or the run was stopped."""


def part_of(graph: Graph, vertices: Ints) -> Graph:
    """The subgraph on sorted `vertices`, labeled from 0, with their rules if those bind."""
    part = induced(graph, vertices)
    if graph.origin and graph.origin.problem == "edges":  # which has bounds of its own
        tails, heads = (each[vertices] for each in graph.origin.ends())
        rest = Graph.from_edges(graph.origin.graph.labels, tails, heads)
        part = replace(part, origin=replace(graph.origin, graph=rest))
    if graph.rules is None:
        return part
    rules = graph.rules.relabeled({graph.labels[v]: n for n, v in enumerate(vertices.tolist())})
    return replace(part, rules=rules if rules.binding else None)


class Deadline(threading.Event):
    """A request to stop that also sets itself, once the time limit has passed."""

    def __init__(
        self, limit: float, extra_seconds: Callable[[], float], stop: threading.Event
    ) -> None:
        super().__init__()
        self.extra_seconds, self.interrupted = extra_seconds, False
        self.watcher: Watcher | None = None  # whose pauses do not count
        self._end, self._stop = time.perf_counter() + (limit or math.inf), stop

    def left(self) -> float:
        paused = self.watcher.paused_seconds if self.watcher else 0
        return self._end + paused + self.extra_seconds() - time.perf_counter()

    def is_set(self) -> bool:
        self.interrupted |= self.left() <= 0
        return self.interrupted or self._stop.is_set()


class Questions:
    """Decides the parts of one graph, all under one deadline."""

    def __init__(self, params: Params, deadline: Deadline) -> None:
        self.random = np.random.default_rng(params.seed)
        kept = {name: getattr(params, name) for name in ("seed", "threads", "tuning")}
        self._params = Params(method="fast", time_limit=0, **kept)
        self.rotation = Tuning(params.tuning)[RotationTuning]
        self._deadline = deadline

    def ask(self, graph: Graph, colors: int) -> Ints | Result:
        """A coloring, from 0, or else the result that proves there is none. Raises Undecided."""
        if not graph.vertices:
            return np.zeros(0, np.int32)
        if self._deadline.is_set():
            raise Undecided
        params = replace(self._params, colors=colors).resolved()
        result = engine.run(graph, params, None, self._deadline, Continuation())
        if result.infeasible or result.lower_bound > colors:
            return result
        if result.coloring is None or not result.colorable:
            raise Undecided
        return np.array(list(result.coloring.values()), np.int32) - 1
