"""A queue of runs in a folder, and the worker that serves it."""

from __future__ import annotations

import secrets
import shutil
import subprocess
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.solver import processes
from cgcolor.solver.params import available_cores
from cgcolor.solver.result import Result
from cgcolor.solver.storage import files, journal, large_proofs, pausing, presence, records
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.storage.paths import SessionPaths, sessions_folder
from cgcolor.solver.storage.records import Job, Record
from cgcolor.solver.storage.run import UNKNOWN_JOB, Run
from cgcolor.solver.storage.store import Store

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

STAMP = "%Y%m%d-%H%M%S"
MAX_FRUITLESS_STARTS = 3
POLL_SECONDS = 0.01
CUT_SHORT = "the worker was killed, the machine went down, or the disk was full"
NEVER_STARTED = "the worker ended before this run started"


class Session(Store):
    """`Session(folder)` only reads. `attach` or `submit` brings a worker."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.paths = SessionPaths(folder)
        self._following: dict[int, tuple[Run, journal.Follower]] = {}
        self._waiting: set[int] = set()  # queued, but shown as interrupted for want of a worker
        self._known: dict[int, tuple[Run, journal.Follower]] = {}
        self._resumptions = journal.Follower(self.paths.resumptions)
        self._attachment: files.Lock | None = None
        self._worker: subprocess.Popen[bytes] | None = None
        self._fruitless_starts = 0

    @classmethod
    def create(cls) -> Session:
        """A new, empty session. Raises JobError."""
        root = sessions_folder()
        name = f"{datetime.now(UTC).strftime(STAMP)}-{secrets.token_hex(3)}"
        session = cls(root / name)
        try:
            for folder in (root.parent, root, session.folder):
                folder.mkdir(0o700, parents=True, exist_ok=True)
            session.paths.write_jobs(1)
        except OSError as error:
            shutil.rmtree(session.folder, ignore_errors=True)
            raise JobError(f"cannot store a session in {root}: {error.strerror}") from error
        return session

    @property
    def created(self) -> datetime:
        """In the local time zone."""
        try:
            moment = datetime.strptime(self.name.rpartition("-")[0], STAMP).replace(tzinfo=UTC)
        except ValueError:
            moment = datetime.fromtimestamp(self.folder.stat().st_mtime, UTC)
        return moment.astimezone()

    @property
    def live(self) -> bool:
        return presence.has_worker(self.paths)

    @property
    def busy(self) -> bool:
        """Whether a run was going or waiting at the last `refresh`."""
        return any(not run.finished for run, _ in self._following.values())

    @property
    def jobs(self) -> int:
        """How many runs go at once."""
        return self.paths.read_jobs()

    def set_jobs(self, jobs: int) -> None:
        """Never more than the cores, which the runs then share. Raises JobError."""
        try:
            self.paths.write_jobs(max(1, min(jobs, available_cores())))
        except OSError as error:
            raise JobError(f"cannot change the session: {cause_of(error)}") from error

    def attach(self) -> None:
        """Keep a warm worker until `detach` or this process ends. Raises JobError."""
        try:
            self._attachment = self._attachment or files.Lock(self.paths.app_lock, shared=True)
        except OSError as error:
            raise JobError(f"cannot use the session: {cause_of(error)}") from error
        self._fruitless_starts = 0
        self._keep_worker()

    def detach(self, wait: float = 0) -> None:
        """Leave. The worker finishes the queue and exits; call `stop_all` first to end it now.

        If no other app is attached, waits up to `wait` seconds for that. An empty session is
        removed, and one left with work to do is what `history.session_to_resume` finds.
        """
        if self._attachment is None:
            return
        self._attachment.release()
        self._attachment = None
        alone = not files.is_locked(self.paths.app_lock, shared=True)
        deadline = time.monotonic() + wait
        while alone and self._has_worker() and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        self.refresh()
        if alone and not self.runs:
            shutil.rmtree(self.folder, ignore_errors=True)
        elif not self.busy:
            with suppress(OSError):
                self.paths.unseen.unlink()

    def submit(self, *jobs: Job) -> list[Run]:
        """Queue `jobs`, and return their runs, which are in `runs` too. Raises JobError."""
        try:
            numbers = self.enqueue(*jobs)
            files.touch(self.paths.unseen)
        except OSError as error:
            raise JobError(f"cannot queue the run: {cause_of(error)}") from error
        self.attach()
        return [self._follow(number) for number in numbers]

    def enqueue(self, *jobs: Job) -> list[int]:
        """Write the first line of each journal, and nothing else. Returns the runs' numbers."""
        numbers: list[int] = []
        for job in jobs:
            numbers.append(self.add_journal([records.queued(job)], *numbers[-1:]))
        return numbers

    def add_journal(self, first: Iterable[Record], after: int | None = None) -> int:
        """Write a new journal under the next free number, which is returned. Raises OSError."""
        lines = b"".join(map(journal.encode, first))
        number = self._free_number(after)
        while not _create(self.paths.journal(number), lines):
            number = self._free_number(number)  # another app took it
        return number

    def _free_number(self, after: int | None = None) -> int:
        number = (after or max(self.paths.numbers(), default=0)) + 1
        while self.paths.is_taken(number):
            number += 1
        return number

    def stop(self, run: Run) -> None:
        """End `run` with its bounds so far, or take it off the queue. Raises JobError."""
        try:
            if not run.finished:
                files.touch(self.paths.stop_request(run.number))
        except OSError as error:
            raise JobError(f"cannot stop the run: {cause_of(error)}") from error

    def pause_after(self, run: Run, iterations: int | None) -> None:
        """Pause `run` once it has had so many iterations; None lets it go on. Raises JobError."""
        pausing.pause_after(self.paths.pause_request(run.number), iterations)

    def allowed_iterations(self, run: Run) -> int | None:
        """What `pause_after` last asked for, while it holds."""
        return pausing.allowed_iterations(self.paths.pause_request(run.number))

    def pause_next_run(self) -> None:
        """Have the run that is submitted next pause after its first iteration. Raises JobError."""
        pausing.pause_after(self.paths.pause_request(self._free_number()), 1)

    def stop_all(self) -> None:
        for run in reversed(self.runs):  # the queue first, so that nothing else starts
            self.stop(run)

    def remove(self, run: Run) -> None:
        """Delete the files of a run that has ended. Raises JobError."""
        if not run.finished:
            raise JobError(f"{run.name} has not ended")
        removal = self.paths.removal(run.number)
        try:
            files.touch(removal)
            for path in set(self.folder.glob(f"{removal.stem}.*")) - {removal}:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise JobError(f"cannot remove the run: {cause_of(error)}") from error
        self.runs.remove(run)
        self._following.pop(run.number, None)

    def delete(self) -> None:
        """Raises JobError while a run is going, or an app has the session attached."""
        self.refresh()
        if self.busy or files.is_locked(self.paths.app_lock, shared=True):
            raise JobError(f"session {self.name} is in use")
        try:
            shutil.rmtree(self.folder)
        except OSError as error:
            raise JobError(f"cannot delete the session: {cause_of(error)}") from error

    def refresh(self) -> list[Run]:
        for record in self._resumptions.read():
            if (known := self._known.get(record.get("run", 0))) and known[0] in self.runs:
                self._following[known[0].number] = known
        before = {number: run.revision for number, (run, _) in self._following.items()}
        watched = [run for run, _ in self._following.values()]
        fresh = [number for number in self.paths.numbers() if number not in self._known]
        watched += [self._follow(number) for number in fresh]
        served = self._keep_worker()
        for run in watched:
            self._update(run, served)
        return [run for run in watched if run.revision != before.get(run.number)]

    def graph(self, run: Run) -> Graph:
        from cgcolor.solver.storage.snapshot import load_graph

        copy = load_graph(self.paths.graph(run.number), run) if run.fingerprint else None
        return copy or super().graph(run)

    def _with_proof(self, run: Run, result: Result) -> Result:
        return large_proofs.with_proof(result, self.paths.proof(run.number))

    def _follow(self, number: int) -> Run:
        path = self.paths.journal(number)
        run = Run(number, partial(journal.read, path))
        self._following[number] = self._known[number] = run, journal.Follower(path)
        self.runs.append(run)
        self._read(run)
        return run

    def _read(self, run: Run) -> None:
        for record in self._following[run.number][1].read():
            run.apply(record)
            self._fruitless_starts = 0

    def _update(self, run: Run, served: bool) -> None:
        if served and run.number in self._waiting:
            self._waiting.remove(run.number)
            run.set_state("queued")
        self._read(run)
        if run.active and not self._is_going(run):
            self._read(run)  # it may have ended between the two looks
            if run.active:
                run.set_state("interrupted", CUT_SHORT)
        if run.state == "queued" and run.job is UNKNOWN_JOB:
            run.set_state("interrupted", "its journal is damaged")
        if run.state == "queued" and not served:
            self._waiting.add(run.number)
            run.set_state("interrupted", NEVER_STARTED)
        if run.finished and run.cause != NEVER_STARTED:
            self._waiting.discard(run.number)
            del self._following[run.number]

    def _is_going(self, run: Run) -> bool:
        path = self.paths.journal(run.number)
        return files.is_locked(path) or presence.works_elsewhere(self.paths.heartbeat)

    def _has_worker(self) -> bool:
        return (self._worker is not None and self._worker.poll() is None) or self.live

    def _keep_worker(self) -> bool:
        """Start a worker if one is wanted and missing. Returns whether the queue is served."""
        if self._has_worker():
            return True
        if self._attachment is None or self._fruitless_starts >= MAX_FRUITLESS_STARTS:
            return False
        self._fruitless_starts += 1
        try:
            files.touch(self.paths.worker_log)
            with self.paths.worker_log.open("ab") as output:
                self._worker = processes.start("workers.supervisor", [str(self.folder)], output)
        except OSError:
            return False
        return True


def _create(path: Path, line: bytes) -> bool:
    try:
        with files.whole_file(path, replace=False, sync=False) as file:
            file.write(line)
    except FileExistsError:
        return False
    return True
