"""One stretch of a session's run: its first, or one that goes on from what is stored."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cgcolor.solver.continuation import Continuation, starting_colors
from cgcolor.solver.storage import records
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store, load_job
from cgcolor.solver.workers.execution import Write, download_progress

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def begin_stretch(paths: SessionPaths, run: Run, write: Write) -> tuple[Graph, Continuation]:
    """`run` is as its journal stands. Raises InputError or JobError."""
    from cgcolor.solver.storage.earlier import earlier_of

    job = run.job
    if run.fingerprint:
        graph = _stored_graph(Session(paths.folder), run)
    else:
        graph = load_job(job, download_progress(job.instance, write))
        write(records.loaded(graph))
    start = None if run.colors else starting_colors(graph, job.params, job.start)
    earlier = earlier_of(paths, run) if run.stretches else None
    return graph, Continuation(
        start=start,
        keeps_start=job.keeps_start and not earlier,
        earlier=earlier,
        explain_only=run.explaining,
    )


def _stored_graph(session: Session, run: Run) -> Graph:
    graph = session.graph(run)
    return graph if graph.fingerprint() == run.fingerprint else Store.graph(session, run)
