"""Private files, whole-file writes, and locks that die with the process that holds them."""

from __future__ import annotations

import fcntl
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PRIVATE = 0o600


def touch(path: Path) -> None:
    path.touch(PRIVATE)


@contextmanager
def whole_file(
    path: Path, mode: int = PRIVATE, replace: bool = True, sync: bool = True
) -> Iterator[BinaryIO]:
    """Write a file that others see complete or not at all.

    Without `replace`, raises FileExistsError if another process made `path` first.
    """
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            yield file
            file.flush()
            if sync:
                os.fsync(file.fileno())
        (os.replace if replace else os.link)(draft, path)
    finally:
        draft.unlink(missing_ok=True)


class Lock:
    """A lock on a file. The system releases it when its holder ends, however that happens."""

    def __init__(
        self, path: Path, shared: bool = False, wait: bool = True, mode: int = PRIVATE
    ) -> None:
        """Without `wait`, raises BlockingIOError if another holds it."""
        self._descriptor: int | None = os.open(path, os.O_RDWR | os.O_CREAT, mode)
        kind = fcntl.LOCK_SH if shared else fcntl.LOCK_EX
        try:
            fcntl.flock(self._descriptor, kind if wait else kind | fcntl.LOCK_NB)
        except OSError:
            self.release()
            raise

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def __enter__(self) -> Lock:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def lock_unless_held(path: Path, mode: int = PRIVATE) -> Lock:
    """Raises BlockingIOError. `is_locked` holds a lock for an instant, which does not count."""
    for _ in range(20):
        with suppress(BlockingIOError):
            return Lock(path, wait=False, mode=mode)
        time.sleep(0.01)
    raise BlockingIOError


def is_locked(path: Path, shared: bool = False) -> bool:
    """Whether anyone holds `path` alone or, with `shared`, at all."""
    try:
        with path.open("r+b" if shared else "rb") as file:
            fcntl.flock(file, (fcntl.LOCK_EX if shared else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except OSError:
        return False
    return False
