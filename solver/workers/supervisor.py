"""The process that serves a session's queue. It loads no solver, so no run can bring it down."""

from __future__ import annotations

import shutil
import signal
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from cgcolor.solver.runtime.pool import Crash, Pool
from cgcolor.solver.storage import journal, records
from cgcolor.solver.storage.files import Lock, is_locked
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.storage.presence import Presence
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import UNKNOWN_JOB, Run
from cgcolor.solver.workers.recorder import STOPPED_EARLY, SessionTask
from cgcolor.solver.workers.warming import warm_up

LOOK_SECONDS = 0.03
FIRST_RECORDS = 2  # enough to tell whether a run that was never resumed has begun


class Supervisor:
    """Starts a session's queued runs in a pool of workers, and records those that crash."""

    def __init__(self, paths: SessionPaths) -> None:
        self._paths = paths
        self._pool = Pool(paths.read_jobs())
        self._queue: dict[int, Job] = {}
        self._going: dict[int, Lock] = {}  # a locked journal tells readers that its run is alive
        self._newest = 0
        self._resumptions = journal.Follower(paths.resumptions)
        self._warm = False

    def is_wanted(self) -> bool:
        # In this order: an app queues its runs before it leaves.
        attached = is_locked(self._paths.app_lock, shared=True)
        self._find_new_runs()
        for record in self._resumptions.read():
            self._consider(record.get("run", 0), None)
        return attached or bool(self._queue or self._going)

    def serve(self) -> None:
        try:
            while self.is_wanted():
                self._drop_stopped()
                self._start_runs()
                for task, outcome in self._pool.collect(LOOK_SECONDS):
                    if isinstance(task, SessionTask):
                        self._end(task.number, outcome)
        finally:
            self._pool.close()

    def _find_new_runs(self) -> None:
        if self._newest and not self._paths.is_taken(self._newest + 1):
            return
        for number in self._paths.numbers():
            if number > self._newest:
                self._newest = number
                self._consider(number, FIRST_RECORDS)

    def _consider(self, number: int, limit: int | None) -> None:
        """Queue a run if the first `limit` records of its journal say that it waits."""
        run = Run(number)
        for record in islice(journal.read(self._paths.journal(number)), limit):
            if limit and record["type"] == "resumed":
                return  # it has its line among the resumptions
            run.apply(record)
        if run.state == "queued" and run.job is not UNKNOWN_JOB:
            self._queue[number] = run.job

    def _drop_stopped(self) -> None:
        for number in [each for each in self._queue if self._paths.stop_request(each).exists()]:
            del self._queue[number]
            journal.append(self._paths.journal(number), records.interrupted(STOPPED_EARLY))

    def _start_runs(self) -> None:
        if self._queue:
            self._pool.size = self._paths.read_jobs()
        while self._queue and self._pool.has_room:
            number = next(iter(self._queue))
            self._start(number, self._queue.pop(number))
        if not self._warm and not self._pool.busy:
            self._pool.submit([warm_up])
            self._warm = True

    def _start(self, number: int, job: Job) -> None:
        """If the journal cannot be written we exit, and the queue waits for a later worker."""
        path = self._paths.journal(number)
        self._going[number] = Lock(path)
        journal.append(path, records.started())
        if self._pool.size > 1:
            job = replace(job, params=self._pool.fit(job.params))
        self._pool.submit([SessionTask(self._paths, number, job)])
        self._warm = False

    def _end(self, number: int, outcome: object) -> None:
        with self._going.pop(number), suppress(OSError):
            if isinstance(outcome, Crash):
                journal.append(self._paths.journal(number), records.failed(outcome.cause))


def main() -> None:
    """Serve the session in the folder that is the first argument, for as long as it is wanted."""
    paths = SessionPaths(Path(sys.argv[1]))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that it leaves no heartbeat
    records.versions()  # slow the first time, so not after Enter
    # A run that was queued while the last supervisor was leaving is found on the next round.
    while Supervisor(paths).is_wanted():
        try:
            presence = Presence(paths.worker_lock, paths.heartbeat)
        except (BlockingIOError, FileNotFoundError):
            return
        try:
            Supervisor(paths).serve()
        finally:
            presence.release()
    if not paths.numbers():  # its app was killed before it ran anything
        shutil.rmtree(paths.folder, ignore_errors=True)


if __name__ == "__main__":
    main()
