"""Writing a batch's folder."""

from __future__ import annotations

import time
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from cgcolor.solver.batch.plan import Work
from cgcolor.solver.batch.results import Results
from cgcolor.solver.batch.rows import to_row
from cgcolor.solver.result import Result
from cgcolor.solver.storage import journal, large_proofs, records
from cgcolor.solver.storage.batch_folder import (
    HEARTBEAT,
    JOURNAL,
    LOCK,
    RESULTS,
    entries,
    read_entry,
)
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.presence import STALE_SECONDS, Presence
from cgcolor.solver.storage.records import Record
from cgcolor.solver.storage.run import Run

IN_USE = "{}: another batch is writing here; if it was killed, wait {} s or delete {}"
SYNC_SECONDS = 2.0
SHARED = 0o666  # the folder is the user's own choice, so it follows the umask


class Output:
    """A run is done once its row is whole. Its journal entry is written before that."""

    def __init__(self, folder: Path) -> None:
        """Raises InputError, JobError or OSError."""
        self.folder = folder
        self.results = Results(folder / RESULTS)
        with ExitStack() as held:
            try:
                held.callback(Presence(folder / LOCK, folder / HEARTBEAT, SHARED).release)
            except BlockingIOError:
                raise JobError(IN_USE.format(folder, STALE_SECONDS, folder / HEARTBEAT)) from None
            self.done = self.results.reopen()
            self._journal = held.enter_context(closing(journal.Appender(folder / JOURNAL, SHARED)))
            self._rows = held.enter_context(closing(journal.Appender(folder / RESULTS, SHARED)))
            self._held = held.pop_all()
        self._synced = time.monotonic()
        self._unsynced = False

    def add(self, work: Work, outcome: list[Record]) -> Run:
        """Raises JobError."""
        stored = [records.queued(work.job), work.reading, *outcome]
        run = Run.from_records(0, stored)
        kept = list(map(large_proofs.set_aside, stored))
        entry = {"type": "run", "id": work.id, "slot": work.slot, "records": kept}
        try:
            self._journal.write(journal.encode(entry))
            self._rows.write(self.results.encode(to_row(work, run)))
        except OSError as error:
            raise self._unwritable(error) from error
        self._unsynced = True
        return run

    def stored_result(self, work: Work) -> Result | None:
        """The result behind a row that an earlier command wrote."""
        offset = self._offsets.get(work.id)
        return (
            None if offset is None else Run.from_records(0, read_entry(self.folder, offset)).result
        )

    def sync_now_and_then(self) -> None:
        if self._unsynced and time.monotonic() - self._synced > SYNC_SECONDS:
            self._sync()

    def close(self) -> None:
        with self._held:
            self._sync()

    def _sync(self) -> None:
        try:
            self._journal.sync()
            self._rows.sync()
        except OSError as error:
            raise self._unwritable(error) from error
        self._synced, self._unsynced = time.monotonic(), False

    def _unwritable(self, error: OSError) -> JobError:
        return JobError(f"{self.folder}: {error.strerror}; the same command goes on from here")

    @cached_property
    def _offsets(self) -> dict[str, int]:
        follower = journal.Follower(self.folder / JOURNAL)
        return {entry["id"]: offset for offset, entry in entries(follower)}
