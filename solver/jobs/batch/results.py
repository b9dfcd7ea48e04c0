"""results.csv: the record of what is done. It may have been cut off, or saved by a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from cgcolor.data import InputError
from cgcolor.solver.jobs.batch.plan import ID_LENGTH
from cgcolor.solver.jobs.batch.rows import COLUMNS, Row
from cgcolor.solver.jobs.files import whole_file

# A spreadsheet may have saved it in a code page; those bytes pass through as they are.
ENCODING = {"encoding": "utf-8", "errors": "surrogateescape"}


class Results:
    """Reads the file under its own header and delimiter, and formats new rows to match."""

    def __init__(self, path: Path) -> None:
        """Raises InputError if `path` holds something else."""
        self.path = path
        self._header = ",".join(COLUMNS)
        with suppress(FileNotFoundError), self._open() as file:
            first = file.readline()
            if not self._header.startswith(first):  # else empty, or cut within the header
                self._header = first.rstrip("\n")
        self._delimiter = max(",;\t", key=self._header.count)
        self._columns = self._split(self._header.removeprefix("\ufeff"))
        if not {"instance", "status", "id"} <= set(self._columns):
            raise InputError(str(path), "not the results of a batch; choose another folder")

    def reopen(self) -> set[str]:
        """Drop what must run again, which is failures and a torn row. Returns the ids left."""
        done = set()
        with whole_file(self.path, self._mode()) as file:
            file.write(f"{self._header}\n".encode(**ENCODING))
            for line in self._lines():
                row = self._parse(line)
                torn = row is None and (not line.endswith("\n") or "\0" in line)
                if torn or (row and row["status"] == "failed"):
                    continue
                if row:
                    done.add(row["id"])
                file.write((line.rstrip("\n") + "\n").encode(**ENCODING))
        return done

    def rows(self) -> Iterator[Row]:
        return filter(None, map(self._parse, self._lines()))

    def encode(self, row: Row) -> bytes:
        line = io.StringIO()
        writer = csv.writer(line, delimiter=self._delimiter, lineterminator="\n")
        writer.writerow([row.get(column, "") for column in self._columns])
        return line.getvalue().encode(**ENCODING)

    def _open(self) -> TextIO:
        return self.path.open(encoding=ENCODING["encoding"], errors=ENCODING["errors"])

    def _mode(self) -> int:
        return self.path.stat().st_mode & 0o777 if self.path.exists() else 0o666

    def _lines(self) -> Iterator[str]:
        with suppress(FileNotFoundError), self._open() as file:
            file.readline()
            yield from file

    def _split(self, line: str) -> list[str]:
        try:
            return next(csv.reader([line], delimiter=self._delimiter), [])
        except csv.Error:
            return []

    def _parse(self, line: str) -> Row | None:
        row = dict(zip(self._columns, self._split(line), strict=False))
        whole = len(row.get("id", "")) == ID_LENGTH and "status" in row and "\0" not in line
        return row if whole else None
