"""Writing a session's journal while its run goes, and listening for the user's requests."""

from __future__ import annotations

import os
import threading
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

from cgcolor.solver.continuation import Continuation, State
from cgcolor.solver.storage import journal, large_proofs, records
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.storage.records import Job, Record
from cgcolor.solver.storage.run import Run
from cgcolor.solver.workers.execution import (
    Write,
    compile_progress,
    record_solve,
)
from cgcolor.solver.workers.lp_recorder import LpRecorder
from cgcolor.solver.workers.stretch import begin_stretch
from cgcolor.solver.workers.warming import WARMING

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

LOOK_SECONDS = 0.05
SYNC_SECONDS = 1.0
PATIENCE_SECONDS = 20  # for a solver that was asked to stop
STOPPED_EARLY = "stopped before solving began"


class Recorder:
    """After a write fails, `failure` says why and nothing more is written."""

    for_the_app = False

    def __init__(
        self, paths: SessionPaths, number: int, stop: threading.Event, announce: Write | None = None
    ) -> None:
        """`announce` writes the records that begin here, if `write` is not the way."""
        self._announce = announce or self.write
        self.failure = ""
        self.solving = False
        self._paths, self._number, self._stop = paths, number, stop
        self._journal = journal.Appender(paths.journal(number))
        self._writing = threading.Lock()
        self._unsynced = False
        self._extensions = journal.Follower(paths.extensions(number))
        self._extra_seconds = 0.0
        self._lps = LpRecorder(paths, number, stop, self._announce, self.for_the_app)
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def write(self, record: Record) -> None:
        record = large_proofs.set_aside(record, self._paths.proof(self._number))
        if record["type"] in ("done", "failed"):
            self._lps.save()
        with self._writing:
            self.solving |= record["type"] == "solving"
            if self.failure or self._closed.is_set():
                return
            try:
                self._journal.write(journal.encode(record))
                self._unsynced = True
            except OSError as error:
                self.failure = f"the journal could not be written: {error.strerror}"

    def keep(self, graph: Graph, continuation: Continuation) -> Continuation:
        """Store a copy of the graph, and have the run leave checkpoints and heed requests.

        Without that copy, the user's file is read again when needed.
        """
        from cgcolor.solver.storage.checkpoint import save_checkpoint
        from cgcolor.solver.storage.snapshot import save_graph

        def save(state: State) -> None:
            with suppress(OSError):  # the run can go on from its journal
                save_checkpoint(self._paths.checkpoint(self._number), state, fingerprint())

        fingerprint = cache(graph.fingerprint)
        with suppress(OSError):
            if continuation.earlier is None:
                save_graph(self._paths.graph(self._number), graph)
        self._lps.expect(graph.vertices)
        return replace(
            continuation,
            save=save,
            spool_stem=self._paths.checkpoint(self._number).with_suffix(""),
            extra_seconds=lambda: self._extra_seconds,
            watcher=self._lps,
        )

    def close(self) -> None:
        with self._writing:
            self._closed.set()
        self._watcher.join()
        with suppress(OSError):
            if self.failure:
                self._journal.write(journal.encode(records.interrupted(self.failure)))
            self._journal.sync()
        self._journal.close()

    def _watch(self) -> None:
        synced = time.monotonic()
        while not self._closed.wait(LOOK_SECONDS):
            self._look()
            if self._unsynced and time.monotonic() - synced > SYNC_SECONDS:
                self._unsynced, synced = False, time.monotonic()
                with suppress(OSError):
                    self._journal.sync()

    def _look(self) -> None:
        if os.path.exists(self._paths.stop_request(self._number)):
            self._stop.set()
        self._lps.look()
        for request in self._extensions.read() if self.solving else ():
            self._extra_seconds += request["seconds"]
            self._announce(request)


class _WorkerRecorder(Recorder):
    """A download or a compile cannot be asked to stop, so this ends the process instead."""

    for_the_app = True
    _give_up_at: float | None = None

    def _look(self) -> None:
        super()._look()
        if self.failure:
            self._stop.set()  # nobody could see the rest
        if not self._stop.is_set():
            return
        self._give_up_at = self._give_up_at or time.monotonic() + PATIENCE_SECONDS
        if not self.solving:
            self._abandon(STOPPED_EARLY)
        if time.monotonic() > self._give_up_at:
            self._abandon("the solver did not answer the request to stop")

    def _abandon(self, cause: str) -> None:
        self.write(records.interrupted(cause))
        os._exit(0)


@dataclass(frozen=True)
class SessionTask:
    """A pool task: read the graph, solve it, and write all of it to the run's journal."""

    paths: SessionPaths
    number: int
    job: Job

    def __call__(self) -> None:
        stop = threading.Event()
        recorder = _WorkerRecorder(self.paths, self.number, stop)
        try:
            WARMING.pause(compile_progress(recorder.write))
            run = Run(self.number, partial(journal.read, self.paths.journal(self.number)))
            for record in run.records():
                run.apply(record)
            graph, continuation = begin_stretch(self.paths, run, recorder.write)
            continuation = recorder.keep(graph, continuation)
            record_solve(graph, self.job.params, recorder.write, stop, continuation)
        except Exception as error:
            traceback.print_exc()
            recorder.write(records.failed(cause_of(error)))
        finally:
            recorder.close()
