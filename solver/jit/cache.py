"""Compiled kernels on disk, a file for each key. Whatever goes wrong here only costs a compile."""

import fcntl
import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import platformdirs

from cgcolor.data import write_atomically

FOLDER_VARIABLE = "CGCOLOR_KERNEL_CACHE"
FORMAT = b"cgcolor kernel 1"
DAY = 24 * 3600
MAX_IDLE_SECONDS = 60 * DAY
MAX_FILES = 1000  # room for many versions and CPUs, at about 40 kB a kernel
MAX_WAIT_SECONDS = 20.0  # for another process's compile, since that process may be suspended
POLL_SECONDS = 0.01
_OUR_FILES = re.compile(r"[0-9a-f]{32}\.(kernel|lock)|\.[0-9a-f]{16}\.part")


def folder() -> Path:
    """Where the kernels are kept."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(numbas, "cgcolor")
    return platformdirs.user_cache_path("cgcolor", appauthor=False) / "kernels"


def has(key: str) -> bool:
    """Quicker than `read`, and blind to damage."""
    return os.path.exists(folder() / f"{key}.kernel")


def read(key: str) -> bytes | None:
    """What was written under `key`, or None if it is missing or damaged."""
    path = folder() / f"{key}.kernel"
    try:
        checksum, _, content = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    with suppress(OSError):
        if time.time() - path.stat().st_mtime > DAY:
            path.touch()  # in use, so not to be pruned
    return content if checksum == _checksum(key, content) else None


def write(key: str, content: bytes) -> None:
    """Store `content` under `key`, and remove files that have long been unused."""
    with suppress(OSError):
        folder().mkdir(0o700, parents=True, exist_ok=True)
        write_atomically(folder() / f"{key}.kernel", _checksum(key, content) + b"\n" + content)
        _prune()


@contextmanager
def turn_if_free(key: str, patience: float = 0) -> Iterator[bool]:
    """Whether this process got the turn to compile `key`. This saves work, and guards nothing."""
    path, deadline, ours = folder() / f"{key}.lock", time.monotonic() + patience, False
    with ExitStack() as stack:
        with suppress(OSError):
            folder().mkdir(0o700, parents=True, exist_ok=True)
            lock = stack.enter_context(path.open("ab"))
            while not (ours := _locks(lock)) and time.monotonic() < deadline:
                time.sleep(POLL_SECONDS)
        yield ours
        if ours:
            with suppress(OSError):
                path.unlink()


def _locks(file: BinaryIO) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # on a file system without locks, everyone gets the turn
        return not isinstance(error, BlockingIOError)
    return True


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(FORMAT + key.encode() + content).hexdigest().encode()


def _prune() -> None:
    ours = (path for path in folder().iterdir() if _OUR_FILES.fullmatch(path.name))
    newest_first = sorted(((path.stat().st_mtime, path) for path in ours), reverse=True)
    for rank, (used, path) in enumerate(newest_first):
        if rank >= MAX_FILES or time.time() - used > MAX_IDLE_SECONDS:
            path.unlink(missing_ok=True)
