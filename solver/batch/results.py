"""results.csv: the record of what is done. It may have been cut off, or saved by a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from cgcolor.data import InputError
from cgcolor.data.atomic import whole_file
from cgcolor.solver.batch.plan import ID_LENGTH
from cgcolor.solver.batch.rows import COLUMNS, Row

# A spreadsheet may have saved it in a code page; those bytes pass through as they are.
ENCODING = {"encoding": "utf-8", "errors": "surrogateescape"}
LONGEST_CELL = 2**31 - 1  # a power cut can leave a long run of zeros
_HEADER_START = "instance,vertices,edges,lower_bound,upper_bound,status,stop_reason,"


class Results:
    """Reads the file under its own header and delimiter, and formats new rows to match."""

    def __init__(self, path: Path) -> None:
        """Raises InputError if `path` holds something else."""
        csv.field_size_limit(LONGEST_CELL)
        self.path = path
        self._header = ",".join(COLUMNS)
        with suppress(FileNotFoundError), self._open() as file:
            first = file.readline()
            if not _is_torn_header(first):
                self._header = first.rstrip("\n")
        self._delimiter = max(",;\t", key=self._header.count)
        self._columns = next(
            csv.reader([self._header.removeprefix("\ufeff")], delimiter=self._delimiter)
        )
        if not {"instance", "status", "id"} <= set(self._columns):
            raise InputError(str(path), "not the results of a batch; choose another folder")

    def reopen(self) -> set[str]:
        """Drop what must run again, which is failures and a torn row. Returns the ids left."""
        done = set()
        with whole_file(self.path) as file:
            file.write(f"{self._header}\n".encode(**ENCODING))
            for line, row in self._lines():
                torn = row is None and (not line.endswith("\n") or "\0" in line)
                if torn or (row and row["status"] == "failed"):
                    continue
                if row:
                    done.add(row["id"])
                file.write((line.rstrip("\n") + "\n").encode(**ENCODING))
        return done

    def rows(self) -> Iterator[Row]:
        return (row for _, row in self._lines() if row)

    def encode(self, row: Row) -> bytes:
        line = io.StringIO()
        writer = csv.writer(line, delimiter=self._delimiter, lineterminator="\n")
        writer.writerow([row.get(column, "") for column in self._columns])
        return line.getvalue().encode(**ENCODING)

    def _open(self) -> TextIO:
        return self.path.open(encoding=ENCODING["encoding"], errors=ENCODING["errors"])

    def _lines(self) -> Iterator[tuple[str, Row | None]]:
        """The text of each row, of several lines where a cell has a break, and its meaning."""
        with suppress(FileNotFoundError), self._open() as file:
            file.readline()
            taken: list[str] = []
            for cells in csv.reader(_noting(file, taken), delimiter=self._delimiter):
                text = "".join(taken)
                taken.clear()
                yield text, None if "\0" in text else self._parse(cells)

    def _parse(self, cells: list[str]) -> Row | None:
        row = dict(zip(self._columns, cells, strict=False))
        return row if len(row.get("id", "")) == ID_LENGTH and "status" in row else None


def _is_torn_header(line: str) -> bool:
    """Empty, or cut before its end. Each release has other columns, after the same first ones."""
    return not line.endswith("\n") and _HEADER_START.startswith(line[: len(_HEADER_START)])


def _noting(lines: Iterable[str], taken: list[str]) -> Iterator[str]:
    for line in lines:
        taken.append(line)
        yield line
