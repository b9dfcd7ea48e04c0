"""One run, from the graph to the result."""

from __future__ import annotations

import threading
from collections import defaultdict
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_COLOR, Rules
from cgcolor.solver.certificate.allowed import shows_no_coloring
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.dask_connection import DaskConnection
from cgcolor.solver.events import OnEvent
from cgcolor.solver.exact.evidence import ProofTuning
from cgcolor.solver.heuristics.first_bounds import first_bounds
from cgcolor.solver.jit.kernel import LATENESS
from cgcolor.solver.lp.last_master import last_master
from cgcolor.solver.lp.root import has_converged
from cgcolor.solver.lp_solution import Classes, LpSolution
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio.checkpoints import Checkpoints
from cgcolor.solver.portfolio.plan import Plan
from cgcolor.solver.result import Evidence, Fractional, Result, Seconds, StopReason, proof_size
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Scheduler, Task
from cgcolor.solver.tuning import RETIRED, Tuning

PRICERS = (
    "local search",
    "dense search",
    "sparse search",
    "SCIP",
    "truncated search",
    "knapsack search",
    "user",
)
UNCONFIRMED = (
    "the lower bound on χ_f rests on SCIP's tolerance, since confirming it in integers would "
    "take long"
)
NOT_CERTIFIED = (
    "a certificate proves only χ ≥ {}, since the proof {} passed the cap on its size "
    "(proof_megabytes), or was not derived again in time"
)
JSON_A_BYTE = 1.4  # for the proofs of all parts, beside the cap on one; the checker reads 300 MB
TOO_FEW_NAMES = "the coloring takes {:,} colors, but the slots name only {:,}"
NO_EFFECT = "the tuned number {} is retired, and has no effect"
NOT_PROVED_AGAIN = "χ ≥ {} stands from before the run was resumed, and was not proved again"


def first_bracket(graph: Graph) -> tuple[int, int | None] | None:
    """The bounds on χ that a run begins with. They need few kernels, so the rest can wait."""
    bounds = Bounds(Problem.of(_writable(graph)), threading.RLock())
    Scheduler(1, 0, threading.Event(), 0).run(partial(first_bounds, bounds))
    return None if bounds.infeasible else (bounds.lower, bounds.upper if bounds.colored else None)


def _writable(graph: Graph) -> Graph:
    """Arrays that came through a pickle may be read-only, which the kernels' types rule out."""
    indptr = np.require(graph.indptr, np.int64, ["C", "W"])
    return replace(graph, indptr=indptr, indices=np.require(graph.indices, np.int32, ["C", "W"]))


def run(
    graph: Graph,
    params: Params,
    on_event: OnEvent | None,
    stop: threading.Event,
    continuation: Continuation,
) -> Result:
    """Solve with resolved `params` and loaded kernels. `api.solve` is the way in for users."""
    with (
        closing(DaskConnection(params.scheduler)) if params.scheduler else nullcontext() as cluster
    ):
        return _run(graph, params, on_event, stop, continuation, cluster)


def _run(
    graph: Graph,
    params: Params,
    on_event: OnEvent | None,
    stop: threading.Event,
    continuation: Continuation,
    cluster: DaskConnection | None,
) -> Result:
    assert params.threads
    tuning = Tuning(params.tuning)
    scheduler = Scheduler(params.threads, params.time_limit, stop, params.seed, tuning=tuning)
    graph = _writable(graph)
    whole = Bounds(Problem.of(graph), threading.RLock(), asked=params.colors)
    reporter = Reporter(whole, scheduler, params.max_iterations, on_event)
    reporter.follow(continuation.watcher, continuation.steering)
    scheduler.warn, scheduler.cluster = reporter.warn, cluster
    scheduler.spool_stem = continuation.spool_stem
    reporter.warnings += map(NO_EFFECT.format, sorted(RETIRED.intersection(params.tuning or ())))
    if continuation.earlier:
        reporter.go_on_from(continuation.earlier)
    late = LATENESS.seconds()  # a kernel that was not foreseen takes nothing from the limit
    scheduler.extra_seconds = lambda: continuation.extra_seconds() + LATENESS.seconds() - late
    checkpoints = Checkpoints(continuation, params, reporter)
    start, clashes, arranging = continuation.start, None, None
    if params.fewest_clashes and start:  # clashes are for that search to lessen, not for a repair
        is_proper = whole.problem.keeps(np.array([min(c, MAX_COLOR) for c in start], np.int32) - 1)
        start = start if is_proper else None
    task: Task = partial(Plan(whole, params, reporter, checkpoints).run, start)
    if params.fewest_clashes:
        from cgcolor.solver.timetable.fewest_clashes import FewestClashes

        clashes = FewestClashes(task, params, reporter, continuation)
        task = clashes.run
    if params.balance or params.spread:
        from cgcolor.solver.timetable.arranging import Arranging  # only these need its kernels

        arranging = Arranging(task, params, reporter, continuation)
    with checkpoints.taken():
        completed = scheduler.run(arranging.run if arranging else task)
    master = None
    if continuation.keeps_master:
        with scheduler.clock_stopped():
            master = last_master(reporter, _has_converged(reporter, params))
    with whole.lock:
        reporter.close()
        steps = [step for step in (arranging, clashes) if step]
        completed = all(step.settled for step in steps) if steps else completed
        result = _result(reporter, scheduler, params, completed)
        result = replace(result, lp=LpSolution(graph.labels, partial(_classes, whole), master))
        result = _within_certificate(result, params)
        for step in steps:
            result = step.applied(result)
        return _with_days(_with_loads(result, graph), graph)


