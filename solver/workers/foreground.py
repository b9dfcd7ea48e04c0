"""One run in this process, kept in the history like any other where that is possible."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from cgcolor.solver.continuation import Continuation, starting_colors
from cgcolor.solver.result import Result
from cgcolor.solver.storage import journal, records
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.storage.files import Lock
from cgcolor.solver.storage.presence import Presence
from cgcolor.solver.storage.records import Job, Record
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import load_job
from cgcolor.solver.workers.execution import download_progress, record_solve
from cgcolor.solver.workers.recorder import Recorder

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


class Foreground(threading.Thread):
    """On a thread, since only the main thread hears Ctrl+C, and a solver's C code is deaf to it."""

    def __init__(self, job: Job, keep: bool) -> None:
        super().__init__(daemon=True)
        self.record = Run(1, self._replay)
        self.record.apply(records.queued(job))
        self.stop = threading.Event()
        self.graph: Graph | None = None
        self.result: Result | None = None
        self.error: Exception | None = None
        self.session: Session | None = None
        self._job, self._keep = job, keep
        self._recorder: Recorder | None = None
        self._refusal = ""
        self._unstored: list[Record] = []

    @property
    def storage_problem(self) -> str:
        """Why the history lacks this run, or part of it. The run goes on regardless."""
        return self._recorder.failure if self._recorder else self._refusal

    def run(self) -> None:
        instance = self._job.instance
        with ExitStack() as held:
            try:
                self.graph = load_job(self._job, download_progress(instance, self.record.apply))
                start = starting_colors(self.graph, self._job.params, self._job.start)
                if self._keep:  # only now, so that bad input leaves no session behind
                    self._open_session(self.graph, held)
                self._write(records.started())
                self._write(records.loaded(self.graph))
                self.result = record_solve(
                    self.graph, self._job.params, self._write, self.stop, Continuation(start=start)
                )
            except Exception as error:
                self.error = error
                self._write(records.failed(cause_of(error)))

    def abandon(self, cause: str) -> None:
        """Mark the run as interrupted. The caller then ends the process."""
        self._write(records.interrupted(cause))

    def _open_session(self, graph: Graph, held: ExitStack) -> None:
        try:
            self.session = Session.create()
            paths = self.session.paths
            held.callback(Presence(paths).release)
            (number,) = self.session.enqueue(self._job)
            held.enter_context(Lock(paths.journal(number)))
            self._recorder = held.enter_context(closing(Recorder(paths, number, self.stop)))
            self._recorder.keep(graph)
        except (JobError, OSError) as error:
            self._refusal = cause_of(error)

    def _write(self, record: Record) -> None:
        self.record.apply(record)
        if self._recorder is not None:
            self._recorder.write(record)
        if self._recorder is None or self._recorder.failure:
            self._unstored.append(record | {"colors": []} if "colors" in record else record)

    def _replay(self) -> Iterator[Record]:
        if self.session is not None:
            yield from journal.read(self.session.paths.journal(1))
        yield from self._unstored
