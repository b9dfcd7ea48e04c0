"""Decides whether k colors suffice with CaDiCaL. Strong on sparse graphs with few colors."""

from __future__ import annotations

import json
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.core.adjacency import MAX_DENSE_VERTICES, Adjacency, induced
from cgcolor.solver.core.kernels import Ints
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.exact.answer import Answer, OutOfRoom
from cgcolor.solver.heuristics.cliques import greedy_clique
from cgcolor.solver.heuristics.greedy import complete_coloring, dsatur
from cgcolor.solver.reductions.structure import shrink

MAX_CLAUSES = 3_000_000
MAX_CONFLICTS = 30_000_000  # learned clauses pile up
_CLAUSE, _PROPAGATION, _CONFLICT = 6e-7, 1e-7, 1.2e-5
_LONGEST_TURN = 0.5  # nominal seconds


def decide_by_sat(
    graph: Graph,
    colors: int,
    clique: Ints,
    context: TaskContext,
    on_progress: Callable[[int], None],
) -> Answer:
    """`on_progress` gets the number of new conflicts."""
    bits = Adjacency.of(graph).bits if graph.vertices <= MAX_DENSE_VERTICES else None
    kept, removed = shrink(graph, colors, bits)
    core = induced(graph, kept)
    known = np.searchsorted(kept, np.intersect1d(clique, kept)).astype(np.int32)
    clique = max(greedy_clique(core, 0.005), known, key=len)
    if len(clique) > colors:
        return None
    if core.edges * colors > MAX_CLAUSES:
        raise OutOfRoom
    found = _solve(core, colors, clique, context, on_progress) if core.edges else dsatur(core)
    if found is None:
        return None
    whole = np.full(graph.vertices, -1, np.int32)
    whole[kept] = found
    complete_coloring(graph, whole, removed[::-1].copy())
    return whole


def _solve(
    graph: Graph,
    colors: int,
    clique: Ints,
    context: TaskContext,
    on_progress: Callable[[int], None],
) -> Answer:
    rank = _ranks(graph, clique)
    ends = rank[np.column_stack(graph.edge_arrays())].astype(np.intc)
    header = json.dumps([graph.vertices, colors, list(range(len(clique))), graph.edges])
    # Loading is paid for in advance, so that cheaper methods get their chance first.
    context.spend(0.03 + graph.edges * colors * _CLAUSE, "SAT")
    child = _Child()
    try:
        request, budget, conflicts, paid = f"{header}\n".encode() + ends.tobytes(), 500, 0, 0.0
        propagation = _PROPAGATION * min(2.0, 1 + graph.edges * colors / 200_000)  # cache misses
        while conflicts < MAX_CONFLICTS:
            reply = child.ask(request + b"%d\n" % budget, context)
            on_progress(reply["conflicts"] - conflicts)
            request, conflicts = b"", reply["conflicts"]
            if reply["verdict"] is not None:
                context.book("SAT")
                return np.array(reply["colors"], np.int32)[rank] if reply["verdict"] else None
            work = reply["propagations"] * propagation + conflicts * _CONFLICT - paid
            paid += work
            context.spend(work, "SAT")
            budget = 100 + int(min(2 * budget, budget * _LONGEST_TURN / max(work, 1e-3)))
        raise OutOfRoom
    finally:
        child.close()


def _ranks(graph: Graph, clique: Ints) -> Ints:
    """The clique first, then by falling degree, to break symmetry where it matters most."""
    key = graph.degrees()
    key[clique] += graph.vertices
    return np.argsort(np.argsort(-key, kind="stable")).astype(np.int32)


class _Child:
    def __init__(self) -> None:
        script = Path(__file__).with_name("sat_process.py")
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", script], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
            )
        except OSError as error:
            raise OutOfRoom from error

    def ask(self, request: bytes, context: TaskContext) -> dict[str, Any]:
        replies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=lambda: replies.put(self._exchange(request)), daemon=True).start()
        while True:
            try:
                line = replies.get(timeout=0.01)
            except queue.Empty:
                context.check()
                continue
            if not line.endswith(b"\n"):
                context.check()
                raise OutOfRoom
            return dict(json.loads(line))

    def _exchange(self, request: bytes) -> bytes:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            return bytes(self._process.stdout.readline())
        except (OSError, ValueError):
            return b""

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass
