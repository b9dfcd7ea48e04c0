"""One run in this process, kept in the history like any other where that is possible."""

from __future__ import annotations

import shutil
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from cgcolor.solver.continuation import Continuation, starting_colors
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.storage import journal, records, resuming
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.storage.files import Lock
from cgcolor.solver.storage.presence import Presence
from cgcolor.solver.storage.records import Job, Record
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store, load_job
from cgcolor.solver.workers.execution import download_progress, record_solve
from cgcolor.solver.workers.recorder import Recorder
from cgcolor.solver.workers.stretch import begin_stretch

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


class Foreground(threading.Thread):
    """On a thread, since only the main thread hears Ctrl+C, and a solver's C code is deaf to it."""

    def __init__(self, job: Job, keep: bool) -> None:
        super().__init__(daemon=True)
        self.record = Run(1, self._replay)
        self.record.apply(records.queued(job))
        self.stop = threading.Event()
        self.keeps_master = False
        self.graph: Graph | None = None
        self.result: Result | None = None
        self.error: Exception | None = None
        self.session: Session | None = None
        self._job, self._keep = job, keep
        self._recorder: Recorder | None = None
        self._presence: Presence | None = None
        self._refusal = ""
        self._unstored: list[Record] = []

    @property
    def storage_problem(self) -> str:
        """Why the history lacks this run, or part of it. The run goes on regardless."""
        return self._recorder.failure if self._recorder else self._refusal

    def run(self) -> None:
        with ExitStack() as held:
            try:
                self.graph, continuation = self._begin(held)
                if self._recorder:
                    continuation = self._recorder.keep(self.graph, continuation)
                continuation = replace(continuation, keeps_master=self.keeps_master)
                params = self._job.params
                self.result = record_solve(self.graph, params, self._write, self.stop, continuation)
            except Exception as error:
                self.error = error
                self._write(records.failed(cause_of(error)))

    def abandon(self, cause: str) -> None:
        """Mark the run as interrupted. The caller then ends the process."""
        self._write(records.interrupted(cause))
        if self._presence:  # or another host would have to wait before it resumes the run
            self._presence.release()

    def _begin(self, held: ExitStack) -> tuple[Graph, Continuation]:
        job = self._job
        graph = load_job(job, download_progress(job.instance, self.record.apply))
        start = starting_colors(graph, job.params, job.start)
        if self._keep:  # only now, so that bad input leaves no session behind
            self._open_session(held)
        self._write(records.started())
        self._write(records.loaded(graph))
        return graph, Continuation(start=start)

    def _open_session(self, held: ExitStack) -> None:
        try:
            self.session = Session.create()
            self._be_present(self.session, held)
            (number,) = self.session.enqueue(self._job)
            held.enter_context(Lock(self.session.paths.journal(number)))
            self._record_in(self.session, held)
        except (JobError, OSError) as error:
            self._refusal = cause_of(error)
            if self.session:  # its run would seem to wait for a worker
                shutil.rmtree(self.session.folder, ignore_errors=True)

    def _be_present(self, session: Session, held: ExitStack) -> None:
        self._presence = Presence(session.paths.worker_lock, session.paths.heartbeat)
        held.callback(self._presence.release)

    def _record_in(self, session: Session, held: ExitStack) -> None:
        recorder = Recorder(session.paths, self.record.number, self.stop, self._write)
        self._recorder = held.enter_context(closing(recorder))

    def _write(self, record: Record) -> None:
        self.record.apply(record)
        if self._recorder is not None:
            self._recorder.write(record)
        if self._recorder is None or self._recorder.failure:
            self._unstored.append(record | {"colors": []} if "colors" in record else record)

    def _replay(self) -> Iterator[Record]:
        if self.session is not None:
            yield from journal.read(self.session.paths.journal(self.record.number))
        yield from self._unstored


class Resumption(Foreground):
    """A stored run, going on in its own session. One of a batch gets a new session."""

    def __init__(self, store: Store, run: Run, params: Params) -> None:
        """Raises JobError."""
        super().__init__(replace(run.job, params=params), keep=True)
        if not isinstance(store, Session):
            session = Session.create()
            store, run = session, resuming.adopt(session, store, run)
        self.session, self.record = store, Run(run.number, self._replay)
        # Both at once, so that the session's own worker never finds it waiting.
        self._lock = resuming.reopen(store, run, records.resumed(params), records.started())
        resuming.announce(store, run)
        for record in self.record.records():
            self.record.apply(record)

    def _begin(self, held: ExitStack) -> tuple[Graph, Continuation]:
        assert self.session
        with suppress(BlockingIOError):  # an app's worker is there
            self._be_present(self.session, held)
        held.enter_context(self._lock)
        self._record_in(self.session, held)
        return begin_stretch(self.session.paths, self.record, self._write)
