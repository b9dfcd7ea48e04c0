"""Whether a session has a worker. No process id is ever stored or signaled.

A lock answers on this host. Some shared file systems do not carry locks between hosts, so the
worker also keeps a file with its host's name fresh, which other hosts go by.
"""

from __future__ import annotations

import socket
import threading
import time
from contextlib import suppress

from cgcolor.solver.storage.files import is_locked, lock_unless_held, whole_file
from cgcolor.solver.storage.paths import SessionPaths

BEAT_SECONDS = 10
STALE_SECONDS = 120  # NFS may cache a file's time for a minute


class Presence:
    """Held by the one process that runs a session's queue."""

    def __init__(self, paths: SessionPaths) -> None:
        """Raises BlockingIOError if the session has a worker already."""
        if works_elsewhere(paths):
            raise BlockingIOError
        self._lock = lock_unless_held(paths.worker_lock)
        self._heartbeat = paths.heartbeat
        self._released = threading.Event()
        self._beat()
        self._thread = threading.Thread(target=self._keep_beating, daemon=True)
        self._thread.start()

    def release(self) -> None:
        self._released.set()
        self._thread.join()
        with suppress(OSError):
            self._heartbeat.unlink()
        self._lock.release()

    def _keep_beating(self) -> None:
        while not self._released.wait(BEAT_SECONDS):
            self._beat()

    def _beat(self) -> None:
        with suppress(OSError), whole_file(self._heartbeat, sync=False) as file:
            file.write(socket.gethostname().encode())


def has_worker(paths: SessionPaths) -> bool:
    return is_locked(paths.worker_lock) or works_elsewhere(paths)


def works_elsewhere(paths: SessionPaths) -> bool:
    try:
        age = time.time() - paths.heartbeat.stat().st_mtime
        host = paths.heartbeat.read_bytes()
    except OSError:
        return False
    return abs(age) < STALE_SECONDS and host != socket.gethostname().encode()