def _within_certificate(result: Result, params: Params) -> Result:
    most = max(Tuning(params.tuning)[ProofTuning].most_bytes, ProofTuning().most_bytes)
    if proof_size(result.proof) > JSON_A_BYTE * most:
        result = replace(result, proof=None)
    if result.infeasible and not (result.proof and shows_no_coloring(result.proof["proof"])):
        result = replace(result, infeasible_unrecorded=True)
    if not params.record_proof or result.certified_in_full:
        return result
    claim = "that no coloring exists" if result.infeasible else f"of χ ≥ {result.lower_bound}"
    warning = NOT_CERTIFIED.format(result.certified_bound, claim)
    return replace(result, warnings=[*result.warnings, warning])


def _with_loads(result: Result, graph: Graph) -> Result:
    rules, colors = graph.rules, result.upper_bound
    if rules is None or result.coloring is None or colors is None:
        return result
    warnings = result.warnings
    colors = max(result.clashes.coloring.values(), default=0) if result.clashes else colors
    if colors > len(rules.slots) > 0:
        warnings = [*warnings, TOO_FEW_NAMES.format(colors, len(rules.slots))]
    return replace(result, loads=result.loads or rules.loads(result.coloring), warnings=warnings)


def _with_days(result: Result, graph: Graph) -> Result:
    coloring = result.clashes.coloring if result.clashes else result.coloring
    if not (coloring and graph.rules and graph.rules.days) or graph.rules.has_demands:
        return result
    from cgcolor.data.head_counts import day_counts  # scipy is slow to import

    return replace(result, **day_counts(graph, graph.rules.days, list(coloring.values()))._asdict())


def _result(reporter: Reporter, scheduler: Scheduler, params: Params, completed: bool) -> Result:
    whole, graph = reporter.whole, reporter.whole.graph
    lower, upper = reporter.standing.fraction
    lower_bound, lower_method = reporter.standing.lower
    if lower_bound > whole.lower:
        reporter.warnings.append(NOT_PROVED_AGAIN.format(lower_bound))
    converged = _has_converged(reporter, params)
    weighting, bound = whole.weighting, whole.recorded_bound
    if whole.refutation and whole.refutation.recorded:
        bound = LowerBound(lower_bound, lower_method, whole.refutation)
    return Result(
        name=graph.name,
        vertices=graph.vertices,
        edges=graph.edges,
        lower_bound=lower_bound,
        upper_bound=whole.upper if whole.colored else None,
        lower_method=lower_method,
        upper_method=whole.upper_method,
        stop_reason=_stop_reason(reporter, scheduler, params, completed, converged),
        fractional=Fractional(lower, upper, converged),
        colorable=_colorable(whole),
        coloring=_coloring(whole),
        infeasible=whole.infeasible,
        clique=[graph.labels[v] for v in sorted(whole.clique.tolist())],
        initial_columns=reporter.initial_columns,
        iterations=reporter.iterations,
        iterations_by_master=dict(reporter.by_master),
        iterations_by_pricer=dict(reporter.by_pricer),
        nodes=reporter.nodes,
        outlook=None if whole.settled() else reporter.outlook,
        warnings=[*graph.warnings, *reporter.warnings, *[UNCONFIRMED] * weighting.in_floats],
        evidence=Evidence(
            dict(zip(weighting.vertices.tolist(), weighting.weights.tolist(), strict=True)),
            weighting.max_class_weight,
        ),
        proof=encode(bound),
        seconds=_seconds(reporter, scheduler),
    )


def _has_converged(reporter: Reporter, params: Params) -> bool:
    return has_converged(*reporter.standing.fraction, params.tolerance or 0)


def _classes(whole: Bounds) -> Classes | None:
    if (cover := whole.cover()) is None:
        return None
    amounts: dict[tuple[int, ...], float] = defaultdict(float)
    for each in cover:
        amounts[tuple(sorted(each.vertices))] += float(each.amount)
    return sorted(amounts.items(), key=lambda each: -each[1])


def _coloring(whole: Bounds) -> dict[Any, Any] | None:
    rules, labels = whole.graph.rules or Rules(), whole.graph.labels
    return rules.by_label(labels, (whole.colors + 1).tolist()) if whole.colored else None


def _colorable(whole: Bounds) -> bool | None:
    if whole.asked is None or not whole.settled():
        return None
    return whole.upper <= whole.asked


def _stop_reason(
    reporter: Reporter, scheduler: Scheduler, params: Params, completed: bool, converged: bool
) -> StopReason:
    whole = reporter.whole
    wants_chi = params.colors is not None or params.goal == "exact"
    if whole.settled() and (wants_chi or whole.problem.is_ruled):
        return "bounds_met" if params.colors is None and whole.colored else "decided"
    if wants_chi or not whole.colored:
        completed &= whole.colored
    elif whole.clique_demand == whole.upper:
        return "bounds_met"
    elif converged and (completed or not scheduler.stopped()):
        return "converged"
    if completed:
        return "iteration_limit" if reporter.cut_short else "converged"
    return "stopped" if scheduler.stopped() else "time_limit"


def _seconds(reporter: Reporter, scheduler: Scheduler) -> Seconds:
    parts, total = dict(scheduler.seconds), scheduler.elapsed()
    return Seconds(
        master=parts.get("master", 0.0),
        pricing=sum(parts.get(pricer, 0.0) for pricer in PRICERS),
        bound=total if reporter.bound_seconds is None else reporter.bound_seconds,
        total=total,
        parts=parts,
    )
