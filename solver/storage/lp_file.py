"""A run's LPs, in a file beside its journal, which so stays small and quick to read.

The file is JSON in gzip, whose checksum guards the bounds in it. It is always replaced whole.
"""

from __future__ import annotations

import gzip
import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import build
from cgcolor.solver.watching import LpSnapshot

VERSION = 1


def save_lps(path: Path, snapshots: Iterable[LpSnapshot]) -> None:
    """Raises OSError."""
    content = json.dumps({"version": VERSION, "lps": [vars(each) for each in snapshots]})
    with whole_file(path, sync=False) as file:
        file.write(gzip.compress(content.encode(), compresslevel=1))


def load_lps(path: Path) -> list[LpSnapshot]:
    """Empty where the file is missing, damaged, or of a later release."""
    try:
        stored = json.loads(gzip.decompress(path.read_bytes()))
        return [build(LpSnapshot, each) for each in stored["lps"] if stored["version"] <= VERSION]
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        return []


class LpFollower:
    """`lps` is what the file held at the last `refresh`. A batch keeps no such file."""

    def __init__(self, path: Path | None) -> None:
        self.lps: list[LpSnapshot] = []
        self._path = path
        self._seen: object = None

    def refresh(self) -> None:
        with suppress(OSError):
            if self._path:
                status = self._path.stat()
                if (seen := (status.st_mtime_ns, status.st_size)) != self._seen:
                    self._seen, self.lps = seen, load_lps(self._path)
