"""Private files, and locks that die with the process that holds them."""

from __future__ import annotations

import errno
import fcntl
import os
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from cgcolor.data import atomic

PRIVATE = 0o600
NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # as on Lustre without `-o flock`
_NO_LOCKS_ADVICE = "this file system has no locks; set XDG_STATE_HOME to a folder on another"
_RETRY_SECONDS = 0.01
_PATIENCE_SECONDS = 0.2  # far longer than a look at a lock takes

whole_file = partial(atomic.whole_file, private=True)


def touch(path: Path) -> None:
    """Make an empty file that only its owner may read, unless it is there already."""
    path.touch(PRIVATE)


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
        except OSError as error:
            self.release()
            if error.errno in NO_LOCKS:
                raise OSError(error.errno, _NO_LOCKS_ADVICE, str(path.parent)) from None
            raise

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def __enter__(self) -> Lock:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def lock_unless_held(path: Path, mode: int = PRIVATE, patience: float = _PATIENCE_SECONDS) -> Lock:
    """Take the lock on `path`, or raise BlockingIOError after `patience` seconds.

    It tries for a while, since `is_locked` holds the lock for an instant to test it.
    """
    for _ in range(round(patience / _RETRY_SECONDS)):
        with suppress(BlockingIOError):
            return Lock(path, wait=False, mode=mode)
        time.sleep(_RETRY_SECONDS)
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
