"""Writing a batch's folder."""

from __future__ import annotations

import time
from codecs import BOM_UTF8
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from cgcolor.data import printable, write_atomically
from cgcolor.solver.batch import traces
from cgcolor.solver.batch.appending import CsvAppender
from cgcolor.solver.batch.plan import Work
from cgcolor.solver.batch.results import Results
from cgcolor.solver.batch.rows import to_row
from cgcolor.solver.batch.study import SUMMARY_COLUMNS, Study
from cgcolor.solver.result import Result
from cgcolor.solver.storage import batch_folder, journal, large_proofs, records
from cgcolor.solver.storage.batch_folder import HEARTBEAT, JOURNAL, LOCK, RESULTS, SUMMARY, TRACES
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.presence import STALE_SECONDS, Presence
from cgcolor.solver.storage.records import Record
from cgcolor.solver.storage.run import Run

IN_USE = "{}: another batch is writing here; if it was killed, wait {} s or delete {}"
SYNC_SECONDS = 2.0
SHARED = 0o666  # the folder is the user's own choice, so it follows the umask


class Output:
    """The files of a batch, open for writing.

    A run is done once its row is whole. Its journal entry and its trace are written before that.
    """

    def __init__(self, folder: Path, command: str) -> None:
        """`command` is kept for the reports. Raises InputError, JobError or OSError."""
        self.folder = folder
        self.results = Results(folder / RESULTS)
        with ExitStack() as held:
            try:
                held.callback(Presence(folder / LOCK, folder / HEARTBEAT, SHARED).release)
            except BlockingIOError:
                raise JobError(IN_USE.format(folder, STALE_SECONDS, folder / HEARTBEAT)) from None
            self.done = self.results.reopen()
            self._journal = held.enter_context(closing(journal.Appender(folder / JOURNAL, SHARED)))
            self._rows = held.enter_context(closing(CsvAppender(folder / RESULTS, SHARED)))
            headers = {SUMMARY: ",".join(SUMMARY_COLUMNS), TRACES: traces.HEADER}
            # A user's own files of these names, which earlier releases had no use for.
            self.left_alone = [name for name in headers if _is_other(folder / name, headers[name])]
            self._traces = None
            if TRACES not in self.left_alone:
                traces.keep_only(folder / TRACES, self.done)
                self._traces = held.enter_context(closing(CsvAppender(folder / TRACES, SHARED)))
            if printable(command) not in batch_folder.BatchFolder(folder).commands():
                with (folder / batch_folder.COMMANDS).open("a", encoding="utf-8") as commands:
                    commands.write(f"{printable(command)}\n")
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
            if self._traces:
                self._traces.write(traces.encode(work.id, run))
            self._rows.write(self.results.encode(to_row(work.id, run)))
        except OSError as error:
            raise self._unwritable(error) from error
        self._unsynced = True
        return run

    def summarize(self) -> Study:
        """Sum up all rows, and write summary.csv. Raises JobError."""
        study = Study.of(self.results.rows())
        try:
            if SUMMARY not in self.left_alone:
                write_atomically(self.folder / SUMMARY, study.summary_csv())
        except OSError as error:
            raise self._unwritable(error) from error
        return study

    def stored_result(self, work: Work) -> Result | None:
        """The result behind a row that an earlier command wrote."""
        offset = self._offsets.get(work.id)
        return (
            None
            if offset is None
            else Run.from_records(0, batch_folder.read_entry(self.folder, offset)).result
        )

    def sync_now_and_then(self) -> None:
        if self._unsynced and time.monotonic() - self._synced > SYNC_SECONDS:
            self._sync()

    def close(self) -> None:
        with self._held:
            self._sync()

    def _sync(self) -> None:
        try:
            for file in filter(None, (self._journal, self._traces, self._rows)):
                file.sync()
        except OSError as error:
            raise self._unwritable(error) from error
        self._synced, self._unsynced = time.monotonic(), False

    def _unwritable(self, error: OSError) -> JobError:
        return JobError(f"{self.folder}: {error.strerror}; the same command goes on from here")

    @cached_property
    def _offsets(self) -> dict[str, int]:
        follower = journal.Follower(self.folder / JOURNAL)
        return {entry["id"]: offset for offset, entry in batch_folder.entries(follower)}


def _is_other(path: Path, header: str) -> bool:
    """Whether a file is there that does not begin as ours would."""
    if not path.exists():
        return False
    with path.open("rb") as file:
        return not header.encode().startswith(file.readline().removeprefix(BOM_UTF8).rstrip())
