"""Ctrl+C as a request to stop, so that it never cuts a write in half."""

from __future__ import annotations

import signal
import threading
import time

# Some tools pass one Ctrl+C on twice, to the process and to its group.
ECHO_SECONDS = 0.5


class Interrupts:
    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._first: float | None = None
        self.repeated = False

    def __enter__(self) -> Interrupts:
        self._previous = signal.signal(signal.SIGINT, self._hear)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._previous)

    @property
    def heard(self) -> bool:
        return self._first is not None

    @property
    def waited(self) -> float:
        return 0.0 if self._first is None else time.monotonic() - self._first

    def _hear(self, *_: object) -> None:
        self.repeated = self.waited > ECHO_SECONDS
        if self._first is None:
            self._first = time.monotonic()
            self._stop.set()
