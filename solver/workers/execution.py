"""One run, told as records. Sessions, batches and `cgcolor solve` all go through here."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data import Instance
from cgcolor.solver.api import solve_from
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.events import Event
from cgcolor.solver.load_constraints import with_slot_count
from cgcolor.solver.params import Params
from cgcolor.solver.preparation import OnProgress, prepare
from cgcolor.solver.result import Result
from cgcolor.solver.storage import records
from cgcolor.solver.storage.records import Record

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

Progress = Callable[[int, int | None], None]
Write = Callable[[Record], None]

PROGRESS_SECONDS = 0.1


def download_progress(instance: Instance, write: Write) -> Progress:
    """A callback that records a download's progress, at most ten times a second."""
    last = -PROGRESS_SECONDS

    def note(done: int, total: int | None) -> None:
        nonlocal last
        if done == total or time.monotonic() - last >= PROGRESS_SECONDS:
            last = time.monotonic()
            write(records.progress("loading", f"downloading {instance.name}", done, total))

    return note


def compile_progress(write: Write) -> OnProgress:
    """A callback that records which kernel is being compiled."""
    return lambda done, total, what: write(records.progress("compiling", what, done, total))


def record_solve(
    graph: Graph,
    params: Params,
    write: Write,
    stop: threading.Event | None = None,
    continuation: Continuation | None = None,
) -> Result:
    """`graph` carries all that `params` ask of it, as it comes from `load_job`."""

    def on_event(event: Event) -> None:
        write(records.from_event(event))

    def on_progress(done: int, total: int, what: str) -> None:
        write(records.progress("compiling", what, done, total) | first)

    def show_first_bounds() -> None:
        from cgcolor.solver.engine import first_bracket

        if not resumed:
            first["bounds"] = first_bracket(graph)
            on_progress(0, 1, "the solver")

    continuation, params = continuation or Continuation(), params.resolved()
    first: Record = {}
    resumed = continuation.earlier is not None
    work = replace(params, explain=True) if continuation.explain_only else params
    prepare(work, on_progress, graph, resumed, show_first_bounds)
    write(records.solving(with_slot_count(params, graph)))
    stop = stop or threading.Event()
    result = solve_from(continuation, graph, work, on_event, stop)
    write(records.done(result, graph.labels))
    return result


def write_certificate(path: Path, graph: Graph, result: Result) -> None:
    """Save the result's certificate. Raises OSError."""
    from cgcolor.solver.certificate import make_certificate, save_certificate

    save_certificate(path, make_certificate(graph, result))
