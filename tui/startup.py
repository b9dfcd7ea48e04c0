"""The first moments of either program, while it imports the rest."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

SIGNALED = 128  # a shell's exit status is this plus the signal's number


@contextmanager
def starting(program: str) -> Iterator[None]:
    """Refuse Windows in one line, and let Ctrl+C end the block without a traceback.

    From here on SIGTERM ends the program in order, also as a container's first process.
    """
    if sys.platform == "win32":
        sys.exit(f"{program}: Windows itself is not supported; install and run it under WSL")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(SIGNALED + number))
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(SIGNALED + signal.SIGINT)
