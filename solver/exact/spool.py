"""The steps of a search's parts, written to disk as they arrive, to be stitched at the end."""

from __future__ import annotations

import os
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from cgcolor.solver.exact.part_tree import Span

IN_MEMORY = 1 << 20  # bytes; a smaller proof of a run that is not stored needs no file


class Spool:
    """It is `on` if asked for, until the compressed steps pass `most` bytes or a write fails."""

    def __init__(self, on: bool, most: float, path: Path | None) -> None:
        """A file at `path` outlives the process, for a later stretch of the run."""
        self.on, self.size, self._most, self._path = on, 0, most, path
        self._file: IO[bytes] = SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        if on and path:
            with suppress(OSError):
                self._file = open(path, "a+b", 0, opener=partial(os.open, mode=0o600))  # noqa: SIM115

    def go_on_from(self, size: int) -> None:
        """Count on from `size` bytes. Raises ValueError if they are not there."""
        if not 0 <= size <= self._file.seek(0, os.SEEK_END):
            raise ValueError("the steps of the proof are lost")
        self.size = size

    def write(self, steps: bytes) -> Span:
        """It only appends, since equal components of one graph have the same file."""
        record = zlib.compress(steps, 1)
        self.size += len(record)
        with suppress(OSError):
            self._file.seek(0, os.SEEK_END)
            if self.on and self.size <= self._most and self._file.write(record) == len(record):
                return self._file.tell() - len(record), len(record)
        self.on = False
        return 0, 0

    def read(self, span: Span) -> bytes:
        """Raises OSError or ValueError."""
        self._file.seek(span[0])
        try:
            return zlib.decompress(self._file.read(span[1]))
        except zlib.error as error:
            raise ValueError("its steps were damaged on disk") from error

    def close(self, keep: bool) -> None:
        with suppress(OSError):
            self._file.close()
            if self._path and not (keep and self.on):
                self._path.unlink()
