"""Ctrl+C and SIGTERM as a request to stop, so that neither cuts a write in half."""

from __future__ import annotations

import signal
import threading
import time

from cgcolor.tui.startup import SIGNALED

# Some tools pass one Ctrl+C on twice, to the process and to its group.
ECHO_SECONDS = 0.5
NAMES = {signal.SIGINT: "Ctrl+C", signal.SIGTERM: "SIGTERM"}


class Interrupts:
    """Sets `stop` at the first signal. `status` and `cause` then tell which it was."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._first: float | None = None
        self.repeated = False
        self.status, self.cause = 0, ""

    def __enter__(self) -> Interrupts:
        self._previous = {number: signal.signal(number, self._hear) for number in NAMES}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    @property
    def heard(self) -> bool:
        return self._first is not None

    @property
    def waited(self) -> float:
        return 0.0 if self._first is None else time.monotonic() - self._first

    def _hear(self, number: int, _frame: object) -> None:
        self.repeated = self.waited > ECHO_SECONDS
        if self._first is None:
            self._first = time.monotonic()
            self.status, self.cause = SIGNALED + number, NAMES[signal.Signals(number)]
            self._stop.set()
