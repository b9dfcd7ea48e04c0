"""Append-only JSON Lines files. A record counts once its line is whole."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cgcolor.solver.storage.files import PRIVATE
from cgcolor.solver.storage.records import Record


def encode(record: Record) -> bytes:
    """A record as a line of a journal."""
    return json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"


def _plain(value: Any) -> Any:
    return value.tolist()  # a NumPy number or array


def decode(line: bytes) -> Record | None:
    """The record on a line, or None if a crash has damaged the line."""
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and "type" in record else None


class Appender:
    """A file open for appending. It is unbuffered, so that a kill loses nothing once written."""

    def __init__(self, path: Path, mode: int = PRIVATE) -> None:
        self._descriptor = os.open(path, os.O_RDWR | os.O_APPEND | os.O_CREAT, mode)
        size = os.fstat(self._descriptor).st_size
        self._torn = size > 0 and os.pread(self._descriptor, 1, size - 1) != b"\n"

    def write(self, line: bytes) -> None:
        rest = memoryview(b"\n" + line if self._torn else line)
        self._torn = True
        while rest:
            rest = rest[os.write(self._descriptor, rest) :]
        self._torn = False

    def sync(self) -> None:
        os.fsync(self._descriptor)

    def close(self) -> None:
        os.close(self._descriptor)


def append(path: Path, *records: Record) -> None:
    """Add records to a journal in one write, and make the file if needed. Raises OSError."""
    journal = Appender(path)
    try:
        journal.write(b"".join(map(encode, records)))
    finally:
        journal.close()


class Follower:
    """Reads each record once, as the journal grows."""

    def __init__(self, path: Path, offset: int = 0) -> None:
        self.path = path
        self.offset = offset  # where the next record begins

    def read(self) -> Iterator[Record]:
        try:
            if self.path.stat().st_size <= self.offset:
                return
            with self.path.open("rb") as file:
                file.seek(self.offset)
                for line in file:
                    if not line.endswith(b"\n"):
                        return
                    self.offset += len(line)
                    if (record := decode(line)) is not None:
                        yield record
        except FileNotFoundError:
            return


def read(path: Path) -> Iterator[Record]:
    """The whole records of a journal, in order; none if the file is missing."""
    return Follower(path).read()
