"""Whether a session or a batch's folder has a writer. No process id is ever stored or signaled.

A lock answers on this host. Some shared file systems, such as GPFS, do not carry locks between
hosts, and some have none. So the writer also keeps a file with its host's name fresh.
"""

from __future__ import annotations

import os
import socket
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from cgcolor.solver.storage.files import NO_LOCKS, PRIVATE, is_locked, lock_unless_held
from cgcolor.solver.storage.paths import SessionPaths

BEAT_SECONDS = 10
STALE_SECONDS = 120  # NFS may cache a file's time for a minute
SETTLE_SECONDS = 0.5  # for a rival that found the same stale heartbeat to replace it too


class Presence:
    """Held by the one process that runs a session's queue, or writes a batch's folder."""

    def __init__(self, lock: Path, heartbeat: Path, mode: int = PRIVATE) -> None:
        """Raises BlockingIOError if another holds it. It works without locks, too."""
        self._heartbeat, self._released = heartbeat, threading.Event()
        with ExitStack() as held:
            try:
                held.enter_context(lock_unless_held(lock, mode))
                if _host(heartbeat) == socket.gethostname():  # it died, or it would have the lock
                    heartbeat.unlink()
            except OSError as error:
                if error.errno not in NO_LOCKS:
                    raise
            self._file = self._create(mode, held)
            held.callback(self._remove)
            thread = threading.Thread(target=self._keep_beating, daemon=True)
            thread.start()
            held.callback(thread.join)
            self._held = held.pop_all()

    def release(self) -> None:
        self._released.set()
        self._held.close()

    def _create(self, mode: int, held: ExitStack) -> int:
        """Creating a file is atomic between hosts, where a lock may not be."""
        if stale := self._heartbeat.exists() and not is_fresh(self._heartbeat):
            self._heartbeat.unlink(missing_ok=True)
        try:
            file = os.open(self._heartbeat, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        except FileExistsError:
            raise BlockingIOError from None
        held.callback(os.close, file)
        with suppress(OSError):  # on a full disk, the file still holds the place
            os.write(file, socket.gethostname().encode())
            os.fsync(file)
        time.sleep(SETTLE_SECONDS * stale)
        if not _is_file(self._heartbeat, file):
            raise BlockingIOError
        return file

    def _remove(self) -> None:
        with suppress(OSError):
            if _is_file(self._heartbeat, self._file):
                self._heartbeat.unlink()

    def _keep_beating(self) -> None:
        while not self._released.wait(BEAT_SECONDS):
            with suppress(OSError):
                os.utime(self._file)


def has_worker(paths: SessionPaths) -> bool:
    """Whether a process on any host serves this session."""
    return is_locked(paths.worker_lock) or works_elsewhere(paths.heartbeat)


def works_elsewhere(heartbeat: Path) -> bool:
    """Whether a process on another host keeps this heartbeat fresh."""
    return is_fresh(heartbeat) and _host(heartbeat) != socket.gethostname()


def is_fresh(heartbeat: Path) -> bool:
    """Whether its writer has shown a sign of life lately."""
    try:
        return abs(time.time() - heartbeat.stat().st_mtime) < STALE_SECONDS
    except OSError:
        return False


def _host(heartbeat: Path) -> str:
    try:
        return heartbeat.read_text(errors="replace")
    except OSError:
        return ""


def _is_file(path: Path, descriptor: int) -> bool:
    return path.exists() and os.path.samestat(path.stat(), os.fstat(descriptor))
