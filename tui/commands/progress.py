"""One line of progress on a terminal's standard error, or plain lines of it for a log."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import Self

from cgcolor.data import printable
from cgcolor.tui.commands.output import is_ascii
from cgcolor.tui.report.text import to_ascii

REDRAW_SECONDS = 0.1
LOG_SECONDS = (1.0, 60.0)  # between two plain lines, at first and at most
BAR_WIDTH = 20
ERASE = "\r\x1b[K"


class ProgressLine:
    """Drawn by hand: Rich's live display takes over both streams, and a thread besides."""

    def __init__(self, log: bool = False) -> None:
        """A `log` is for `--progress`: whole lines, ever more rarely, wherever they go."""
        self.visible = log or (sys.stderr.isatty() and os.environ.get("TERM") != "dumb")
        self._log, self._started = log, time.monotonic()
        self._shown = ""
        self._drawn_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    @property
    def due(self) -> bool:
        rarely = min(max((self._drawn_at - self._started) / 10, LOG_SECONDS[0]), LOG_SECONDS[1])
        pause = rarely if self._log else REDRAW_SECONDS
        return self.visible and time.monotonic() - self._drawn_at >= pause

    def show(self, text: str) -> None:
        if not self.due or text == self._shown:
            return
        from rich.cells import set_cell_size

        self._shown, self._drawn_at = text, time.monotonic()
        line = to_ascii(printable(text)) if is_ascii(sys.stderr) else printable(text)
        if self._log:
            return self._write(line + "\n")
        with suppress(OSError):
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            self._write(ERASE + set_cell_size(line, columns - 1).rstrip())

    def clear(self) -> None:
        if self._shown and not self._log:
            self._shown = ""
            self._write(ERASE)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a terminal that is gone must not end the run
            print(text, end="", file=sys.stderr, flush=True)


def bar(done: int, total: int) -> str:
    share = min(done / total, 1) if total else 1
    filled = int(share * BAR_WIDTH)
    return f"{'█' * filled}{'░' * (BAR_WIDTH - filled)} {int(share * 100):3}%"


def download(what: str, done: int, total: int | None) -> str:
    received = f"{done / 1000:,.0f} kB"
    return f"{what}  {bar(done, total)}  {received}" if total else f"{what}  {received}"
