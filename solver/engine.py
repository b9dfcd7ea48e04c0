"""One run, from the graph to the result."""

from __future__ import annotations

import threading
from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.events import OnEvent
from cgcolor.solver.ledger import Ledger
from cgcolor.solver.pace import Crew
from cgcolor.solver.params import Params
from cgcolor.solver.pieces import Piece
from cgcolor.solver.result import Evidence, Fractional, Result, Seconds, StopReason
from cgcolor.solver.strategy import Strategy

PRICERS = ("local search", "dense search", "sparse search", "SCIP")
SOLVER_SLACK = 1e-6  # what HiGHS's tolerances and SCIP's margin may add to ε


def run(graph: Graph, params: Params, on_event: OnEvent | None, stop: threading.Event) -> Result:
    assert params.threads
    crew = Crew(params.threads, params.time_limit, stop, params.seed)
    # Arrays that came through a pickle may be read-only, which the kernels' types rule out.
    graph = replace(
        graph,
        indptr=np.require(graph.indptr, np.int64, ["C", "W"]),
        indices=np.require(graph.indices, np.int32, ["C", "W"]),
    )
    whole = Piece(graph, threading.RLock())
    whole.asked = params.colors
    ledger = Ledger(whole, crew, params.max_iterations, on_event)
    completed = crew.run(Strategy(params, ledger).run)
    with whole.lock:
        ledger.close()
        return _result(ledger, crew, params, completed)


def _result(ledger: Ledger, crew: Crew, params: Params, completed: bool) -> Result:
    whole, graph = ledger.whole, ledger.whole.graph
    lower, upper = whole.fraction_lower, whole.fraction_upper
    converged = upper - lower <= ((params.tolerance or 0) + SOLVER_SLACK) * upper
    weighting = whole.weighting
    return Result(
        name=graph.name,
        vertices=graph.vertices,
        edges=graph.edges,
        lower_bound=whole.lower,
        upper_bound=whole.upper,
        lower_method=whole.lower_method,
        upper_method=whole.upper_method,
        stop_reason=_stop_reason(ledger, crew, params, completed, converged),
        fractional=Fractional(lower, upper, converged),
        colorable=_colorable(whole),
        coloring=dict(zip(graph.labels, (whole.colors + 1).tolist(), strict=True)),
        clique=[graph.labels[v] for v in sorted(whole.clique.tolist())],
        initial_columns=ledger.initial_columns,
        iterations=ledger.iterations,
        nodes=ledger.nodes,
        warnings=[*graph.warnings, *ledger.warnings],
        evidence=Evidence(
            dict(zip(weighting.vertices.tolist(), weighting.weights.tolist(), strict=True)),
            weighting.capacity,
        ),
        seconds=_seconds(ledger, crew),
    )


def _colorable(whole: Piece) -> bool | None:
    if whole.asked is None or not whole.settled():
        return None
    return whole.upper <= whole.asked


def _stop_reason(
    ledger: Ledger, crew: Crew, params: Params, completed: bool, converged: bool
) -> StopReason:
    whole = ledger.whole
    if params.colors is not None or params.goal == "exact":
        if whole.settled():
            return "bounds_met" if params.colors is None else "decided"
    elif len(whole.clique) == whole.upper:
        return "bounds_met"
    elif converged and (completed or not crew.stopped()):
        return "converged"
    if completed:
        return "iteration_limit" if ledger.cut_short else "converged"
    return "stopped" if crew.stopped() else "time_limit"


def _seconds(ledger: Ledger, crew: Crew) -> Seconds:
    parts, total = dict(crew.seconds), crew.elapsed()
    return Seconds(
        master=parts.get("master", 0.0),
        pricing=sum(parts.get(pricer, 0.0) for pricer in PRICERS),
        bound=total if ledger.bound_seconds is None else ledger.bound_seconds,
        total=total,
        parts=parts,
    )
