"""Decides whether k colors suffice with CaDiCaL. Strong on sparse graphs with few colors."""

from __future__ import annotations

import json
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.exact.evidence import Packed, Refutation
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.exact.sat_trace import trimmed
from cgcolor.solver.heuristics.cliques import greedy_clique
from cgcolor.solver.heuristics.greedy import dsatur
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Clique, NotRecorded, Proof
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import POLL, TaskContext

MAX_CLAUSES = 3_000_000
MAX_CONFLICTS = 30_000_000  # learned clauses pile up
SIGNAL_SECONDS = 0.1  # a signal that ended the process may be about to stop the whole run


@dataclass(frozen=True)
class SatTuning:
    """CaDiCaL works in turns, each with a budget of conflicts."""

    clique_work: float = 0.005  # nominal seconds, for a clique that breaks the colors' symmetry
    first_conflicts: int = 500  # a turn; it doubles, up to `longest_turn`
    least_conflicts: int = 100
    longest_turn: float = 0.5  # nominal seconds
    shortest_turn: float = 1e-3


class Sat(DecisionMethod):
    """The whole formula, in the partial-order encoding, in one CaDiCaL process."""

    name = "SAT"

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_progress(conflicts: int) -> None:
            self.reporter.search(self.name, colors, conflicts)
            context.review_share()

        context.review_share()
        part, record = self.bounds, self.state.params.record_proof
        return decide_by_sat(part.problem, colors, part.clique, context, on_progress, record)


def decide_by_sat(
    problem: Problem,
    colors: int,
    clique: Ints,
    context: TaskContext,
    on_progress: Callable[[int], None],
    record: bool = False,
    activity: str = Sat.name,
) -> Answer:
    """A coloring, or a proof that there is none. `on_progress` gets the conflicts so far."""
    reduced = shrink(problem, colors)
    kept, core = reduced.kept, reduced.problem.graph
    known = np.searchsorted(kept, np.intersect1d(clique, kept)).astype(np.int32)
    clique = max(greedy_clique(core, context.tuning[SatTuning].clique_work), known, key=len)
    if len(clique) > colors:
        return Clique(kept[clique])
    if core.edges * colors > MAX_CLAUSES:
        raise OutOfRoom
    if not core.edges:
        return reduced.lift_coloring(dsatur(core))
    answer = _solve(core, colors, clique, record, context, on_progress, activity)
    return answer.lifted(kept) if isinstance(answer, Proof) else reduced.lift_coloring(answer)


def _solve(
    graph: Graph,
    colors: int,
    clique: Ints,
    record: bool,
    context: TaskContext,
    on_progress: Callable[[int], None],
    activity: str,
) -> Answer:
    rank = _ranks(graph, clique)
    ends = rank[np.column_stack(graph.edge_arrays())].astype(np.intc)
    header = json.dumps([graph.vertices, colors, list(range(len(clique))), graph.edges])
    request = f"{header}\n".encode() + ends.tobytes()
    reply, steps = run_solver(request, graph.edges * colors, record, context, on_progress, activity)
    if reply["verdict"]:
        return np.array(reply["colors"], np.int32)[rank]
    proof = Refutation(colors, len(clique), *steps) if steps else NotRecorded()
    return proof.lifted(np.argsort(rank).astype(np.int32))


def run_solver(
    request: bytes,
    clauses: int,
    record: bool,
    context: TaskContext,
    on_progress: Callable[[int], None],
    activity: str = Sat.name,
) -> tuple[dict[str, Any], tuple[Packed, Packed] | None]:
    """The last reply of `sat_process.py`, and the steps of a refutation if they were kept."""
    # Loading is paid for in advance, so that cheaper methods get their chance first.
    context.spend(work_costs.SAT_PROCESS + clauses * work_costs.SAT_CLAUSE, activity)
    propagation = work_costs.SAT_PROPAGATION * min(2.0, 1 + clauses / work_costs.SAT_CACHED_CLAUSES)
    tuning = context.tuning[SatTuning]
    budget, paid, turn_ends = tuning.first_conflicts, 0.0, list[Any]()
    with _trace(record) as trace:
        with closing(_Child(trace, context)) as child:
            while True:
                reply = child.ask(request + b"%d\n" % budget, context)
                request, conflicts = b"", reply["conflicts"]
                on_progress(conflicts)
                turn_ends.append(reply.get("traced"))
                if reply["verdict"] is not None:
                    break
                if conflicts >= MAX_CONFLICTS:
                    raise OutOfRoom
                work = (
                    reply["propagations"] * propagation + conflicts * work_costs.SAT_CONFLICT - paid
                )
                paid += work
                context.spend(work, activity)
                fitting = budget * tuning.longest_turn / max(work, tuning.shortest_turn)
                budget = tuning.least_conflicts + int(min(2 * budget, fitting))
        steps = None
        if trace and not reply["verdict"] and reply["traced"]:
            steps = trimmed(trace, turn_ends, context)
    context.book(activity)
    return reply, steps


def _trace(record: bool) -> AbstractContextManager[IO[bytes] | None]:
    if record:
        with suppress(OSError):  # the bound is still worth having
            return tempfile.TemporaryFile()
    return nullcontext()


def _ranks(graph: Graph, clique: Ints) -> Ints:
    """The clique first, then by falling degree, to break symmetry where it matters most."""
    key = graph.degrees()
    key[clique] += graph.vertices
    return np.argsort(np.argsort(-key, kind="stable")).astype(np.int32)


def _lost(how: str, context: TaskContext) -> OutOfRoom:
    context.scheduler.warn(f"a SAT solver {how}, so the run went on without it")
    return OutOfRoom()


class _Child:
    def __init__(self, trace: IO[bytes] | None, context: TaskContext) -> None:
        script = Path(__file__).with_name("sat_process.py")
        pipe, files = subprocess.PIPE, [trace.fileno()] if trace else []
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", script, *map(str, files)],
                stdin=pipe,
                stdout=pipe,
                stderr=subprocess.DEVNULL,
                pass_fds=files,
            )
        except OSError as error:
            raise _lost(f"could not start ({error.strerror})", context) from error

    def ask(self, request: bytes, context: TaskContext) -> dict[str, Any]:
        replies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=lambda: replies.put(self._exchange(request)), daemon=True).start()
        while True:
            try:
                line = replies.get(timeout=POLL / 2)
            except queue.Empty:
                context.check()
                continue
            if not line.endswith(b"\n"):
                time.sleep(SIGNAL_SECONDS)
                context.check()
                raise _lost("ended without an answer", context)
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
