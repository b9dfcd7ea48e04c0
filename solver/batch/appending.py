"""Appending to a CSV file so that Excel reads its names rightly."""

from __future__ import annotations

import shutil
from codecs import BOM_UTF8
from pathlib import Path

from cgcolor.data.atomic import whole_file
from cgcolor.solver.storage.journal import Appender


class CsvAppender(Appender):
    """Puts a byte order mark in front once the file is not all ASCII. Excel knows UTF-8 by it.

    A file in ASCII stays without one, since many scripts would take it for part of the header.
    """

    def __init__(self, path: Path, mode: int) -> None:
        self._path, self._mode = path, mode
        with path.open("rb") as file:
            self._ascii = all(line.isascii() for line in file)
        if not self._ascii:
            _mark(path)
        super().__init__(path, mode)

    def write(self, line: bytes) -> None:
        super().write(line)
        if self._ascii and not line.isascii():
            _mark(self._path)
            self.close()
            super().__init__(self._path, self._mode)
            self._ascii = False


def _mark(path: Path) -> None:
    """A file that a spreadsheet saved in a code page is left as it is."""
    with path.open("rb") as old:
        if old.read(len(BOM_UTF8)) == BOM_UTF8:
            return
        old.seek(0)
        if any(line != line.decode(errors="replace").encode() for line in old):
            return
        old.seek(0)
        with whole_file(path) as new:
            new.write(BOM_UTF8)
            shutil.copyfileobj(old, new)
