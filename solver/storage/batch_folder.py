"""A batch's folder, read as runs."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cgcolor.solver.storage import files, journal, presence
from cgcolor.solver.storage.records import Record
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store

JOURNAL = "journal.jsonl"
RESULTS = "results.csv"
SUMMARY = "summary.csv"
TRACES = "traces.csv"
COMMANDS = "commands.txt"
WORKER_LOG = "worker.log"
TABLES_AND_LOGS = (RESULTS, SUMMARY, TRACES, COMMANDS, JOURNAL, WORKER_LOG)
LOCK = ".lock"
HEARTBEAT = ".host"


def is_batch_folder(path: Path) -> bool:
    """Whether `path` is a folder that a batch has written to."""
    return os.path.isfile(path / JOURNAL) and os.path.isfile(path / RESULTS)


class BatchFolder(Store):
    """The runs that a batch has finished so far. A retry takes the place of the failure."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._follower = journal.Follower(folder / JOURNAL)
        self._places: dict[str, int] = {}

    @property
    def live(self) -> bool:
        return files.is_locked(self.folder / LOCK) or presence.works_elsewhere(
            self.folder / HEARTBEAT
        )

    def commands(self) -> list[str]:
        try:
            return (self.folder / COMMANDS).read_text("utf-8", "replace").splitlines()
        except OSError:  # earlier releases kept none
            return []

    def refresh(self) -> list[Run]:
        added = (self._add(entry, offset) for offset, entry in entries(self._follower))
        return list({run.number: run for run in added}.values())

    def _add(self, entry: Record, offset: int) -> Run:
        place = self._places.get(entry["id"], self._places.pop(entry["slot"], len(self.runs)))
        run = Run(place + 1, partial(read_entry, self.folder, offset))
        for record in entry["records"]:
            run.apply(record)
        self.runs[place : place + 1] = [run]
        self._places[entry["id"] if run.result else entry["slot"]] = place
        return run


def entries(follower: journal.Follower) -> Iterator[tuple[int, Record]]:
    """The journal's new runs, each with an offset that `read_entry` takes."""
    offset = follower.offset
    for entry in follower.read():
        if entry["type"] == "run" and {"id", "slot", "records"} <= entry.keys():
            yield offset, entry
        offset = follower.offset


def read_entry(folder: Path, offset: int) -> Iterator[Record]:
    """The records of the run whose line begins at `offset`."""
    for entry in journal.Follower(folder / JOURNAL, offset).read():
        yield from entry["records"]
        return
