"""The watcher of a session's run: it stores the LPs for the app, and pauses when the app asks."""

from __future__ import annotations

import threading
import time
from collections import deque
from contextlib import suppress

from cgcolor.solver.storage import pausing, records
from cgcolor.solver.storage.lp_file import load_lps, save_lps
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.watching import SMALL_GRAPH, Describe
from cgcolor.solver.workers.execution import Write

MOST_KEPT = 300  # of a small graph's LPs; a larger graph keeps only its latest
MOST_LISTED = 20_000  # vertices in all stored columns of one LP
LOOK_SECONDS = 0.02  # while paused
SAVE_SECONDS = 0.25  # at least, between two saves while the run goes,
REST_A_SECOND = 100  # and this many times as long as a save took, which so gets 1% of a core


class LpRecorder:
    """The solver only leaves a note in `see`. The recorder's own thread does the work in `look`."""

    def __init__(
        self, paths: SessionPaths, number: int, stop: threading.Event, write: Write, live: bool
    ) -> None:
        self.live, self.paused_seconds = live, 0.0
        self._file, self._request = paths.lps(number), paths.pause_request(number)
        self._stop, self._write = stop, write
        self._allowed = pausing.allowed_iterations(self._request)
        self._kept = deque(load_lps(self._file), MOST_KEPT)
        self._unsaved: deque[Describe] = deque(maxlen=MOST_KEPT)
        self._busy = threading.Lock()
        self._save_at = time.monotonic() + SAVE_SECONDS

    def expect(self, vertices: int) -> None:
        if vertices > SMALL_GRAPH:
            self._kept, self._unsaved = deque(self._kept, 1), deque(maxlen=1)

    def see(self, describe: Describe) -> None:
        self._unsaved.append(describe)

    def wants_pause(self, iterations: int) -> bool:
        allowed = self._allowed
        return allowed is not None and iterations >= allowed and not self._stop.is_set()

    def pause(self, iterations: int) -> None:
        self.save()
        self._write(records.paused())
        while self.wants_pause(iterations):
            time.sleep(LOOK_SECONDS)
        self._write(records.unpaused())

    def look(self) -> None:
        self._allowed = pausing.allowed_iterations(self._request)
        if not self._unsaved:  # so a short run is saved only once, at its end
            self._save_at = max(self._save_at, time.monotonic() + SAVE_SECONDS)
        elif time.monotonic() >= self._save_at:
            self.save()

    def save(self) -> None:
        with self._busy, suppress(OSError):  # the run is worth more than its pictures
            if not self._unsaved:
                return
            before = time.thread_time()
            for _ in range(len(self._unsaved)):
                self._kept.append(self._unsaved.popleft()(MOST_LISTED))
            save_lps(self._file, self._kept)
            rest = max(SAVE_SECONDS, REST_A_SECOND * (time.thread_time() - before))
            self._save_at = time.monotonic() + rest
